//! A tidal constituent: f·A·cos(ω(t − t₀) + V − G), with amplitude A and phase lag G.

use std::cell::OnceCell;

use chrono::{DateTime, Utc};

use super::{Constituent, Sky};
use crate::simd::Vec2;

/// The part of a constituent that is the same everywhere.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Wave {
    pub name: String,
    /// ω in rad/s.
    pub frequency: f64,
    /// f.
    pub nodal_factor: f64,
    /// V in degrees.
    pub argument: f64,
    /// t₀.
    pub origin: f64,
    /// With the date at which the clock reads zero. If set, f and V + u follow the sky in place
    /// of the numbers above, and G is a Greenwich lag.
    pub dated: Option<(Constituent, DateTime<Utc>)>,
}

/// A time on the clock of one case, whose dated waves share the work of finding its sky.
pub(crate) struct Moment {
    time: f64,
    sky: OnceCell<Sky>,
}

impl Moment {
    pub fn new(time: f64) -> Self {
        Self { time, sky: OnceCell::new() }
    }
}

impl Wave {
    /// The wave of zero frequency, which an analysis fits to find the mean.
    pub fn mean() -> Self {
        Self {
            name: "Z0".into(),
            frequency: 0.0,
            nodal_factor: 1.0,
            argument: 0.0,
            origin: 0.0,
            dated: None,
        }
    }

    /// f·(cos θ, sin θ) with θ = ω(t − t₀) + V. Its dot product with A·(cos G, sin G) is the tide.
    pub fn phasor(&self, &Moment { time, ref sky }: &Moment) -> Vec2<f64> {
        if let Some((constituent, start)) = self.dated {
            return sky.get_or_init(|| Sky::after(start, time)).phasor(constituent);
        }
        let (sin, cos) =
            (self.frequency * (time - self.origin) + self.argument.to_radians()).sin_cos();
        Vec2::new(cos, sin) * self.nodal_factor
    }

    /// The f and V that, held fixed, give this wave at `time`.
    pub fn factor_and_argument(&self, time: f64) -> (f64, f64) {
        let Some((constituent, start)) = self.dated else {
            return (self.nodal_factor, self.argument);
        };
        let sky = Sky::after(start, time);
        let advance = (self.frequency * (time - self.origin)).to_degrees();
        (sky.nodal_factor(constituent), (sky.argument(constituent) - advance).rem_euclid(360.0))
    }
}

/// A constituent's A·(cos G, sin G) at each of some places.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct WaveField(pub Vec<Vec2<f64>>);

impl WaveField {
    /// From amplitudes and phase lags in degrees.
    pub fn from_polar(places: impl Iterator<Item = (f64, f64)>) -> Self {
        let component = |(amplitude, phase): (f64, f64)| {
            let (sin, cos) = phase.to_radians().sin_cos();
            Vec2::new(cos, sin) * amplitude
        };
        Self(places.map(component).collect())
    }
}
