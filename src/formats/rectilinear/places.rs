//! Tells a user which of their points a file does not reach.

use std::path::Path;

use super::{Extent, SampleError};
use crate::formats::spelling::Spelling;
use crate::{Error, Fault};

/// Points at which a file is sampled.
#[derive(Clone, Copy)]
pub(crate) struct Places<'a> {
    pub points: &'a [[f64; 2]],
    /// What a message calls the point with some index.
    pub name: &'a dyn Fn(usize) -> String,
}

impl Extent {
    /// The least box that holds some points.
    pub fn around(points: &[[f64; 2]]) -> Self {
        let range = |axis: usize| {
            let values = points.iter().map(|point| point[axis]);
            values.fold([f64::MAX, f64::MIN], |[low, high], x| [low.min(x), high.max(x)])
        };
        Self { x: range(0), y: range(1) }
    }
}

impl Places<'_> {
    pub fn explain(&self, error: SampleError, file: &Path, spelling: Spelling) -> Error {
        let fault = match error {
            SampleError::File(error) => return error,
            SampleError::Outside { index, extent } => Fault::new(
                format!(
                    "{} lies outside the data, which cover {extent}; needed is {}",
                    (self.name)(index),
                    Extent::around(self.points)
                ),
                "use data for a larger region, and check that longitude comes before latitude",
            ),
            SampleError::Inland { index, extent } => Fault::new(
                format!(
                    "{} lies on land in these data, which cover {extent}, with no water near enough",
                    (self.name)(index)
                ),
                format!("allow a greater distance with {}", spelling.of("extrapolate")),
            ),
        };
        fault.in_file(file).into()
    }

    /// Reports the points that lie some metres from `what`, and took their values from there.
    pub fn extrapolation_warning(&self, metres: &[f64], what: &str, file: &Path) -> Option<Fault> {
        let beyond = || (0..metres.len()).filter(|&index| metres[index] > 0.0);
        let worst = beyond().max_by(|&a, &b| metres[a].total_cmp(&metres[b]))?;
        let problem = format!(
            "values are extrapolated to {} of {} points; the farthest is {}, {:.3} km from {what}",
            beyond().count(),
            metres.len(),
            (self.name)(worst),
            metres[worst] / 1000.0
        );
        Some(
            Fault::new(problem, "check that the tide changes little over that distance")
                .in_file(file),
        )
    }
}
