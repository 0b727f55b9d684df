//! Release pull requests, which remove the files before there is a tag.

use predicates::prelude::*;
use predicates::str::contains;

use super::*;
use crate::support::forge::{Hosted, Kind, Merge};

fn hosted(kind: Kind, config: &str, tags: &[&str]) -> Hosted {
    let hosted = Hosted::with_files(kind, &WORKSPACE, tags);
    hosted.config(&format!("{config}{ALONE}{PACKAGES}"));
    hosted
}

const TAGS: [&str; 2] = ["core-v1.0.0", "app-v1.0.0"];

fn land(hosted: &Hosted, name: &str, front_matter: &str) {
    write(&hosted.repo, name, front_matter, &format!("Note {name}."));
    hosted.land(&format!("Work on {name}"));
}

fn tags_at(hosted: &Hosted, commit: &str) -> String {
    hosted.remote.git(&["tag", "--points-at", commit]).replace('\n', " ")
}

#[test]
fn however_it_is_merged_the_removed_files_make_the_release() {
    let ways = Kind::ALL.into_iter().zip([Merge::Commit, Merge::Squash, Merge::Rebase]);
    for ((kind, how), tags) in ways.zip([&TAGS[..], &[], &TAGS]) {
        let hosted = hosted(kind, "", tags);
        land(&hosted, "a", "core: major");
        hosted.propose().success();
        assert_holds(&hosted.pull(1).body, "- Note a.");
        assert_eq!(pending(&hosted.repo), ["a.md"]);
        let merged = hosted.merge(1, how);
        assert!(pending(&hosted.repo).is_empty());
        hosted.publish().success().stderr(contains("warning").not());
        assert_eq!(tags_at(&hosted, &merged), "app-v1.0.1 core-v2.0.0");
        hosted.relx(&["next"]).success().stdout("");
        hosted.relx(&["changelog", "core-v2.0.0"]).success().stdout(contains("- Note a."));
    }
}

#[test]
fn a_file_that_lands_after_the_last_refresh_waits_for_the_next_release() {
    let hosted = hosted(Kind::ALL[0], "", &TAGS);
    land(&hosted, "a", "core: minor");
    hosted.propose().success();
    land(&hosted, "late", "core: patch");
    let merged = hosted.merge(1, Merge::Squash);
    hosted.publish().success().stderr(contains("that its notes do not list:\n"));
    assert_eq!(tags_at(&hosted, &merged), "core-v1.1.0");
    hosted.propose().success();
    let body = hosted.pull(2).body;
    assert!(body.contains("1.1.1") && body.contains("- Note late.") && !body.contains("- Note a."), "{body}");
}

#[test]
fn a_larger_late_file_leads_to_a_pull_request_with_both_notes() {
    let hosted = hosted(Kind::ALL[0], "", &TAGS);
    land(&hosted, "a", "core: patch");
    hosted.propose().success();
    land(&hosted, "late", "core: minor");
    hosted.merge(1, Merge::Squash);
    hosted.propose().success();
    let merged = hosted.merge(2, Merge::Squash);
    hosted.publish().success();
    assert_eq!(tags_at(&hosted, &merged), "core-v1.1.0");
    let changelog = hosted.repo.read("packages/core/CHANGELOG.md");
    assert_eq!(
        ["- Note a.", "- Note late.", "1.0.1"].map(|it| changelog.matches(it).count()),
        [1, 1, 0],
        "{changelog}"
    );
}

#[test]
fn separate_pull_requests_share_a_file() {
    let hosted = hosted(Kind::ALL[0], "[release]\nseparate-pull-requests = true\n", &TAGS);
    land(&hosted, "a", "core: minor\napp: patch");
    hosted.propose().success();
    let first = hosted.merge(1, Merge::Squash);
    hosted.publish().success();
    hosted.propose().success();
    let second = hosted.merge(2, Merge::Commit);
    hosted.publish().success();
    assert_eq!([tags_at(&hosted, &first), tags_at(&hosted, &second)], ["core-v1.1.0", "app-v1.0.1"]);
    assert!(pending(&hosted.repo).is_empty());
    assert_holds(&hosted.repo.read("packages/app/CHANGELOG.md"), "- Note a.");
}

#[test]
fn a_dependant_that_left_its_range_is_tagged_under_commits_too() {
    let hosted = hosted(Kind::ALL[0], "", &TAGS);
    hosted.config(&format!("[version]\ndependants = 'out-of-range'\n{PACKAGES}"));
    hosted.repo.write("packages/core/index.js", "");
    hosted.land("feat!: a");
    hosted.propose().success();
    let merged = hosted.merge(1, Merge::Squash);
    hosted.publish().success();
    assert_eq!(tags_at(&hosted, &merged), "app-v1.0.1 core-v2.0.0");
}

#[test]
fn a_version_that_was_chosen_higher_is_tagged() {
    let hosted = hosted(Kind::ALL[0], "", &TAGS);
    land(&hosted, "a", "core: patch");
    hosted.relx(&["release-pr", "--package", "core", "--as", "1.5.0"]).success();
    let merged = hosted.merge(1, Merge::Squash);
    hosted.publish().success().stderr(contains("warning").not());
    assert_eq!(tags_at(&hosted, &merged), "core-v1.5.0");
}
