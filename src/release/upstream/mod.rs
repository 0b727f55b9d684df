//! `relx upstream`.

mod settings;

pub use settings::UpstreamSettings;
