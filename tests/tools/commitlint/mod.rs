//! Tests of commitlint.
