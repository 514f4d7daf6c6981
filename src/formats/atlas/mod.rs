//! Tidal atlases in NetCDF: TPXO in both layouts, FES, EOT20, GOT and HAMTIDE.
//!
//! The TPXO layouts, and the currents of FES, have been tried on generated files only.

mod catalogue;
mod extraction;
mod field;
mod interpolation;
mod layouts;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

pub(crate) use self::extraction::Request;
use self::field::Field;
use self::layouts::{Component, Source};
use super::rectilinear::SampleError;
use crate::forcing::WaveField;
use crate::{Fault, Result};

/// Where each wave's ocean tide is to be found. Values are read on demand.
#[derive(Debug, Clone)]
pub(crate) struct Atlas {
    path: PathBuf,
    sources: Vec<Source>,
    /// TPXO's file of depths.
    grid: Option<PathBuf>,
}

/// A wave at each of some points.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Sampled {
    /// A·(cos G, sin G), with G the Greenwich phase lag.
    pub field: WaveField,
    /// Metres to the wet node whose value was taken. Zero where it was interpolated.
    pub extrapolated: Vec<f64>,
}

impl Atlas {
    /// Opens one file, or all those in a folder and the folders within it.
    pub fn open(path: &Path) -> Result<Self> {
        catalogue::survey(path)
    }

    /// Every file that may be read, some of them twice.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.sources.iter().map(|source| source.path.as_path()).chain(self.grid.as_deref())
    }

    /// The waves that have an elevation, spelled as the files spell them.
    pub fn waves(&self) -> Vec<&str> {
        let elevations = self.sources.iter().filter(|s| s.component == Component::Elevation);
        elevations.map(|source| source.wave.as_str()).collect()
    }

    /// Whether [`Self::currents`] has what it needs. Here and below, a wave's case does not matter.
    pub fn has_currents(&self, wave: &str) -> bool {
        [Component::East, Component::North].iter().all(|&part| self.source(wave, part).is_ok())
    }

    /// The elevation in metres, at longitudes and latitudes in degrees.
    pub fn elevation(
        &self,
        wave: &str,
        points: &[[f64; 2]],
        max_extrapolation_metres: f64,
    ) -> Result<Sampled, SampleError> {
        let field = self.field(wave, Component::Elevation)?;
        interpolation::sample(&field, points, max_extrapolation_metres)
    }

    /// The depth-averaged velocity in m/s, towards east and towards north.
    pub fn currents(
        &self,
        wave: &str,
        points: &[[f64; 2]],
        max_extrapolation_metres: f64,
    ) -> Result<[Sampled; 2], SampleError> {
        let sample = |component| {
            interpolation::sample(&self.field(wave, component)?, points, max_extrapolation_metres)
        };
        Ok([sample(Component::East)?, sample(Component::North)?])
    }

    fn field(&self, wave: &str, component: Component) -> Result<Field<'_>> {
        Field::open(self.source(wave, component)?, self.grid.as_deref())
    }

    fn source(&self, wave: &str, component: Component) -> Result<&Source, Fault> {
        let fault = |problem, remedy| Err(Fault::new(problem, remedy).in_file(&self.path));
        match self.sources.iter().find(|source| source.holds(wave, component)) {
            Some(source) if source.is_transport() && self.grid.is_none() => fault(
                "TPXO's transports cannot be turned into currents without its depths".to_owned(),
                "give a folder that holds the model's `grid_*.nc` as well",
            ),
            Some(source) => Ok(source),
            None => fault(
                format!(
                    "the atlas has no {component} of {wave}; it has the elevation of {}",
                    self.waves().join(", ")
                ),
                "give a folder that holds the file for it as well, or do without it",
            ),
        }
    }
}
