//! Wind and pressure: steady, from grids, from a series or from a storm's track.

use std::sync::Arc;

use super::Builder;
use super::wind_series::wind_from;
use crate::case::settings::{
    Paths, Seconds, Settings, Short, TimeSettings, TrackSettings, Value, WeatherSettings,
};
use crate::forcing::{
    BACKGROUND_PRESSURE, Site, SteadyWeather, Track, TrackReading, Weather, WeatherRecords,
    WeatherSource,
};
use crate::formats::atcf;
use crate::formats::rectilinear::Places;
use crate::formats::series::Times;
use crate::formats::spelling::Spelling;
use crate::formats::weather_grid::{
    GridRecords, Names, POSSIBLE_PRESSURE, POSSIBLE_WIND, WeatherGrid,
};
use crate::mesh::Nodal;
use crate::physics::WindDrag;
use crate::{Fault, Result};

/// Garratt's law reaches this at 26 m/s.
const USUAL_DRAG_CAP: f64 = 0.0025;
/// In kg/m³.
const SEA_WATER_DENSITY: f64 = 1025.0;
/// In seconds. Across more than this, interpolation loses whole storms.
const LONGEST_USUAL_STEP: f64 = 6.0 * 3600.0;

impl Builder {
    /// The weather, and whether it has a pressure.
    pub(super) fn weather(&mut self, settings: &mut Settings) -> Result<(Option<Weather>, bool)> {
        let (Some(weather), time) = (&mut settings.weather, &settings.time) else {
            return Ok((None, false));
        };
        self.check_one_source(weather)?;
        let (source, has_pressure) = if let Some(paths) = &weather.file {
            self.gridded_weather(paths, &weather.variables.clone().unwrap_or_default(), time)?
        } else if let Some(Short(series)) = &mut weather.series {
            let records = Arc::new(self.wind_series(series, time)?);
            (WeatherSource::Records(records), series.pressure.is_some())
        } else if let Some(Short(track)) = &mut weather.track {
            (self.storm(track, time)?, true)
        } else {
            (
                WeatherSource::Records(Arc::new(self.steady_weather(weather)?)),
                weather.pressure.is_some(),
            )
        };
        let cap =
            self.positive("weather.drag_cap", *weather.drag_cap.get_or_insert(USUAL_DRAG_CAP))?;
        if cap > 0.1 {
            return Err(self.fault(
                "weather.drag_cap",
                format!("is {cap}"),
                "give a coefficient such as 0.0025",
            ));
        }
        let water_density = *weather.water_density.get_or_insert(SEA_WATER_DENSITY);
        if !(500.0..=2000.0).contains(&water_density) {
            return Err(self.fault(
                "weather.water_density",
                format!("is {water_density}"),
                "give it in kg/m³, such as 1025",
            ));
        }
        let is_along_axes = weather.wind_x.is_some() || weather.wind_y.is_some();
        let east = |node| self.coordinates.true_east(self.mesh.position(node));
        let weather = Weather {
            source,
            ramp: self.ramp("weather.ramp", &mut weather.ramp, time)?,
            drag: WindDrag { cap },
            water_density,
            unit: self.unit_metres,
            true_east: if is_along_axes {
                None
            } else {
                (0..self.mesh.node_count()).map(east).collect()
            },
        };
        Ok((Some(weather), has_pressure))
    }

    fn check_one_source(&self, weather: &WeatherSettings) -> Result<()> {
        let by_components = weather.wind_x.is_some() || weather.wind_y.is_some();
        let by_bearing = weather.wind_speed.is_some() || weather.wind_direction.is_some();
        let sources = [
            ("file", weather.file.is_some()),
            ("series", weather.series.is_some()),
            ("track", weather.track.is_some()),
            ("wind_x or wind_y", by_components),
            ("wind_speed", by_bearing),
            ("pressure", weather.pressure.is_some() && !by_components && !by_bearing),
        ];
        let given: Vec<&str> = sources.into_iter().filter(|s| s.1).map(|s| s.0).collect();
        match given[..] {
            ["file"] => Ok(()),
            [_] => self.unused("weather.variables", &weather.variables, "without weather.file"),
            [] => Err(self.fault(
                "weather",
                "has no wind and no pressure",
                "give `file`, `series`, `track`, or `wind_x` and `wind_y`",
            )),
            [first, second, ..] => Err(self.fault(
                "weather",
                format!("has both {first} and {second}"),
                "keep one source of weather",
            )),
        }
    }

