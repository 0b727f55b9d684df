//! Runs other programs: package managers, and the commands of the config.

pub mod child;
mod dialect;
#[cfg_attr(not(unix), path = "no_group.rs")]
pub mod group;
pub mod interrupt;
mod reason;
pub mod shell;
#[cfg(unix)]
mod terminal;
