//! File formats: bytes to plain data and back.

pub(crate) mod adcirc;
#[cfg(test)]
mod testing;
pub(crate) mod text;
