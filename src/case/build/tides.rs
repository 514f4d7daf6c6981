//! Constituents, and the tidal potential.

use std::f64::consts::TAU;

use super::Builder;
use crate::Result;
use crate::case::settings::{Seconds, Settings, Short, TimeSettings, Value, WaveSettings};
use crate::forcing::{Constituent, Potential, PotentialWave, Wave, WaveField};
use crate::formats::adcirc::fort24;

impl WaveSettings {
    /// Whether the catalogue says what the wave is.
    fn is_by_name(&self) -> bool {
        self.frequency.is_none() && self.period.is_none()
    }
}

impl Builder {
    fn constituent(&self, key: &str, name: &str) -> Result<Constituent> {
        Constituent::named(name).map_err(|fault| {
            let remedy =
                "correct the name, or give the wave's `period` or its `frequency` in rad/s";
            self.origins.fault_at(key, fault.problem, remedy).into()
        })
    }

    /// Every constituent of a case comes from here.
    pub(super) fn wave(
        &self,
        key: &str,
        settings: &WaveSettings,
        time: &TimeSettings,
    ) -> Result<Wave> {
        let mut dated = None;
        let frequency = match (settings.frequency, settings.period) {
            (Some(frequency), None) => self.not_negative(&format!("{key}.frequency"), frequency)?,
            (None, Some(Seconds(period))) => {
                TAU / self.positive(&format!("{key}.period"), period)?
            }
            (Some(_), Some(_)) => {
                return Err(self.fault(key, "has both a frequency and a period", "keep one"));
            }
            (None, None) => {
                let constituent = self.constituent(key, &settings.name)?;
                match (settings.nodal_factor, settings.argument, time.epoch()) {
                    (None, None, Some(start)) => dated = Some((constituent, start)),
                    (Some(_), Some(_), _) | (.., None) => {}
                    _ => {
                        let predicate = "states only one of nodal_factor and argument";
                        return Err(self.fault(
                            key,
                            predicate,
                            "give both, or leave both to the date",
                        ));
                    }
                }
                constituent.frequency()
            }
        };
        Ok(Wave {
            name: settings.name.clone(),
            frequency,
            nodal_factor: settings.nodal_factor.unwrap_or(1.0),
            argument: settings.argument.unwrap_or(0.0),
            origin: time.phase_origin.0,
            dated,
        })
    }

    pub(super) fn potential(&mut self, settings: &mut Settings) -> Result<Potential> {
        let Some(potential) = &mut settings.potential else { return Ok(Potential::default()) };
        self.on_earth("potential", 0..1)?;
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
        let mut waves: Vec<PotentialWave> = Vec::new();
        for (index, Short(tide)) in potential.constituents.iter_mut().enumerate() {
            let key = format!("potential.constituents[{index}]");
            self.unused(&format!("{key}.phase"), &tide.phase, "in the potential")?;
            let wave = self.wave(&key, tide, &settings.time)?;
            if tide.is_by_name() {
                let constituent = self.constituent(&key, &tide.name)?;
                if waves.iter().any(|other| other.wave.frequency == wave.frequency) {
                    return Err(self.fault(&key, format!("repeats {}", tide.name), "keep one"));
                }
                let usual = constituent.equilibrium_amplitude().map(|m| m / self.unit_metres);
                tide.amplitude = tide.amplitude.take().or(usual.map(Value::Number));
                tide.earth_tide_factor.get_or_insert(constituent.earth_tide_factor());
            }
            let (Some(Value::Number(amplitude)), Some(factor)) =
                (&tide.amplitude, tide.earth_tide_factor)
            else {
                return Err(self.fault(
                    &key,
                    "has no equilibrium amplitude",
                    "leave it out, or give `amplitude` and `earth_tide_factor` as numbers",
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
