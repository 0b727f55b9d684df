//! `relx deprecate`.

mod settings;

pub use settings::DeprecateSettings;
