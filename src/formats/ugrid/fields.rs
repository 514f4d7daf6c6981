//! `fields.nc` and `extremes.nc`: values over the whole mesh, with and without a time axis.

use std::path::Path;

use super::grid::GridLayout;
use super::{Grid, Quantity, SeriesWriter};
use crate::Result;
use crate::formats::netcdf::{Data, Writer};
use crate::mesh::Location;

/// Starts a file of snapshots, such as `ELEVATION`, `VELOCITY_X` and `VELOCITY_Y`.
pub(crate) fn create_fields(
    path: &Path,
    grid: &Grid,
    fields: &[(Quantity, Location)],
) -> Result<SeriesWriter> {
    let mut file = GridLayout::new(grid);
    let time = grid.description.add_time(&mut file.layout);
    for &(quantity, location) in fields {
        file.add_field(quantity, location, Some(time), Data::Records);
    }
    SeriesWriter::create(path, file.layout)
}

/// Writes fields that sum up a run, such as `MAX_ELEVATION` and `TIME_OF_MAX_ELEVATION`.
pub(crate) fn write_extremes(
    path: &Path,
    grid: &Grid,
    fields: &[(Quantity, Location, &[f64])],
) -> Result<()> {
    let mut file = GridLayout::new(grid);
    for &(quantity, location, values) in fields {
        file.add_field(quantity, location, None, Data::doubles(values));
    }
    Writer::create(path, file.layout).map(drop)
}
