//! `relx deprecate` against a real registry.
