//! Runs other programs: package managers, and the commands of the config.

pub mod child;
pub mod interrupt;
pub mod shell;
