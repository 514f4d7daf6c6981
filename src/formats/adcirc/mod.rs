//! The files that ADCIRC reads and writes.

pub(crate) mod output;
