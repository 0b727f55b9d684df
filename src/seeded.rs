//! The settings of every property test, in the sources and in both suites.

use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run.
pub fn cases(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}
