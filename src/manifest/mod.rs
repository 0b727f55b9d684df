//! A file's text to the byte edits that set a version; a file per ecosystem.

mod settings;

pub use settings::FileSettings;
