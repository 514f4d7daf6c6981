//! The elevation along an open boundary.

use super::{Ramp, Series, Wave, WaveField};

/// ζ = level + ramp × (tides + series).
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct OpenBoundary {
    /// Positions in the user's mesh.
    pub nodes: Vec<u32>,
    pub level: Vec<f64>,
    pub tides: Vec<(Wave, WaveField)>,
    pub series: Option<Series>,
    pub ramp: Ramp,
}

impl OpenBoundary {
    /// Fills in one elevation for each node.
    pub fn elevations(&self, time: f64, elevations: &mut [f64]) {
        elevations.fill(0.0);
        for (wave, field) in &self.tides {
            let phasor = wave.phasor(time);
            elevations.iter_mut().zip(&field.0).for_each(|(sum, tide)| *sum += tide.dot(phasor));
        }
        if let Some(series) = &self.series {
            series.add_to(time, elevations);
        }
        let ramp = self.ramp.at(time);
        elevations.iter_mut().zip(&self.level).for_each(|(sum, level)| *sum = level + ramp * *sum);
    }
}
