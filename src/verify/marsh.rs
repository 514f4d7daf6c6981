//! A drying marsh: its tidal prism with subgrid bathymetry, and the volume of every cell.

use super::case_file::{CaseFile, case_file};
use super::{Effort, Figure};
use crate::mesh::shapes::{Jitter, Rectangle, Side};
use crate::{Case, Result, Simulation, Snapshot, VolumeFluxes};

const CASE: CaseFile = case_file!("marsh");
const PERIOD: f64 = 44_712.0;

/// The case on cells of about this size.
fn marsh(cell: u32, overrides: &[(&str, &str)]) -> Result<Case> {
    let shape = Rectangle {
        origin: [0.0; 2],
        size: [2400.0, 600.0],
        cells: [2400 / cell, 600 / cell],
        depth: 1.0,
        open: vec![Side::West],
    };
    CASE.load(&shape.mesh(Jitter { strength: 0.3, seed: 1 })?, overrides)
}

/// The same with the bed known only at the nodes.
fn without_subgrid(cell: u32, overrides: &[(&str, &str)]) -> Result<Case> {
    let settings = marsh(300, &[])?.settings;
    let height = settings.mesh.subgrid.and_then(|subgrid| subgrid.0.height).unwrap_or_default();
    marsh(
        cell,
        &[&[("mesh.subgrid", ""), ("mesh.depth", &format!("'-({height})'"))], overrides].concat(),
    )
}

/// The most water held during the last tide, less the least.
fn prism(case: Case) -> Result<f64> {
    let last_tide = case.timeline.duration - PERIOD;
    let mut simulation = Simulation::new(case);
    let (mut least, mut most) = (f64::MAX, 0.0_f64);
    while !simulation.is_finished() {
        simulation.step()?;
        if simulation.snapshot().elapsed() > last_tide {
            (least, most) = (least.min(simulation.volume()), most.max(simulation.volume()));
        }
    }
    Ok(most - least)
}

pub(super) fn subgrid(effort: Effort) -> Result<Vec<Figure>> {
    let fine = prism(without_subgrid(effort.choose(15, 8), &[])?)?;
    let (with, without) =
        (prism(marsh(200, &[])?)? / fine, prism(without_subgrid(200, &[])?)? / fine);
    Ok(vec![
        Figure::near("prism on 200 m cells with a subgrid, over a fine mesh's", with, 1.0, 0.02),
        Figure::small(
            "its error over that of the same cells without",
            (with - 1.0) / (without - 1.0),
            0.5,
        ),
    ])
}

/// With the loosest solver that a case can ask for.
pub(super) fn cell_volumes(_: Effort) -> Result<Vec<Figure>> {
    let loose = [
        ("scheme.staggered.solver", "conjugate-gradients"),
        ("scheme.staggered.tolerance", "1e-2"),
    ];
    let mut figures = Vec::new();
    for (name, case) in [("plain", without_subgrid(50, &loose)?), ("subgrid", marsh(100, &loose)?)]
    {
        let (mut before, mut imbalance, mut least, mut emptied) =
            (Vec::<f64>::new(), 0.0_f64, 0.0_f64, false);
        let mut watch = |snapshot: &Snapshot| {
            let Some(fluxes) = snapshot.volume_fluxes() else { return };
            let largest = fluxes.volumes.iter().copied().fold(0.0, f64::max);
            for ((gain, old), new) in gains(&fluxes).into_iter().zip(&before).zip(&fluxes.volumes) {
                imbalance = imbalance.max((old + gain - new).abs() / largest);
                least = least.min(*new);
                emptied |= *old > 1.0 && *new < 1e-3;
            }
            before = fluxes.volumes;
        };
        let summary = Simulation::new(case).run(&mut [&mut watch])?;
        figures.extend([
            Figure::small(
                format!("{name}: worst imbalance of a cell, over the largest cell"),
                imbalance,
                1e-12,
            ),
            Figure::small(
                format!("{name}: most negative volume, m³"),
                if emptied { least } else { f64::NAN },
                0.0,
            ),
            Figure::small(format!("{name}: volume error of the run"), summary.volume_error, 1e-12),
        ]);
    }
    Ok(figures)
}

fn gains(fluxes: &VolumeFluxes) -> Vec<f64> {
    let mut gains = fluxes.inflows.clone();
    for &([from, to], volume) in &fluxes.transfers {
        gains[from as usize] -= volume;
        gains[to as usize] += volume;
    }
    for (nodes, faces) in fluxes.triangles.iter().zip(&fluxes.faces) {
        for k in 0..3 {
            gains[nodes[k] as usize] -= faces[k];
            gains[nodes[(k + 1) % 3] as usize] += faces[k];
        }
    }
    gains
}
