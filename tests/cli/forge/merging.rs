//! `relx release --publish` after the release pull request is merged.

use predicates::prelude::*;
use predicates::str::contains;

use super::{assert_holds, assert_lacks};
use crate::support::forge::{Fault, Hosted, Kind, Merge, When};
use crate::support::{Repo, git_has_reftable};

const IF_MERGED: [&str; 3] = ["release", "--publish", "--if-merged"];

fn proposed(kind: Kind) -> Hosted {
    let hosted = Hosted::new(kind);
    hosted.land("feat: a");
    hosted.propose().success();
    hosted
}

#[test]
fn a_merge_a_squash_and_a_rebase_are_each_tagged_with_no_second_commit() {
    for (kind, how) in
        Kind::ALL.into_iter().flat_map(|kind| [Merge::Commit, Merge::Squash, Merge::Rebase].map(|how| (kind, how)))
    {
        let hosted = proposed(kind);
        let merged = hosted.merge(1, how);
        hosted.publish().success().stderr(contains("warning").not());
        assert_eq!(
            [hosted.commit_of("v1.1.0"), hosted.commit_of("main"), hosted.repo.head()],
            [&*merged; 3],
            "{kind:?} {how:?}"
        );
        let [release] = &hosted.forge.releases()[..] else { panic!("{kind:?} {how:?}") };
        assert_holds(&release.notes, "- a (");
        assert_eq!(hosted.pull(1).labels, ["autorelease: tagged"]);
    }
}

#[test]
fn it_works_under_the_hooks_in_sha256_and_reftable_repositories() {
    for format in ["--object-format=sha256"].into_iter().chain(git_has_reftable().then_some("--ref-format=reftable")) {
        let hosted = Hosted::around(Repo::init(&[format]), Kind::Gitea, &[("version.txt", "1.0.0\n")], &["v1.0.0"]);
        hosted.relx(&["hooks", "install"]).success();
        hosted.land("fix: a");
        hosted.propose().success();
        hosted.edit_on_branch("CHANGELOG.md", |text| text + "\nThanks!\n");
        hosted.land("feat: b");
        hosted.propose().success();
        let merged = hosted.merge(1, Merge::Squash);
        hosted.relx(&IF_MERGED).success();
        assert_eq!(hosted.commit_of("v1.1.0"), merged);
        assert_holds(&hosted.forge.releases()[0].notes, "Thanks!");
    }
}

#[test]
fn a_workflow_that_runs_on_every_push_releases_only_what_was_merged() {
    let hosted = Hosted::new(Kind::Github);
    let workflow = || (hosted.relx(&IF_MERGED).success(), hosted.propose().success());
    for (number, change, tags) in [(1, "feat: a", "v1.0.0"), (2, "fix: b", "v1.0.0\nv1.1.0")] {
        hosted.land(change);
        workflow();
        assert_eq!(hosted.remote.git(&["tag"]), tags);
        hosted.merge(number, Merge::Squash);
        workflow();
    }
    assert_eq!(hosted.remote.git(&["tag"]), "v1.0.0\nv1.1.0\nv1.1.1");
    assert_eq!((hosted.forge.pulls().len(), hosted.forge.releases().len()), (2, 2));
}

#[test]
fn until_it_is_tagged_no_second_pull_request_is_opened() {
    let hosted = proposed(Kind::Gitea);
    hosted.merge(1, Merge::Squash);
    hosted.land("fix: b");
    hosted.propose().success().stdout("").stderr(contains("is merged; `relx release --publish` tags it"));
    let plan = hosted.relx(&["release", "--publish", "--dry-run"]).success();
    plan.stdout(contains("tag v1.1.0 at")).stdout(contains("commit `").not());
    assert_eq!((hosted.forge.pulls().len(), hosted.remote.git(&["tag"])), (1, "v1.0.0".to_owned()));
}

#[test]
fn commits_that_landed_after_it_go_into_the_next_release() {
    for kind in Kind::ALL {
        let hosted = proposed(kind);
        let merged = hosted.merge(1, Merge::Squash);
        let later = hosted.land("feat!: b");
        hosted.publish().success();
        assert_eq!((hosted.commit_of("v1.1.0"), hosted.commit_of("main")), (merged, later));
        hosted.propose().success();
        assert_eq!(hosted.pull(2).title, "chore(release): 2.0.0");
        assert_lacks(&hosted.pull(2).body, "- a (");
    }
}

#[test]
fn neither_title_nor_labels_nor_description_are_needed() {
    for later in [None, Some("fix: b")] {
        let hosted = proposed(Kind::Github);
        {
            let mut state = hosted.forge.state();
            let pull = state.pull(1);
            (pull.title, pull.body, pull.labels) =
                ("Ship it".to_owned(), String::new(), vec!["autorelease: tagged".to_owned()]);
        }
        let merged = hosted.merge(1, Merge::Squash);
        later.map(|message| hosted.land(message));
        hosted.relx(&IF_MERGED).success();
        assert_eq!(hosted.commit_of("v1.1.0"), merged);
    }
}

