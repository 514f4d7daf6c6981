//! Thacker's (1981) exact oscillations in a parabolic bowl, whose shoreline moves.

use std::f64::consts::TAU;

use super::case_file::{CaseFile, case_file};
use super::convergence::{order, rms};
use super::{Effort, Figure};
use crate::mesh::shapes::{Disc, Jitter};
use crate::{Result, Simulation, Snapshot};

const CASE: CaseFile = case_file!("bowl");

// As in the case file.
const RADIUS: f64 = 7000.0;
const DEPTH: f64 = 10.0;
const OFFSET: f64 = 1400.0;
const GRAVITY: f64 = 9.81;
/// The curved solution's A: how far its shoreline swings.
const SWING: f64 = 0.2;

#[derive(Clone, Copy)]
enum Motion {
    Planar,
    Curved,
}

impl Motion {
    fn frequency(self) -> f64 {
        let planar = (2.0 * GRAVITY * DEPTH).sqrt() / RADIUS;
        match self {
            Self::Planar => planar,
            Self::Curved => 2.0 * planar,
        }
    }

    fn elevation(self, [x, y]: [f64; 2], time: f64) -> f64 {
        let (sin, cos) = (self.frequency() * time).sin_cos();
        match self {
            Self::Planar => OFFSET * DEPTH / RADIUS.powi(2) * (2.0 * (x * cos + y * sin) - OFFSET),
            Self::Curved => {
                let height = (1.0 - SWING * SWING).sqrt() / (1.0 - SWING * cos);
                DEPTH * (height - 1.0 - (x * x + y * y) / RADIUS.powi(2) * (height * height - 1.0))
            }
        }
    }
}

pub(super) fn thacker(effort: Effort) -> Result<Vec<Figure>> {
    let mut figures = Vec::new();
    for (name, motion, bound) in
        [("planar", Motion::Planar, 0.03), ("curved", Motion::Curved, 0.07)]
    {
        let rings = effort.choose(&[12, 24, 48][..], &[12, 24, 48, 96]);
        let levels =
            rings.iter().map(|&rings| errors(motion, rings)).collect::<Result<Vec<_>>>()?;
        figures.extend([
            Figure::small(
                format!("{name}: relative error of depth, 48 rings"),
                levels[2][0],
                bound,
            ),
            // The shoreline moves node by node, which is of first order.
            Figure::near(
                format!("{name}: its order"),
                order(levels.iter().map(|level| level[0])),
                1.2,
                0.25,
            ),
            Figure::small(
                format!("{name}: volume error"),
                levels.iter().map(|level| level[1]).fold(0.0, f64::max),
                1e-12,
            ),
        ]);
    }
    Ok(figures)
}

/// The error of depth over one period, relative to the exact depth's change from the water's at
/// rest, and the volume error.
fn errors(motion: Motion, rings: u32) -> Result<[f64; 2]> {
    let mesh = Disc { radius: 10_000.0, rings, depth: DEPTH, open: true }
        .mesh(Jitter { strength: 0.5, seed: 1 })?;
    let period = TAU / motion.frequency();
    let (duration, step) = (period.to_string(), (period / f64::from(8 * rings)).to_string());
    let (centre, edge) = (motion.elevation([0.0; 2], 0.0), motion.elevation([1.0, 0.0], 0.0));
    let curved = format!("\"{centre} + {} * (x^2 + y^2)\"", edge - centre);
    let mut overrides = vec![("time.duration", &*duration), ("time.step", &step)];
    if matches!(motion, Motion::Curved) {
        overrides.extend([("initial.elevation", &*curved), ("initial.velocity_y", "0")]);
    }
    let case = CASE.load(&mesh, &overrides)?;
    let nodes: Vec<[f64; 2]> = case.nodes().collect();
    let mut samples = Vec::new();
    let mut compare = |snapshot: &Snapshot| {
        let (errors, signals): (Vec<f64>, Vec<f64>) = nodes
            .iter()
            .zip(snapshot.elevation())
            .map(|(&[x, y], found)| {
                let bed = DEPTH * ((x * x + y * y) / RADIUS.powi(2) - 1.0);
                let exact = motion.elevation([x, y], snapshot.time()).max(bed);
                // `max` turns the NaN of a dry node into the bed.
                (found.max(bed) - exact, exact - bed.max(0.0))
            })
            .unzip();
        samples.push([rms(errors), rms(signals)]);
    };
    let summary = Simulation::new(case).run(&mut [&mut compare])?;
    let [error, signal] = [0, 1].map(|which| rms(samples.iter().map(|sample| sample[which])));
    Ok([error / signal, summary.volume_error])
}
