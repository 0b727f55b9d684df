//! A decision to notes; notes and the old changelog to the new one.

mod settings;

pub use settings::ChangelogSettings;
