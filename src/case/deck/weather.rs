//! The storm of NWS = 8, and the namelists that shape its wind.

use super::Deck;
use crate::Result;
use crate::case::settings::{Date, Short, TrackSettings, WeatherSettings};
use crate::forcing::{BackgroundWind, TrackReading};
use crate::formats::adcirc::namelist::Entry;
use crate::physics::AIR_DENSITY;

/// Positions on the ramp line.
const WEATHER_RAMP: usize = 6;
const WEATHER_DELAY: usize = 8;
/// ADCIRC's defaults, the second in kg/m³.
const DRAG_CAP: f64 = 0.0035;
const WATER_DENSITY: f64 = 1000.0;

impl Deck<'_> {
    pub(super) fn weather(&mut self) -> Result<()> {
        let Some(storm) = &self.control.timing.storm else {
            return Ok(());
        };
        self.require("fort.22", "NWS", "NWS = 8")?;
        self.trace(&[
            ("weather.track", "NWS"),
            ("weather.track.boundary_layer_factor", "BLADJ"),
            ("weather.ramp", "DRAMP"),
        ]);
        if self.control.timing.ramps.get(WEATHER_DELAY).is_some_and(|&days| days != 0.0) {
            let problem = "DUnRampMete (a delay of the weather's ramp) is not supported";
            self.refuse("DUNRAMPMETE", problem, "set it to 0");
        }
        if self.control.output.asks_for_weather() {
            let problem = "the wind and pressure of fort.71 to fort.74 are not written";
            self.warn("NOUTM", problem, "set NOUTM and NOUTGW to 0 to silence this warning");
        }
        let mut track = TrackSettings {
            reading: Some(TrackReading::Adcirc),
            boundary_layer_factor: Some(storm.boundary_layer_factor),
            .."fort.22".to_owned().into()
        };
        let (mut drag_cap, mut inverse_barometer) = (DRAG_CAP, false);
        let namelists = ["metControl", "nws08Control"].map(|name| self.namelist(name));
        for entry in namelists.into_iter().flatten().flat_map(|namelist| &namelist.entries) {
            let file = &*self.file;
            match entry.key.to_ascii_lowercase().as_str() {
                "winddraglimit" => drag_cap = entry.real(file)?,
                "invertedbarometeronelevationboundary" => {
                    inverse_barometer = entry.logical(file)?
                }
                "thetalatdep" => track.true_bearings = Some(entry.logical(file)?),
                "useinflow" => track.inflow = Some(entry.logical(file)?),
                "bcalc" => {
                    track.exact_shape = Some(self.choice(entry, &["limited", "exact"])? == 1)
                }
                "windspeed_averaging_minute" => {
                    track.ten_minute_winds = Some(self.choice(entry, &["1", "10"])? == 1)
                }
                "backgroundwindmodel" => {
                    let model = self.choice(entry, &["radialVelocityWeighted", "LC12"])?;
                    track.background =
                        Some([BackgroundWind::Weighted, BackgroundWind::LinChavas][model]);
                }
                "vortexmodel" => _ = self.choice(entry, &["Holland"])?,
                "draglawstring" => _ = self.choice(entry, &["Garratt", "default"])?,
                "rhoair" if entry.real(file)? == AIR_DENSITY => {}
                "rhoair" => _ = self.choice(entry, &[&AIR_DENSITY.to_string()])?,
                "outputwinddrag" => _ = self.choice(entry, &["F", ".false.", "false"])?,
                // Of the CLE15 vortex and of Powell's drag, which are refused above.
                "w_cool" | "ckcd" | "ckcd_calc" | "npowellsearchdomains" => {}
                _ => {
                    let problem = format!("{} is not supported", entry.key);
                    return Err(file
                        .fault(entry.line, problem, "check its spelling, or remove it")
                        .into());
                }
            }
        }
        self.settings.time.start = Some(Date(storm.date));
        if let Some(open) = self.settings.boundary.get_mut(super::tides::OPEN) {
            open.inverse_barometer = Some(inverse_barometer);
        }
        self.settings.weather = Some(WeatherSettings {
            track: Some(Short(track)),
            drag_cap: Some(drag_cap),
            water_density: Some(WATER_DENSITY),
            ramp: Some(self.ramp(WEATHER_RAMP)),
            ..WeatherSettings::default()
        });
        Ok(())
    }

    /// The place of an entry's value among those that are supported.
    fn choice(&self, entry: &Entry, supported: &[&str]) -> Result<usize> {
        let value = entry.text(&self.file)?.trim();
        supported.iter().position(|known| known.eq_ignore_ascii_case(value)).ok_or_else(|| {
            let problem = format!("{} = {value} is not supported", entry.key);
            self.file.fault(entry.line, problem, format!("use {}", supported.join(" or "))).into()
        })
    }
}
