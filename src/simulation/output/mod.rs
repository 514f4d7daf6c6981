//! The files of a run, each written by an observer.

mod extremes;
mod folder;
mod harmonics;
mod series;

use std::fs;
use std::path::Path;

use self::extremes::ExtremesWriter;
use self::folder::prepare_folder;
use self::harmonics::HarmonicsWriter;
use super::{Observer, Simulation, Summary};
use crate::formats::ugrid::{self, Cells, Description, Grid, LengthUnit};
use crate::{Case, Error, Result};

const CASE_FILE: &str = "case.toml";
const SUMMARY_FILE: &str = "summary.json";
const STATIONS_CSV_FILE: &str = "stations.csv";
const STATION_HARMONICS_FILE: &str = "station_harmonics.csv";
const LAST_GOOD_FILE: &str = "last_good_state.nc";

impl Simulation {
    /// Runs to the end like [`Simulation::run`], and writes the case's outputs into a folder.
    ///
    /// # Errors
    /// As for [`Simulation::run`]. A folder that holds results already is refused, unless
    /// `overwrite` is set. After a numerical failure the last good state is in the folder.
    pub fn run_into(
        &mut self,
        folder: &Path,
        overwrite: bool,
        observers: &mut [&mut dyn Observer],
    ) -> Result<Summary> {
        prepare_folder(folder, &self.case, overwrite)?;
        write_text(&folder.join(CASE_FILE), &self.case.settings.to_toml()?)?;
        let mut writers = series::writers(folder, &self.case)?;
        writers.push(Box::new(ExtremesWriter { folder: folder.to_owned() }));
        writers.extend(
            HarmonicsWriter::new(folder, &self.case)
                .map(|writer| Box::new(writer) as Box<dyn Observer>),
        );

        let mut all: Vec<&mut dyn Observer> =
            writers.iter_mut().map(|writer| &mut **writer as &mut dyn Observer).collect();
        all.extend(observers.iter_mut().map(|observer| &mut **observer as &mut dyn Observer));
        match self.run(&mut all) {
            Ok(summary) => {
                let path = folder.join(SUMMARY_FILE);
                let text = serde_json::to_string_pretty(&summary)
                    .map_err(|error| Error::io("write", &path)(error.into()))?;
                write_text(&path, &(text + "\n")).map(|()| summary)
            }
            Err(Error::Numerical(mut failure)) => {
                let path = folder.join(LAST_GOOD_FILE);
                failure.remedy += &match series::write_one_record(&path, &self.snapshot()) {
                    Ok(()) => format!("\n  the last good state is in {}", path.display()),
                    Err(error) => format!("\n  the last good state is lost: {error}"),
                };
                Err(Error::Numerical(failure))
            }
            Err(error) => Err(error),
        }
    }
}

fn write_text(path: &Path, text: &str) -> Result<()> {
    fs::write(path, text).map_err(Error::io("write", path))
}

pub(crate) fn length_unit(case: &Case) -> LengthUnit {
    case.settings.mesh.unit.into()
}

fn description(case: &Case) -> Description<'_> {
    let is_geographic = case.problem.coordinates.is_geographic();
    Description {
        title: case.settings.title.as_deref().unwrap_or_default(),
        coordinates: if is_geographic {
            ugrid::Coordinates::Geographic
        } else {
            ugrid::Coordinates::Cartesian
        },
        crs: case.problem.coordinates.crs(),
        length_unit: length_unit(case),
        start: case.timeline.start,
    }
}

fn grid(case: &Case) -> Grid<'_> {
    let mesh = &case.problem.mesh;
    Grid {
        description: description(case),
        x: &mesh.x,
        y: &mesh.y,
        depth: &mesh.depth,
        labels: &mesh.labels,
        cells: Cells::Triangles(&mesh.triangles),
    }
}
