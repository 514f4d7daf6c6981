//! Weirs whose crests move.

use super::Ramp;
use super::series::bracket;

/// What a run adds to the weirs of its mesh.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct WeirControl {
    pub ramp: Ramp,
    pub moving: Vec<MovingCrest>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct MovingCrest {
    /// Places in the mesh's list of weirs, and in that weir's crests.
    pub weir: usize,
    pub crest: usize,
    /// If given, `times` count from when the water on either side first passes this level.
    pub breach_level: Option<f64>,
    /// Not falling. The crest moves linearly between them, and stands still before and after.
    pub times: Vec<f64>,
    pub heights: Vec<f64>,
    /// The higher bed of its two sides, at which a falling crest stops.
    pub floor: f64,
}

impl MovingCrest {
    pub fn height(&self, time: f64) -> f64 {
        let ([before, after], weight) = bracket(&self.times, time);
        let weight = if time > self.times[after] { 1.0 } else { weight };
        (self.heights[before] + weight * (self.heights[after] - self.heights[before]))
            .max(self.floor)
    }
}
