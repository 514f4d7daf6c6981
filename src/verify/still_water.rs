//! Water at rest must stay at rest, whatever the bed does under it.

use super::case_file::{CaseFile, case_file};
use super::{Effort, Figure, projections};
use crate::mesh::shapes::{Disc, Jitter};
use crate::{Case, Result, Simulation, Snapshot};

const ON_PLANE: CaseFile = case_file!("still-water");
const ON_SPHERE: CaseFile = case_file!("still-water-sphere");

/// As in the case files.
const LEVEL: f64 = 0.7;
/// In m and m/s.
const BOUND: f64 = 1e-12;

pub(super) fn gwce_forms(effort: Effort) -> Result<Vec<Figure>> {
    let mut figures = Vec::new();
    for form in ["consistent", "lumped", "total-depth"] {
        figures.extend(at_rest(
            form,
            &[("scheme.name", "gwce"), ("scheme.gwce.form", form)],
            effort,
        )?);
    }
    Ok(figures)
}

/// Runs both cases with `overrides`, which choose the scheme; `variant` names them in the figures.
pub(super) fn at_rest(
    variant: &str,
    overrides: &[(&str, &str)],
    effort: Effort,
) -> Result<Vec<Figure>> {
    let (scale, jitter) = (effort.choose(1, 2), Jitter { strength: 1.0, seed: 1 });
    let disc = Disc { radius: 10_000.0, rings: 12 * scale, depth: 10.0, open: true };
    let cases = [
        ("plane", ON_PLANE.load(&disc.mesh(jitter)?, overrides)?),
        ("sphere", ON_SPHERE.load(&projections::ocean(12 * scale).mesh(jitter)?, overrides)?),
    ];
    let mut figures = Vec::new();
    for (place, case) in cases {
        let [change, speed] = largest_motion(case)?;
        figures.extend([
            Figure::small(format!("{variant}, {place}: change of level, m"), change, BOUND),
            Figure::small(format!("{variant}, {place}: speed, m/s"), speed, BOUND),
        ]);
    }
    Ok(figures)
}

/// The largest departure from the level and the largest speed, at any node and step. The first is
/// infinite if a node wets or dries, or if there is no dry island to begin with.
fn largest_motion(case: Case) -> Result<[f64; 2]> {
    let mut simulation = Simulation::new(case);
    let is_dry: Vec<bool> =
        simulation.snapshot().elevation().into_iter().map(f64::is_nan).collect();
    let mut largest = if is_dry.contains(&true) { 0.0 } else { f64::INFINITY };
    let mut watch = |snapshot: &Snapshot| {
        for (elevation, &was_dry) in snapshot.elevation().into_iter().zip(&is_dry) {
            largest = largest.max(match (was_dry, elevation.is_nan()) {
                (true, true) => 0.0,
                (false, false) => (elevation - LEVEL).abs(),
                _ => f64::INFINITY,
            });
        }
    };
    let summary = simulation.run(&mut [&mut watch])?;
    Ok([largest, summary.max_speed])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tilt_of_a_nanometre_fails_every_figure() {
        let tilted = [("initial.elevation", "0.7 + 1e-9 * sin(y)"), ("time.duration", "1 h")];
        let figures = at_rest("tilted", &tilted, Effort::Quick).unwrap();
        assert_eq!(figures.iter().filter(|figure| !figure.passes()).count(), 4, "{figures:?}");
    }
}
