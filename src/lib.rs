//! A depth-averaged model of tides and storm surge for coasts and estuaries.

mod compare;
mod error;
mod forcing;
mod formats;
mod linalg;
mod mesh;
mod parallel;
mod physics;
mod schemes;
mod simd;
#[cfg(test)]
mod testing;

pub use error::{Error, Failure, Fault, Result};
