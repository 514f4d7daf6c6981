//! The files that ADCIRC reads and writes.
