//! Harmonic analysis of a gauge record.
//!
//! The record is fitted by least squares to mean + Σ f·A·cos(V + u − G), with f and u taken at each
//! sample, so that gaps, uneven steps and records of many years need no special care.

mod fit;
mod noise;
mod report;
mod selection;
#[cfg(test)]
mod tests;

use chrono::{DateTime, Utc};

pub(crate) use self::report::{Analysis, Estimate};
use crate::Fault;
use crate::forcing::Constituent;

/// The samples that are no gaps, in order of time.
struct Record {
    times: Vec<DateTime<Utc>>,
    levels: Vec<f64>,
}

impl Record {
    /// Seconds from the first sample to each.
    fn elapsed(&self) -> impl Iterator<Item = f64> {
        self.times.iter().map(|&time| (time - self.times[0]).as_seconds_f64())
    }

    /// One cycle over the whole record, in rad/s: the least difference of frequencies that it
    /// resolves by Rayleigh's criterion.
    fn resolution(&self) -> f64 {
        std::f64::consts::TAU / self.span()
    }

    fn span(&self) -> f64 {
        (self.times[self.times.len() - 1] - self.times[0]).as_seconds_f64()
    }
}

/// Fits the `wanted` constituents, or else all that the record resolves, to `levels` in metres, in
/// which NaN marks a gap. A fault lacks only its file.
pub(crate) fn analyse(
    times: &[DateTime<Utc>],
    levels: &[f64],
    wanted: Option<&[Constituent]>,
) -> Result<Analysis, Fault> {
    let mut samples: Vec<_> = times.iter().zip(levels).filter(|(_, h)| h.is_finite()).collect();
    samples.sort_by_key(|&(time, _)| time);
    let (times, levels) = samples.into_iter().unzip();
    let record = Record { times, levels };
    if record.times.first() == record.times.last() {
        let problem = "the record holds values for fewer than two times";
        return Err(Fault::new(problem, "check the column, or give a longer record"));
    }

    let mut warnings = Vec::new();
    let equations = match wanted {
        Some(wanted) => selection::as_given(&record, wanted, &mut warnings)?,
        None => selection::automatic(&record, &mut warnings)?,
    };
    let fit = equations.solve()?;
    let residuals = fit.residuals(&record);
    let residual_rms =
        (residuals.iter().map(|r| r * r).sum::<f64>() / residuals.len() as f64).sqrt();
    if !residual_rms.is_finite() {
        return Err(Fault::new("the values are too large to be levels", "give them in metres"));
    }
    warnings.extend(outlier_warning(&record, &residuals));

    let noise = noise::by_species(&record, &residuals, fit.waves());
    let estimate =
        |(index, wave): (usize, &Constituent)| fit.estimate(index, noise[&wave.species()]);
    let mut constituents: Vec<_> = fit.waves().iter().enumerate().map(estimate).collect();
    constituents.sort_by(|a, b| b.constant.amplitude.total_cmp(&a.constant.amplitude));
    Ok(Analysis {
        start: record.times[0],
        end: record.times[record.times.len() - 1],
        samples: record.times.len(),
        mean: fit.mean(),
        residual_rms,
        constituents,
        warnings,
    })
}

/// A gap marked by a number such as 99.999 would otherwise spoil the fit unnoticed.
fn outlier_warning(record: &Record, residuals: &[f64]) -> Option<String> {
    /// In ranges of the middle half of the levels. Even a great surge on a weak tide stays below.
    const FARTHEST: f64 = 30.0;
    let mut sorted = record.levels.clone();
    sorted.sort_by(f64::total_cmp);
    let [lower, median, upper] = [1, 2, 3].map(|quarters| sorted[quarters * sorted.len() / 4]);
    let distance = |index: &usize| (record.levels[*index] - median).abs();
    let worst = (0..residuals.len()).max_by(|a, b| distance(a).total_cmp(&distance(b)))?;
    (residuals[worst].abs() > FARTHEST * (upper - lower).max(1e-3)).then(|| {
        format!(
            "the value {} at {} lies far from the rest; if it marks a gap, leave such cells empty",
            record.levels[worst], record.times[worst]
        )
    })
}
