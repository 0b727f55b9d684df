//! The hooks, run by real git.

mod chaining;
mod commands;
mod commit_msg;
mod draft_sequences;
mod drafts;
mod finding_relx;
mod guide;
mod install;
mod message_edits;
mod pre_push;
mod preview;
mod server;

use predicates::str::contains;

use crate::support::{Outcome, Repo, Run};

const HOOKS: [&str; 3] = ["prepare-commit-msg", "commit-msg", "pre-push"];

fn installed(repo: Repo) -> Repo {
    repo.relx(&["hooks", "install"]).success();
    repo
}

/// `git commit -m`, through the hooks.
fn commit(repo: &Repo, message: &str) -> Outcome {
    repo.try_git(&["commit", "--allow-empty", "-m", message])
}

/// Runs git with an editor that is the script `edit`, which gets the file as `$1`. [`shown`] tells what it opened.
fn with_editor(repo: &Repo, args: &[&str], edit: &str) -> Outcome {
    let folder = repo.beside("editor");
    folder.script("edit", &format!("cp \"$1\" '{}'\n{edit}", folder.path("shown").display()));
    repo.command("git").args(args).env("GIT_EDITOR", folder.path("edit")).run()
}

/// An editor script that types `text` at the top of the file.
fn typing(text: &str) -> String {
    format!("{{ printf '%s' '{text}'; cat \"$1\"; }} > \"$1.typed\" && mv \"$1.typed\" \"$1\"")
}

fn shown(repo: &Repo) -> String {
    repo.beside("editor").read("shown")
}

fn last_message(repo: &Repo) -> String {
    repo.git(&["log", "-1", "--format=%B"])
}

#[track_caller]
fn assert_guarded(repo: &Repo) {
    commit(repo, "added stuff").code(1).stderr(contains("header-format"));
    commit(repo, "feat(api): add paging").success();
    repo.relx(&["hooks", "status"]).success();
}

fn names_in(repo: &Repo, folder: &str) -> Vec<String> {
    let names =
        std::fs::read_dir(repo.path(folder)).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
    let mut names: Vec<String> = names.collect();
    names.sort();
    names
}
