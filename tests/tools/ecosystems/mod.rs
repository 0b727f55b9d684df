//! Tests of ecosystems.
