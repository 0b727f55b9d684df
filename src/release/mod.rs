//! Builds a plan, then applies, rolls back or resumes it.

mod message;
mod settings;

pub use settings::{PublishSettings, ReleaseSettings, Settings};

pub mod backmerge;
pub mod deprecate;
pub mod pull_request;
pub mod upstream;
