//! After the push, a rerun does only what is missing, wherever it starts from.

use predicates::str::contains;

use super::publishing::UPLOAD;
use super::{assert_released_once, hosted, logged, refs};
use crate::support::forge::{FakeForge, Fault, Kind, When};
use crate::support::{Repo, Run};

/// 1.3.0 is pushed, and the forge was down for all the rest.
fn pushed_then_503(kind: Kind, flags: &[&str]) -> (Repo, Repo, FakeForge) {
    let (repo, remote, forge) = hosted(kind, &format!("comment = true\n{UPLOAD}"));
    forge.state().issues.push(7);
    repo.beside("home").write("down", "");
    // GitLab has no drafts, so its release comes after the upload, which fails first.
    if kind != Kind::Gitlab {
        forge.fail(When::Always("POST", "/releases"), Fault::Status(503));
    }
    forge
        .relx(&repo, &[&["release", "--publish"], flags].concat())
        .code(2)
        .stderr(contains("the push of v1.3.0 is kept"));
    forge.recover();
    std::fs::remove_file(repo.beside("home").path("down")).unwrap();
    (repo, remote, forge)
}

#[track_caller]
fn assert_published(repo: &Repo, forge: &FakeForge, versions: &[&str]) {
    let public: Vec<_> = forge.releases().into_iter().map(|release| (release.tag, release.draft)).collect();
    assert_eq!(public, versions.iter().map(|version| (format!("v{version}"), false)).collect::<Vec<_>>());
    assert_eq!(logged(repo, "published").lines().collect::<Vec<_>>(), versions);
}

#[test]
fn a_fresh_clone_completes_the_same_version() {
    for kind in Kind::ALL {
        let (_repo, remote, forge) = pushed_then_503(kind, &[]);
        let fresh = remote.clone_as("fresh", &[]);
        let result = forge.relx(&fresh, &["release", "--publish", "--format", "json"]).success().json();
        assert_eq!([&result["releases"][0]["current"], &result["releases"][0]["next"]], ["1.2.0", "1.3.0"]);
        assert_released_once(&remote);
        assert_published(&fresh, &forge, &["1.3.0"]);
    }
}

#[test]
fn a_retried_job_starts_at_the_commit_before_the_release_commit() {
    for (has_the_tag, is_detached) in [(true, true), (false, false)] {
        let (repo, remote, forge) = pushed_then_503(Kind::Github, &[]);
        repo.commit("fix: a later change, for a later job");
        repo.git(&["push", "--quiet"]);
        let before = refs(&remote);

        let retry = remote.clone_as("retry", if has_the_tag { &[] } else { &["--no-tags"] });
        let start = if is_detached { ["--detach", "--quiet"] } else { ["-B", "main"] };
        retry.git(&["checkout", start[0], start[1], "HEAD~2"]);
        forge.relx(&retry, &["release", "--publish", "--branch", "main"]).success().stdout("v1.3.0\n");
        assert_eq!(refs(&remote), before);
        assert_published(&retry, &forge, &["1.3.0"]);
    }
}

#[test]
fn a_retried_pre_release_does_not_count_on() {
    let (repo, remote, forge) = hosted(Kind::Github, UPLOAD);
    repo.git(&["switch", "--quiet", "--create", "beta"]);
    forge.relx(&repo, &["release", "--publish"]).success();
    repo.git(&["reset", "--quiet", "--hard", "HEAD~1"]);
    forge.relx(&repo, &["release", "--publish", "--dry-run"]).success().stdout(contains("move on to v1.3.0-beta.1"));
    forge.relx(&repo, &["release", "--publish"]).success().stdout("v1.3.0-beta.1\n");
    assert_eq!(remote.git(&["tag"]), "v1.2.0\nv1.3.0-beta.1");
    assert!(forge.releases()[0].prerelease);
}

#[test]
fn after_the_branch_has_moved_on_the_old_release_is_finished_and_then_the_new_one_made() {
    let (_repo, remote, forge) = pushed_then_503(Kind::Github, &[]);
    let later = remote.clone_as("later", &[]);
    later.commit("fix: mend paging");
    forge.relx(&later, &["release", "--publish"]).success().stdout("v1.3.1\n");
    assert_published(&later, &forge, &["1.3.0", "1.3.1"]);
    assert!(!forge.releases()[0].notes.contains("mend"));
    assert_eq!(forge.state().latest().unwrap(), "v1.3.1");
}

