//! Cases that are forced from files, and the `tide` commands.

mod boundaries;
mod refusals;
mod tides;
mod weather;

use amphidrome::{Case, Simulation, Snapshot};

use crate::support::{Bay, Sandbox};

const START: &str = "2024-03-01T00:00:00Z";

/// A folder with `bay.14`, which lies at 70° W, 40° N unless `bay` says otherwise.
fn sandbox_with(bay: &Bay) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("bay.14", &bay.fort14());
    sandbox
}

impl Sandbox {
    /// Writes `bay.toml`: six hours in `bay.14`, with these tables added.
    fn write_case(&self, tables: &str) {
        let mesh = "[mesh]\nfile = 'bay.14'\ncoordinates = 'geographic'";
        let time = format!("[time]\nstart = {START}\nduration = '6 h'\nstep = 120");
        self.write("bay.toml", &format!("{mesh}\n{time}\n{tables}\n"));
    }

    /// Runs `bay.toml`, and returns the elevation at each node after each step.
    fn history(&self, overrides: &[(&str, &str)]) -> Vec<Vec<f64>> {
        let case =
            Case::load_with(self.path("bay.toml"), overrides).unwrap_or_else(|e| panic!("{e}"));
        let mut history = Vec::new();
        let mut watch = |snapshot: &Snapshot| history.push(snapshot.elevation());
        Simulation::new(case).run(&mut [&mut watch]).unwrap();
        history
    }

    /// An atlas of M2 round the bay, whose phase passes through 0 at 40.2° N. It is linear in
    /// latitude, so that interpolation is exact, and land north of `coast`.
    fn write_atlas(&self, name: &str, turn: f64, coast: f64) {
        let longitudes = [-71.0, -70.0, -69.0].map(|longitude| longitude + turn);
        let latitudes: Vec<f64> = (0..11).map(|row| 39.8 + 0.1 * f64::from(row)).collect();
        let at_sea =
            |latitude: f64| if latitude < coast { atlas_tide(latitude) } else { [f64::NAN; 2] };
        self.write_grid(
            name,
            &[("lat", "degrees_north", &latitudes), ("lon", "degrees_east", &longitudes)],
            &[
                ("amplitude", "cm", &|at| 100.0 * at_sea(at[0])[0]),
                ("phase", "degrees", &|at| at_sea(at[0])[1]),
            ],
        );
    }
}

/// Amplitude and phase.
fn atlas_tide(latitude: f64) -> [f64; 2] {
    let (cosine, sine) = (0.5_f64, 0.4 * (latitude - 40.2));
    [cosine.hypot(sine), sine.atan2(cosine).to_degrees().rem_euclid(360.0)]
}

/// Two histories agree within a bound, and are not merely both still.
#[track_caller]
fn assert_same_motion(a: &[Vec<f64>], b: &[Vec<f64>], bound: f64) {
    let (a, b) = (a.concat(), b.concat());
    assert_eq!(a.len(), b.len());
    assert!(
        a.iter().any(|elevation| elevation.abs() > 0.02)
            && a.iter().chain(&b).all(|e| e.is_finite())
    );
    let worst = a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
    println!("they differ by {worst:e} m");
    assert!(worst <= bound);
}
