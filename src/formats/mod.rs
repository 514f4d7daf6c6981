//! File formats: bytes to plain data and back.

pub(crate) mod adcirc;
