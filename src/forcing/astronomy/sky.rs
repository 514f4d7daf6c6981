//! The mean positions of the Moon and the Sun, and the arguments that follow from them.

use chrono::{DateTime, Utc};

use super::Constituent;
use super::catalogue::Terms;
use super::nodal::{self, FAMILIES};
use crate::simd::Vec2;

/// Noon on 1 January 2000.
const EPOCH_TIMESTAMP: i64 = 946_728_000;
const CENTURY_SECONDS: f64 = 36_525.0 * 86_400.0;

// Mean longitudes in degrees at the epoch, and their rates per century (Meeus 1998). Terms in the
// square of time, and the minute between UTC and dynamical time, come to 0.01° and are left out,
// so that every V advances at exactly its frequency.
const MOON: [f64; 2] = [218.316_447_7, 481_267.881_234_21];
const SUN: [f64; 2] = [280.466_46, 36_000.769_83];
const LUNAR_PERIGEE: [f64; 2] = [83.353_246_5, 4_069.013_728_7];
const SOLAR_PERIGEE: [f64; 2] = [282.937_35, 1.719_46];
const NODE: [f64; 2] = [125.044_547_9, -1_934.136_289_1];
/// τ, from the mean Moon's lower transit of Greenwich.
const LUNAR_TIME: [f64; 2] = [180.0 + SUN[0] - MOON[0], 360.0 * 36_525.0 + SUN[1] - MOON[1]];

/// In the order of [`Terms::multiples`].
const ANGLES: [[f64; 2]; 6] = [LUNAR_TIME, MOON, SUN, LUNAR_PERIGEE, SOLAR_PERIGEE, [90.0, 0.0]];

/// In rad/s.
pub(super) fn frequency(terms: &Terms) -> f64 {
    combined(terms, ANGLES.map(|[_, rate]| rate)).to_radians() / CENTURY_SECONDS
}

fn combined(terms: &Terms, angles: [f64; 6]) -> f64 {
    terms.multiples.iter().zip(angles).map(|(&count, angle)| f64::from(count) * angle).sum()
}

/// All that the constituents need to know of one instant.
#[derive(Debug, Clone)]
pub(crate) struct Sky {
    /// In radians.
    angles: [f64; 6],
    corrections: [(f64, f64); FAMILIES],
}

impl Sky {
    pub fn at(time: DateTime<Utc>) -> Self {
        Self::after(time, 0.0)
    }

    /// The sky some seconds after a date.
    pub fn after(date: DateTime<Utc>, seconds: f64) -> Self {
        let seconds = (date.timestamp() - EPOCH_TIMESTAMP) as f64
            + (1e-9 * f64::from(date.timestamp_subsec_nanos()) + seconds);
        let angle = |[start, rate]: [f64; 2]| {
            let turns = (start + rate * (seconds / CENTURY_SECONDS)) / 360.0;
            turns.fract() * std::f64::consts::TAU
        };
        let corrections = nodal::corrections(angle(NODE), angle(LUNAR_PERIGEE));
        Self { angles: ANGLES.map(angle), corrections }
    }

    /// f.
    pub fn nodal_factor(&self, constituent: Constituent) -> f64 {
        self.factor_and_radians(constituent).0
    }

    /// V + u at Greenwich, from 0 to 360 degrees.
    pub fn argument(&self, constituent: Constituent) -> f64 {
        self.factor_and_radians(constituent).1.to_degrees().rem_euclid(360.0)
    }

    /// f·(cos(V + u), sin(V + u)). Its dot product with A·(cos G, sin G) is the tide.
    pub fn phasor(&self, constituent: Constituent) -> Vec2<f64> {
        let (factor, argument) = self.factor_and_radians(constituent);
        let (sin, cos) = argument.sin_cos();
        Vec2::new(cos, sin) * factor
    }

    fn factor_and_radians(&self, constituent: Constituent) -> (f64, f64) {
        let terms = &constituent.entry().terms;
        let (mut factor, mut argument) = (1.0, combined(terms, self.angles));
        for (family, &(f, u)) in self.corrections.iter().enumerate() {
            if terms.factors[family] > 0 {
                factor = (0..terms.factors[family]).fold(factor, |product, _| product * f);
                argument += f64::from(terms.angles[family]) * u;
            }
        }
        (factor, argument)
    }
}
