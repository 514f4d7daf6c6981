//! The result of a harmonic analysis, as every output format takes it.

/// A tidal constituent, which contributes
/// `nodal_factor · amplitude · cos(frequency · t + equilibrium_argument − phase)`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Constituent {
    pub name: String,
    /// In radians per second. Zero for the mean, whose amplitude has a sign.
    pub frequency: f64,
    pub nodal_factor: f64,
    /// In degrees.
    pub equilibrium_argument: f64,
    /// Whether the factor and the argument followed the sky, so that phases are Greenwich lags.
    /// The two above are then those of the middle of the analysis.
    pub is_greenwich: bool,
}

impl Constituent {
    pub const GREENWICH: &str = "greenwich";

    /// What the phases lag behind, in a word.
    pub fn phase_reference(&self) -> &'static str {
        if self.is_greenwich { Self::GREENWICH } else { "clock" }
    }
}

/// Amplitudes and phases of one scalar: every point of the first constituent, then the second's.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fit<'a> {
    pub amplitude: &'a [f64],
    /// A lag, in degrees.
    pub phase: &'a [f64],
}

impl Fit<'_> {
    pub(super) fn assert_shape(&self, constituents: usize, points: usize) {
        let lengths = [self.amplitude.len(), self.phase.len()];
        assert_eq!(lengths, [constituents * points; 2], "a value per constituent and point");
    }
}
