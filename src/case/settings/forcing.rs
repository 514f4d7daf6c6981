//! The tables that say what drives the water.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::{Seconds, Short, Value};

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct BoundarySettings {
    /// Names of the mesh's boundary strings.
    pub segments: Option<Vec<String>>,
    pub level: Value,
    pub elevation: Option<PathBuf>,
    pub ramp: Option<Seconds>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub harmonics: Vec<WaveSettings>,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct PotentialSettings {
    /// A file of self-attraction and loading.
    pub loading: Option<PathBuf>,
    pub ramp: Option<Seconds>,
    pub constituents: Vec<Short<WaveSettings>>,
}

/// A constituent on a boundary, in the potential or in an analysis.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct WaveSettings {
    pub name: String,
    pub frequency: Option<f64>,
    pub period: Option<Seconds>,
    pub nodal_factor: Option<f64>,
    pub argument: Option<f64>,
    pub amplitude: Option<Value>,
    pub phase: Option<Value>,
    pub earth_tide_factor: Option<f64>,
}

impl From<String> for WaveSettings {
    fn from(name: String) -> Self {
        Self { name, ..Self::default() }
    }
}
