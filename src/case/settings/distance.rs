//! Distances, as people write them.

use std::str::FromStr;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize};

use super::duration::spelling;
use crate::formats::netcdf::Measure;

/// A number of metres, or text such as `"20 km"`. It is never negative.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(transparent)]
pub(crate) struct Metres(pub f64);

impl Metres {
    /// How far a tide is carried from the nearest point that has one, unless a user says.
    pub const USUAL_EXTRAPOLATION: Self = Self(10_000.0);
}

impl FromStr for Metres {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let number = text.trim().trim_end_matches(char::is_alphabetic);
        let unit = match &text.trim()[number.len()..] {
            "" => Some(1.0),
            unit => Measure::Length.size_of(unit),
        };
        let metres = unit.zip(number.trim().parse::<f64>().ok()).map(|(unit, count)| unit * count);
        metres.filter(|metres| (0.0..f64::MAX).contains(metres)).map(Self).ok_or_else(|| {
            format!("found `{text:.40}`, expected a distance such as 500 (metres) or \"20 km\"")
        })
    }
}

impl<'de> Deserialize<'de> for Metres {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        spelling(deserializer)?.parse().map_err(D::Error::custom)
    }
}
