//! Marks the npm versions that are no longer supported.

mod count;
mod range;
mod settings;
mod verdict;

pub use settings::DeprecateSettings;
