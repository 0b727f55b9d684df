//! The lint rule `change-file`.

use predicates::str::contains;
use serde_json::json;

use super::*;
use crate::support::{Outcome, RELX, Run};

const RULE: &str = "[lint]\nci = ['title']\nignore-authors = ['*bot*']\n[lint.rules]\nchange-file = 'error'\n";

/// A workspace on a topic branch. Its main branch has a change file of its own.
fn topic(config: &str) -> Repo {
    let repo = workspace(config);
    add(&repo, "earlier", "core: patch", "Earlier.");
    repo.git(&["switch", "--quiet", "--create", "topic"]);
    repo
}

/// Runs `relx lint --ci` as GitHub would for a pull request into `main`.
fn lint(repo: &Repo, title: &str, author: &str) -> Outcome {
    let (runner, base) = (repo.beside("runner"), repo.git(&["rev-parse", "main"]));
    let pull = json!({"number": 7, "title": title, "user": {"login": author}, "base": {"sha": base, "ref": "main"}, "head": {"sha": repo.head()}});
    runner.write("event.json", json!({"pull_request": pull}).to_string());
    let mut command = repo.command(RELX);
    command.envs([("GITHUB_ACTIONS", "true"), ("GITHUB_EVENT_NAME", "pull_request")]);
    command.env("GITHUB_EVENT_PATH", runner.path("event.json")).args(["lint", "--ci"]).run()
}

#[test]
fn a_changed_package_needs_a_file_of_this_pull_request() {
    let repo = topic(&format!("{RULE}{ALONE}exclude = ['**/*.test.js']\n"));
    repo.write("README.md", "");
    repo.write("packages/app/a.test.js", "");
    repo.commit("test: a");
    lint(&repo, "test: a", "dev").success();

    repo.write("packages/core/index.js", "");
    repo.commit("fix: a");
    let missing = "error[change-file]: this pull request changes `core` but has no change file";
    lint(&repo, "fix: a", "dev").code(1).stdout(contains(missing));
    lint(&repo, "fix: a", "update-bot").success();
    repo.relx(&["change", "--empty"]).success();
    repo.commit("chore: no release");
    lint(&repo, "fix: a", "dev").success();
    repo.git(&["revert", "--no-edit", "HEAD"]);
    lint(&repo, "fix: a", "dev").code(1).stdout(contains(missing));

    repo.config(&format!("{ALONE}{PACKAGES}"));
    lint(&repo, "fix: a", "dev").success();
}

#[test]
fn a_wrong_file_is_found_before_it_is_merged() {
    let repo = topic(&format!("{RULE}{ALONE}"));
    write(&repo, "a", "croe: patch", "A.");
    repo.commit("fix: a");
    let found = lint(&repo, "fix: a", "dev").code(1).stdout;
    assert_holds(&found, "error[change-file]: .changeset/a.md:2:1: there is no package named `croe`");
    assert_holds(&found, "did you mean `core`?");
}

#[test]
fn a_release_pull_request_passes() {
    for flags in [&[][..], &["--pre", "rc"]] {
        let repo = topic(&format!("{RULE}{ALONE}"));
        repo.relx(&[&["release", "--branch", "main"], flags].concat()).success();
        lint(&repo, &repo.git(&["log", "-1", "--format=%s"]), "dev").success();
    }
}

#[test]
fn without_the_commits_it_does_not_pass_in_silence() {
    let repo = topic(&format!("{RULE}{ALONE}"));
    repo.write("packages/core/index.js", "");
    repo.commit("fix: a");
    repo.commit("fix: b");
    let shallow = repo.clone_as("shallow", &["--depth=1"]);
    shallow.git(&["remote", "remove", "origin"]);
    shallow.config(&repo.read(".relx.toml"));
    lint(&repo, "fix: a", "dev").code(1);
    let mut command = shallow.command(RELX);
    command.envs([("GITHUB_ACTIONS", "true"), ("GITHUB_EVENT_NAME", "pull_request")]);
    let ran = command.env("GITHUB_EVENT_PATH", repo.beside("runner").path("event.json")).args(["lint", "--ci"]).run();
    ran.code(2).stderr(contains("shallow"));
}
