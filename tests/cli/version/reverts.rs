//! A commit and its revert in one range cancel.

use predicates::str::contains;

use super::{branch, bumping, decision, history, merge, next, released, revert, switch, touch};

#[test]
fn a_revert_cancels_its_commit_and_a_revert_of_the_revert_brings_it_back() {
    let repo = released("v1.0.0");
    let undo = revert(&repo, &touch(&repo, "a", "feat!: a"));
    next(&repo, &[]).stdout("");
    assert_eq!(decision(&repo, &[])["commits"][1]["reason"], format!("reverted by {:.7}", undo));
    let redo = revert(&repo, &undo);
    next(&repo, &[]).stdout("2.0.0\n");
    assert_eq!(bumping(&repo, &[]), ["feat!: a"]);
    revert(&repo, &redo);
    next(&repo, &[]).stdout("");
}

#[test]
fn the_revert_of_a_released_commit_is_a_patch_with_an_entry() {
    let repo = released("v1.0.0");
    let feature = touch(&repo, "a", "feat: a");
    repo.tag("v1.1.0");
    revert(&repo, &feature);
    next(&repo, &[]).stdout("1.1.1\n");
    assert_eq!(bumping(&repo, &[]), ["Revert \"feat: a\""]);
    repo.relx(&["changelog"]).success().stdout(contains("feat: a"));
}

#[test]
fn bringing_back_a_feature_whose_revert_was_released_is_a_feature() {
    let repo = released("v1.0.0");
    let undo = revert(&repo, &touch(&repo, "a", "feat: a"));
    repo.tag("v1.0.1");
    revert(&repo, &undo);
    next(&repo, &[]).stdout("1.1.0\n");
}

#[test]
fn a_conventional_revert_names_its_commits_in_a_footer() {
    let repo = released("v1.0.0");
    let (one, two) = (repo.commit("feat: a"), repo.commit("feat!: b"));
    repo.commit(&format!("revert: back out both\n\nRefs: {one:.7}, {two:.7}"));
    next(&repo, &[]).stdout("");
}

#[test]
fn a_revert_of_one_released_and_one_unreleased_commit_still_counts() {
    let repo = released("v1.0.0");
    let (old, new) = (repo.head(), repo.commit("feat!: b"));
    repo.commit(&format!("revert: back out both\n\nRefs: {old:.7}, {new:.7}"));
    next(&repo, &[]).stdout("1.0.1\n");
}

#[test]
fn a_revert_button_is_matched_by_the_pull_request() {
    let messages = ["feat: a (#5)", "feat: a (#6)", "Revert \"feat: a\" (#7)\n\nReverts acme/x#5"];
    let decision = decision(&history("v1.0.0", "", &messages), &[]);
    let bumps = [0, 1, 2].map(|at| decision["commits"][at]["bump"].as_str().unwrap());
    assert_eq!(bumps, ["none", "minor", "none"]);
}

#[test]
fn after_a_rebase_the_quoted_header_finds_the_commit() {
    let stale = format!("Revert \"feat!: a\"\n\nThis reverts commit {}.", "1".repeat(40));
    next(&history("v1.0.0", "", &["feat!: a", &stale]), &[]).stdout("");
}

#[test]
fn a_revert_of_a_released_commit_leaves_its_namesake_alone() {
    let repo = released("v1.0.0");
    let old = touch(&repo, "a", "feat: update");
    repo.tag("v1.1.0");
    touch(&repo, "b", "feat: update");
    revert(&repo, &old);
    next(&repo, &[]).stdout("1.2.0\n");
}

#[test]
fn a_revert_never_cancels_a_later_commit() {
    next(&history("v1.0.0", "", &["Revert \"feat: a\"", "feat: a"]), &[]).stdout("1.1.0\n");
}

#[test]
fn reverting_a_merge_cancels_all_that_it_brought() {
    let repo = released("v1.0.0");
    branch(&repo, "topic");
    touch(&repo, "a", "feat!: a");
    touch(&repo, "b", "feat: b");
    switch(&repo, "main");
    touch(&repo, "c", "fix: c");
    merge(&repo, "topic", "Merge branch 'topic'");
    repo.git(&["revert", "--no-edit", "--mainline", "1", "HEAD"]);
    assert_eq!(bumping(&repo, &[]), ["fix: c"]);
}

#[test]
fn a_reverted_commit_forces_no_version_and_fails_no_strict_run() {
    let repo = released("v1.0.0");
    revert(&repo, &touch(&repo, "a", "go big\n\nRelease-As: 3.0.0"));
    next(&repo, &["--strict"]).stdout("");
}
