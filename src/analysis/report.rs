//! The result of an analysis, as JSON and as a table.

use std::fmt;

use chrono::{DateTime, SecondsFormat, Utc};
use serde::{Serialize, Serializer};

use crate::forcing::Constant;

#[derive(Debug, Clone, PartialEq, Serialize)]
pub(crate) struct Analysis {
    #[serde(serialize_with = "iso_8601")]
    pub start: DateTime<Utc>,
    #[serde(serialize_with = "iso_8601")]
    pub end: DateTime<Utc>,
    /// Without the gaps.
    pub samples: usize,
    /// In metres above the record's datum.
    pub mean: f64,
    /// In metres.
    pub residual_rms: f64,
    /// The largest first.
    pub constituents: Vec<Estimate>,
    /// Not part of the table, since they belong on standard error.
    pub warnings: Vec<String>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
pub(crate) struct Estimate {
    #[serde(flatten)]
    pub constant: Constant,
    /// The half-width of the 95 % confidence interval, in metres.
    pub amplitude_interval: f64,
    /// The same in degrees. It is only a guide where the amplitude is within its own interval.
    pub phase_interval: f64,
    /// In degrees per hour.
    pub speed: f64,
}

fn iso_8601<S: Serializer>(time: &DateTime<Utc>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&time.to_rfc3339_opts(SecondsFormat::AutoSi, true))
}

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{} values from {} to {}", self.samples, self.start, self.end)?;
        writeln!(f, "mean {:.4} m, residual {:.4} m rms", self.mean, self.residual_rms)?;
        writeln!(f, "phases are Greenwich lags; ± gives 95 % confidence\n")?;
        write!(f, "name     speed (°/h)  amplitude (m)        ±  phase (°)       ±")?;
        for Estimate { constant, amplitude_interval, phase_interval, speed } in &self.constituents {
            let Constant { constituent, amplitude, phase } = constant;
            write!(
                f,
                "\n{:<8}{speed:12.6}{amplitude:15.4}{amplitude_interval:9.4}\
                 {phase:11.2}{phase_interval:8.2}",
                constituent.name()
            )?;
        }
        Ok(())
    }
}
