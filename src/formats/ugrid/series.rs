//! Appending to a file that has a time axis.

use std::path::Path;

use crate::Result;
use crate::formats::extent::Extent;
use crate::formats::netcdf::{Layout, Writer};

/// An open `fields.nc` or `stations.nc`. The file is complete after every record.
#[derive(Debug)]
pub(crate) struct SeriesWriter(Writer);

impl SeriesWriter {
    pub(super) fn create(path: &Path, layout: Layout) -> Result<Self> {
        Writer::create(path, layout).map(Self)
    }

    /// Cuts a file back to append to it. `lengths` are the numbers of values of each quantity.
    pub fn reopen(path: &Path, lengths: &[usize], kept: Extent) -> Result<Self> {
        Writer::reopen(path, [&[1], lengths].concat(), kept).map(Self)
    }

    /// Appends the state at `time` seconds: a slice per quantity, in the order given at creation.
    pub fn append(&mut self, time: f64, values: &[&[f64]]) -> Result<()> {
        self.0.append(&[&[&[time][..]], values].concat())
    }
}
