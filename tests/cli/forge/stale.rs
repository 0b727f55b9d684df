//! A release pull request that was merged after the branch had moved on.

use predicates::str::contains;

use super::{assert_holds, assert_lacks, assert_once};
use crate::support::Run;
use crate::support::forge::{Access, Hosted, Kind, Merge, RELEASE_BRANCH};

fn revert(header: &str, commit: &str) -> String {
    format!("Revert \"{header}\"\n\nThis reverts commit {commit}.")
}

/// A pull request for 1.0.1, merged just after a breaking change, whose id comes along.
fn overtaken(kind: Kind, how: Merge) -> (Hosted, String) {
    let hosted = Hosted::new(kind);
    hosted.land("fix: a");
    hosted.propose().success();
    hosted.edit_on_branch("CHANGELOG.md", |text| text + "\nThanks, all!\n");
    let breaking = hosted.land("feat!: b");
    hosted.merge(1, how);
    (hosted, breaking)
}

#[test]
fn a_breaking_change_just_before_the_merge_gives_no_tag_and_a_corrected_pull_request() {
    for (kind, how) in [(Kind::Github, Merge::Squash), (Kind::Gitlab, Merge::Commit), (Kind::Gitea, Merge::Rebase)] {
        let (hosted, _) = overtaken(kind, how);
        let main = hosted.commit_of("main");
        for _ in 0..2 {
            hosted
                .publish()
                .code(2)
                .stderr(contains("is for 1.0.1"))
                .stderr(contains("lead to 2.0.0"))
                .stderr(contains("merge the corrected pull request: https://"));
        }
        assert_eq!([hosted.remote.git(&["tag"]), hosted.repo.git(&["tag"])], ["v1.0.0"; 2]);
        assert_eq!((hosted.commit_of("main"), hosted.forge.releases().len(), hosted.forge.pulls().len()), (main, 0, 2));
        assert_eq!(hosted.pull(2).title, "chore(release): 2.0.0");
        let changelog = hosted.file(RELEASE_BRANCH, "CHANGELOG.md");
        assert_lacks(&changelog, "1.0.1");
        ["- a (", "Thanks, all!", "# Changelog"].into_iter().for_each(|part| assert_once(&changelog, part));

        let merged = hosted.merge(2, how);
        hosted.publish().success();
        assert_eq!((hosted.commit_of("v2.0.0"), hosted.file("v2.0.0", "version.txt")), (merged, "2.0.0".to_owned()));
        assert_eq!(hosted.remote.git(&["tag"]), "v1.0.0\nv2.0.0");
    }
}

#[test]
fn a_token_that_cannot_correct_it_leaves_that_to_release_pr() {
    let (hosted, _) = overtaken(Kind::Gitlab, Merge::Squash);
    hosted.forge.state().access = Access::Job;
    hosted.publish().code(2).stderr(contains("nothing was tagged")).stderr(contains("CI_JOB_TOKEN"));
    hosted.forge.state().access = Access::Write;
    hosted.propose().success();
    assert_eq!(hosted.pull(2).title, "chore(release): 2.0.0");
}

#[test]
fn reverting_the_breaking_change_makes_it_fit_again() {
    let (hosted, breaking) = overtaken(Kind::Github, Merge::Squash);
    let reverted = hosted.land(&revert("feat!: b", &breaking));
    hosted.publish().success();
    assert_eq!(hosted.commit_of("v1.0.1"), reverted);
}

#[test]
fn another_fix_just_before_the_merge_still_fits() {
    let hosted = Hosted::new(Kind::Github);
    hosted.land("fix: a");
    hosted.propose().success();
    let missed = hosted.land("fix: b");
    let merged = hosted.merge(1, Merge::Squash);
    hosted.publish().success().stderr(contains("warning")).stderr(contains(&missed[..7]));
    assert_eq!(hosted.commit_of("v1.0.1"), merged);
}

#[test]
fn a_feature_that_was_reverted_before_the_merge_is_not_announced() {
    let hosted = Hosted::new(Kind::Github);
    let feature = hosted.land("feat: a");
    hosted.propose().success();
    hosted.land(&revert("feat: a", &feature));
    hosted.merge(1, Merge::Squash);
    hosted.publish().success().stderr(contains("nothing to release"));

    hosted.land("fix: b");
    hosted.propose().success();
    let changelog = hosted.file(RELEASE_BRANCH, "CHANGELOG.md");
    assert_holds(&changelog, "1.0.1");
    ["1.1.0", "- a (", "Features"].into_iter().for_each(|part| assert_lacks(&changelog, part));
    let merged = hosted.merge(2, Merge::Squash);
    hosted.publish().success();
    assert_eq!(hosted.commit_of("v1.0.1"), merged);
}

#[test]
fn a_higher_version_that_someone_chose_is_released() {
    for (flags, tag) in [(["--as", "3.0.0"], "v3.0.0"), (["--pre", "rc"], "v1.0.1-rc.1")] {
        let hosted = Hosted::new(Kind::Github);
        hosted.land("fix: a");
        hosted.relx(&["release-pr", flags[0], flags[1]]).success();
        let merged = hosted.merge(1, Merge::Squash);
        hosted.publish().success();
        assert_eq!(hosted.commit_of(tag), merged);
    }
}

#[test]
fn a_date_patch_keeps_the_day_on_which_it_was_proposed() {
    let hosted = Hosted::new(Kind::Github);
    hosted.config("[version]\npatch = 'date'");
    hosted.land("fix: a");
    hosted.propose().success();
    let (merged, version) = (hosted.merge(1, Merge::Squash), hosted.file("main", "version.txt"));
    assert_holds(&version, "1.0.20240115");
    let two_days_on = ("SOURCE_DATE_EPOCH", "1705492800");
    hosted.forge.command(&hosted.repo).args(["release", "--publish"]).envs([two_days_on]).run().success();
    assert_eq!(hosted.commit_of(&format!("v{version}")), merged);
}
