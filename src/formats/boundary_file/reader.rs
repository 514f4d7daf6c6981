//! Reads boundary files, and plain series at one point.

use std::path::Path;

use chrono::NaiveDateTime;

use super::{BoundaryFile, BoundarySeries, ELEVATION, Harmonic, VELOCITY, polar_names};
use crate::Result;
use crate::forcing::WaveField;
use crate::formats::cf_time::{counts_time, read_times};
use crate::formats::labels::NodeLookup;
use crate::formats::netcdf::{Measure, Reader};

/// In metres or m/s. More than any sea does, and less than the usual marks for a gap.
const LARGEST_VALUE: f64 = 90.0;
/// Doubles hold every whole number up to this.
const LARGEST_LABEL: f64 = (1_u64 << 53) as f64;

/// The variables on the points and one other dimension, whose items make the rows.
struct Tables<'a> {
    file: &'a Reader,
    rows: (&'a str, usize),
    /// Absent for a series at one point.
    points: Option<(&'a str, usize)>,
    /// Says in a message which row is meant.
    row_name: &'a dyn Fn(usize) -> String,
}

impl BoundaryFile {
    pub fn read(path: &Path) -> Result<Self> {
        let file = &Reader::open_input(path)?;
        let pairs = [["lon", "lat"], ["longitude", "latitude"], ["x", "y"]];
        let [x, y] = pairs.into_iter().find(|pair| file.has(pair[0])).ok_or_else(|| {
            let problem = format!("found no positions among: {}", file.contents());
            let remedy = "add `lon` and `lat`, or `x` and `y`, with a value for each point; for a \
                series at one place, name its variable with the key `column`";
            file.fault(problem, remedy)
        })?;
        let geographic = x != "x" || file.keyword(x, "units").starts_with("degree");
        let points = only_dimension(file, x)?;
        let coordinate = |name| -> Result<Vec<f64>> {
            let unit = if geographic { 1.0 } else { file.unit(name, Measure::Length, Some(1.0))? };
            Ok(point_values(file, name, points)?.iter().map(|value| value * unit).collect())
        };
        let positions = coordinate(x)?.into_iter().zip(coordinate(y)?).map(Into::into).collect();
        let labels = file.has("node").then(|| labels(file, points)).transpose()?;

        let has_harmonics =
            [ELEVATION, VELOCITY[0], VELOCITY[1]].iter().any(|stem| has_polar(file, stem));
        let harmonics = if has_harmonics { harmonics(file, points)? } else { Vec::new() };
        let has_series = file.has(ELEVATION) || VELOCITY.iter().any(|name| file.has(name));
        let series = has_series.then(|| series(file, points)).transpose()?;
        // Half a file that is passed over for a misspelt name would give a wrong answer silently.
        for (axis, found, wanted) in [
            ("constituent", has_harmonics, "`elevation_amplitude` and `elevation_phase`"),
            ("time", has_series, "`elevation`"),
        ] {
            let expected = file.dimensions(axis).is_ok_and(|dimensions| !dimensions.is_empty());
            if !found && (expected || !has_harmonics && !has_series) {
                let problem = format!("found no {wanted} among: {}", file.contents());
                let remedy = "call harmonics `elevation_amplitude` and `elevation_phase`, and a \
                    time series `elevation`; an atlas goes in `tide = { atlas = ... }`";
                return Err(file.fault(problem, remedy));
            }
        }
        Ok(Self { positions, geographic, labels, harmonics, series })
    }
}

/// Reads `variable(time)` as the elevation at one point. Other dimensions must have length one.
pub(crate) fn read_point_series(path: &Path, variable: &str) -> Result<BoundarySeries> {
    let file = &Reader::open_input(path)?;
    file.dimensions(variable)?;
    let is_clock = |name: &&str| counts_time(file, name) && only_dimension(file, name).is_ok();
    let clocks = file.companions(variable).into_iter().filter(is_clock);
    let is_auxiliary = |name: &&str| !only_dimension(file, name).is_ok_and(|d| d.0 == *name);
    let clock =
        clocks.min_by_key(|name| (*name != "valid_time", is_auxiliary(name))).ok_or_else(|| {
            let remedy = "add a time variable with units such as `hours since 2020-01-31`";
            file.fault(format!("found no times for `{variable}`"), remedy)
        })?;
    let times = read_times(file, clock)?;
    let rows = only_dimension(file, clock)?;
    let tables = Tables { file, rows, points: None, row_name: &|row| time_name(&times, row) };
    let elevation = tables.read(variable, Measure::Length)?;
    Ok(BoundarySeries { times, elevation, velocity: None })
}

fn only_dimension<'a>(file: &'a Reader, name: &str) -> Result<(&'a str, usize)> {
    match file.dimensions(name)?[..] {
        [only] if only.1 > 0 => Ok(only),
        _ => {
            let problem = format!("`{name}` is not a list of values");
            Err(file.fault(problem, "give it exactly one dimension, with at least one item"))
        }
    }
}

fn point_values(file: &Reader, name: &str, points: (&str, usize)) -> Result<Vec<f64>> {
    let values = file.read(name)?;
    if only_dimension(file, name)? != points || values.iter().any(|value| !value.is_finite()) {
        let remedy = format!("give it the dimension `{}`, and no gaps", points.0);
        return Err(file.fault(format!("`{name}` lacks a value for some point"), &remedy));
    }
    Ok(values)
}

