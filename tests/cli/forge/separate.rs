//! `separate-pull-requests`: one release pull request for each package or group.

use predicates::str::contains;
use serde_json::{Value, json};

use super::packages::{change, monorepo, tags_at};
use super::{assert_holds, assert_lacks};
use crate::support::forge::{Hosted, Kind, Merge};

const SEPARATE: &str = "[release]\nseparate-pull-requests = true\n";

/// `more` goes into the tables of `core` and `app`.
fn configure(hosted: &Hosted, release: &str, more: &str) {
    let table = |name, more| format!("[[package]]\nname = '{name}'\npath = '{name}'\n{more}\n");
    hosted.config(&[release.to_owned(), table("core", more), table("app", more), table("docs", "")].concat());
}

fn separate(kind: Kind) -> Hosted {
    let hosted = monorepo(kind);
    configure(&hosted, SEPARATE, "");
    hosted
}

/// Runs `release-pr`, and gives each pull request as `state`, `number` and the end of its branch.
#[track_caller]
fn propose(hosted: &Hosted, flags: &[&str]) -> Vec<String> {
    let report = hosted.relx(&[&["release-pr", "--format", "json"], flags].concat()).success().json();
    let text = |value: &Value| value.as_str().unwrap().trim_start_matches("relx/release/").to_owned();
    let pulls = report["pull_requests"].as_array().unwrap().iter();
    pulls.map(|pull| format!("{} {} {}", text(&pull["state"]), pull["number"], text(&pull["branch"]))).collect()
}

#[test]
fn they_are_merged_in_any_order_and_a_dependant_follows() {
    for (kind, how) in Kind::ALL.into_iter().zip([Merge::Commit, Merge::Squash, Merge::Rebase]) {
        let hosted = separate(kind);
        change(&hosted, "core", "feat!: a");
        change(&hosted, "docs", "fix: b");
        assert_eq!(propose(&hosted, &[]), ["opened 1 main--core", "opened 2 main--docs"]);
        assert_lacks(&hosted.pull(1).body, "docs");

        let merged = hosted.merge(2, how);
        hosted.publish().success();
        assert_eq!(tags_at(&hosted, &merged), "docs-v1.0.1");
        assert_eq!(propose(&hosted, &[]), ["updated 1 main--core"]);

        let merged = hosted.merge(1, how);
        assert_eq!(propose(&hosted, &[]), ["merged null main--core"]);
        hosted.publish().success();
        assert_eq!(tags_at(&hosted, &merged), "core-v2.0.0");
        assert_eq!(propose(&hosted, &[]), ["opened 3 main--app"]);
        assert_holds(&hosted.pull(3).body, "- update core from 1.0.0 to 2.0.0");

        let merged = hosted.merge(3, how);
        hosted.publish().success();
        assert_eq!(tags_at(&hosted, &merged), "app-v1.0.1");
        assert_eq!(propose(&hosted, &[]), [""; 0]);
    }
}

#[test]
fn several_merged_ones_are_each_tagged_at_their_own_commit() {
    for (kind, more) in Kind::ALL.into_iter().zip(["", "", "changelog = false\n"]) {
        let hosted = monorepo(kind);
        configure(&hosted, &format!("{SEPARATE}{more}"), "");
        change(&hosted, "app", "fix: a");
        change(&hosted, "docs", "fix: b");
        hosted.propose().success();
        let docs = hosted.merge(2, Merge::Squash);
        change(&hosted, "docs", "feat: after its merge");
        let app = hosted.merge(1, Merge::Commit);
        hosted.relx(&["release", "--if-merged", "--dry-run"]).success().stderr(contains("1 more merged pull request"));
        hosted.publish().success().stdout("docs-v1.0.1\napp-v1.0.1\n");
        assert_eq!([tags_at(&hosted, &docs), tags_at(&hosted, &app)], ["docs-v1.0.1", "app-v1.0.1"]);
        assert_eq!(hosted.forge.releases().len(), 2);
        assert!([1, 2].iter().all(|&number| hosted.pull(number).labels == ["autorelease: tagged"]));
        assert_eq!(propose(&hosted, &[]), ["opened 3 main--docs"]);
    }
}

#[test]
fn an_outdated_one_is_corrected_alone_and_holds_back_later_merges() {
    let hosted = separate(Kind::Gitlab);
    change(&hosted, "app", "fix: a");
    change(&hosted, "docs", "fix: b");
    hosted.propose().success();
    change(&hosted, "docs", "feat: c");
    hosted.merge(2, Merge::Squash);
    let app = hosted.merge(1, Merge::Squash);
    hosted.publish().code(2).stderr(contains("merge_requests/3"));
    assert_eq!(hosted.pull(3).title, "chore(release): docs-v1.1.0");
    let docs = hosted.merge(3, Merge::Squash);
    hosted.publish().success();
    assert_eq!([tags_at(&hosted, &app), tags_at(&hosted, &docs)], ["app-v1.0.1", "docs-v1.1.0"]);
}

#[test]
fn changing_the_setting_replaces_the_open_ones_and_one_that_is_not_due_is_closed() {
    for kind in Kind::ALL {
        let hosted = monorepo(kind);
        change(&hosted, "app", "fix: a");
        change(&hosted, "docs", "fix: b");
        let undone = hosted.repo.head();
        assert_eq!(propose(&hosted, &[]), ["opened 1 main"]);
        configure(&hosted, SEPARATE, "");
        assert_eq!(propose(&hosted, &[]), ["opened 2 main--app", "opened 3 main--docs", "closed 1 main"]);
        assert_eq!(propose(&hosted, &["--package", "docs"]), ["unchanged 3 main--docs"]);

        change(&hosted, "docs", &format!("Revert \"fix: b\"\n\nThis reverts commit {undone}."));
        assert_eq!(propose(&hosted, &[]), ["updated 2 main--app", "closed 3 main--docs"]);
        configure(&hosted, "", "");
        assert_eq!(propose(&hosted, &[]), ["opened 4 main", "closed 2 main--app"]);
        assert_eq!(propose(&hosted, &["--package", "app"]), ["opened 5 main--app"]);
        assert_eq!(propose(&hosted, &[]), ["unchanged 4 main"]);
    }
}

#[test]
fn one_that_was_merged_before_the_setting_changed_is_released_whole() {
    let hosted = monorepo(Kind::Github);
    change(&hosted, "core", "feat!: a");
    hosted.propose().success();
    let merged = hosted.merge(1, Merge::Squash);
    configure(&hosted, SEPARATE, "");
    hosted.publish().success();
    assert_eq!(tags_at(&hosted, &merged), "app-v1.0.1 core-v2.0.0");
}

#[test]
fn a_group_shares_one_and_a_dry_run_shows_them_all() {
    let hosted = monorepo(Kind::Github);
    configure(&hosted, SEPARATE, "group = 'main'");
    change(&hosted, "core", "feat: a");
    change(&hosted, "docs", "fix: b");
    let plan = hosted.relx(&["release-pr", "--dry-run"]).success().stdout;
    ["push relx/release/main--main\n", "push relx/release/main--docs\n"].iter().for_each(|it| assert_holds(&plan, it));
    let report = hosted.relx(&["release-pr", "--format", "json"]).success().json();
    assert_eq!(report["pull_request"], Value::Null);
    assert_eq!(report["pull_requests"][0]["packages"], json!(["core", "app"]));
    assert_eq!(report["releases"].as_array().unwrap().len(), 3);

    configure(&hosted, SEPARATE, "group = 'docs'");
    hosted.propose().code(2).stderr(contains("the group `docs` and the package `docs` would have the same branch"));
}
