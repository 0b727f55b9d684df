//! Bytes to a parsed message with spans: conventions, clean-up, footers.

mod settings;

pub use settings::CommitSettings;
