//! Builds a plan, then applies, rolls back or resumes it.

mod child;
mod command;
mod interrupt;
mod local;
mod lock;
mod message;
mod npm;
mod plan;
mod remote;
mod scratch;
mod settings;
mod stamp;
mod tags;

pub use lock::Lock;
pub use settings::{PublishSettings, ReleaseSettings, Settings};

pub mod backmerge;
pub mod deprecate;
pub mod pull_request;
pub mod upstream;
