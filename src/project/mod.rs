//! A repository and its settings to packages, their unreleased changes and decisions.

mod settings;

pub use settings::{PackageSettings, Settings};

pub mod files;
pub mod notes;
