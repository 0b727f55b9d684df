//! Which branches release, under which label and channel, and how the branch is found.

use predicates::prelude::*;
use predicates::str::contains;

use super::{branch, decision, history, next};
use crate::support::{RELX, Repo, Run};

fn with_a_fix(config: &str) -> Repo {
    history("v1.2.0", config, &["fix: a"])
}

/// The version, the channel, and whether `release` would go ahead.
#[track_caller]
fn assert_on(repo: &Repo, name: &str, version: &str, channel: Option<&str>, releases: bool) {
    let decision = decision(repo, &["--branch", name]);
    let found = (decision["next"].as_str(), decision["channel"].as_str(), decision["refusal"].is_null());
    assert_eq!(found, (Some(version), channel, releases), "on {name}");
}

#[test]
fn the_default_branches_release_as_their_names_say() {
    let repo = with_a_fix("");
    for name in ["main", "master", "trunk"] {
        assert_on(&repo, name, "1.2.1", None, true);
    }
    for (name, label) in [("alpha", "alpha"), ("beta", "beta"), ("next", "rc"), ("next-2", "rc"), ("next-2.1", "rc")] {
        assert_on(&repo, name, &format!("1.2.1-{label}.1"), Some(name), true);
    }
    for name in ["1.x", "1.x.x", "1.y.z", "release-1", "release/1.x"] {
        assert_on(&repo, name, "1.2.1", Some("release-1.x"), true);
    }
    for name in ["1.2.x", "1.2.z", "release-1.2", "release/1.2", "release-1.2.z"] {
        assert_on(&repo, name, "1.2.1", Some("release-1.2.x"), true);
    }
    for name in ["topic", "1.2", "release-1.2.0", "next-gen", "x.1", "test-a"] {
        assert_on(&repo, name, "1.2.1", None, false);
    }
}

#[test]
fn the_remotes_default_branch_releases() {
    let repo = with_a_fix("");
    branch(&repo, "develop");
    assert_eq!(decision(&repo, &[])["refusal"], "`develop` is not a release branch");
    next(&repo, &[]).stdout("1.2.1\n").stderr(contains("warning").not());
    assert_on(&repo.clone_as("clone", &[]), "develop", "1.2.1", None, true);
}

#[test]
fn a_one_off_release_is_labelled_with_its_branch_made_valid() {
    let repo = history("v1.2.0", "[[branch]]\nname = 'test-*'\nprerelease = '{branch}'", &["feat: a"]);
    assert_on(&repo, "test-cool-feature", "1.3.0-test-cool-feature.1", Some("test-cool-feature"), true);
    assert_on(&repo, "test-a/b_c.007", "1.3.0-test-a-b-c.7.1", Some("test-a-b-c.7"), true);
    assert_on(&repo, "main", "1.3.0", None, true);
}

#[test]
fn the_first_configured_match_wins_over_later_ones_and_the_defaults() {
    let repo = with_a_fix(
        "[[branch]]\nname = 'next'\nchannel = 'edge'
         [[branch]]\nname = 'ne*'\nprerelease = 'dev'\nchannel = 'try-{branch}'
         [[branch]]\nname = 'old'\nrange = '1.x'\nchannel = 'legacy'
         [[branch]]\nname = '0.x'\nchannel = 'ancient'
         [[branch]]\nname = 'release-*'
         [[branch]]\nname = 'main'\nprerelease = 'nightly'",
    );
    assert_on(&repo, "next", "1.2.1", Some("edge"), true);
    assert_on(&repo, "new", "1.2.1-dev.1", Some("try-new"), true);
    assert_on(&repo, "old", "1.2.1", Some("legacy"), true);
    assert_on(&repo, "0.x", "1.2.1", Some("ancient"), false);
    assert_on(&repo, "release-2024", "1.2.1", None, true);
    assert_on(&repo, "main", "1.2.1-nightly.1", Some("nightly"), true);
}

#[test]
fn on_a_detached_head_the_flag_and_then_ci_name_the_branch() {
    let repo = with_a_fix("");
    let in_ci = |flags: &[&str]| {
        let variables = [("GITLAB_CI", "true"), ("CI_COMMIT_BRANCH", "beta")];
        repo.command(RELX).arg("next").args(flags).envs(variables).run().success()
    };
    in_ci(&[]).stdout("1.2.1\n");
    repo.git(&["switch", "--quiet", "--detach"]);
    in_ci(&[]).stdout("1.2.1-beta.1\n");
    in_ci(&["--branch", "refs/heads/alpha"]).stdout("1.2.1-alpha.1\n");
    next(&repo, &[]).stdout("1.2.1\n");
    assert!(decision(&repo, &[])["refusal"].as_str().unwrap().contains("detached"));
}

#[test]
fn a_pull_request_from_a_branch_called_main_is_not_a_release() {
    let repo = with_a_fix("");
    repo.git(&["switch", "--quiet", "--detach"]);
    let variables = [("GITHUB_ACTIONS", "true"), ("GITHUB_EVENT_NAME", "pull_request"), ("GITHUB_HEAD_REF", "main")];
    let json = repo.command(RELX).args(["next", "--format", "json"]).envs(variables).run().success().json();
    assert_eq!(json["releases"][0]["next"], "1.2.1");
    assert!(json["releases"][0]["refusal"].as_str().unwrap().contains("pull request"));
}

#[test]
fn a_detached_head_says_that_it_has_no_branch_and_takes_the_remotes_name_for_one() {
    let repo = Repo::new();
    repo.commit("feat: a");
    repo.git(&["remote", "add", "origin", "../elsewhere"]);
    repo.git(&["switch", "--quiet", "--detach"]);
    repo.relx(&["next"]).success().stdout("0.1.0\n").stderr(contains("HEAD is detached"));
    for name in ["origin/beta", "refs/remotes/origin/beta", "refs/heads/beta"] {
        repo.relx(&["next", "--branch", name]).success().stdout("0.1.0-beta.1\n").stderr(contains("detached").not());
    }
    repo.relx(&["next", "--branch", "other/beta"]).success().stdout("0.1.0\n");
}
