use chrono::TimeDelta;
use proptest::prelude::*;
use proptest::test_runner::{RngAlgorithm, TestRng};

use super::*;
use crate::forcing::{Constant, Constants, predict};
use crate::formats::constants;
use crate::formats::text::TextFile;

const TIDE: [(&str, f64, f64); 5] = [
    ("M2", 1.2, 359.5),
    ("S2", 0.4, 40.0),
    ("K1", 0.3, 200.0),
    ("O1", 0.2, 95.0),
    ("M4", 0.05, 300.0),
];

fn waves(names: &[&str]) -> Vec<Constituent> {
    names.iter().map(|name| Constituent::named(name).unwrap()).collect()
}

fn tide() -> Constants {
    let constant =
        |(name, amplitude, phase)| Constant { constituent: waves(&[name])[0], amplitude, phase };
    Constants { mean: 3.0, constituents: TIDE.map(constant).into() }
}

fn sampled(hours: impl Iterator<Item = f64>) -> (Vec<DateTime<Utc>>, Vec<f64>) {
    let start: DateTime<Utc> = "2015-03-01T00:00:00Z".parse().unwrap();
    let times = hours.map(|hours| start + TimeDelta::seconds((3600.0 * hours) as i64));
    let tide = tide();
    times.map(|time| (time, predict(&tide, time))).unzip()
}

fn every(hours: u16, days: u16) -> (Vec<DateTime<Utc>>, Vec<f64>) {
    sampled((0..24 * days).step_by(hours.into()).map(f64::from))
}

fn find<'a>(analysis: &'a Analysis, name: &str) -> Option<&'a Estimate> {
    analysis.constituents.iter().find(|found| found.constant.constituent.name() == name)
}

fn warns(analysis: &Analysis, words: &str) -> bool {
    analysis.warnings.iter().any(|warning| warning.contains(words))
}

#[test]
fn years_of_uneven_samples_with_gaps_give_back_the_constants() {
    let (times, mut levels) = sampled((0..4000).map(f64::from).map(|k| 11.0 * k + 5.0 * k.sin()));
    levels[500..900].fill(f64::NAN);
    let analysis = analyse(&times, &levels, None).unwrap();
    assert_eq!(analysis.samples, 3600);
    assert!((analysis.mean - 3.0).abs() < 1e-9 && analysis.residual_rms < 1e-9);
    for (found, (name, amplitude, phase)) in analysis.constituents.iter().zip(TIDE) {
        assert_eq!(found.constant.constituent.name(), name);
        assert!((found.constant.amplitude - amplitude).abs() < 1e-9);
        assert!((found.constant.phase - phase).abs() < 1e-6);
    }
}

#[test]
fn waves_appear_at_their_synodic_periods() {
    for (name, too_few_days, enough) in
        [("S2", 14, 15), ("N2", 27, 28), ("K2", 179, 183), ("SA", 360, 365)]
    {
        for (days, expected) in [(too_few_days, false), (enough, true)] {
            let (times, levels) = every(2, days);
            let analysis = analyse(&times, &levels, None).unwrap();
            assert_eq!(find(&analysis, name).is_some(), expected, "{name} in {days} days");
            assert_eq!(warns(&analysis, "K2 from S2"), days < 183);
        }
    }
}

#[test]
fn aliases_are_left_out_or_refused() {
    // Once a day, S2 stands still and M2 looks like MSF.
    let (times, levels) = every(24, 800);
    let analysis = analyse(&times, &levels, None).unwrap();
    assert!(find(&analysis, "S2").is_none() && find(&analysis, "MSF").is_none());
    assert!(warns(&analysis, "bias: S2") && warns(&analysis, "aliases"));
    let fault = analyse(&times, &levels, Some(&waves(&["M2", "S2"]))).unwrap_err();
    assert!(fault.problem.contains("S2 cannot be told"));
}

#[test]
fn a_long_gap_does_not_count_as_length() {
    let (times, levels) = sampled((0..720).chain(8766..9486).map(f64::from));
    let analysis = analyse(&times, &levels, None).unwrap();
    assert!(find(&analysis, "N2").is_some() && find(&analysis, "K2").is_none());
}

#[test]
fn doubtful_requests_and_values_get_warnings_and_hopeless_ones_faults() {
    let (times, mut levels) = every(1, 30);
    levels[7] = 99.999;
    let analysis = analyse(&times, &levels, Some(&waves(&["K2", "S2", "M2", "S2"]))).unwrap();
    assert_eq!(analysis.constituents.len(), 3);
    assert!(warns(&analysis, "K2 is not resolved from S2: it takes 182.6 days"));
    assert!(warns(&analysis, "99.999"));
    for count in [0, 1, 2, 10] {
        assert!(analyse(&times[..count], &levels[..count], None).is_err());
    }
}

#[test]
fn intervals_hold_the_truth_nineteen_times_in_twenty_under_red_noise() {
    const TRIALS: usize = 200;
    let mut random = TestRng::from_seed(RngAlgorithm::ChaCha, &[4; 32]);
    let (times, clean) = every(1, 30);
    let mut held = [0; 2];
    for _ in 0..TRIALS {
        let mut noise = 0.0;
        let noisy = |level: &f64| {
            noise = 0.9 * noise + 0.05 * (random.next_u32() as f64 / f64::from(u32::MAX) - 0.5);
            level + noise
        };
        let levels: Vec<_> = clean.iter().map(noisy).collect();
        let analysis = analyse(&times, &levels, None).unwrap();
        for (name, amplitude, phase) in TIDE {
            let found = find(&analysis, name).unwrap();
            let turn = (found.constant.phase - phase + 540.0) % 360.0 - 180.0;
            let excess = found.constant.amplitude - amplitude;
            held[0] += usize::from(excess.abs() < found.amplitude_interval);
            held[1] += usize::from(turn.abs() < found.phase_interval);
        }
    }
    for share in held.map(|count| count as f64 / (TRIALS * TIDE.len()) as f64) {
        assert!((0.925..0.975).contains(&share), "{share}");
    }
}

#[test]
fn the_json_predicts_the_tide_and_the_table_is_aligned() {
    let (times, levels) = every(1, 20);
    let analysis = analyse(&times, &levels, None).unwrap();
    let json = serde_json::to_vec(&analysis).unwrap();
    let read = constants::read(&TextFile::from_bytes("json".as_ref(), json).unwrap()).unwrap();
    let later = times[0] + TimeDelta::days(3000);
    assert!((predict(&read, later) - predict(&tide(), later)).abs() < 1e-9);

    let table = analysis.to_string();
    let rows: Vec<_> = table.lines().skip(4).collect();
    assert!(rows[1].starts_with("M2") && rows[1].contains("1.2000") && rows[1].contains("359.50"));
    assert!(rows.iter().all(|row| row.chars().count() == rows[1].len()));
}
