//! Changes, tags and a branch to a decision that carries its reasons.

mod settings;

pub use settings::{BranchSettings, OverrideSettings, VersionSettings};
