//! Release pull requests in a monorepo.

use predicates::str::contains;

use super::{assert_holds, assert_lacks, assert_once};
use crate::support::forge::{Hosted, Kind, Merge, RELEASE_BRANCH};

/// `app` needs `core`; `docs` is independent.
pub(super) fn monorepo(kind: Kind) -> Hosted {
    let files = [
        ("package.json", r#"{"private": true, "workspaces": ["core", "app"]}"#),
        ("core/package.json", r#"{"name": "core", "version": "1.0.0"}"#),
        ("app/package.json", r#"{"name": "app", "version": "1.0.0", "dependencies": {"core": "^1.0.0"}}"#),
        ("docs/version.txt", "1.0.0\n"),
    ];
    let hosted = Hosted::with_files(kind, &files, &["core-v1.0.0", "app-v1.0.0", "docs-v1.0.0"]);
    hosted.config(
        &["core", "app", "docs"].map(|name| format!("[[package]]\nname = '{name}'\npath = '{name}'\n")).concat(),
    );
    hosted
}

pub(super) fn change(hosted: &Hosted, package: &str, message: &str) {
    hosted.repo.write(&format!("{package}/source.txt"), message);
    hosted.land(message);
}

pub(super) fn tags_at(hosted: &Hosted, commit: &str) -> String {
    hosted.remote.git(&["tag", "--points-at", commit]).replace('\n', " ")
}

#[test]
fn one_pull_request_releases_a_package_and_its_dependants() {
    for kind in Kind::ALL {
        let hosted = monorepo(kind);
        change(&hosted, "core", "feat!: a");
        hosted.propose().success();
        let pull = hosted.pull(1);
        assert_eq!(pull.title, "chore(release): core-v2.0.0, app-v1.0.1");
        ["## [core 2.0.0]", "## [app 1.0.1]"].into_iter().for_each(|heading| assert_once(&pull.body, heading));
        assert_holds(&hosted.file(RELEASE_BRANCH, "app/package.json"), "^2.0.0");

        // A package that the pull request does not hold waits for the next one.
        change(&hosted, "docs", "feat: b");
        let merged = hosted.merge(1, Merge::Squash);
        hosted.publish().success();
        assert_eq!(
            (tags_at(&hosted, &merged), hosted.commit_of("main")),
            ("app-v1.0.1 core-v2.0.0".to_owned(), merged)
        );
        assert_eq!(hosted.forge.releases().len(), 2);
        hosted.propose().success();
        assert_eq!(hosted.pull(2).title, "chore(release): docs-v1.1.0");
    }
}

#[test]
fn one_stale_package_holds_back_all_and_the_correction_has_them_all() {
    let hosted = monorepo(Kind::Github);
    change(&hosted, "app", "fix: a");
    change(&hosted, "docs", "fix: b");
    hosted.propose().success();
    change(&hosted, "docs", "feat: c");
    change(&hosted, "app", "fix: d");
    let stale = hosted.merge(1, Merge::Commit);
    hosted.publish().code(2).stderr(contains("is for docs 1.0.1"));
    assert_eq!(tags_at(&hosted, &stale), "");

    let merged = hosted.merge(2, Merge::Commit);
    hosted.publish().success();
    assert_eq!(tags_at(&hosted, &merged), "app-v1.0.1 docs-v1.1.0");
    ["- a (", "- d (", "\n## "]
        .into_iter()
        .for_each(|part| assert_once(&hosted.file("main", "app/CHANGELOG.md"), part));
    assert_lacks(&hosted.file("main", "docs/CHANGELOG.md"), "1.0.1");
}

#[test]
fn each_named_package_has_a_pull_request_of_its_own() {
    let hosted = monorepo(Kind::Github);
    for package in ["app", "docs"] {
        change(&hosted, package, "fix: a");
        hosted.relx(&["release-pr", "--package", package]).success();
    }
    assert_eq!([hosted.pull(1).head, hosted.pull(2).head], ["relx/release/main--app", "relx/release/main--docs"]);
    let merged = hosted.merge(2, Merge::Squash);
    hosted.relx(&["release-pr", "--package", "app"]).success().stderr(contains("updated the release pull request"));
    hosted.publish().success();
    assert_eq!(tags_at(&hosted, &merged), "docs-v1.0.1");
}

#[test]
fn two_pull_requests_that_were_merged_in_a_row_are_both_tagged() {
    let hosted = monorepo(Kind::Github);
    for package in ["app", "docs"] {
        change(&hosted, package, "fix: a");
        hosted.relx(&["release-pr", "--package", package]).success();
    }
    hosted.merge(1, Merge::Squash);
    let merged = hosted.merge(2, Merge::Squash);
    hosted.publish().success();
    assert_eq!(tags_at(&hosted, &merged), "app-v1.0.1 docs-v1.0.1");
}
