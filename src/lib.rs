//! A depth-averaged model of tides and storm surge for coasts and estuaries.

mod error;
mod formats;
mod mesh;

pub use error::{Error, Failure, Fault, Result};
