//! Builds a plan, then applies, rolls back or resumes it; and the commands around a release.

pub mod backmerge;
pub mod deprecate;
pub mod pull_request;
pub mod upstream;

mod child;
mod command;
mod commit;
mod decisions;
mod in_flight;
mod interrupt;
mod local;
mod lock;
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
mod survey;
mod tags;

pub use publish::PublishSettings;
pub use run::{Options, run};
pub use settings::{ReleaseSettings, Settings};
