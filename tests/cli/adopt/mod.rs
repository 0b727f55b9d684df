//! `relx init`: what it sees in a repository, and what it carries over from other tools.

mod changesets;
mod cocogitto;
mod commitizen;
mod commitlint;
mod detect;
mod formats;
mod gitlint;
mod hook_managers;
mod lerna;
mod nx;
mod other_tools;
mod pipelines;
mod plugins;
mod python_semantic_release;
mod release_it;
mod release_please;
mod release_plz;
mod semantic_release;
mod standard_version;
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
    let outcome = repo.relx(&["init"]).success();
    repo.commit("chore: adopt relx");
    (repo.read(".relx.toml").parse().unwrap(), outcome)
}

#[track_caller]
fn table(text: &str) -> toml::Table {
    text.parse().unwrap()
}

/// The settings that were listed as not carried over, each as `file: setting`.
fn left(outcome: &Outcome) -> Vec<&str> {
    let listing = outcome.stderr.lines().skip_while(|line| !line.ends_with("not imported:")).skip(1);
    listing.map_while(|line| line.strip_prefix("  ")).filter(|line| !line.starts_with(' ')).collect()
}

#[track_caller]
fn lints(repo: &Repo, message: &str, code: i32) {
    repo.relx(&["lint", "-m", message]).code(code);
}

/// A `package.json` with further `keys`, each after a comma.
fn npm(name: &str, version: &str, keys: &str) -> String {
    format!(r#"{{"name": "{name}", "version": "{version}"{keys}}}"#)
}

/// Releases, and returns the files that the release commit changed.
#[track_caller]
fn release(repo: &Repo) -> Vec<String> {
    repo.relx(&["release"]).success();
    repo.git(&["show", "--format=", "--name-only"]).lines().map(str::to_owned).collect()
}

#[track_caller]
fn tags_at_head(repo: &Repo) -> Vec<String> {
    repo.git(&["tag", "--points-at", "HEAD"]).lines().map(str::to_owned).collect()
}

/// As [`next_after`], for a commit that touches `file`.
#[track_caller]
fn next_after_touching(repo: &Repo, file: &str, message: &str) -> String {
    repo.write(file, message);
    next_after(repo, message)
}

/// What `relx next` prints after one more commit, which is then taken back.
#[track_caller]
fn next_after(repo: &Repo, message: &str) -> String {
    repo.commit(message);
    let next = repo.relx(&["next"]).success().line().to_owned();
    repo.git(&["reset", "--quiet", "--hard", "HEAD~"]);
    next
}
