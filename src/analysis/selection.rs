//! Which constituents a record can tell apart.
//!
//! Rayleigh's criterion judges by the record's length alone. Gaps and aliasing are judged by the
//! normal equations, which know the times that were really sampled.

use std::f64::consts::{PI, TAU};

use super::Record;
use super::fit::NormalEquations;
use crate::Fault;
use crate::forcing::Constituent;

/// The cycles by which two waves must drift apart. Just under one, so that a calendar year
/// resolves the annual lines.
const LEAST_CYCLES: f64 = 0.99;
/// Below this a wave's error is more than twice what an unbroken record would give.
const LEAST_INDEPENDENCE: f64 = 0.25;
/// Below this a wave is a copy of others but for its nodal corrections and rounding.
const SINGULAR: f64 = 1e-6;
/// How many waves at the head of the catalogue are too large to be left out without a word.
const MAIN_WAVES: usize = 8;

/// The nearest of `others`, or the mean, if it is too near to `wave`, and the days that it would
/// take to part them.
fn rival(
    record: &Record,
    wave: Constituent,
    others: impl Iterator<Item = Constituent>,
) -> Option<(&'static str, f64)> {
    let separations =
        others.map(|other| (other.name(), (other.frequency() - wave.frequency()).abs()));
    let (name, separation) =
        separations.chain([("the mean", wave.frequency())]).min_by(|a, b| a.1.total_cmp(&b.1))?;
    (separation < LEAST_CYCLES * record.resolution()).then(|| (name, TAU / separation / 86_400.0))
}

fn listed(waves: &[Constituent]) -> String {
    waves.iter().map(|wave| wave.name()).collect::<Vec<_>>().join(", ")
}

/// Every wave that the record parts from all the more important ones. Those count even when they
/// are not fitted themselves, since a lesser neighbour would take up their energy under its name.
pub(super) fn automatic(
    record: &Record,
    warnings: &mut Vec<String>,
) -> Result<NormalEquations, Fault> {
    let (mut resolved, mut merged) = (Vec::new(), Vec::new());
    for (rank, wave) in Constituent::all().enumerate() {
        match rival(record, wave, Constituent::all().take(rank)) {
            None => resolved.push(wave),
            Some((other, days)) if rank < MAIN_WAVES => {
                merged.push(format!("{} from {other} ({days:.1} days)", wave.name()));
            }
            Some(_) => {}
        }
    }
    if !merged.is_empty() {
        warnings.push(format!(
            "the record is too short to part {}; the first of each pair is left out, and biases \
             the second by more than the intervals show",
            merged.join(", ")
        ));
    }

    // Half of the samples are left over to measure the noise.
    let most_waves = (record.times.len() / 2).saturating_sub(1) / 2;
    let (mut kept, mut hidden) = (Vec::new(), Vec::new());
    let equations = NormalEquations::new(record, resolved).retain(|wave, independence| {
        let keep = independence >= LEAST_INDEPENDENCE && kept.len() < most_waves;
        if keep { &mut kept } else { &mut hidden }.push(wave);
        keep
    });
    if !kept.iter().any(|wave| Constituent::all().take(MAIN_WAVES).any(|main| main == *wave)) {
        let problem = format!(
            "{} values over {:.1} hours resolve none of the main tides",
            record.times.len(),
            record.span() / 3600.0
        );
        return Err(Fault::new(problem, "give at least 13 hours of values, and better a month"));
    }
    if !hidden.is_empty() {
        warnings.push(format!(
            "left out, because gaps or sparse sampling make them look like other waves or like \
             the mean, which they may bias: {}",
            listed(&hidden)
        ));
    }
    warnings.extend(undersampling_warning(record, &kept));
    Ok(equations)
}

/// The caller's waves, with a warning for each that the record does not resolve.
pub(super) fn as_given(
    record: &Record,
    wanted: &[Constituent],
    warnings: &mut Vec<String>,
) -> Result<NormalEquations, Fault> {
    let mut waves = wanted.to_vec();
    waves.sort();
    waves.dedup();
    if record.times.len() <= 2 * waves.len() + 1 {
        let (values, waves) = (record.times.len(), waves.len());
        let problem = format!("{values} values are too few for {waves} constituents and a mean");
        return Err(Fault::new(problem, "ask for fewer, or give a longer record"));
    }
    let mut singular = Vec::new();
    let equations = NormalEquations::new(record, waves.clone()).retain(|wave, independence| {
        let name = wave.name();
        if independence < SINGULAR {
            singular.push(wave);
        } else if let Some((other, days)) =
            rival(record, wave, waves.iter().copied().filter(|&other| other < wave))
        {
            let need = if days < 1e5 {
                format!("it takes {days:.1} days to")
            } else {
                "no record can".into()
            };
            warnings.push(format!("{name} is not resolved from {other}: {need} part them"));
        } else if independence < LEAST_INDEPENDENCE {
            warnings.push(format!("gaps or sparse sampling make {name} look like other waves"));
        }
        independence >= SINGULAR
    });
    if !singular.is_empty() {
        let problem = format!(
            "at the times of this record, {} cannot be told from the other waves and the mean",
            listed(&singular)
        );
        return Err(Fault::new(
            problem,
            "leave out what is named, or give a longer, denser record",
        ));
    }
    warnings.extend(undersampling_warning(record, &waves));
    Ok(equations)
}

/// A wave faster than the sampling can still be fitted, as in altimetry, but through its alias.
fn undersampling_warning(record: &Record, waves: &[Constituent]) -> Option<String> {
    let mut steps: Vec<_> = record.times.windows(2).map(|pair| pair[1] - pair[0]).collect();
    steps.sort();
    let step = steps[steps.len() / 2].as_seconds_f64();
    let fast: Vec<_> = waves.iter().copied().filter(|wave| wave.frequency() * step > PI).collect();
    (!fast.is_empty()).then(|| {
        format!(
            "with a value every {:.1} hours, these are seen only through their aliases, which \
             slower motions can mimic: {}",
            step / 3600.0,
            listed(&fast)
        )
    })
}
