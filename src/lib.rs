//! A depth-averaged model of tides and storm surge for coasts and estuaries.

mod analysis;
mod error;
mod forcing;
mod formats;
mod linalg;
mod mesh;
mod parallel;
mod physics;
mod schemes;
mod simd;

pub use error::{Error, Failure, Fault, Result};
