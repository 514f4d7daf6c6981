//! This program's NetCDF layout for the forcing of an open boundary.
//!
//! | Variable | Dimensions | Content |
//! |---|---|---|
//! | `lon`, `lat`, or `x`, `y` | point | degrees, or the mesh's own coordinates |
//! | `node` | point | optional: the node's label in the mesh file |
//! | `constituent` | constituent | names such as `M2`, as strings or rows of characters |
//! | `elevation_amplitude`, `elevation_phase` | constituent, point | m; Greenwich lag in degrees |
//! | `u_amplitude`, `u_phase`, and so for `v` | constituent, point | optional: m/s; degrees |
//! | `time` | time | rising, with CF units such as `hours since 2024-03-01` |
//! | `elevation` | time, point | m |
//! | `u`, `v` | time, point | optional: m/s |
//!
//! A file holds the harmonics, the time series, or both. `u` and `v` are depth-averaged, towards
//! east and north. Dimensions may have any names and either order. A `units` attribute, where
//! there is one, overrides the unit above. No value may be missing.
//!
//! With xarray:
//!
//! ```python
//! xarray.Dataset(
//!     {
//!         "elevation_amplitude": (("constituent", "point"), [[1.2, 1.1], [0.4, 0.3]]),
//!         "elevation_phase": (("constituent", "point"), [[350.0, 5.0], [20.0, 31.0]]),
//!         "elevation": (("time", "point"), [[0.0, 0.0], [0.2, 0.3]]),
//!     },
//!     coords={
//!         "lon": ("point", [-72.5, -72.4]),
//!         "lat": ("point", [40.4, 40.5]),
//!         "constituent": ["M2", "S2"],
//!         "time": pandas.to_datetime(["2024-03-01", "2024-03-02"]),
//!     },
//! ).to_netcdf("sea.nc")
//! ```

mod reader;
#[cfg(test)]
mod tests;
mod writer;

use chrono::NaiveDateTime;

pub(crate) use self::reader::read_point_series;
use crate::Fault;
use crate::forcing::{Constituent, WaveField};

/// The variables of the series, and the stems of those of the harmonics.
const ELEVATION: &str = "elevation";
const VELOCITY: [&str; 2] = ["u", "v"];

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct BoundaryFile {
    pub positions: Vec<[f64; 2]>,
    /// Whether the file says that the positions are longitude and latitude.
    pub geographic: bool,
    pub labels: Option<Vec<i64>>,
    /// Empty where there is only a series.
    pub harmonics: Vec<Harmonic>,
    pub series: Option<BoundarySeries>,
}

/// A constituent's A·(cos G, sin G) at each point.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Harmonic {
    pub name: String,
    pub elevation: WaveField,
    /// East and north. A file has them for all its constituents or for none.
    pub currents: Option<[WaveField; 2]>,
}

/// Values for each point at the first time, then at the second, and so on.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct BoundarySeries {
    /// In UTC.
    pub times: Vec<NaiveDateTime>,
    pub elevation: Vec<f64>,
    /// East and north.
    pub velocity: Option<[Vec<f64>; 2]>,
}

impl BoundaryFile {
    /// The `wanted` harmonics in their order, or else all. A fault lacks only its file.
    pub fn choose(&self, wanted: Option<&[Constituent]>) -> Result<Vec<&Harmonic>, Fault> {
        if self.harmonics.is_empty() {
            let remedy = "name it in `elevation` instead of `tide`";
            return Err(Fault::new("this file holds no harmonics", remedy));
        }
        let names: Vec<&str> = self.harmonics.iter().map(|tide| tide.name.as_str()).collect();
        let find = |&wave: &Constituent| {
            let found =
                self.harmonics.iter().find(|tide| Constituent::named(&tide.name) == Ok(wave));
            found.ok_or_else(|| {
                let problem =
                    format!("the file has no {}; it has {}", wave.name(), names.join(", "));
                Fault::new(problem, "add it to the file, or do without it")
            })
        };
        match wanted {
            Some(wanted) => wanted.iter().map(find).collect(),
            None => Constituent::list(&names)?.iter().map(find).collect(),
        }
    }
}

fn polar_names(stem: &str) -> [String; 2] {
    [format!("{stem}_amplitude"), format!("{stem}_phase")]
}
