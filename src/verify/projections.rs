//! One flow on the sphere, solved on several maps: test 2 of Williamson et al. (1992), a steady
//! current that turns about a tilted axis.

use super::case_file::{CaseFile, case_file};
use super::convergence::{order, rms, rms_difference};
use super::{Effort, Figure};
use crate::mesh::shapes::{Continent, Jitter, Sphere};
use crate::{Case, Result, Simulation, Snapshot};

pub(super) const CASE: CaseFile = case_file!("steady-current");

/// A name, `mesh.projection` and `mesh.rotation`. The rotated pole is on land, but neither on the
/// true pole nor on the current's axis.
const MAPS: [(&str, &str, &str); 4] = [
    ("Mercator", "mercator", ""),
    ("equal-area", "equal-area", ""),
    ("equidistant", "equidistant", ""),
    ("rotated Mercator", "mercator", "{ pole = [60, 50] }"),
];

/// A belt of water between two continents on the case's axis, which cover the true poles too.
pub(super) fn ocean(divisions: u32) -> Sphere {
    let continents =
        [[30.0, 65.0], [-150.0, -65.0]].map(|centre| Continent { centre, radius: 40.0 });
    Sphere { divisions, depth: 3000.0, continents: continents.into() }
}

/// The final elevation and velocity less the exact ones, over the exact ones' own variation.
pub(super) struct Departure([Vec<f64>; 2]);

pub(super) const ELEVATION: usize = 0;
pub(super) const VELOCITY: usize = 1;

impl Departure {
    /// The flow is steady, so the initial state is the exact solution.
    pub fn of(case: Case) -> Result<Self> {
        let fields = |snapshot: Snapshot| [snapshot.elevation(), snapshot.velocity().concat()];
        let mut simulation = Simulation::new(case);
        let exact = fields(simulation.snapshot());
        simulation.run(&mut [])?;
        let found = fields(simulation.snapshot());
        let mean_level = exact[ELEVATION].iter().sum::<f64>() / exact[ELEVATION].len() as f64;
        Ok(Self([(ELEVATION, mean_level), (VELOCITY, 0.0)].map(|(which, mean)| {
            let signal = rms(exact[which].iter().map(|value| value - mean));
            found[which].iter().zip(&exact[which]).map(|(a, b)| (a - b) / signal).collect()
        })))
    }

    /// The relative error of [`ELEVATION`] or of [`VELOCITY`].
    pub fn error(&self, which: usize) -> f64 {
        rms(self.0[which].iter().copied())
    }
}

pub(super) fn gwce_maps(effort: Effort) -> Result<Vec<Figure>> {
    let divisions = effort.choose(&[8, 16, 32][..], &[8, 16, 32, 64]);
    let on_every_map = |&divisions: &u32| {
        MAPS.iter().map(|&(_, projection, pole)| on_map(divisions, projection, pole)).collect()
    };
    let levels: Vec<Vec<Departure>> = divisions.iter().map(on_every_map).collect::<Result<_>>()?;
    // Sizes are judged on one mesh, whatever the effort.
    let (runs, cpp) = (&levels[2], on_map(divisions[2], "cpp", "")?);

    let mut figures = Vec::new();
    for (map, (name, ..)) in MAPS.iter().enumerate() {
        let errors = levels.iter().map(|runs| runs[map].error(ELEVATION));
        figures.extend([
            Figure::small(format!("{name}: error of elevation"), runs[map].error(ELEVATION), 0.01),
            Figure::small(format!("{name}: error of velocity"), runs[map].error(VELOCITY), 0.02),
            Figure::near(format!("{name}: order of elevation"), order(errors), 2.0, 0.2),
        ]);
    }
    // Velocity is of first order on irregular triangles, and of second on regular ones.
    for (which, name, bound, [expected, slack]) in
        [(ELEVATION, "elevation", 0.01, [2.0, 0.2]), (VELOCITY, "velocity", 0.03, [1.5, 0.5])]
    {
        let falls = order(levels.iter().map(|runs| spread(runs, which)));
        figures.extend([
            Figure::small(format!("between maps: {name} differs by"), spread(runs, which), bound),
            Figure::near(format!("between maps: order of {name}"), falls, expected, slack),
        ]);
    }
    let worst = runs.iter().map(|run| run.error(ELEVATION)).fold(0.0, f64::max);
    let against_cpp = worst / cpp.error(ELEVATION);
    figures.push(Figure::small("worst error of elevation over CPP's", against_cpp, 0.1));
    Ok(figures)
}

fn on_map(divisions: u32, projection: &str, rotation: &str) -> Result<Departure> {
    let mesh = ocean(divisions).mesh(Jitter { strength: 0.3, seed: 1 })?;
    let step = (7200.0 / f64::from(divisions)).to_string();
    let overrides =
        [("mesh.projection", projection), ("mesh.rotation", rotation), ("time.step", &step)];
    Departure::of(CASE.load(&mesh, &overrides)?)
}

/// The largest relative difference between any two runs.
fn spread(runs: &[Departure], which: usize) -> f64 {
    let pairs = runs.iter().flat_map(|a| runs.iter().map(move |b| (a, b)));
    pairs.map(|(a, b)| rms_difference(&a.0[which], &b.0[which])).fold(0.0, f64::max)
}
