//! `amphidrome tide predict`.

use std::path::{Path, PathBuf};

use chrono::{DateTime, TimeDelta, Utc};
use clap::{ArgGroup, Args};

use super::Sampling;
use crate::case::settings::{Date, Seconds};
use crate::cli::mesh::list;
use crate::cli::print_lines;
use crate::forcing::{Constant, Constants, Constituent, Sky, predict};
use crate::formats::atlas::Atlas;
use crate::formats::boundary_file::Harmonic;
use crate::formats::constants;
use crate::formats::netcdf::is_binary_grid;
use crate::formats::rectilinear::Places;
use crate::formats::text::TextFile;
use crate::{Fault, Result};

#[derive(Args)]
#[command(group(ArgGroup::new("length").required(true).args(["end", "duration"])))]
pub(in crate::cli) struct Arguments {
    /// An atlas's file or folder, or a JSON or CSV file of harmonic constants
    #[arg(required_unless_present = "arguments")]
    source: Option<PathBuf>,
    /// The place in the atlas, in degrees east and north
    #[arg(long, value_name = "LON,LAT", value_parser = list::<f64, 2>, allow_hyphen_values = true)]
    at: Option<[f64; 2]>,
    /// The first time, such as 2024-03-01 or 2024-03-01T06:00+01:00; UTC unless it says
    #[arg(long, value_name = "DATE", value_parser = Date::parse)]
    start: Date,
    /// The last time
    #[arg(long, value_name = "DATE", value_parser = Date::parse)]
    end: Option<Date>,
    /// The time from the first to the last, such as 30d
    #[arg(long, value_name = "TIME", value_parser = Seconds::parse)]
    duration: Option<Seconds>,
    /// The time between rows
    #[arg(long, value_name = "TIME", value_parser = Seconds::parse, default_value = "1h")]
    every: Seconds,
    #[command(flatten)]
    sampling: Sampling,
    /// Print each constituent's nodal factor f and argument V + u instead, as lines of JSON
    #[arg(long, conflicts_with_all = ["source", "at", "extrapolate"])]
    arguments: bool,
}

pub(super) fn run(arguments: &Arguments) -> Result<()> {
    let times = arguments.times()?;
    let stamp = |time: DateTime<Utc>| Date(time.naive_utc());
    let Some(source) = &arguments.source else {
        let waves =
            arguments.sampling.choice.wanted()?.unwrap_or_else(|| Constituent::all().collect());
        return print_lines(times.flat_map(|time| {
            let sky = Sky::at(time);
            waves.iter().map(move |&wave| {
                let (factor, argument) = (sky.nodal_factor(wave), sky.argument(wave));
                serde_json::json!({"time": stamp(time), "name": wave, "factor": factor, "argument": argument})
            })
        }));
    };
    let constants = if source.is_dir() || is_binary_grid(source)? {
        arguments.atlas_constants(source)?
    } else {
        arguments.listed_constants(source)?
    };
    let rows = times.map(|time| format!("{},{:.4}", stamp(time), predict(&constants, time)));
    print_lines(["time,elevation (m)".to_owned()].into_iter().chain(rows))
}

impl Arguments {
    fn times(&self) -> Result<impl Iterator<Item = DateTime<Utc>> + use<>, Fault> {
        /// Ten thousand years, which keeps every date within the calendar.
        const LONGEST: f64 = 3.2e11;
        let (Date(start), Seconds(every)) = (self.start, self.every);
        let until_end = self.end.map(|Date(end)| (end - start).as_seconds_f64());
        let span = until_end.unwrap_or(self.duration.unwrap_or_default().0);
        if !(0.0..LONGEST).contains(&span) {
            let problem = format!("the prediction would last {}", Seconds(span));
            return Err(Fault::new(problem, "make it end after --start, within 10,000 years"));
        }
        if every < 1e-3 {
            return Err(Fault::new(
                format!("--every is {}", self.every),
                "give a time such as 10min",
            ));
        }
        let after =
            move |row: u64| TimeDelta::milliseconds((1e3 * every * row as f64).round() as i64);
        Ok((0..=(span / every + 1e-9) as u64).map(move |row| start.and_utc() + after(row)))
    }

    fn atlas_constants(&self, path: &Path) -> Result<Constants> {
        let Some(point) = self.at.filter(|at| at[0].abs() <= 720.0 && at[1].abs() <= 90.0) else {
            let remedy = "give --at LON,LAT in degrees, with the longitude first";
            return Err(Fault::new("an atlas needs a place on the Earth", remedy)
                .in_file(path)
                .into());
        };
        let places =
            Places { points: &[point], name: &|_| format!("the point {}, {}", point[0], point[1]) };
        let constant = |Harmonic { name, elevation, .. }| {
            let tide = elevation.0[0];
            let (amplitude, phase) = (tide.length(), tide.y.atan2(tide.x).to_degrees());
            Constituent::named(&name).map(|constituent| Constant { constituent, amplitude, phase })
        };
        let tides = self.sampling.tides(&Atlas::open(path)?, places, false)?;
        Ok(Constants {
            mean: 0.0,
            constituents: tides.into_iter().map(constant).collect::<Result<_, _>>()?,
        })
    }

    fn listed_constants(&self, path: &Path) -> Result<Constants> {
        let fault = |problem: String, remedy| Fault::new(problem, remedy).in_file(path);
        if self.at.is_some() || self.sampling.extrapolate.is_some() {
            let problem = "this is no atlas, and holds the constants of one place".to_owned();
            return Err(fault(problem, "leave out --at and --extrapolate").into());
        }
        let mut constants = constants::read(&TextFile::read(path)?)?;
        if let Some(wanted) = self.sampling.choice.wanted()? {
            let find = |wave: Constituent| {
                let found = constants.constituents.iter().find(|known| known.constituent == wave);
                found.copied().ok_or_else(|| {
                    fault(format!("the file has no {}", wave.name()), "leave it out")
                })
            };
            constants.constituents = wanted.into_iter().map(find).collect::<Result<_, _>>()?;
        }
        Ok(constants)
    }
}
