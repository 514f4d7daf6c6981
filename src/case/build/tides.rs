//! Constituents, and the tidal potential.

use std::f64::consts::TAU;

use super::Builder;
use crate::Result;
use crate::case::settings::{Seconds, Settings, Short, TimeSettings, Value, WaveSettings};
use crate::forcing::{Potential, PotentialWave, Wave, WaveField};
use crate::formats::adcirc::fort24;

impl Builder {
    pub(super) fn wave(
        &self,
        key: &str,
        settings: &WaveSettings,
        time: &TimeSettings,
    ) -> Result<Wave> {
        let frequency = match (settings.frequency, settings.period) {
            (Some(frequency), None) => self.not_negative(&format!("{key}.frequency"), frequency)?,
            (None, Some(Seconds(period))) => {
                TAU / self.positive(&format!("{key}.period"), period)?
            }
            (Some(_), Some(_)) => {
                return Err(self.fault(key, "has both a frequency and a period", "keep one"));
            }
            (None, None) => {
                return Err(self.fault(
                    key,
                    "has no frequency",
                    "give its frequency in rad/s, or its period",
                ));
            }
        };
        Ok(Wave {
            name: settings.name.clone(),
            frequency,
            nodal_factor: settings.nodal_factor.unwrap_or(1.0),
            argument: settings.argument.unwrap_or(0.0),
            origin: time.phase_origin.0,
        })
    }

    pub(super) fn potential(&mut self, settings: &mut Settings) -> Result<Potential> {
        let Some(potential) = &mut settings.potential else { return Ok(Potential::default()) };
        if self.coordinates.geographic([0.0; 2]).is_none() {
            return Err(self.fault(
                "potential",
                "needs longitudes and latitudes, which a Cartesian mesh lacks",
                "remove it",
            ));
        }
        let loading_file = potential
            .loading
            .as_ref()
            .map(|name| self.text("potential.loading", name))
            .transpose()?;
        let loads = loading_file
            .as_ref()
            .map(|file| fort24::read(file, &self.lookup))
            .transpose()?
            .unwrap_or_default();
        let mut waves = Vec::new();
        for (index, Short(tide)) in potential.constituents.iter().enumerate() {
            let key = format!("potential.constituents[{index}]");
            self.unused(&format!("{key}.phase"), &tide.phase, "in the potential")?;
            let wave = self.wave(&key, tide, &settings.time)?;
            let (Some(Value::Number(amplitude)), Some(factor)) =
                (&tide.amplitude, tide.earth_tide_factor)
            else {
                return Err(self.fault(
                    &key,
                    "has no equilibrium amplitude",
                    "give `amplitude` and `earth_tide_factor` as numbers",
                ));
            };
            let load = loads.iter().find(|load| load.name.eq_ignore_ascii_case(&wave.name));
            if let (Some(file), None) = (&loading_file, load) {
                let predicate = format!("has no loading in {}", file.path().display());
                return Err(self.fault(
                    &key,
                    predicate,
                    format!("add a block named {} to that file", wave.name),
                ));
            }
            let loading = load.map(|load| {
                WaveField::from_polar(
                    load.amplitude.iter().copied().zip(load.phase.iter().copied()),
                )
            });
            if let Some((file, load)) = loading_file
                .as_ref()
                .zip(load)
                .filter(|(_, load)| (load.frequency - wave.frequency).abs() > 1e-3 * wave.frequency)
            {
                let problem = format!(
                    "{} has the frequency {:e} here, but {:e} in the potential",
                    load.name, load.frequency, wave.frequency
                );
                self.inputs.warnings.push(file.fault(
                    load.line,
                    problem,
                    "check that the block has the right name",
                ));
            }
            waves.push(PotentialWave { wave, amplitude: amplitude * factor, loading });
        }
        Ok(Potential {
            waves,
            ramp: self.ramp("potential.ramp", &mut potential.ramp, &settings.time)?,
        })
    }
}
