//! The formats in which records are written, each opened anew or where an earlier run left it.

use std::fs::File;
use std::ops::Range;
use std::path::Path;

use chrono::TimeDelta;

use super::series::{QUANTITIES, Series};
use super::{description, grid};
use crate::case::Station;
use crate::formats::adcirc::output::{self as adcirc, Points, SeriesHeader};
use crate::formats::extent::Extent;
use crate::formats::table::{Cell, TableWriter};
use crate::formats::ugrid;
use crate::mesh::Location;
use crate::simulation::Snapshot;
use crate::{Case, Error, Result};

/// Writes the three quantities at a time, and holds nothing back.
pub(super) type Append = Box<dyn FnMut(&Snapshot, &[&[f64]]) -> Result<()> + Send>;

pub(super) enum Format<'a> {
    Netcdf,
    Csv,
    Adcirc { title: &'a str, quantities: Range<usize> },
}

pub(super) fn open(path: &Path, series: &Series, kept: Option<Extent>) -> Result<Append> {
    let Series { case, stations, schedule, .. } = *series;
    let points = stations.map_or(Points::Nodes(&case.problem.mesh.labels), |stations| {
        Points::Stations(stations.len())
    });
    match &series.format {
        Format::Netcdf => {
            let mut file = match (kept, stations) {
                (Some(kept), _) => {
                    ugrid::SeriesWriter::reopen(path, &[points.count(); QUANTITIES.len()], kept)
                }
                (None, Some(stations)) => create_stations(path, case, stations),
                (None, None) => create_fields(path, case),
            }?;
            Ok(Box::new(move |at, values| file.append(at.time(), values)))
        }
        Format::Csv => csv(path, case, stations.unwrap_or_default(), kept),
        Format::Adcirc { title, quantities } => {
            let header = SeriesHeader {
                title,
                points,
                components: quantities.len(),
                interval: schedule.every,
                interval_steps: ((schedule.every / case.timeline.step).round() as u64).max(1),
            };
            let mut file = match kept {
                Some(kept) => adcirc::SeriesWriter::reopen(path, &header, kept),
                None => adcirc::SeriesWriter::create(path, &header),
            }?;
            let quantities = quantities.clone();
            Ok(Box::new(move |at, values| {
                file.append(at.time(), at.steps(), &values[quantities.clone()])
            }))
        }
    }
}

pub(super) fn create_fields(path: &Path, case: &Case) -> Result<ugrid::SeriesWriter> {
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

/// A row for each station and time, with empty cells where it is dry.
fn csv(path: &Path, case: &Case, stations: &[Station], kept: Option<Extent>) -> Result<Append> {
    let (path, start) = (path.to_owned(), case.timeline.start);
    let names: Vec<String> = stations.iter().map(|station| station.name.clone()).collect();
    let mut table = TableWriter::new(match kept {
        Some(kept) => kept.cut(&path, |_| Ok(())),
        None => File::create(&path).map_err(Error::io("create", &path)),
    }?);
    let header = start
        .map(|_| "time")
        .into_iter()
        .chain(["seconds", "station"])
        .chain(QUANTITIES.map(|quantity| quantity.name));
    if kept.is_none() {
        table
            .row(header.map(Cell::Text))
            .and_then(|()| table.flush())
            .map_err(Error::io("write", &path))?;
    }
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
