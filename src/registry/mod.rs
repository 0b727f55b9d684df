//! The registries that a release is published to.

pub mod npm;
pub mod order;
pub mod settings;

pub use settings::{PublishSettings, Target};
