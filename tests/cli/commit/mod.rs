//! `relx commit`: by flags, and by prompts on a real pseudo-terminal.

mod committing;
#[cfg(unix)]
mod editing;
mod flags;
#[cfg(unix)]
mod prompts;
mod property_tests;
#[cfg(unix)]
pub mod terminal;

use crate::support::{Outcome, Repo};

/// A released repository with one file staged.
fn staged() -> Repo {
    let repo = Repo::new();
    repo.commit("chore: start");
    repo.tag("v1.0.0");
    repo.write("api/paging.rs", "");
    repo.git(&["add", "--all"]);
    repo
}

fn commit(repo: &Repo, kind: &str, subject: &str, more: &[&str]) -> Outcome {
    repo.relx(&[&["commit", "--type", kind, "--subject", subject], more].concat())
}

fn last_message(repo: &Repo) -> String {
    repo.git(&["log", "-1", "--format=%B"])
}