#[test]
fn a_version_that_was_bumped_by_hand_earlier_is_no_release_pull_request() {
    let hosted = Hosted::new(Kind::Github);
    hosted.repo.write("version.txt", "1.1.0\n");
    hosted.repo.write("CHANGELOG.md", "# Changelog\n\n## 1.1.0\n\n- By hand.\n");
    hosted.land("feat: a");
    let last = hosted.land("fix: b");
    hosted.publish().success();
    assert_eq!(hosted.commit_of("v1.1.0"), last);
}

#[test]
fn a_bump_by_hand_at_head_neither_picks_the_version_nor_skips_prepare() {
    for (written, config) in [("1.1.0", ""), ("5.0.0", ""), ("5.0.0", "changelog = false")] {
        let hosted = Hosted::with_files(Kind::Github, &[("version.txt", "1.0.0\n"), ("built", "")], &["v1.0.0"]);
        hosted.config(&format!("[release]\nprepare = ['echo yes > built']\n{config}"));
        hosted.repo.write("version.txt", written);
        hosted.repo.write("CHANGELOG.md", format!("# Changelog\n\n## {written}\n\n- By hand.\n"));
        hosted.land("feat: a");
        hosted.relx(&IF_MERGED).success();
        assert_eq!(hosted.remote.git(&["tag"]), "v1.0.0");
        if written == "1.1.0" {
            hosted.publish().success();
            assert_eq!(hosted.file("v1.1.0", "built"), "yes");
        }
    }
}

#[test]
fn a_first_release_and_projects_with_only_a_changelog_or_only_version_files_go_the_same_way() {
    for (files, tags, config, tag) in [
        (&[("version.txt", "0.3.0\n")][..], &[][..], "", "v0.3.0"),
        (&[], &["v1.0.0"], "", "v1.1.0"),
        (&[("version.txt", "1.0.0\n")], &["v1.0.0"], "[release]\nchangelog = false", "v1.1.0"),
    ] {
        let hosted = Hosted::with_files(Kind::Github, files, tags);
        hosted.config(config);
        hosted.land("feat: a");
        hosted.propose().success();
        let merged = hosted.merge(1, Merge::Commit);
        hosted.land("fix: b");
        hosted.relx(&IF_MERGED).success();
        assert_eq!(hosted.commit_of(tag), merged);
        assert_holds(&hosted.forge.releases()[0].notes, "- a (");
    }
}

#[test]
fn pre_releases_count_on_from_one_pull_request_to_the_next() {
    let hosted = Hosted::new(Kind::Github);
    hosted.repo.git(&["checkout", "--quiet", "-b", "beta"]);
    hosted.repo.git(&["push", "--quiet", "--set-upstream", "origin", "beta"]);
    for number in 1..=2 {
        hosted.land("feat: a");
        hosted.propose().success();
        let merged = hosted.merge(number, Merge::Squash);
        hosted.relx(&IF_MERGED).success();
        assert_eq!(hosted.commit_of(&format!("v1.1.0-beta.{number}")), merged);
    }
    assert_eq!(hosted.forge.releases().iter().map(|release| release.prerelease).collect::<Vec<_>>(), [true; 2]);
}

#[test]
fn a_failure_after_the_tag_is_finished_from_a_fresh_clone_label_and_all() {
    for kind in Kind::ALL {
        let hosted = proposed(kind);
        let merged = hosted.merge(1, Merge::Squash);
        hosted.forge.fail(When::Always("POST", "/releases"), Fault::Status(503));
        hosted.relx(&IF_MERGED).code(2);
        hosted.forge.recover();

        let fresh = hosted.remote.clone_as("fresh", &[]);
        fresh.config(&hosted.forge.config());
        hosted.forge.relx(&fresh, &IF_MERGED).success();
        assert_eq!((hosted.commit_of("main"), hosted.forge.releases().len()), (merged, 1));
        assert_eq!(hosted.pull(1).labels, ["autorelease: tagged"]);
    }
}

#[test]
fn merging_the_pull_request_confirms_a_major_release() {
    let hosted = Hosted::new(Kind::Gitea);
    hosted.config("[version]\nmajor = 'confirm'\n");
    hosted.land("feat!: a");
    hosted.publish().code(2).stderr(contains("2.0.0 is a major release that is not confirmed"));
    hosted.propose().success();
    let merged = hosted.merge(1, Merge::Squash);
    hosted.publish().success();
    assert_eq!(hosted.commit_of("v2.0.0"), merged);
}
