//! Runs the built binary beside real programs, which `.ci/install-tools` installs.

#[path = "../support/mod.rs"]
mod support;

mod commitlint;
mod ecosystems;
mod forge;
mod managers;
mod packages;
mod registries;
mod upgrade;
mod workflows;
