//! What people add to a release pull request outlasts its refreshes.

use predicates::prelude::*;
use predicates::str::contains;

use super::{assert_holds, assert_lacks, assert_once};
use crate::support::forge::{Hosted, Kind, Merge, RELEASE_BRANCH};

fn proposed(kind: Kind) -> Hosted {
    let hosted = Hosted::new(kind);
    hosted.land("fix: tpyo");
    hosted.propose().success();
    hosted
}

#[test]
fn edits_to_the_description_survive_every_refresh() {
    for kind in Kind::ALL {
        let hosted = proposed(kind);
        let body = hosted.pull(1).body.replacen("\n### ", "\nUpgrade soon.\n\n### ", 1).replace("- tpyo", "- typo");
        // A browser sends CRLF.
        hosted.forge.state().pull(1).body =
            format!("Hold until Friday.\n\n{body}\n\nThanks, all!").replace('\n', "\r\n");
        for change in ["feat: b", "fix: c"] {
            hosted.land(change);
            hosted.propose().success();
        }
        let body = hosted.pull(1).body;
        let places = ["Hold until Friday.", "1.1.0](", "Upgrade soon.", "- b (", "- c (", "- typo (", "Thanks, all!"]
            .map(|part| {
                assert_once(&body, part);
                body.find(part)
            });
        assert!(places.is_sorted(), "{body}");
        assert_lacks(&body, "tpyo");
        assert_lacks(&body, "1.0.1");
        hosted.propose().success().stderr(contains("up to date"));
    }
}

#[test]
fn a_description_that_was_replaced_whole_is_kept_beside_the_notes() {
    let hosted = proposed(Kind::Github);
    hosted.forge.state().pull(1).body = "All my own words.".to_owned();
    for change in ["feat: b", "fix: c"] {
        hosted.land(change);
        hosted.propose().success();
    }
    ["All my own words.", "- tpyo (", "- b (", "- c ("]
        .into_iter()
        .for_each(|part| assert_once(&hosted.pull(1).body, part));
}

#[test]
fn a_title_that_holds_the_merge_request_back_keeps_its_prefix() {
    let hosted = proposed(Kind::Gitlab);
    hosted.forge.state().pull(1).title.insert_str(0, "Draft: ");
    hosted.land("feat: b");
    hosted.propose().success();
    assert_eq!(hosted.pull(1).title, "Draft: chore(release): 1.1.0");
}

#[test]
fn commits_on_the_branch_survive_and_the_edited_changelog_becomes_the_notes() {
    for (kind, how) in [(Kind::Github, Merge::Rebase), (Kind::Gitlab, Merge::Commit), (Kind::Gitea, Merge::Rebase)] {
        let hosted = proposed(kind);
        hosted.edit_on_branch("CHANGELOG.md", |text| {
            text.replacen("\n### ", "\nUpgrade soon.\n\n### ", 1).replace("- tpyo", "- typo")
        });
        hosted.edit_on_branch("UPGRADING.md", |_| "Steps.\n".to_owned());
        let edited = hosted.commit_of(RELEASE_BRANCH);
        hosted.propose().success();
        assert_eq!(hosted.commit_of(RELEASE_BRANCH), edited);
        for change in ["feat: b", "fix: c"] {
            hosted.land(change);
            hosted.propose().success();
        }
        let log = hosted.remote.git(&["log", "--format=%s", &format!("main..{RELEASE_BRANCH}")]);
        assert_eq!(log, "docs: edit UPGRADING.md\ndocs: edit CHANGELOG.md\nchore(release): 1.1.0");

        let merged = hosted.merge(1, how);
        hosted.publish().success();
        assert_eq!(hosted.commit_of("v1.1.0"), merged, "{kind:?}");
        for text in [&hosted.pull(1).body, &hosted.file("v1.1.0", "CHANGELOG.md"), &hosted.forge.releases()[0].notes] {
            ["Upgrade soon.", "- typo (", "- b (", "- c ("].into_iter().for_each(|part| assert_once(text, part));
            assert_lacks(text, "tpyo");
        }
    }
}

#[test]
fn lines_that_were_amended_into_the_release_commit_survive_too() {
    let hosted = proposed(Kind::Github);
    let clone = hosted.remote.clone_as("amender", &["--branch", RELEASE_BRANCH]);
    clone.write("CHANGELOG.md", clone.read("CHANGELOG.md") + "\nThanks!\n");
    clone.git(&["commit", "--quiet", "--all", "--amend", "--no-edit"]);
    clone.git(&["push", "--quiet", "--force"]);
    // The first run has nothing new to push, and must not forget whose line that is.
    hosted.propose().success();
    for change in ["feat: b", "fix: c"] {
        hosted.land(change);
        hosted.propose().success();
    }
    let changelog = hosted.file(RELEASE_BRANCH, "CHANGELOG.md");
    ["Thanks!", "- tpyo (", "- c (", "\n## "].into_iter().for_each(|part| assert_once(&changelog, part));
}

#[test]
fn a_branch_that_was_brought_up_to_date_by_a_merge_is_rebuilt_only_when_it_must_be() {
    let hosted = proposed(Kind::Github);
    hosted.edit_on_branch("CHANGELOG.md", |text| text + "\nThanks!\n");
    hosted.repo.write("README.md", "Read me.\n");
    hosted.land("docs: b");
    let clone = hosted.remote.clone_as("updater", &["--branch", RELEASE_BRANCH]);
    clone.git(&["merge", "--quiet", "--no-edit", "origin/main"]);
    clone.git(&["push", "--quiet"]);
    hosted.propose().success();
    assert_eq!(hosted.commit_of(RELEASE_BRANCH), clone.head());

    hosted.land("fix: c");
    hosted.propose().success();
    assert_holds(&hosted.file(RELEASE_BRANCH, "CHANGELOG.md"), "Thanks!");
}

#[test]
fn a_commit_that_no_longer_applies_stops_the_refresh_and_is_not_lost() {
    let hosted = proposed(Kind::Github);
    hosted.edit_on_branch("README.md", |_| "Theirs.\n".to_owned());
    let (tip, pull) = (hosted.commit_of(RELEASE_BRANCH), hosted.pull(1));
    hosted.repo.write("README.md", "Ours.\n");
    hosted.land("feat: b");
    hosted.propose().code(2).stderr(contains(&tip[..7])).stderr(contains("README.md"));
    assert_eq!((hosted.commit_of(RELEASE_BRANCH), hosted.pull(1)), (tip, pull));
}

#[test]
fn a_commit_that_is_pushed_during_a_refresh_is_not_overwritten() {
    let hosted = proposed(Kind::Github);
    let (remote, main) = (hosted.remote.root.display(), hosted.land("feat: b"));
    hosted.config(&format!(
        "[release]\nprepare = ['git --git-dir={remote} update-ref refs/heads/{RELEASE_BRANCH} {main}']"
    ));
    hosted
        .propose()
        .code(2)
        .stderr(contains("stale info"))
        .stderr(contains("run the command again"))
        .stderr(contains("git pull").not());
    assert_eq!(hosted.commit_of(RELEASE_BRANCH), main);
}
