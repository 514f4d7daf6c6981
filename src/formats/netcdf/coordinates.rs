//! Finds the horizontal coordinates of a variable.

use super::{Measure, Reader};
use crate::Result;

/// Rows of a two-dimensional coordinate that differ by less than this are the same.
const SAME_COORDINATE: f64 = 1e-4;

/// How files mark one direction.
pub(super) struct Direction {
    /// The CF standard name of the geographic coordinate.
    geographic: &'static str,
    names: &'static [&'static str],
    compass: &'static str,
    letter: &'static str,
}

pub(super) const EAST: Direction = Direction {
    geographic: "longitude",
    names: &["lon", "long", "longitude", "xlong", "nav_lon"],
    compass: "east",
    letter: "x",
};

pub(super) const NORTH: Direction = Direction {
    geographic: "latitude",
    names: &["lat", "latitude", "xlat", "nav_lat"],
    compass: "north",
    letter: "y",
};

impl Direction {
    /// The dimension of `variable` that runs this way, and its coordinates in degrees or metres.
    pub fn read(
        &self,
        file: &Reader,
        variable: &str,
        named: Option<&str>,
        geographic: bool,
    ) -> Result<(usize, Vec<f64>)> {
        let name = named.map_or_else(|| self.find(file, variable, geographic), Ok)?;
        if !geographic && self.is_geographic(file, name) {
            let problem = format!("`{name}` is in degrees, but the model is in metres");
            return Err(file.fault(problem, "reproject the file to the model's coordinates"));
        }
        if geographic && Measure::Length.size_of(&file.keyword(name, "units")).is_some() {
            let problem = format!("`{name}` is a length, but degrees are needed");
            return Err(file.fault(problem, "reproject the file to longitude and latitude"));
        }
        let unit = if geographic { 1.0 } else { file.unit(name, Measure::Length, Some(1.0))? };
        let (along, values) = line(file, name)?;
        let dimension = file.dimensions(variable)?.iter().position(|d| *d == (along, values.len()));
        let dimension = dimension.ok_or_else(|| {
            let problem = format!("`{name}` runs along `{along}`, which `{variable}` lacks");
            file.fault(problem, "name the coordinates that belong to it")
        })?;
        Ok((dimension, values.iter().map(|value| value * unit).collect()))
    }

    fn find<'a>(&self, file: &'a Reader, variable: &str, geographic: bool) -> Result<&'a str> {
        let rank = |name: &&str| {
            let dimensions = file.dimensions(name).unwrap_or_default();
            let own_dimension = matches!(dimensions[..], [(only, _)] if only == *name);
            (self.is_geographic(file, name) != geographic, !own_dimension, dimensions.len())
        };
        let candidates = file.companions(variable).into_iter();
        let best = candidates
            .filter(|name| file.dimensions(name).is_ok_and(|all| !all.is_empty()))
            .filter(|name| self.is_geographic(file, name) || self.is_plane(file, name))
            .min_by_key(rank);
        best.ok_or_else(|| {
            let Self { geographic, letter, .. } = self;
            let remedy = format!("add a variable `{geographic}` or `{letter}` along its dimension");
            file.fault(format!("`{variable}` has no {geographic} or {letter} coordinate"), &remedy)
        })
    }

    fn is_geographic(&self, file: &Reader, name: &str) -> bool {
        let units = file.keyword(name, "units");
        !is_rotated(file, name)
            && (self.names.contains(&name.to_lowercase().as_str())
                || file.keyword(name, "standard_name") == self.geographic
                || units.starts_with("degree") && units.ends_with(self.compass))
    }

    fn is_plane(&self, file: &Reader, name: &str) -> bool {
        let projected = format!("projection_{}_coordinate", self.letter);
        !is_rotated(file, name)
            && (name.eq_ignore_ascii_case(self.letter)
                || name.eq_ignore_ascii_case(&format!("{}ing", self.compass))
                || file.keyword(name, "axis") == self.letter
                || file.keyword(name, "standard_name") == projected)
    }
}

/// Degrees about a displaced pole look like longitude and latitude, but are somewhere else.
fn is_rotated(file: &Reader, name: &str) -> bool {
    file.keyword(name, "standard_name").starts_with("grid_")
}

/// A coordinate's values along the one dimension in which they change. TPXO and WRF repeat them
/// along the others; the first, middle and last repeats are compared.
fn line<'a>(file: &'a Reader, name: &str) -> Result<(&'a str, Vec<f64>)> {
    let dimensions = file.dimensions(name)?;
    if let [(only, _)] = dimensions[..] {
        return Ok((only, file.read(name)?));
    }
    for (along, &(dimension, _)) in dimensions.iter().enumerate() {
        let read = |halves: usize| {
            let range = |(index, &(_, length)): (usize, &(&str, usize))| {
                let at = length.saturating_sub(1).saturating_mul(halves) / 2;
                if index == along { 0..length } else { at..at + 1 }
            };
            file.read_window(name, &dimensions.iter().enumerate().map(range).collect::<Vec<_>>())
        };
        let same = |a: &f64, b: &f64| (a - b).abs() < SAME_COORDINATE;
        let first = read(0)?;
        let repeats = |other: Vec<f64>| first.iter().zip(&other).all(|(a, b)| same(a, b));
        if !first.iter().all(|a| same(a, &first[0])) && repeats(read(1)?) && repeats(read(2)?) {
            return Ok((dimension, first));
        }
    }
    let problem = format!("`{name}` does not follow the rows or columns of a fixed grid");
    Err(file.fault(problem, "regrid the file to regular longitude and latitude: `cdo remapbil`"))
}
