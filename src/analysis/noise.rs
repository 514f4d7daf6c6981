//! The spectrum of the residual near each tidal band.
//!
//! Weather puts far more energy into some bands than into others, so one variance for all would
//! give intervals that are too narrow for long periods and too wide for overtides.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use super::Record;
use crate::forcing::Constituent;
use crate::simd::Vec2;

const CYCLE_PER_DAY: f64 = TAU / 86_400.0;
const CYCLE_PER_LUNAR_DAY: f64 = 0.966_137 * CYCLE_PER_DAY;
/// The band of a short record is widened until it holds this many free frequencies.
const FEWEST_FREQUENCIES: usize = 8;
/// The band of a long record is sampled at no more than about this many.
const MOST_FREQUENCIES: f64 = 200.0;

/// For each species among `waves`, the half-width of the 95 % interval of one sample of white
/// noise as strong as the residual is in that band.
pub(super) fn by_species(
    record: &Record,
    residuals: &[f64],
    waves: &[Constituent],
) -> BTreeMap<usize, f64> {
    let mut noise = BTreeMap::new();
    for species in waves.iter().map(|wave| wave.species()) {
        noise.entry(species).or_insert_with(|| in_band(record, residuals, waves, species));
    }
    noise
}

fn in_band(record: &Record, residuals: &[f64], waves: &[Constituent], species: usize) -> f64 {
    let centre = species as f64 * CYCLE_PER_LUNAR_DAY;
    let half_width = if species == 0 { 0.1 } else { 0.2 } * CYCLE_PER_DAY;
    let spacing = record.resolution().max(2.0 * half_width / MOST_FREQUENCIES);
    // The fit has emptied the spectrum around its own frequencies.
    let fitted: Vec<_> = waves.iter().map(|wave| wave.frequency()).chain([0.0]).collect();
    let is_free = |step: &i32| {
        let frequency = centre + f64::from(*step) * spacing;
        frequency > 0.0 && fitted.iter().all(|f| (f - frequency).abs() > 0.75 * record.resolution())
    };
    let mut reach = (half_width / spacing) as i32;
    while (-reach..=reach).filter(is_free).count() < FEWEST_FREQUENCIES {
        reach += 1;
    }

    // A Fourier transform at the true times, stepping from each frequency to the next.
    let unit = |angle: f64| Vec2::new(angle.cos(), angle.sin());
    let mut sums: Vec<_> = (-reach..=reach).map(|step| (step, Vec2::default())).collect();
    for (time, &residual) in record.elapsed().zip(residuals) {
        let mut term = unit((centre - f64::from(reach) * spacing) * time) * residual;
        let turn = unit(spacing * time);
        for (_, sum) in &mut sums {
            *sum += term;
            term = term.turned(turn);
        }
    }
    sums.retain(|(step, _)| is_free(step));
    let power: f64 = sums.iter().map(|&(_, sum)| sum.dot(sum)).sum();
    let variance = power / (sums.len() * residuals.len()) as f64;
    // Student's t to first order, with two degrees of freedom for each frequency.
    (1.96 + 2.4 / (2 * sums.len()) as f64) * variance.sqrt()
}
