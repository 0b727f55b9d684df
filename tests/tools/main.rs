//! Runs the built binary beside real programs, which `.ci/install-tools` installs.

#[path = "../support/mod.rs"]
mod support;
#[allow(dead_code)]
#[path = "../cli/commit/terminal.rs"]
mod terminal;

mod changesets;
mod commitlint;
mod docutils;
mod ecosystems;
mod forge;
mod managers;
mod old_drafts;
mod packages;
mod pep440;
mod pipelines;
mod registries;
mod upgrade;
mod workflows;
