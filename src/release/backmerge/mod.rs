//! `relx backmerge`.

mod settings;

pub use settings::BackmergeSettings;
