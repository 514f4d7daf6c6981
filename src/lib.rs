//! A depth-averaged model of tides and storm surge for coasts and estuaries.

mod compare;
mod error;
mod formats;
mod mesh;
#[cfg(test)]
mod testing;

pub use error::{Error, Failure, Fault, Result};
