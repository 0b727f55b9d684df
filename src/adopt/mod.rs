//! Other tools' configs to a relx config.
