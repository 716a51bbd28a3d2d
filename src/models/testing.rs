//! Helpers for the tests.

use crate::host::threads::Cancel;
use crate::sim::Setup;
use crate::sim::claim::{Laboratory, Sample};
use crate::verify::replication::Bench;
use std::sync::Arc;

/// A built-in preset's name, then any `KEY=VALUE`s.
pub fn setup(recipe: &str) -> Setup {
    Bench::new(&Cancel::default()).setup(recipe).unwrap()
}

pub fn results(recipe: &str, runs: u64) -> Arc<Sample> {
    Bench::new(&Cancel::default()).results(recipe, runs).unwrap()
}

pub fn recorded(recipe: &str, runs: u64) -> Arc<Sample> {
    Bench::new(&Cancel::default()).recorded(recipe, runs).unwrap()
}

#[track_caller]
pub fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found} is not within {tolerance} of {expected}"
    );
}

/// Property tests that try the same cases every time.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}
