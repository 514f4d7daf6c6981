//! `stations.nc`: CF time series in the orthogonal multidimensional representation.

use std::iter;
use std::path::Path;

use super::{Description, Quantity, SeriesWriter};
use crate::Result;
use crate::formats::netcdf::Data;

/// Places at which time series are recorded, in the user's order and coordinates.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Stations<'a> {
    pub names: &'a [String],
    pub x: &'a [f64],
    pub y: &'a [f64],
}

/// Starts a file of time series, such as `ELEVATION`, `VELOCITY_X` and `VELOCITY_Y`.
pub(crate) fn create_stations(
    path: &Path,
    description: &Description,
    stations: &Stations,
    quantities: &[Quantity],
) -> Result<SeriesWriter> {
    let mut layout = description.layout("CF-1.11");
    layout.attribute("featureType", "timeSeries");
    let time = description.add_time(&mut layout);
    let station = layout.dimension("station", stations.names.len());

    let width = stations.names.iter().map(String::len).fold(1, usize::max);
    let letters = stations.names.iter().flat_map(|n| n.bytes().chain(iter::repeat(0)).take(width));
    let letter = layout.dimension("name_length", width);
    layout
        .variable("station_name", &[station, letter], Data::Chars(letters.collect()))
        .with("cf_role", "timeseries_id")
        .with("long_name", "name of the station")
        // Without this, Python's readers return bytes.
        .with("_Encoding", "utf-8");
    description.add_positions(&mut layout, "station", station, [stations.x, stations.y]);

    for &quantity in quantities {
        description
            .add_quantity(&mut layout, quantity, &[time, station], Data::Records)
            .with("coordinates", "station_x station_y station_name");
    }
    SeriesWriter::create(path, layout)
}
