//! `relx lint --range`.

use predicates::prelude::*;
use predicates::str::contains;

use super::{report, rules_in};
use crate::support::{Repo, Run};

#[test]
fn each_commit_of_the_range_is_checked_and_named() {
    let repo = Repo::new();
    let base = repo.commit("junk before");
    let bad = repo.commit("feta: a");
    repo.commit("fix: b");
    let merge = repo.commit("Merge branch 'a'");
    let range = format!("{base}..");
    repo.relx(&["lint", "--range", &range])
        .code(1)
        .stdout(contains(format!("--> {}:1:1", &bad[..7])))
        .stderr(contains(format!("skipped {} (a merge)", &merge[..7])))
        .stderr(contains("checked 3 commits: 1 error, 0 warnings, 1 skipped"))
        .stdout(contains("junk before").not());
    let report = report(&repo, &["--range", &range]);
    assert_eq!([&report["messages"][0]["commit"], &report["messages"][1]["commit"]], [&merge, &bad]);
}

#[test]
fn one_revision_is_its_history_and_three_dots_are_both_sides() {
    let repo = Repo::new();
    repo.commit("fix: shared");
    repo.git(&["branch", "side"]);
    repo.commit("fix: on main");
    repo.git(&["switch", "side"]);
    repo.commit("fix: on the side");
    for (range, count) in [("main", 2), ("main..side", 1), ("..main", 1), ("main...side", 2)] {
        assert_eq!(report(&repo, &["--range", range])["checked"], count, "{range}");
    }
}

#[test]
fn an_empty_range_says_so_and_a_wrong_one_is_no_pass() {
    let repo = Repo::new();
    repo.commit("fix: a");
    repo.relx(&["lint", "--range", "HEAD..HEAD"]).success().stderr(contains("0 commits"));
    repo.relx(&["lint", "--range", "nowhere..HEAD"]).code(2).stderr(contains("nowhere"));
    repo.relx(&["lint", "--range", ""]).code(2).stderr(contains("A..B"));
}

#[test]
fn a_shallow_clone_that_hides_commits_gives_the_fetch_command() {
    let repo = Repo::new();
    let base = repo.commit("fix: a");
    repo.commit("junk");
    repo.commit("fix: b");
    let clone = repo.clone_as("shallow", &["--depth=1"]);
    for range in [&format!("{base}..HEAD"), "HEAD~2..HEAD", "HEAD"] {
        clone.relx(&["lint", "--range", range]).code(2).stderr(contains("git fetch"));
    }
    clone.relx(&["lint"]).success();
}

#[test]
fn a_fixup_passes_as_a_message_warns_as_the_last_commit_and_fails_a_range_or_a_title() {
    let repo = Repo::new();
    for header in ["fixup! fix: a", "squash! junk", "amend! fix: a"] {
        repo.commit(header);
        repo.relx(&["lint", "-m", header]).success();
        assert_eq!(rules_in(&report(&repo, &[])), ["(autosquash)"]);
        assert_eq!(rules_in(&report(&repo, &["--pr-title", header])), ["autosquash"]);
    }
    assert_eq!(rules_in(&report(&repo, &["--range", "HEAD"])), ["autosquash"; 3]);
}

#[test]
fn commits_reachable_from_since_are_not_checked() {
    let repo = Repo::new();
    repo.commit("junk");
    repo.config("lint.since = 'v2.0.0'");
    repo.relx(&["lint", "--range", "HEAD"]).code(2).stderr(contains("`since`")).stderr(contains("v2.0.0"));
    repo.tag("v2.0.0");
    repo.relx(&["lint"]).success().stderr(contains("1 commit skipped because of `since`"));
    repo.commit("feta: a");
    assert_eq!(rules_in(&report(&repo, &["--range", "HEAD"])), ["type-enum"]);
}

#[test]
fn a_commit_that_the_config_corrects_is_checked_as_corrected() {
    let repo = Repo::new();
    let id = repo.commit("junk");
    repo.config(&format!("[[override]]\ncommit = '{}'\nmessage = 'fix: a'", &id[..7]));
    repo.relx(&["lint", "--range", "HEAD"]).success();
}

#[test]
fn a_sha256_repository_is_checked_like_any_other() {
    let repo = Repo::init(&["--object-format=sha256"]);
    repo.commit("fix: a");
    let id = repo.commit("feta: b");
    assert_eq!(report(&repo, &["--range", "HEAD~1..HEAD"])["messages"][0]["commit"], id);
}

#[test]
fn many_commits_that_are_skipped_for_one_reason_take_one_line() {
    let repo = Repo::new();
    let version = repo.commit("1.2.3");
    let merges: Vec<String> = (0..5).map(|number| repo.commit(&format!("Merge branch 'b{number}'"))).collect();
    let expected = format!(
        "skipped {} (a merge), and 4 more for that reason\n\
         skipped {} (a bare version): 1.2.3\n\
         checked 6 commits: 0 errors, 0 warnings, 6 skipped\n",
        &merges[4][..7],
        &version[..7]
    );
    assert_eq!(repo.relx(&["lint", "--range", "HEAD"]).success().stderr, expected);
}

#[test]
fn a_commit_that_is_only_passed_on_the_way_is_not_reported() {
    let repo = Repo::new();
    let commit_in = |year: u32, message: &str| {
        let date = format!("{year}-01-01T00:00:00Z");
        let commit = ["commit", "--quiet", "--allow-empty", "--message", message];
        repo.command("git").args(commit).env("GIT_COMMITTER_DATE", date).run().success();
    };
    commit_in(2020, "junk that the base reaches");
    repo.git(&["branch", "side"]);
    commit_in(1999, "fix: under a wrong clock");
    commit_in(2021, "junk that is counted past");
    repo.git(&["switch", "side"]);
    commit_in(2022, "fix: on the side");
    repo.relx(&["lint", "--range", "main~1..side"])
        .success()
        .stderr(contains("checked 1 commit:"))
        .stdout(contains("junk").not());
}

#[test]
fn a_range_from_all_zeros_is_the_commits_of_the_new_branch() {
    let repo = Repo::new();
    let zeros = "0".repeat(40);
    let checked = |tip: &str| report(&repo, &["--range", &format!("{zeros}..{tip}")])["checked"].clone();
    repo.commit("old junk");
    repo.commit("feat: a");
    assert_eq!(checked("main"), 2);
    repo.git(&["switch", "--quiet", "--create", "topic"]);
    assert_eq!(checked("topic"), 0);
    let tip = repo.commit("fix: b");
    repo.git(&["update-ref", "refs/remotes/origin/topic", "HEAD"]);
    assert_eq!(checked(&tip), 1);
    // As pre-receive sees it: no ref has the commit yet.
    repo.git(&["switch", "--quiet", "--detach"]);
    assert_eq!(checked(&repo.commit("fix: c")), 1);
    assert_eq!(report(&repo, &["--range", &format!("{tip}..{zeros}")])["checked"], 0);
}
