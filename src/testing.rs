//! Support shared by unit tests.

use proptest::test_runner::{Config, RngSeed};

/// Property tests draw the same cases on every run, so that a failure can be repeated.
pub(crate) fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Makes lists that hold NaN comparable with `assert_eq!`.
pub(crate) fn wet(values: &[f64]) -> Vec<Option<f64>> {
    values.iter().map(|&value| (!value.is_nan()).then_some(value)).collect()
}

/// Asserts that `result` blames the input, in a message that holds every one of `words`.
#[track_caller]
pub(crate) fn assert_fault<T>(result: crate::Result<T>, words: &[&str]) {
    let Err(error) = result else { panic!("expected a fault with {words:?}") };
    let message = error.to_string();
    assert_eq!(error.exit_status(), 2, "{message}");
    assert!(words.iter().all(|word| message.contains(word)), "{words:?} not in: {message}");
}
