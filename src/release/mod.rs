//! Builds a plan, then applies, rolls back or resumes it.

mod child;
pub mod command;
mod commit;
mod decisions;
mod in_flight;
mod interrupt;
mod local;
pub mod lock;
mod message;
mod npm;
mod plan;
mod publish;
mod remote;
mod run;
mod scratch;
mod settings;
mod stamp;
mod state;
mod tags;

pub use run::{Options, run};
pub use settings::{PublishSettings, ReleaseSettings, Settings};

pub mod backmerge;
pub mod deprecate;
pub mod pull_request;
pub mod upstream;
