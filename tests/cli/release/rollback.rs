//! Before the push, any failure leaves tree, index and refs as they were.

use predicates::str::contains;

use super::dirty::make_dirty;
use super::{assert_released_once, killable, project, snapshot};
use crate::support::{Repo, Run};

const MESS: &str =
    "echo more >> docs.md; rm version.txt; mkdir -p out; touch out/built staged; git add staged; chmod +x .relx.toml";

#[track_caller]
fn rolls_back(repo: &Repo, mut relx: std::process::Command, words: &str) {
    let before = (snapshot(repo), super::status(repo));
    relx.run().code(2).stderr(contains(words)).stderr(contains("rolled back"));
    assert_eq!((snapshot(repo), super::status(repo)), before);
    assert!(!repo.path(".git/relx/journal").exists());
}

#[test]
fn a_failing_command_is_undone_and_what_it_changed_is_kept_aside() {
    let repo = project(&format!("[release]\nprepare = ['{MESS}', 'false']\n"));
    rolls_back(&repo, killable(&repo, &["release"]), "`false` failed");
    assert_eq!(repo.read(".git/relx/rolled-back/docs.md"), "one\ntwo\nthree\nmore\n");
    assert!(!repo.path("out").exists());
}

#[test]
fn a_failing_command_is_undone_around_the_users_own_changes() {
    let repo = project(&format!("[release]\nprepare = ['{MESS}; git add --all; false']\n"));
    make_dirty(&repo);
    rolls_back(&repo, killable(&repo, &["release", "--allow-dirty"]), "failed");
}

#[test]
fn ignored_files_outlast_a_command_that_stops_ignoring_them() {
    let repo = project("[release]\nprepare = ['rm .gitignore; git add --all; false']\n");
    repo.write(".gitignore", "cache\n");
    repo.commit("chore: ignore the cache");
    repo.write("cache/big", "precious");
    rolls_back(&repo, killable(&repo, &["release"]), "failed");
}

#[test]
fn a_hook_that_fails_at_any_point() {
    let refuse_tags =
        r#"if test "$1" = prepared && grep -q '^0* [0-9a-f]*[1-9a-f].* refs/tags/'; then echo not today; exit 1; fi"#;
    let hooks = [
        ("pre-commit", "echo not today; exit 1"),
        ("commit-msg", "echo not today; exit 1"),
        ("reference-transaction", refuse_tags),
    ];
    for (hook, body) in hooks {
        let repo = project("[release]\nprepare = ['echo more >> docs.md; touch new; git add new']\n");
        repo.script(&format!(".git/hooks/{hook}"), body);
        rolls_back(&repo, killable(&repo, &["release"]), "not today");
        std::fs::remove_file(repo.path(format!(".git/hooks/{hook}"))).unwrap();
        repo.relx(&["release"]).success();
        assert_released_once(&repo);
    }
}

#[test]
fn a_rollback_that_is_held_up_is_completed_by_the_next_run() {
    let repo = project("");
    // A hook that stages a change makes relx write the index after the commit.
    repo.script(".git/hooks/pre-commit", "echo formatted >> CHANGELOG.md && git add CHANGELOG.md");
    repo.script(".git/hooks/post-commit", r#"mkdir "$HOME/once" && touch .git/index.lock"#);
    repo.relx(&["release"]).code(2).stderr(contains("index.lock")).stderr(contains("rolling back failed too"));
    std::fs::remove_file(repo.path(".git/index.lock")).unwrap();
    repo.relx(&["release"]).success();
    assert_released_once(&repo);
    assert_eq!(super::status(&repo), "");
}

#[cfg(unix)]
#[test]
fn ctrl_c_and_other_requests_to_stop() {
    for signal in ["INT", "TERM", "HUP"] {
        let stop = format!(r#"kill -{signal} "$(cat "$HOME/pid")""#);
        let in_command = project(&format!("[release]\nprepare = ['{MESS}; {stop}']\n"));
        let in_hook = project("");
        in_hook.script(".git/hooks/post-commit", &stop);
        for repo in [in_command, in_hook] {
            rolls_back(&repo, killable(&repo, &["release"]), "interrupted");
        }
    }
}

#[cfg(unix)]
#[test]
fn a_command_that_ignores_ctrl_c_is_ended() {
    let repo =
        project("[release]\nprepare = ['mkfifo \"$HOME/never\"; kill -INT $PPID; read line < \"$HOME/never\"']\n");
    rolls_back(&repo, killable(&repo, &["release"]), "interrupted");
}

/// A limit on the size of files stands in for a full disk, which only root could set up.
#[cfg(unix)]
#[test]
fn a_disk_that_fills_up_at_any_point_loses_nothing() {
    let repo = project("");
    repo.write("CHANGELOG.md", format!("# Changelog\n\n## 1.2.0\n\n{}", "- an old entry\n".repeat(203)));
    repo.commit("docs: add a changelog");
    let before = snapshot(&repo);
    let with_room =
        |blocks: usize| repo.command("sh").args(["-c", &format!("ulimit -f {blocks}; exec relx release")]).run();
    let failures = (0..20).map(with_room).take_while(|outcome| outcome.code != Some(0)).map(|outcome| {
        outcome.code(2);
        assert_eq!(snapshot(&repo), before);
    });
    assert!(failures.count() >= 3);
    assert_released_once(&repo);
}

#[test]
fn a_closed_pipe_does_not_cut_the_release_short() {
    let repo = project("[release]\nprepare = ['echo one', 'echo two']\n");
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut relx = killable(&repo, &["release"]);
    assert!(relx.stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap().success());
    assert_released_once(&repo);
}
