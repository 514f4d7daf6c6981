//! Weather that is held in memory: the same at all times, or the same everywhere.

use super::WeatherRecords;
use crate::Result;
use crate::mesh::Nodal;

#[derive(Debug)]
pub(crate) struct SteadyWeather {
    pub wind: [Nodal; 2],
    pub pressure: Nodal,
}

impl WeatherRecords for SteadyWeather {
    fn times(&self) -> &[f64] {
        &[0.0]
    }

    fn read(&self, _: usize, wind: &mut [[f64; 2]], pressure: &mut [f64]) -> Result<()> {
        for (node, (wind, pressure)) in wind.iter_mut().zip(pressure).enumerate() {
            *wind = self.wind.each_ref().map(|component| component.at(node));
            *pressure = self.pressure.at(node);
        }
        Ok(())
    }
}

#[derive(Debug)]
pub(crate) struct UniformWeather {
    pub times: Vec<f64>,
    /// The wind towards east and north, and the pressure, at each time.
    pub records: Vec<[f64; 3]>,
}

impl WeatherRecords for UniformWeather {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn read(&self, record: usize, wind: &mut [[f64; 2]], pressure: &mut [f64]) -> Result<()> {
        let [east, north, everywhere] = self.records[record];
        wind.fill([east, north]);
        pressure.fill(everywhere);
        Ok(())
    }
}
