//! Steady flows that the staggered scheme should hold, each a balance of different forces.

use super::case_file::{CaseFile, case_file};
use super::convergence::{order, rms_difference};
use super::projections::{self, Departure, ELEVATION, VELOCITY};
use super::{Effort, Figure};
use crate::mesh::Mesh;
use crate::mesh::shapes::{Disc, Jitter, Sphere};
use crate::{Result, Simulation};

const EDDY: CaseFile = case_file!("eddy");
const VORTEX: CaseFile = case_file!("vortex");

fn disc(rings: u32, jitter: f64) -> Result<Mesh> {
    Disc { radius: 10_000.0, rings, depth: 10.0, open: true }
        .mesh(Jitter { strength: jitter, seed: 1 })
}

/// With nothing to damp them, spurious modes would have 30 days in which to show.
pub(super) fn geostrophy(effort: Effort) -> Result<Vec<Figure>> {
    let mesh = disc(effort.choose(24, 48), 1.0)?;
    let month = Departure::of(EDDY.load(&mesh, &[])?)?;
    let days = Departure::of(EDDY.load(&mesh, &[("time.duration", "10 d")])?)?;
    Ok(vec![
        Figure::small("error of elevation after 30 days", month.error(ELEVATION), 0.02),
        Figure::small("error of velocity after 30 days", month.error(VELOCITY), 0.05),
        Figure::near(
            "error of elevation, day 30 over day 10",
            month.error(ELEVATION) / days.error(ELEVATION),
            1.0,
            0.1,
        ),
    ])
}

/// Test 2 of Williamson et al. (1992) on the whole sphere, the current passing near the poles.
pub(super) fn williamson(effort: Effort) -> Result<Vec<Figure>> {
    let at = |&divisions: &u32| {
        let mesh = Sphere { divisions, depth: 3000.0, continents: Vec::new() }
            .mesh(Jitter { strength: 0.3, seed: 1 })?;
        let step = (57_600 / divisions).to_string();
        Departure::of(projections::CASE.load(
            &mesh,
            &[("scheme.name", "staggered"), ("time.duration", "5 d"), ("time.step", &step)],
        )?)
    };
    let levels = effort
        .choose(&[8, 16, 32][..], &[8, 16, 32, 64])
        .iter()
        .map(at)
        .collect::<Result<Vec<_>>>()?;
    Ok(convergence_figures(&levels, "after 5 days, 10,242 nodes", [2e-3, 2e-3]))
}

/// The step is halved with the cells, at an advective Courant number of about 2.
pub(super) fn advection(effort: Effort) -> Result<Vec<Figure>> {
    let at = |&rings: &u32| {
        Departure::of(
            VORTEX.load(&disc(rings, 0.5)?, &[("time.step", &(19_200 / rings).to_string())])?,
        )
    };
    let levels = effort
        .choose(&[16, 32, 64][..], &[16, 32, 64, 128])
        .iter()
        .map(at)
        .collect::<Result<Vec<_>>>()?;
    let mut figures = convergence_figures(&levels, "after one turn, 64 rings", [0.01, 2e-3]);
    let long_steps = Departure::of(VORTEX.load(&disc(64, 0.5)?, &[("time.step", "1 h")])?)?;
    figures.push(Figure::small(
        "error of elevation at advective Courant 25",
        long_steps.error(ELEVATION),
        0.01,
    ));
    figures.push(Figure::near(
        "order in time of an unsteady, nonlinear flow",
        order_in_time()?,
        2.0,
        0.25,
    ));
    Ok(figures)
}

fn convergence_figures(levels: &[Departure], place: &str, bounds: [f64; 2]) -> Vec<Figure> {
    let slope = |which| order(levels.iter().map(|level| level.error(which)));
    vec![
        Figure::small(format!("error of elevation {place}"), levels[2].error(ELEVATION), bounds[0]),
        Figure::small(format!("error of velocity {place}"), levels[2].error(VELOCITY), bounds[1]),
        // Upwinding's own error is of third order, and leads on the coarser meshes.
        Figure::near("order of elevation", slope(ELEVATION), 2.2, 0.4),
        Figure::near("order of velocity", slope(VELOCITY), 2.2, 0.4),
    ]
}

/// The vortex under a strong, short tide, with friction: differences between runs whose steps halve.
fn order_in_time() -> Result<f64> {
    let mesh = disc(12, 0.5)?;
    let tide = "[{ name = 'tide', period = 14400, amplitude = '1 + x / 10000', phase = 90 }]";
    let final_elevation = |step: &str| {
        let overrides = [
            ("time.step", step),
            ("time.ramp", "1 h"),
            ("boundary.sea.harmonics", tide),
            ("friction.manning", "0.03"),
        ];
        let mut simulation = Simulation::new(VORTEX.load(&mesh, &overrides)?);
        simulation.run(&mut [])?;
        Ok(simulation.snapshot().elevation())
    };
    let runs =
        ["30", "15", "7.5", "3.75"].into_iter().map(final_elevation).collect::<Result<Vec<_>>>()?;
    Ok(order(runs.windows(2).map(|pair| rms_difference(&pair[0], &pair[1]))))
}
