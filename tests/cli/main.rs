//! Runs the built binary on real git repositories. Needs only git.

#[path = "../support/mod.rs"]
mod support;

mod adopt;
mod change_files;
mod changelog;
mod ci;
mod commit;
mod config;
mod docs;
mod doctor;
mod files;
mod follow_up;
mod forge;
mod git;
mod hooks;
mod layout;
mod limits;
mod lint;
mod local;
mod release;
mod stored;
mod version;
