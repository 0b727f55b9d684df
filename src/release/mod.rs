//! Builds a plan, then applies, rolls back or resumes it.

pub mod pull_request;
pub mod transaction;

mod decisions;
mod message;
mod plan;
mod publish;
mod run;
mod settings;
mod stamp;
mod survey;
mod tags;

pub use run::{Options, run};
pub use settings::{ReleaseSettings, Settings};
