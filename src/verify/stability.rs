//! The limits of the GWCE's linear stability in one dimension, found by running the scheme.
//!
//! Pringle et al. (2021, S1.5) give the amplification polynomial and two limits. Their figures are
//! the polynomial's for a wave four cells long. Other waves grow sooner, so the limits for all
//! waves are measured too. `docs/verification.md` derives each.

#[cfg(test)]
mod polynomial;

use super::case_file::{CaseFile, case_file};
use super::{Effort, Figure};
use crate::mesh::shapes::{Jitter, Rectangle};
use crate::{Error, Result, Simulation};

const CASE: CaseFile = case_file!("stability");

/// The case's waves run at 10 m/s.
const CELL_LENGTH: f64 = 1000.0;
const SECONDS_TO_CROSS_A_CELL: f64 = 100.0;
/// The channel is so narrow that a wave crosses it this many times in a step, and gravity holds
/// the surface level from bank to bank. In a wide strip, transverse modes set limits of their own.
const CROSSINGS: f64 = 1000.0;

/// Between walls two cells apart, the only wave that moves water is four cells long.
const FOUR_CELL_WAVE: u32 = 2;
const ALL_WAVES: u32 = 24;

/// The initial state is within 1 m of the datum; a run that passes this is unstable.
const RUNAWAY: f64 = 1e4;
/// A share of each limit.
const BOUND: f64 = 0.01;

/// A channel and a scheme, without dimensions.
#[derive(Debug, Clone, Copy)]
struct Setting {
    cells: u32,
    weights: [f64; 3],
    courant: f64,
    /// τ₀Δt.
    tau0: f64,
    /// τΔt.
    friction: f64,
}

struct Limit {
    name: &'static str,
    theory: f64,
    /// The setting for a value of the limited number.
    setting: fn(f64) -> Setting,
}

fn centred(cells: u32, courant: f64, tau0: f64, friction: f64) -> Setting {
    Setting { cells, weights: [0.35, 0.3, 0.35], courant, tau0, friction }
}

/// A Courant number of 100 stands for any.
fn forward(cells: u32, kappa: f64, tau0: f64) -> Setting {
    Setting {
        cells,
        weights: [kappa, kappa, 1.0 - 2.0 * kappa],
        courant: 100.0,
        tau0,
        friction: 0.0,
    }
}

fn theoretical_limits() -> [Limit; 7] {
    let for_long_waves = |kappa: f64| 2.0 * (3.0 * kappa - 1.0) / (1.0 - kappa);
    [
        Limit {
            name: "Courant, centred, 4Δx wave (published)",
            theory: 4.0 / 3.0,
            setting: |courant| centred(FOUR_CELL_WAVE, courant, 2000.0, 1.0),
        },
        Limit {
            name: "Courant, centred, all waves",
            theory: (4.0_f64 / 3.0).sqrt(),
            setting: |courant| centred(ALL_WAVES, courant, 2000.0, 1.0),
        },
        Limit {
            name: "Courant, centred, no friction, 4Δx wave",
            theory: (9.0 * 0.35_f64).sqrt().recip(),
            setting: |courant| centred(FOUR_CELL_WAVE, courant, 2.0, 0.0),
        },
        Limit {
            name: "τ₀Δt, κ = 0.5, 4Δx wave (published)",
            theory: 16.0 / 3.0 * (3.0 * 0.5 - 1.0),
            setting: |tau0| forward(FOUR_CELL_WAVE, 0.5, tau0),
        },
        Limit {
            name: "τ₀Δt, κ = 0.5, all waves",
            theory: for_long_waves(0.5),
            setting: |tau0| forward(ALL_WAVES, 0.5, tau0),
        },
        Limit {
            name: "τ₀Δt, κ = 0.4, 4Δx wave",
            theory: 4.0 / 3.0 * for_long_waves(0.4),
            setting: |tau0| forward(FOUR_CELL_WAVE, 0.4, tau0),
        },
        Limit {
            name: "τ₀Δt, κ = 0.4, all waves",
            theory: for_long_waves(0.4),
            setting: |tau0| forward(ALL_WAVES, 0.4, tau0),
        },
    ]
}

pub(super) fn limits(effort: Effort) -> Result<Vec<Figure>> {
    let mut figures = Vec::new();
    for limit in theoretical_limits() {
        let steps = effort.choose(10_000, 50_000);
        let ends = limit.bracket(effort.choose(7, 9), |setting| stays_bounded(setting, steps))?;
        for (side, value) in ["stable at", "unstable at"].into_iter().zip(ends) {
            let quantity = format!("{}: {side}", limit.name);
            figures.push(Figure::near(quantity, value, limit.theory, BOUND * limit.theory));
        }
    }
    Ok(figures)
}

impl Limit {
    /// The highest value found stable and the lowest found unstable, by bisection near the theory;
    /// NaN if there was none.
    fn bracket(
        &self,
        halvings: u32,
        is_stable: impl Fn(Setting) -> Result<bool>,
    ) -> Result<[f64; 2]> {
        // Lopsided, so that no trial falls on the limit itself.
        let (mut range, mut found) = ([0.9 * self.theory, 1.11 * self.theory], [f64::NAN; 2]);
        for _ in 0..halvings {
            let middle = 0.5 * (range[0] + range[1]);
            let side = usize::from(!is_stable((self.setting)(middle))?);
            (range[side], found[side]) = (middle, middle);
        }
        Ok(found)
    }
}

fn stays_bounded(setting: Setting, steps: u32) -> Result<bool> {
    let channel = Rectangle {
        origin: [0.0; 2],
        size: [f64::from(setting.cells) * CELL_LENGTH, setting.courant * CELL_LENGTH / CROSSINGS],
        cells: [setting.cells, 1],
        depth: 10.0,
        open: Vec::new(),
    };
    let step = setting.courant * SECONDS_TO_CROSS_A_CELL;
    let overrides = [
        ("time.step", step.to_string()),
        ("time.duration", (f64::from(steps) * step).to_string()),
        ("scheme.gwce.weights", format!("{:?}", setting.weights)),
        ("scheme.gwce.tau0", (setting.tau0 / step).to_string()),
        ("friction.linear", (setting.friction / step).to_string()),
        ("physics.elevation_limit", (100.0 * RUNAWAY).to_string()),
    ];
    let overrides = overrides.each_ref().map(|(key, value)| (*key, value.as_str()));
    let mut simulation = Simulation::new(CASE.load(&channel.mesh(Jitter::default())?, &overrides)?);
    let outcome = simulation.run(&mut []);
    let summary = simulation.summary();
    let has_run_away = summary.max_elevation.max(-summary.min_elevation) > RUNAWAY;
    match outcome {
        // A breakdown without growth, such as the solver's, says nothing about stability.
        Err(Error::Numerical(_)) if has_run_away => Ok(false),
        outcome => outcome.map(|_| !has_run_away),
    }
}
