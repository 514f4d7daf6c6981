//! Gridded weather as a run reads it.

use std::fmt;
use std::sync::{Mutex, PoisonError};

use super::Sampler;
use crate::Result;
use crate::forcing::WeatherRecords;

pub(crate) struct GridRecords {
    times: Vec<f64>,
    /// Copies of a case share it, and it keeps a file open.
    sampler: Mutex<Sampler>,
}

impl GridRecords {
    /// `times` are those of the grid's records, on the model's clock.
    pub fn new(times: Vec<f64>, sampler: Sampler) -> Self {
        Self { times, sampler: Mutex::new(sampler) }
    }
}

impl WeatherRecords for GridRecords {
    fn times(&self) -> &[f64] {
        &self.times
    }

    fn read(&self, record: usize, wind: &mut [[f64; 2]], pressure: &mut [f64]) -> Result<()> {
        self.sampler.lock().unwrap_or_else(PoisonError::into_inner).read(record, wind, pressure)
    }
}

impl fmt::Debug for GridRecords {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("GridRecords").field("times", &self.times).finish_non_exhaustive()
    }
}
