//! The tide at one place, from its harmonic constants.

use chrono::{DateTime, Utc};
use serde::Serialize;

use super::{Constituent, Sky};

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct Constant {
    #[serde(rename = "name")]
    pub constituent: Constituent,
    /// In metres.
    pub amplitude: f64,
    /// The Greenwich phase lag in degrees.
    pub phase: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Constants {
    /// The level about which the tide swings, in metres.
    pub mean: f64,
    pub constituents: Vec<Constant>,
}

/// The level in metres: mean + Σ f·A·cos(V + u − G).
pub(crate) fn predict(constants: &Constants, time: DateTime<Utc>) -> f64 {
    let sky = Sky::at(time);
    let height = |&Constant { constituent, amplitude, phase }: &Constant| {
        let lagged = sky.argument(constituent) - phase;
        sky.nodal_factor(constituent) * amplitude * lagged.to_radians().cos()
    };
    constants.mean + constants.constituents.iter().map(height).sum::<f64>()
}