    fn steady_weather(&mut self, settings: &WeatherSettings) -> Result<SteadyWeather> {
        let mut field = |name: &str, value: &Option<Value>, usual: f64| {
            let key = format!("weather.{name}");
            let field = self.nodal(&key, value.as_ref().unwrap_or(&Value::Number(usual)))?;
            let (possible, remedy) = match name {
                "pressure" => (POSSIBLE_PRESSURE, "give the whole pressure in Pa, such as 101300"),
                _ => (POSSIBLE_WIND, "give the wind in m/s"),
            };
            match field.values().iter().find(|value| !possible.contains(value)) {
                Some(value) => Err(self.fault(&key, format!("reaches {value}"), remedy)),
                None => Ok(field),
            }
        };
        let pressure = field("pressure", &settings.pressure, BACKGROUND_PRESSURE)?;
        let wind = match (settings.wind_speed, settings.wind_direction) {
            (None, None) => {
                [field("wind_x", &settings.wind_x, 0.0)?, field("wind_y", &settings.wind_y, 0.0)?]
            }
            (Some(speed), Some(direction)) => {
                field("wind_speed", &None, speed)?;
                wind_from(self.not_negative("weather.wind_speed", speed)?, direction)
                    .map(Nodal::Uniform)
            }
            _ => {
                return Err(self.fault(
                    "weather",
                    "needs both wind_speed and wind_direction",
                    "add the other",
                ));
            }
        };
        Ok(SteadyWeather { wind, pressure })
    }

    fn gridded_weather(
        &mut self,
        files: &Paths,
        names: &Names,
        time: &TimeSettings,
    ) -> Result<(WeatherSource, bool)> {
        const KEY: &str = "weather.file";
        let paths = files.all().iter().map(|name| self.existing(KEY, name));
        let paths = paths.collect::<Result<Vec<_>>>()?;
        let Some(path) = paths.first() else {
            return Err(self.fault(KEY, "is empty", "name at least one file"));
        };
        let grid = WeatherGrid::open(&paths, names)?;
        let points = self.on_earth(KEY, 0..self.mesh.node_count() as u32)?;
        let times = self.on_clock(KEY, &Times::in_utc(grid.times()), time)?;
        let places = Places { points: &points, name: &|node| self.describe(node) };
        let sampler =
            grid.sampler(&points).map_err(|error| places.explain(error, path, Spelling::Key));
        // Both faults are reported, since one new download can mend both.
        let needed = time.needed(&times, path);
        self.faults.extend(needed.clone().err().filter(|_| sampler.is_err()));
        let (records, needed) = (GridRecords::new(times, sampler?), needed?);
        // A mask over land would otherwise be met only by the first step.
        records.read(
            needed.start,
            &mut vec![[0.0; 2]; points.len()],
            &mut vec![0.0; points.len()],
        )?;

        let steps = records.times()[needed].windows(2).map(|pair| (pair[1] - pair[0], pair[0]));
        if let Some((step, from)) =
            steps.filter(|step| step.0 > LONGEST_USUAL_STEP).max_by(|a, b| a.0.total_cmp(&b.0))
        {
            let problem = format!(
                "the weather has no record for {} after {}, and is interpolated",
                Seconds(step),
                time.show(from)
            );
            self.warn(KEY, problem, "download every hour of the period");
        }
        if !grid.has_pressure() {
            let remedy = "add the pressure at mean sea level, which ERA5 calls `msl`";
            self.warn(KEY, "the weather has no pressure, so only its wind acts", remedy);
        }
        if !grid.has_wind() {
            let remedy = "add the wind at 10 m, which ERA5 calls `u10` and `v10`";
            self.warn(KEY, "the weather has no wind, so only its pressure acts", remedy);
        }
        Ok((WeatherSource::Records(Arc::new(records)), grid.has_pressure()))
    }

    fn storm(
        &mut self,
        settings: &mut TrackSettings,
        time: &TimeSettings,
    ) -> Result<WeatherSource> {
        const KEY: &str = "weather.track";
        let model = settings.vortex();
        self.positive(&format!("{KEY}.boundary_layer_factor"), model.boundary_layer_factor)?;
        let file = self.text(KEY, &settings.file)?;
        let reading = *settings.reading.get_or_insert(TrackReading::Filled);
        let track = Track::new(&atcf::read(&file)?, self.epoch_for(KEY, time)?, reading, model)
            .map_err(|fault| fault.in_file(file.path()))?;
        time.needed(
            &self.on_clock(KEY, &Times::Calendar(track.period().into()), time)?,
            file.path(),
        )?;
        let estimates = track.filled().iter().map(|filled| {
            Fault::new(filled.to_string(), "give the values, if they are known")
                .in_file(file.path())
        });
        self.inputs.warnings.extend(estimates);
        let sites =
            self.on_earth(KEY, 0..self.mesh.node_count() as u32)?.into_iter().map(Site::new);
        Ok(WeatherSource::Storm { track: Arc::new(track), sites: sites.collect() })
    }
}
