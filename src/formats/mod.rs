//! File formats: bytes to plain data and back.

pub(crate) mod adcirc;
pub(crate) mod formula;
pub(crate) mod harmonics;
pub(crate) mod labels;
pub(crate) mod netcdf;
pub(crate) mod raster;
pub(crate) mod rectilinear;
pub(crate) mod table;
#[cfg(test)]
mod testing;
pub(crate) mod text;
pub(crate) mod ugrid;
mod whole_file;
