//! The files that ADCIRC reads and writes.

pub(crate) mod fort14;
pub(crate) mod fort15;
mod list_directed;
pub(crate) mod namelist;
