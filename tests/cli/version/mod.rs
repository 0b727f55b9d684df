//! `relx current` and `relx next`.

mod ancestry;
mod branches;
mod calendar;
mod copies;
mod current;
mod flags;
mod go_modules;
mod histories;
mod maintenance;
mod merges;
mod monorepo;
mod output;
mod overrides;
mod package_settings;
mod pep440;
mod prereleases;
mod reverts;
mod rules;
mod settings;
mod shallow;
mod tag_forms;
mod tags;
mod workspaces;

use crate::support::{Outcome, Repo};

/// A repository whose one commit is released under `tag`.
fn released(tag: &str) -> Repo {
    let repo = Repo::new();
    repo.commit("chore: start");
    repo.tag(tag);
    repo
}

/// A repository with `config` and these commits after `tag`.
fn history(tag: &str, config: &str, messages: &[&str]) -> Repo {
    let repo = released(tag);
    repo.config(config);
    messages.iter().for_each(|message| drop(repo.commit(message)));
    repo
}

#[track_caller]
fn next(repo: &Repo, flags: &[&str]) -> Outcome {
    repo.relx(&[&["next"], flags].concat()).success()
}

/// The first package's part of the JSON.
#[track_caller]
fn decision(repo: &Repo, flags: &[&str]) -> serde_json::Value {
    next(repo, &[&["--format", "json"], flags].concat()).json()["releases"][0].clone()
}

/// The headers of the changes that have a bump, newest first.
#[track_caller]
fn bumping(repo: &Repo, flags: &[&str]) -> Vec<String> {
    let decision = decision(repo, flags);
    let changes = decision["commits"].as_array().unwrap().iter().filter(|change| change["bump"] != "none");
    changes.map(|change| change["header"].as_str().unwrap().to_owned()).collect()
}

/// Makes a release, and returns the tags that are then on HEAD.
#[track_caller]
fn release(repo: &Repo, flags: &[&str]) -> String {
    repo.relx(&[&["release"], flags].concat()).success();
    repo.git(&["tag", "--points-at", "HEAD"]).replace('\n', " ")
}

fn branch(repo: &Repo, name: &str) {
    repo.git(&["switch", "--quiet", "--create", name]);
}

fn switch(repo: &Repo, name: &str) {
    repo.git(&["switch", "--quiet", name]);
}

/// Merges `source` under exactly this message, and returns the merge's id.
fn merge(repo: &Repo, source: &str, message: &str) -> String {
    repo.git(&["merge", "--quiet", "--no-ff", "--message", message, source]);
    repo.head()
}

/// Commits a change to the file at `path`.
fn touch(repo: &Repo, path: &str, message: &str) -> String {
    repo.write(path, message);
    repo.commit(message)
}

fn revert(repo: &Repo, commit: &str) -> String {
    repo.git(&["revert", "--no-edit", commit]);
    repo.head()
}
