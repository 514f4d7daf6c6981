//! Writes the extremes at the end of a run.

use std::path::PathBuf;

use super::grid;
use crate::Result;
use crate::formats::adcirc::output as adcirc;
use crate::formats::ugrid::{self, EXTREMES_FILE, quantity};
use crate::mesh::Location;
use crate::simulation::{Due, Observer, Snapshot};

pub(super) struct ExtremesWriter {
    pub folder: PathBuf,
}

impl Observer for ExtremesWriter {
    fn due(&self) -> Due {
        Due::Never
    }

    fn observe(&mut self, snapshot: &Snapshot) -> Result<()> {
        let (case, extremes) = (&snapshot.simulation.case, &snapshot.simulation.extremes);
        let if_ever_wet = |values: &[f64]| {
            snapshot
                .domain()
                .for_user(|node| if values[node].is_finite() { values[node] } else { f64::NAN })
        };
        let (highest, time_of_highest) =
            (if_ever_wet(&extremes.highest), if_ever_wet(&extremes.time_of_highest));
        let fastest: Vec<f64> =
            if_ever_wet(&extremes.fastest_squared).into_iter().map(f64::sqrt).collect();
        let (time_of_fastest, lowest) =
            (if_ever_wet(&extremes.time_of_fastest), if_ever_wet(&extremes.lowest));
        let fields = [
            (quantity::MAX_ELEVATION, &highest),
            (quantity::TIME_OF_MAX_ELEVATION, &time_of_highest),
            (quantity::MIN_ELEVATION, &lowest),
            (quantity::MAX_SPEED, &fastest),
            (quantity::TIME_OF_MAX_SPEED, &time_of_fastest),
        ];
        ugrid::write_extremes(
            &self.folder.join(EXTREMES_FILE),
            &grid(case),
            &fields.map(|(quantity, values)| (quantity, Location::Node, &values[..])),
        )?;

        let Some(outputs) = &case.outputs.adcirc else { return Ok(()) };
        let files = [
            ("maxele.63", outputs.elevation, &highest, &time_of_highest),
            ("maxvel.63", outputs.velocity, &fastest, &time_of_fastest),
        ];
        files.into_iter().filter(|file| file.1.is_some()).try_for_each(
            |(name, _, values, times)| {
                let labels = &case.problem.mesh.labels;
                adcirc::write_extremes(
                    &self.folder.join(name),
                    &outputs.title,
                    labels,
                    snapshot.time(),
                    snapshot.steps(),
                    values,
                    times,
                )
            },
        )
    }

    fn finish(&mut self, snapshot: &Snapshot) -> Result<()> {
        self.observe(snapshot)
    }
}
