//! `relx init`: what it sees in a repository, and what it carries over from other tools.

mod commitlint;
mod detect;
mod formats;
mod hook_managers;
mod plugins;
mod release_please;
mod semantic_release;
mod versionize;
mod writing;

use crate::support::{Outcome, Repo};

/// A repository whose one commit holds `files`.
fn with_files(files: &[(&str, &str)]) -> Repo {
    let repo = Repo::new();
    for (path, content) in files {
        repo.write(path, content);
    }
    repo.commit("chore: start");
    repo
}

/// Runs `relx init` and commits the config, which it returns with what was said.
#[track_caller]
fn init(repo: &Repo) -> (toml::Table, Outcome) {
    let outcome = repo.relx(&["init"]).succeeds();
    repo.commit("chore: adopt relx");
    (repo.read(".relx.toml").parse().unwrap(), outcome)
}

#[track_caller]
fn table(text: &str) -> toml::Table {
    text.parse().unwrap()
}

/// The settings that were listed as not carried over, each as `file: setting`.
fn left(outcome: &Outcome) -> Vec<&str> {
    let listing = outcome.stderr.lines().skip_while(|line| !line.ends_with("not carried over:")).skip(1);
    listing.map_while(|line| line.strip_prefix("  ")).filter(|line| !line.starts_with(' ')).collect()
}

#[track_caller]
fn lints(repo: &Repo, message: &str, code: i32) {
    repo.relx(&["lint", "-m", message]).exits(code);
}

/// What `relx next` prints after one more commit, which is then taken back.
#[track_caller]
fn next_after(repo: &Repo, message: &str) -> String {
    repo.commit(message);
    let next = repo.relx(&["next"]).succeeds().line().to_owned();
    repo.git(&["reset", "--quiet", "--hard", "HEAD~"]);
    next
}
