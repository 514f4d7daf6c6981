//! An atlas's waves as constituents of the catalogue, at points that a user can be told about.

use super::layouts::{Component, Form, Source};
use super::{Atlas, Sampled};
use crate::forcing::{Constituent, WaveField};
use crate::formats::boundary_file::Harmonic;
use crate::formats::rectilinear::Places;
use crate::formats::spelling::Spelling;
use crate::simd::Vec2;
use crate::{Fault, Result};

/// What to take from an atlas.
pub(crate) struct Request<'a> {
    pub places: Places<'a>,
    pub constituents: &'a [Constituent],
    /// In metres.
    pub extrapolate: f64,
    /// Whether to read the currents of the waves that have them.
    pub currents: bool,
    pub spelling: Spelling,
}

impl Atlas {
    /// Those that have an elevation, the most important first.
    pub fn constituents(&self, warnings: &mut Vec<Fault>) -> Result<Vec<Constituent>, Fault> {
        let (mut known, mut unknown) = (Vec::new(), Vec::new());
        for wave in self.waves() {
            match Constituent::named(wave) {
                Ok(constituent) => known.push(constituent),
                Err(_) => unknown.push(wave),
            }
        }
        known.sort();
        known.dedup();
        let unknown = (!unknown.is_empty()).then(|| {
            let problem = format!("unknown constituents are left out: {}", unknown.join(", "));
            let remedy = "give each file the name under which it was published, such as `m2.nc`";
            Fault::new(problem, remedy).in_file(&self.path)
        });
        match unknown {
            Some(fault) if known.is_empty() => return Err(fault),
            warning => warnings.extend(warning),
        }
        Ok(known)
    }

    /// The tides in the order of the request, with Greenwich lags that suit our arguments.
    pub fn extract(&self, request: &Request, warnings: &mut Vec<Fault>) -> Result<Vec<Harmonic>> {
        let Request { places, extrapolate, spelling, .. } = *request;
        let explain = |error| places.explain(error, &self.path, spelling);
        let mut farthest = vec![0.0_f64; places.points.len()];
        let mut harmonics = Vec::new();
        for &constituent in request.constituents {
            let source = self.elevation_source(constituent);
            let wave = source.map_or(constituent.name(), |source| &source.wave);
            // TPXO's argument of S1 is a quarter turn less than ours.
            let is_turned =
                constituent.name() == "S1" && source.is_some_and(|s| s.form == Form::Tpxo);
            let turn = if is_turned { Vec2::new(0.0, 1.0) } else { Vec2::new(1.0, 0.0) };
            let mut take = |Sampled { field, extrapolated }| {
                farthest.iter_mut().zip(extrapolated).for_each(|(most, d)| *most = most.max(d));
                WaveField(field.0.into_iter().map(|value| value.turned(turn)).collect())
            };
            let elevation =
                take(self.elevation(wave, places.points, extrapolate).map_err(explain)?);
            let currents = (request.currents && self.has_currents(wave))
                .then(|| self.currents(wave, places.points, extrapolate).map_err(explain));
            let currents = currents.transpose()?.map(|both| both.map(take));
            harmonics.push(Harmonic { name: constituent.name().to_owned(), elevation, currents });
        }
        warnings.extend(places.extrapolation_warning(&farthest, "the atlas's water", &self.path));
        Ok(harmonics)
    }

    fn elevation_source(&self, constituent: Constituent) -> Option<&Source> {
        self.sources.iter().find(|source| {
            source.component == Component::Elevation
                && Constituent::named(&source.wave) == Ok(constituent)
        })
    }
}
