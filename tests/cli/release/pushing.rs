//! `--push`: one atomic push, and a rollback if it is refused.

use predicates::prelude::*;
use predicates::str::contains;

use super::{assert_released_once, pushed, refs, snapshot, subjects};
use crate::support::Repo;

#[track_caller]
fn is_refused(repo: &Repo, remote: &Repo, words: &[&str]) {
    let before = (snapshot(repo), refs(remote));
    words.iter().fold(repo.relx(&["release", "--push"]).code(2), |outcome, words| outcome.stderr(contains(*words)));
    assert_eq!((snapshot(repo), refs(remote)), before);
}

#[test]
fn the_branch_and_the_tag_go_in_one_push_and_no_other_tag_does() {
    let (repo, remote) = pushed("");
    repo.tag("private");
    repo.git(&["config", "push.followTags", "true"]);
    remote.script("hooks/pre-receive", r#"cut -d ' ' -f 3 | sort | xargs >> "$HOME/pushes""#);
    repo.relx(&["release", "--push"]).success().stderr(contains("pushed main, v1.3.0 to origin"));
    assert_released_once(&remote);
    assert_eq!(super::logged(&repo, "pushes"), "refs/heads/main refs/tags/v1.3.0\n");
    assert_eq!(repo.git(&["rev-parse", "origin/main"]), repo.head());
}

#[test]
fn a_dry_run_names_the_push_and_sends_nothing() {
    let (repo, remote) = pushed("");
    let before = refs(&remote);
    repo.relx(&["release", "--push", "--dry-run"]).success().stdout(contains("push main, v1.3.0 to origin"));
    assert_eq!(refs(&remote), before);
}

#[test]
fn another_clone_has_pushed_first() {
    let (repo, remote) = pushed("");
    let other = remote.clone_as("other", &[]);
    other.commit("fix: get in first");
    other.git(&["push", "--quiet"]);
    is_refused(&repo, &remote, &["behind origin/main", "git pull --rebase"]);
    repo.git(&["pull", "--quiet", "--rebase"]);
    repo.relx(&["release", "--push"]).success();
    assert_released_once(&remote);
}

#[test]
fn another_clone_pushes_while_the_release_is_being_made() {
    let (repo, remote) = pushed("[release]\nprepare = ['git -C ../other push --quiet']\n");
    let theirs = remote.clone_as("other", &[]).commit("fix: get in first");
    let before = snapshot(&repo);
    repo.relx(&["release", "--push"])
        .code(2)
        .stderr(contains("someone else pushed first"))
        .stderr(contains("rolled back"));
    assert_eq!(snapshot(&repo), before);
    assert_eq!([remote.head(), remote.git(&["tag"])], [theirs, "v1.2.0".to_owned()]);
}

#[test]
fn the_remote_refuses_the_branch_but_would_take_the_tag() {
    let (repo, remote) = pushed("");
    remote.script("hooks/update", "case $1 in refs/heads/*) echo main is protected; exit 1; esac");
    is_refused(&repo, &remote, &["refused the push of main", "main is protected", "relx release-pr", "rolled back"]);
}

#[test]
fn the_users_pre_push_hook_refuses() {
    let (repo, remote) = pushed("");
    repo.script(".git/hooks/pre-push", "echo the tests fail; exit 1");
    is_refused(&repo, &remote, &["the tests fail", "rolled back"]);
}

#[test]
fn the_remote_is_not_there() {
    let (repo, remote) = pushed("");
    repo.git(&["remote", "set-url", "origin", "/nowhere"]);
    is_refused(&repo, &remote, &["cannot reach the remote origin"]);
}

#[test]
fn the_remote_has_the_tag_on_a_commit_that_the_clone_lacks() {
    let (repo, remote) = pushed("");
    let other = remote.clone_as("other", &[]);
    other.commit("feat: elsewhere");
    other.tag("v1.3.0");
    other.git(&["push", "--quiet", "origin", "v1.3.0"]);
    is_refused(&repo, &remote, &["v1.3.0 already exists on origin"]);
}

#[test]
fn a_clone_without_the_tags_does_not_start_again_from_the_first_version() {
    let (_repo, remote) = pushed("");
    remote.clone_as("tagless", &["--no-tags"]).relx(&["release", "--push"]).success().stdout("v1.3.0\n");
    assert_released_once(&remote);
}

/// Makes the remote's side of a push end as `after` says once it has done its work, with its answer cut off.
pub fn lose_the_reply(remote: &Repo, after: &str) {
    let first_time = r#"test "$1" = committed && grep -q refs/tags/ && mkdir "$HOME/lost" 2>/dev/null"#;
    remote.script("hooks/reference-transaction", &format!("if {first_time}; then {after}; kill -9 $PPID; fi"));
}

#[test]
#[cfg_attr(windows, ignore = "needs signals")]
fn a_push_whose_reply_is_lost_is_found_by_asking() {
    let (repo, remote) = pushed("");
    lose_the_reply(&remote, ":");
    repo.relx(&["release", "--push"]).success().stderr(contains("the push succeeded"));
    assert_released_once(&remote);
    assert_eq!(repo.head(), remote.head());
}

#[test]
#[cfg_attr(windows, ignore = "needs signals")]
fn nothing_is_undone_while_the_remote_cannot_say_what_it_has() {
    let (repo, remote) = pushed("");
    lose_the_reply(&remote, "mv HEAD HEAD.away");
    repo.relx(&["release", "--push"]).code(2).stderr(contains("is not known")).stderr(contains("rolled back").not());
    repo.relx(&["release", "--push"]).code(2).stderr(contains("cannot find out whether the last release was pushed"));
    std::fs::rename(remote.path("HEAD.away"), remote.path("HEAD")).unwrap();
    repo.relx(&["release", "--push"]).success().stdout("v1.3.0\n");
    assert_released_once(&remote);
    assert_eq!(repo.head(), remote.head());
}

#[test]
fn without_atomic_pushes_the_branch_goes_first_and_a_rerun_adds_the_tag() {
    for rerun_in_a_fresh_clone in [false, true] {
        let (repo, remote) = pushed("");
        remote.git(&["config", "receive.advertiseAtomic", "false"]);
        remote.script("hooks/update", r#"case $1 in refs/tags/*) ! mkdir "$HOME/refused"; esac"#);
        repo.relx(&["release", "--push"])
            .code(2)
            .stderr(contains("the branch is pushed"))
            .stderr(contains("rolled back").not());
        let repo = if rerun_in_a_fresh_clone { remote.clone_as("fresh", &[]) } else { repo };
        repo.relx(&["release", "--push"]).success();
        assert_released_once(&remote);
    }
}

#[test]
fn releases_made_earlier_go_with_the_next_push_and_outlast_its_refusal() {
    let (repo, remote) = pushed("");
    repo.relx(&["release"]).success();
    repo.commit("fix: mend paging");
    remote.script("hooks/pre-receive", "exit 1");
    is_refused(&repo, &remote, &["rolled back"]);
    std::fs::remove_file(remote.path("hooks/pre-receive")).unwrap();
    repo.relx(&["release", "--push"]).success().stdout("v1.3.1\n");
    assert_eq!(remote.git(&["tag"]), "v1.2.0\nv1.3.0\nv1.3.1");
}

#[test]
fn a_push_that_is_overtaken_on_its_way_says_so() {
    let (repo, remote) = pushed("");
    let other = remote.clone_as("other", &[]);
    let theirs = other.commit("fix: theirs");
    other.git(&["push", "--quiet", "origin", "HEAD:waiting"]);
    let overtake = format!("git --git-dir '{}' update-ref refs/heads/main {theirs}", remote.root.display());
    repo.script(".git/hooks/pre-push", &overtake);
    let before = snapshot(&repo);
    repo.relx(&["release", "--push"])
        .code(2)
        .stderr(contains("someone else pushed first"))
        .stderr(contains("let this user push").not());
    assert_eq!((snapshot(&repo), remote.git(&["tag"])), (before, "v1.2.0".to_owned()));
}

#[test]
fn an_earlier_release_that_is_overtaken_is_not_to_be_rebased_off_its_tag() {
    let (repo, remote) = pushed("");
    repo.relx(&["release"]).success();
    remote.clone_as("other", &[]).commit("fix: get in first");
    repo.script(".git/hooks/pre-push", "git -C ../other push --quiet");
    repo.relx(&["release", "--push"])
        .code(2)
        .stderr(contains("someone else pushed first"))
        .stderr(contains("git pull --no-rebase"));
}

#[test]
fn of_several_earlier_releases_the_highest_is_reported() {
    let (repo, remote) = pushed("");
    repo.relx(&["release"]).success();
    repo.commit("fix: mend paging");
    repo.relx(&["release"]).success();
    repo.relx(&["release", "--push"]).success().stdout("v1.3.1\n");
    assert_eq!(remote.git(&["tag"]), "v1.2.0\nv1.3.0\nv1.3.1");
}

#[test]
fn publishing_to_a_plain_remote_points_to_pushing() {
    let (repo, remote) = pushed("");
    repo.relx(&["release", "--publish"])
        .code(2)
        .stderr(contains("cannot find a forge"))
        .stderr(contains("`relx release --push`"));
    assert_eq!(remote.git(&["tag"]), "v1.2.0");
}

#[test]
fn a_forced_version_is_not_forced_again_by_the_run_that_pushes_it() {
    for flags in [["--bump", "minor"], ["--as", "1.3.0"]] {
        let (repo, remote) = pushed("");
        repo.relx(&["release", flags[0], flags[1]]).success();
        repo.relx(&["release", flags[0], flags[1], "--push"]).success().stdout("v1.3.0\n");
        assert_released_once(&remote);
    }
}

#[test]
fn a_local_release_that_another_clone_has_made_too_is_named() {
    let (repo, remote) = pushed("");
    repo.relx(&["release"]).success();
    remote.clone_as("other", &[]).relx(&["release", "--push"]).success();
    is_refused(&repo, &remote, &["v1.3.0 was released twice", "git tag -d v1.3.0"]);
}

#[test]
fn with_nothing_to_release_ordinary_commits_are_not_pushed() {
    let (repo, remote) = pushed("");
    repo.relx(&["release", "--push"]).success();
    repo.commit("docs: not yet");
    repo.relx(&["release", "--push"]).success().stderr(contains("nothing to release"));
    assert_eq!(subjects(&remote)[0], "chore(release): 1.3.0");
}

#[test]
fn the_configured_remote_and_its_push_url_are_used() {
    let (repo, remote) = pushed("[forge]\nremote = \"upstream\"\n");
    repo.relx(&["release", "--push"]).code(2).stderr(contains("no remote named `upstream`"));
    let mirror = remote.clone_as("mirror.git", &["--bare"]);
    repo.git(&["remote", "add", "upstream", &mirror.url()]);
    repo.git(&["remote", "set-url", "--push", "upstream", &remote.url()]);
    repo.relx(&["release", "--push"]).success();
    repo.relx(&["release", "--push"]).success().stderr(contains("nothing to release"));
    assert_released_once(&remote);
    assert_eq!(mirror.git(&["tag"]), "v1.2.0");
}
