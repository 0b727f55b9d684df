//! `--verbose`.

use predicates::prelude::*;
use predicates::str::contains;

use super::{assert_holds, assert_lacks};
use crate::support::Repo;
use crate::support::forge::{Hosted, Kind, TOKEN};

#[test]
fn it_logs_git_commands_requests_and_child_commands_without_secrets() {
    let hosted = Hosted::new(Kind::Github);
    hosted.config(&format!("[release]\nprepare = [\": {TOKEN} \\u001b[2J\"]"));
    hosted.land("fix: a");
    let log = hosted.relx(&["release", "--publish", "-v"]).success().stdout("v1.0.1\n").stderr;
    let repository = format!("{}/repos/acme/widget", hosted.forge.api_url());
    assert_holds(&log, &format!("debug: GET {repository}: 200\n"));
    assert_holds(&log, &format!("debug: POST {repository}/releases: 201\n"));
    assert_holds(&log, "-c ': *** ␛[2J'\n");
    assert!(log.lines().any(|line| line.starts_with("debug: git ") && line.contains(" push --porcelain")), "{log}");
    // The HTTP library's own log would show headers.
    assert_lacks(&log.to_lowercase(), "user-agent");

    hosted.land("fix: b");
    hosted.publish().success().stderr(contains("debug:").not());
}

#[test]
fn it_shows_what_caused_an_error() {
    let repo = Repo::new();
    repo.relx(&["--verbose", "-C", "absent", "next"]).code(2).stderr(contains("\ndebug: caused by: "));
    repo.relx(&["-C", "absent", "next"]).code(2).stderr(contains("caused by").not());

    let hosted = Hosted::new(Kind::Github);
    hosted.land("fix: a");
    std::fs::remove_dir_all(&hosted.remote.root).unwrap();
    let log = hosted.relx(&["release", "--push", "-v"]).code(2).stderr;
    let cause = log.lines().last().unwrap();
    assert!(cause.starts_with("debug: caused by: `git ") && cause.contains("ls-remote"), "{log}");
}

#[test]
fn a_v_that_is_meant_for_git_or_is_a_value_is_left_alone() {
    let repo = Repo::new();
    let commit = ["commit", "--type", "fix", "--subject", "a", "--", "-v", "--allow-empty"];
    repo.relx(&commit).success().stderr(contains("debug:").not());
    repo.relx(&["lint", "-m", "-v"]).code(1).stdout(contains("-v"));

    let trailer = "--trailer=See: https://me:hidden@example.com/a";
    let log = repo.relx(&[&["-v"], &commit[..], &[trailer]].concat()).success().stderr;
    assert_holds(&log, " -v --allow-empty '--trailer=See: https://example.com/a'\n");
}
