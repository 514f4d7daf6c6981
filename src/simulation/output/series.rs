//! Output that grows by a record at each of a schedule's times.

use std::fs::File;
use std::ops::Range;
use std::path::Path;

use chrono::TimeDelta;

use super::{STATIONS_CSV_FILE, description, grid};
use crate::case::{Schedule, Station, StationSet};
use crate::formats::adcirc::output::{self as adcirc, Points, SeriesHeader};
use crate::formats::table::{Cell, TableWriter};
use crate::formats::ugrid::quantity::{ELEVATION, VELOCITY_X, VELOCITY_Y};
use crate::formats::ugrid::{self, FIELDS_FILE, Quantity, STATIONS_FILE};
use crate::mesh::Location;
use crate::simulation::{Due, Observer, Snapshot};
use crate::{Case, Error, Result};

pub(super) const QUANTITIES: [Quantity; 3] = [ELEVATION, VELOCITY_X, VELOCITY_Y];
/// Which of `QUANTITIES` an ADCIRC file holds.
pub(super) const ELEVATION_ONLY: Range<usize> = 0..1;
pub(super) const VELOCITY_ONLY: Range<usize> = 1..3;

/// Writes the three quantities at a time.
type Append = Box<dyn FnMut(&Snapshot, &[&[f64]]) -> Result<()> + Send>;

struct Recorder {
    schedule: Schedule,
    written: u64,
    /// `None` for every node.
    stations: Option<Vec<Station>>,
    append: Append,
}

impl Observer for Recorder {
    fn due(&self) -> Due {
        self.schedule.time(self.written).map_or(Due::Never, Due::At)
    }

    fn observe(&mut self, snapshot: &Snapshot) -> Result<()> {
        let values = self
            .stations
            .as_deref()
            .map_or_else(|| at_nodes(snapshot), |stations| at_stations(snapshot, stations));
        self.written += 1;
        (self.append)(snapshot, &values.each_ref().map(Vec::as_slice))
    }
}

fn at_nodes(snapshot: &Snapshot) -> [Vec<f64>; 3] {
    let [east, north] = snapshot.velocity();
    [snapshot.elevation(), east, north]
}

fn at_stations(snapshot: &Snapshot, stations: &[Station]) -> [Vec<f64>; 3] {
    let points: Vec<_> = stations.iter().map(|station| snapshot.at_station(station)).collect();
    [0, 1, 2].map(|quantity| {
        points.iter().map(|&(values, wet)| if wet { values[quantity] } else { f64::NAN }).collect()
    })
}

pub(super) fn writers(folder: &Path, case: &Case) -> Result<Vec<Box<dyn Observer>>> {
    let mut writers: Vec<Box<dyn Observer>> = Vec::new();
    let mut add = |schedule, set: Option<&StationSet>, append| {
        writers.push(Box::new(Recorder {
            schedule,
            written: 0,
            stations: set.map(|set| set.stations.clone()),
            append,
        }));
    };
    let outputs = &case.outputs;
    add(outputs.fields, None, netcdf(create_fields(&folder.join(FIELDS_FILE), case)?));
    if let Some(set @ StationSet { stations, schedule: Some(schedule) }) = &outputs.stations {
        add(
            *schedule,
            Some(set),
            netcdf(create_stations(&folder.join(STATIONS_FILE), case, stations)?),
        );
        add(*schedule, Some(set), csv(&folder.join(STATIONS_CSV_FILE), case, stations)?);
    }
    let Some(adcirc) = &outputs.adcirc else { return Ok(writers) };
    let (elevation_stations, velocity_stations) =
        (adcirc.elevation_stations.as_ref(), adcirc.velocity_stations.as_ref());
    for (name, schedule, set, quantities) in [
        (
            "fort.61",
            elevation_stations.and_then(|set| set.schedule),
            elevation_stations,
            ELEVATION_ONLY,
        ),
        (
            "fort.62",
            velocity_stations.and_then(|set| set.schedule),
            velocity_stations,
            VELOCITY_ONLY,
        ),
        ("fort.63", adcirc.elevation, None, ELEVATION_ONLY),
        ("fort.64", adcirc.velocity, None, VELOCITY_ONLY),
    ] {
        let Some(schedule) = schedule else { continue };
        let header = SeriesHeader {
            title: &adcirc.title,
            points: set.map_or(Points::Nodes(&case.problem.mesh.labels), |set| {
                Points::Stations(set.stations.len())
            }),
            components: quantities.len(),
            interval: schedule.every,
            interval_steps: ((schedule.every / case.timeline.step).round() as u64).max(1),
        };
        let mut file = adcirc::SeriesWriter::create(&folder.join(name), &header)?;
        add(
            schedule,
            set,
            Box::new(move |at, values| {
                file.append(at.time(), at.steps(), &values[quantities.clone()])
            }),
        );
    }
    Ok(writers)
}

pub(super) fn write_one_record(path: &Path, snapshot: &Snapshot) -> Result<()> {
    create_fields(path, &snapshot.simulation.case)?
        .append(snapshot.time(), &at_nodes(snapshot).each_ref().map(Vec::as_slice))
}

fn create_fields(path: &Path, case: &Case) -> Result<ugrid::SeriesWriter> {
    ugrid::create_fields(path, &grid(case), &QUANTITIES.map(|quantity| (quantity, Location::Node)))
}

fn create_stations(path: &Path, case: &Case, stations: &[Station]) -> Result<ugrid::SeriesWriter> {
    let names: Vec<String> = stations.iter().map(|station| station.name.clone()).collect();
    let (x, y): (Vec<f64>, Vec<f64>) =
        stations.iter().map(|station| (station.position[0], station.position[1])).unzip();
    ugrid::create_stations(
        path,
        &description(case),
        &ugrid::Stations { names: &names, x: &x, y: &y },
        &QUANTITIES,
    )
}

fn netcdf(mut file: ugrid::SeriesWriter) -> Append {
    Box::new(move |at, values| file.append(at.time(), values))
}

/// A row for each station and time, with empty cells where it is dry.
fn csv(path: &Path, case: &Case, stations: &[Station]) -> Result<Append> {
    let (path, start) = (path.to_owned(), case.timeline.start);
    let names: Vec<String> = stations.iter().map(|station| station.name.clone()).collect();
    let mut table = TableWriter::new(File::create(&path).map_err(Error::io("create", &path))?);
    let header = start
        .map(|_| "time")
        .into_iter()
        .chain(["seconds", "station"])
        .chain(QUANTITIES.map(|quantity| quantity.name));
    table.row(header.map(Cell::Text)).map_err(Error::io("write", &path))?;
    Ok(Box::new(move |at, values| {
        let since_start = TimeDelta::try_milliseconds((at.time() * 1e3).round() as i64);
        let date = start.map(|start| since_start.and_then(|since| start.checked_add_signed(since)));
        let date = date.map(|date| {
            date.map(|date| date.format("%Y-%m-%dT%H:%M:%S%.fZ").to_string()).unwrap_or_default()
        });
        let mut rows = names.iter().enumerate().map(|(station, name)| {
            let numbers = values.iter().map(move |values| {
                if values[station].is_nan() {
                    Cell::Text("")
                } else {
                    Cell::Number(values[station])
                }
            });
            date.as_deref()
                .map(Cell::Text)
                .into_iter()
                .chain([Cell::Number(at.time()), Cell::Text(name)])
                .chain(numbers)
        });
        rows.try_for_each(|row| table.row(row))
            .and_then(|()| table.flush())
            .map_err(Error::io("write", &path))
    }))
}