fn labels(file: &Reader, points: (&str, usize)) -> Result<Vec<i64>> {
    let fault = |problem| file.fault(problem, "give each point its node's number in the mesh file");
    let label = |value: f64| match value.fract() == 0.0 && value.abs() < LARGEST_LABEL {
        true => Ok(value as i64),
        false => Err(fault(format!("`node` holds {value}, which is no label"))),
    };
    let labels = point_values(file, "node", points)?.into_iter().map(label);
    let labels = labels.collect::<Result<Vec<_>>>()?;
    match NodeLookup::new(&labels) {
        Ok(_) => Ok(labels),
        Err(repeat) => Err(fault(format!("`node` holds {} twice", labels[repeat.first]))),
    }
}

fn has_polar(file: &Reader, stem: &str) -> bool {
    polar_names(stem).iter().any(|name| file.has(name))
}

fn harmonics(file: &Reader, points: (&str, usize)) -> Result<Vec<Harmonic>> {
    let names = file.read_strings("constituent")?;
    let names: Vec<&str> = names.iter().map(|name| name.trim()).collect();
    let is_bad = |&index: &usize| {
        names[index].is_empty()
            || names[..index].iter().any(|n| n.eq_ignore_ascii_case(names[index]))
    };
    let fault = |problem| file.fault(problem, "list one name for each constituent, such as `M2`");
    if let Some(index) = (0..names.len()).find(is_bad) {
        return Err(fault(format!(
            "constituent {} (`{}`) is blank or a repeat",
            index + 1,
            names[index]
        )));
    }
    let rows = file.dimensions("constituent")?.first().copied();
    let rows = rows.filter(|rows| rows.1 == names.len() && rows.1 > 0);
    let rows = rows.ok_or_else(|| fault("`constituent` is not a list of names".to_owned()))?;
    let tables =
        Tables { file, rows, points: Some(points), row_name: &|row| names[row].to_owned() };

    let fields = |stem, measure| -> Result<Vec<WaveField>> {
        let [amplitude, phase] = polar_names(stem);
        let (amplitude, phase) =
            (tables.read(&amplitude, measure)?, tables.read(&phase, Measure::Angle)?);
        let field = |(amplitude, phase): (&[f64], &[f64])| {
            WaveField::from_polar(amplitude.iter().copied().zip(phase.iter().copied()))
        };
        Ok(amplitude.chunks(points.1).zip(phase.chunks(points.1)).map(field).collect())
    };
    let mut currents = Vec::new();
    if VELOCITY.iter().any(|stem| has_polar(file, stem)) {
        let [east, north] = VELOCITY.map(|stem| fields(stem, Measure::Speed));
        currents.extend(east?.into_iter().zip(north?).map(<[WaveField; 2]>::from));
    }
    let mut currents = currents.into_iter();
    let harmonic = |(name, elevation): (&&str, _)| Harmonic {
        name: (*name).to_owned(),
        elevation,
        currents: currents.next(),
    };
    Ok(names.iter().zip(fields(ELEVATION, Measure::Length)?).map(harmonic).collect())
}

fn series(file: &Reader, points: (&str, usize)) -> Result<BoundarySeries> {
    let times = read_times(file, "time")?;
    let rows = only_dimension(file, "time")?;
    let tables =
        Tables { file, rows, points: Some(points), row_name: &|row| time_name(&times, row) };
    let elevation = tables.read(ELEVATION, Measure::Length)?;
    let mut velocity = None;
    if VELOCITY.iter().any(|name| file.has(name)) {
        let [east, north] = VELOCITY.map(|name| tables.read(name, Measure::Speed));
        velocity = Some([east?, north?]);
    }
    Ok(BoundarySeries { times, elevation, velocity })
}

fn time_name(times: &[NaiveDateTime], row: usize) -> String {
    format!("{} UTC", times[row])
}

impl Tables<'_> {
    /// A variable row by row, in SI units or degrees.
    fn read(&self, name: &str, measure: Measure) -> Result<Vec<f64>> {
        let Self { file, rows, points, .. } = *self;
        let wanted: Vec<_> = [rows].into_iter().chain(points).collect();
        let mut found = file.dimensions(name)?;
        found.retain(|dimension| dimension.1 != 1 || wanted.contains(dimension));
        let transposed = found != wanted;
        if transposed && !found.iter().rev().eq(&wanted) || points == Some(rows) {
            let list = |all: &[(&str, usize)]| Vec::from_iter(all.iter().map(|d| d.0)).join(", ");
            let problem = format!("`{name}` has the dimensions ({})", list(&found));
            return Err(file.fault(problem, &format!("give it the dimensions ({})", list(&wanted))));
        }
        let (stored, unit) = (file.read(name)?, file.unit(name, measure, Some(1.0))?);
        let width = points.map_or(1, |points| points.1);
        let largest = if measure == Measure::Angle { 720.0 } else { LARGEST_VALUE };
        let value = |index: usize| {
            let (row, point) = (index / width, index % width);
            let value = unit * stored[if transposed { point * rows.1 + row } else { index }];
            if value.abs() <= largest {
                return Ok(value);
            }
            let flaw = if value.is_nan() { "missing".to_owned() } else { format!("{value}") };
            let problem =
                format!("`{name}` is {flaw} for {} at point {}", (self.row_name)(row), point + 1);
            Err(file
                .fault(problem, "fill the gap or leave it out, and check the `units` attribute"))
        };
        (0..stored.len()).map(value).collect()
    }
}