#[test]
fn the_same_flags_again_never_make_a_second_release() {
    for flags in [["--bump", "minor"], ["--as", "1.3.0"], ["--from", "v1.2.0"]] {
        let (repo, remote, forge) = pushed_then_503(Kind::Github, &flags);
        forge.relx(&repo, &["release", "--publish", flags[0], flags[1]]).success().stdout("v1.3.0\n");
        assert_released_once(&remote);
        assert_published(&repo, &forge, &["1.3.0"]);
    }
}

#[test]
fn a_shallow_checkout_of_the_tag_is_enough_even_if_the_tag_lost_its_message() {
    let (_repo, remote, forge) = pushed_then_503(Kind::Github, &[]);
    let checkout = remote.clone_as("checkout", &["--depth", "1", "--branch", "v1.3.0"]);
    checkout.git(&["tag", "--force", "v1.3.0", "HEAD"]);
    forge.relx(&checkout, &["release", "--publish"]).success().stdout("v1.3.0\n");
    assert_published(&checkout, &forge, &["1.3.0"]);
    assert!(forge.releases()[0].notes.contains("add paging"));
}

#[test]
fn a_release_that_can_never_be_finished_can_be_skipped() {
    let (repo, _remote, forge) = hosted(Kind::Github, "[[publish]]\ncommand = 'test -e mended'\n");
    forge.relx(&repo, &["release", "--publish"]).code(2);
    repo.write("mended", "");
    repo.commit("fix: mend the build");
    forge.relx(&repo, &["release", "--publish"]).code(2).stderr(contains("relx release --push"));
    repo.relx(&["release", "--push"]).success();
    forge.relx(&repo, &["release", "--publish"]).success().stdout("v1.3.1\n");
    assert_eq!(forge.state().latest().unwrap(), "v1.3.1");
}

#[test]
#[cfg_attr(windows, ignore = "needs signals")]
fn a_scratch_worktree_of_a_killed_run_is_removed_by_the_next() {
    let (repo, _remote) =
        super::pushed(&format!("[[publish]]\ncommand = 'pwd > \"$HOME/where\"; {}'\n", super::KILL_ONCE));
    repo.write("docs.md", "not ready\n");
    super::killable(&repo, &["release", "--publish", "--allow-dirty"]).run().interrupted();
    let scratch = logged(&repo, "where");
    repo.relx(&["release", "--publish", "--allow-dirty"]).success();
    assert!(!std::path::Path::new(scratch.trim()).parent().unwrap().exists());
    assert_eq!(repo.git(&["worktree", "list"]).lines().count(), 1);
}

#[test]
fn a_back_merge_that_conflicts_is_pending_and_a_rerun_makes_it() {
    let (repo, remote, forge) = hosted(Kind::Github, "[backmerge]\nbranches = [\"develop\"]\n");
    repo.git(&["push", "--quiet", "origin", "main:develop"]);
    let develop = remote.clone_as("develop", &["--branch", "develop"]);
    develop.write("docs.md", "theirs\n");
    develop.commit("docs: on develop");
    develop.git(&["push", "--quiet"]);
    repo.write("docs.md", "ours\n");
    repo.commit("docs: on main");

    forge.relx(&repo, &["release", "--publish", "--dry-run"]).success().stdout(contains("develop"));
    forge.relx(&repo, &["release", "--publish"]).code(2).stderr(contains("released, back-merge pending"));
    assert!(!forge.releases()[0].draft);

    develop.write("docs.md", "ours\n");
    develop.commit("docs: agree");
    develop.git(&["push", "--quiet"]);
    forge.relx(&remote.clone_as("fresh", &[]), &["release", "--publish"]).success();
    remote.git(&["merge-base", "--is-ancestor", "v1.3.0", "develop"]);
    assert_eq!(forge.releases().len(), 1);
}

#[test]
fn a_mistyped_back_merge_branch_stops_the_release_before_it_starts() {
    let (repo, remote, forge) = hosted(Kind::Github, "[backmerge]\nbranches = [\"devlop\"]\n");
    forge.relx(&repo, &["release", "--publish"]).code(2).stderr(contains("devlop"));
    assert_eq!(remote.git(&["tag"]), "v1.2.0");
}
