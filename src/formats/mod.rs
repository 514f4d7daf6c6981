//! File formats: bytes to plain data and back.

pub(crate) mod adcirc;
pub(crate) mod netcdf;
mod whole_file;
