//! `contributors = true`.

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::json;

use super::notes;
use crate::support::Repo;

fn commit_as(repo: &Repo, author: &str, message: &str) {
    repo.git(&["commit", "--allow-empty", "--author", author, "--message", message]);
}

fn project() -> Repo {
    let repo = Repo::new();
    commit_as(&repo, "Old <old@example.com>", "feat: a\n\nCo-authored-by: Pair <pair@example.com>");
    commit_as(&repo, "Steady <steady@example.com>", "fix: b");
    repo.tag("v1.0.0");
    commit_as(&repo, "nick <home@example.com>", "fix: c\n\nCo-authored-by: <b>New</b> <x@example.com>");
    commit_as(&repo, "Pair <PAIR@example.com>", "docs: d\n\nco-authored-by: *Fresh* <fresh@example.com>");
    commit_as(&repo, "dependabot[bot] <1+dependabot[bot]@example.com>", "fix: e");
    commit_as(&repo, "mailbox@example.com <mailbox@example.com>", "fix: f\n\nCo-authored-by: Pair");
    repo.write(".mailmap", "Old <old@example.com> <home@example.com>\n");
    repo.config("[changelog]\ncontributors = true");
    repo
}

fn listed(notes: &str) -> Vec<&str> {
    notes.split("### Contributors\n\n").skip(1).map(|rest| rest.split("\n\n").next().unwrap().trim_end()).collect()
}

#[test]
fn people_are_listed_once_by_their_mapped_names_and_newcomers_are_marked() {
    let repo = project();
    let notes = notes(&repo, &["--all"]);
    let newest = "- \\*Fresh\\* (first contribution)\n- mailbox (first contribution)\n- Old\n- Pair";
    assert_eq!(listed(&notes), [newest, "- Old\n- Pair\n- Steady"]);
    assert!(!notes.contains('@'), "{notes}");
    let json = repo.relx(&["changelog", "--format", "json"]).success().json();
    assert_eq!(json["releases"][0]["contributors"][0], json!({"name": "*Fresh*", "first_time": true}));
}

#[test]
fn a_shallow_clone_marks_nobody_and_says_why() {
    let repo = project();
    let clone = repo.clone_as("shallow", &["--depth", "5"]);
    clone.config("[changelog]\ncontributors = true");
    clone
        .relx(&["changelog"])
        .success()
        .stdout(contains("- Pair\n"))
        .stdout(contains("first").not())
        .stderr(contains("git fetch --unshallow"));
}

#[test]
fn the_history_is_read_only_with_the_setting() {
    let repo = project();
    let reads_log = || repo.relx(&["changelog", "--verbose"]).success().stderr.contains("check-mailmap");
    assert!(reads_log());
    repo.config("");
    assert!(!reads_log() && !notes(&repo, &[]).contains("Contributors"));
}
