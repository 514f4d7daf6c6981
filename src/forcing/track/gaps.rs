//! Estimates for the values that a track lacks.

use std::fmt;

use super::{Fix, KNOT, TrackReading};
use crate::Fault;
use crate::forcing::holland::BACKGROUND_PRESSURE;

/// The rows in which one quantity was missing and was replaced in one way.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Filled {
    pub quantity: &'static str,
    /// Completes "it was ...".
    pub method: &'static str,
    pub lines: Vec<usize>,
}

impl fmt::Display for Filled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 8;
        let lines: Vec<_> = self.lines.iter().take(SHOWN).map(usize::to_string).collect();
        let plural = if lines.len() > 1 { "s" } else { "" };
        write!(f, "the {} is missing on line{plural} {}", self.quantity, lines.join(", "))?;
        if self.lines.len() > SHOWN {
            write!(f, " and {} more", self.lines.len() - SHOWN)?;
        }
        write!(f, "; it was {}", self.method)
    }
}

/// A fix, and the value that it gives for some quantity.
type Known<'a> = (&'a Fix, f64);

struct Quantity {
    name: &'static str,
    field: fn(&mut Fix) -> &mut Option<f64>,
    /// A value where there is nothing to interpolate between, given the nearest fix that has one.
    estimate: fn(&Fix, Option<Known>) -> Option<f64>,
    method: &'static str,
}

/// The wind comes first, because the regressions need it. Each regression is made to pass through
/// the nearest known value, so that the storm does not jump where the record ends.
const QUANTITIES: [Quantity; 3] = [
    Quantity {
        name: "maximum wind",
        field: |fix| &mut fix.max_wind,
        estimate: |_, nearest| nearest.map(|(_, wind)| wind),
        method: "held at the nearest value",
    },
    Quantity {
        name: "central pressure",
        field: |fix| &mut fix.central_pressure,
        estimate: |fix, nearest| {
            let offset = nearest.map_or(Some(0.0), |(at, known)| Some(known - pressure(at)?))?;
            Some((pressure(fix)? + offset).min(BACKGROUND_PRESSURE))
        },
        method: "estimated from the wind after Atkinson and Holliday (1977)",
    },
    Quantity {
        name: "radius of maximum wind",
        field: |fix| &mut fix.max_wind_radius,
        estimate: |fix, nearest| {
            let scale = nearest.map_or(Some(1.0), |(at, known)| Some(known / radius(at)?))?;
            Some(radius(fix)? * scale)
        },
        method: "estimated from wind and latitude after Willoughby, Darling and Rahn (2006)",
    },
];

/// V = 6.7 (1010 − p)^0.644 in knots and hPa, solved for p.
fn pressure(fix: &Fix) -> Option<f64> {
    Some(100.0 * (1010.0 - (fix.max_wind? / KNOT / 6.7).powf(1.0 / 0.644)))
}

/// R = 46.4 exp(−0.0155 V + 0.0169|φ|) in km, m/s and degrees.
fn radius(fix: &Fix) -> Option<f64> {
    Some(46_400.0 * (-0.0155 * fix.max_wind? + 0.0169 * fix.latitude.abs()).exp())
}

/// Gives every fix all its values, and says how.
pub(super) fn fill(fixes: &mut [Fix], reading: TrackReading) -> Result<Vec<Filled>, Fault> {
    let mut report: Vec<Filled> = Vec::new();
    for Quantity { name, field, estimate, method } in QUANTITIES {
        let known: Vec<_> =
            fixes.iter_mut().filter_map(|fix| field(fix).map(|value| (*fix, value))).collect();
        for fix in fixes.iter_mut() {
            if field(fix).is_some() {
                continue;
            }
            let (earlier, later) = known.split_at(known.partition_point(|k| k.0.time < fix.time));
            let (value, method) = match (reading, earlier.last(), later.first()) {
                (TrackReading::Adcirc, ..) => (Some(0.0), "taken as zero, as ADCIRC takes it"),
                (_, Some((start, from)), Some((end, to))) => {
                    let weight = (fix.time - start.time).as_seconds_f64()
                        / (end.time - start.time).as_seconds_f64();
                    (Some(from + weight * (to - from)), "interpolated in time")
                }
                (_, before, after) => {
                    (estimate(fix, before.or(after).map(|(at, value)| (at, *value))), method)
                }
            };
            if value.is_none() {
                let problem = format!("no row of the track gives the {name}");
                return Err(Fault::new(problem, "give it in at least one row").at_line(fix.line));
            }
            *field(fix) = value;
            match report.iter_mut().find(|done| (done.quantity, done.method) == (name, method)) {
                Some(done) => done.lines.push(fix.line),
                None => report.push(Filled { quantity: name, method, lines: vec![fix.line] }),
            }
        }
    }
    Ok(report)
}
