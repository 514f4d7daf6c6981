//! A tidal constituent: f·A·cos(ω(t − t₀) + V − G), with amplitude A and phase lag G.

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
}

impl Wave {
    /// The wave of zero frequency, which an analysis fits to find the mean.
    pub fn mean() -> Self {
        Self { name: "Z0".into(), frequency: 0.0, nodal_factor: 1.0, argument: 0.0, origin: 0.0 }
    }

    /// f·(cos θ, sin θ) with θ = ω(t − t₀) + V. Its dot product with A·(cos G, sin G) is the tide.
    pub fn phasor(&self, time: f64) -> Vec2<f64> {
        let (sin, cos) =
            (self.frequency * (time - self.origin) + self.argument.to_radians()).sin_cos();
        Vec2::new(cos, sin) * self.nodal_factor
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
