//! File formats: bytes to plain data and back.

pub(crate) mod adcirc;
pub(crate) mod labels;
pub(crate) mod table;
#[cfg(test)]
mod testing;
pub(crate) mod text;
