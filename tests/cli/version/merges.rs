//! When a merge's title counts, and what `first-parent` follows.

use super::{branch, bumping, merge, next, released, switch};
use crate::support::Repo;

const TITLED: &str = "Merge pull request #3 from acme/topic\n\nfeat: add paging";

fn merged(commits: &[&str], message: &str) -> Repo {
    let repo = released("v1.0.0");
    branch(&repo, "topic");
    commits.iter().for_each(|message| drop(repo.commit(message)));
    switch(&repo, "main");
    merge(&repo, "topic", message);
    repo
}

#[test]
fn the_title_counts_when_no_commit_matches() {
    assert_eq!(bumping(&merged(&["wip", "more"], TITLED), &[]), ["feat: add paging"]);
    assert_eq!(bumping(&merged(&["wip"], "Merged PR 3: feat: add paging"), &[]), ["feat: add paging"]);
}

#[test]
fn the_title_does_not_count_when_a_commit_matches() {
    assert_eq!(bumping(&merged(&["wip", "fix: a"], TITLED), &[]), ["fix: a"]);
    assert_eq!(bumping(&merged(&["fix: a"], "feat: add paging (#3)"), &[]), ["fix: a"]);
}

#[test]
fn a_merge_that_repeats_its_commit_is_one_entry() {
    assert_eq!(bumping(&merged(&["feat: add paging"], TITLED), &[]), ["feat: add paging"]);
    assert_eq!(bumping(&merged(&["feat: add paging"], "feat: add paging"), &[]), ["feat: add paging"]);
}

#[test]
fn a_header_that_the_merger_wrote_counts_like_any_other() {
    assert_eq!(
        bumping(&merged(&["fix: a"], "feat!: land the new engine"), &[]),
        ["feat!: land the new engine", "fix: a"]
    );
}

#[test]
fn a_conventional_commit_beside_the_merge_does_not_silence_its_title() {
    let repo = released("v1.0.0");
    branch(&repo, "topic");
    repo.commit("wip");
    switch(&repo, "main");
    repo.commit("fix: a");
    switch(&repo, "topic");
    merge(&repo, "main", "Merge branch 'main' into topic");
    switch(&repo, "main");
    merge(&repo, "topic", TITLED);
    assert_eq!(bumping(&repo, &[]), ["feat: add paging", "fix: a"]);
}

#[test]
fn a_title_within_a_merge_counts_once() {
    let repo = merged(&["wip"], TITLED);
    repo.git(&["switch", "--quiet", "--create", "trunk", "v1.0.0"]);
    merge(&repo, "main", "Merge pull request #4 from acme/main\n\nfeat: promote");
    assert_eq!(bumping(&repo, &[]), ["feat: add paging"]);
}

#[test]
fn the_title_of_a_merge_of_released_commits_does_not_count_again() {
    let repo = merged(&["feat: add paging"], TITLED);
    repo.git(&["tag", "v1.1.0", "topic"]);
    next(&repo, &[]).stdout("");
    next(&repo, &["--first-parent"]).stdout("");
}

#[test]
fn first_parent_counts_the_title_in_place_of_the_commits() {
    let repo = merged(&["feat!: draft", "junk"], TITLED);
    next(&repo, &[]).stdout("2.0.0\n");
    assert_eq!(bumping(&repo, &["--first-parent", "--strict"]), ["feat: add paging"]);
    repo.config("[version]\nfirst-parent = true");
    next(&repo, &[]).stdout("1.1.0\n");
}

#[test]
fn under_first_parent_an_untitled_merge_takes_the_default_bump() {
    let repo = merged(&["feat: a"], "Merge branch 'topic'");
    next(&repo, &["--first-parent", "--strict"]).stdout("");
    repo.config("[version]\ndefault-bump = 'patch'");
    next(&repo, &["--first-parent"]).stdout("1.0.1\n");
    assert_eq!(bumping(&repo, &[]), ["feat: a"]);
}

#[test]
fn a_commit_written_before_the_tag_and_merged_after_it_is_unreleased() {
    let repo = Repo::new();
    repo.commit("chore: start");
    branch(&repo, "topic");
    repo.commit("feat: a");
    switch(&repo, "main");
    repo.commit("fix: old");
    repo.tag("v1.0.0");
    merge(&repo, "topic", "Merge branch 'topic'");
    next(&repo, &[]).stdout("1.1.0\n");
    assert_eq!(bumping(&repo, &[]), ["feat: a"]);
}
