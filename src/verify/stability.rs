//! The limits of the GWCE's linear stability in one dimension, found by running the scheme.
//!
//! Pringle et al. (2021, S1.5) state two limits. Neither is sharp for the equations that they
//! analyse, so the study brackets the sharp ones, and tries the published settings as well.
//! `docs/verification.md` compares them.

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
const ONE_WAVE: u32 = 2;
const ALL_WAVES: u32 = 24;

/// That of the default weights.
const CENTRED_KAPPA: f64 = 0.35;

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
    let weights = [CENTRED_KAPPA, 1.0 - 2.0 * CENTRED_KAPPA, CENTRED_KAPPA];
    Setting { cells, weights, courant, tau0, friction }
}

/// A Courant number of 100 stands for any.
fn forward(kappa: f64, tau0: f64) -> Setting {
    let weights = [kappa, kappa, 1.0 - 2.0 * kappa];
    Setting { cells: ALL_WAVES, weights, courant: 100.0, tau0, friction: 0.0 }
}

fn sharp_limits() -> [Limit; 4] {
    let leaning_forward = |kappa: f64| 2.0 * (3.0 * kappa - 1.0) / (1.0 - kappa);
    [
        Limit {
            name: "centred, large τ₀: Courant number",
            theory: 1.0 + 3.0_f64.sqrt().recip(),
            setting: |courant| centred(ALL_WAVES, courant, 2000.0, 1.0),
        },
        // Longer waves go first, from 1/(2√κ), but grow too slowly there to be bracketed.
        Limit {
            name: "centred, no friction, 4Δx wave: Courant number",
            theory: (3.0 * CENTRED_KAPPA).sqrt().recip(),
            setting: |courant| centred(ONE_WAVE, courant, 1.0, 0.0),
        },
        Limit {
            name: "forward, κ = 0.5: τ₀Δt",
            theory: leaning_forward(0.5),
            setting: |tau0| forward(0.5, tau0),
        },
        Limit {
            name: "forward, κ = 0.4: τ₀Δt",
            theory: leaning_forward(0.4),
            setting: |tau0| forward(0.4, tau0),
        },
    ]
}

/// Settings at the published limits.
fn published_limits() -> [(&'static str, Vec<Setting>); 3] {
    let at_four_thirds = |friction| {
        [0.1, 1.0, 10.0, 100.0].map(|tau0| centred(ALL_WAVES, 4.0 / 3.0, tau0, friction)).into()
    };
    let leaning_forward = |kappa: f64| forward(kappa, 16.0 / 3.0 * (3.0 * kappa - 1.0));
    [
        ("Courant 4/3, τΔt = 1", at_four_thirds(1.0)),
        ("Courant 4/3, no friction", at_four_thirds(0.0)),
        ("τ₀Δt = (16/3)(3κ − 1)", [0.5, 0.4].map(leaning_forward).into()),
    ]
}

pub(super) fn limits(effort: Effort) -> Result<Vec<Figure>> {
    let cell_steps = effort.choose(240_000, 1_200_000);
    let is_stable = |setting: Setting| stays_bounded(setting, cell_steps / setting.cells);
    let mut figures = Vec::new();
    for limit in sharp_limits() {
        let ends = limit.bracket(effort.choose(7, 9), is_stable)?;
        for (side, value) in ["stable", "unstable"].into_iter().zip(ends) {
            let quantity = format!("{}, {side}", limit.name);
            figures.push(Figure::near(quantity, value, limit.theory, BOUND * limit.theory));
        }
    }
    for (name, settings) in published_limits() {
        let (mut found, mut predicted) = (0.0, 0.0);
        for &setting in &settings {
            found += f64::from(is_stable(setting)?);
            predicted += f64::from(polynomial::is_stable(setting));
        }
        let quantity = format!("published {name}: stable runs of {}", settings.len());
        figures.push(Figure::near(quantity, found, predicted, 0.0));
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
