//! The files that ADCIRC reads and writes.

pub(crate) mod fort14;
mod list_directed;
