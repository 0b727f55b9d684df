//! The run after a SIGKILL puts things right, and spares what the user has done since.
#![cfg(unix)]

use predicates::str::contains;

use super::dirty::make_dirty;
use super::{KILL_ONCE, assert_released_once, committed, killable, project, pushed, status, subjects};
use crate::support::{Repo, Run};

fn kill(repo: &Repo, args: &[&str]) {
    killable(repo, &[&["release"], args].concat()).run().interrupted();
}

fn killed_in_prepare(before_the_kill: &str) -> Repo {
    let repo = project(&format!("[release]\nprepare = ['{before_the_kill}', '{KILL_ONCE}']\n"));
    kill(&repo, &[]);
    repo
}

fn killed_in(hook: &str) -> Repo {
    let repo = project("");
    repo.script(&format!(".git/hooks/{hook}"), KILL_ONCE);
    kill(&repo, &[]);
    repo
}

#[test]
fn what_a_killed_command_changed_is_not_done_twice() {
    let repo = killed_in_prepare("echo more >> docs.md; echo new >> new.txt; git add new.txt");
    repo.relx(&["release", "--dry-run"]).success().stdout(contains("did not finish"));
    repo.relx(&["release"]).success().stderr(contains("rolling it back first"));
    assert_released_once(&repo);
    assert_eq!([repo.read("docs.md"), repo.read("new.txt"), status(&repo)], ["one\ntwo\nthree\nmore\n", "new\n", ""]);
}

#[test]
fn a_command_whose_result_differs_each_time_has_its_first_one_kept_aside() {
    let repo = killed_in_prepare("echo $$ >> docs.md");
    let first = repo.read("docs.md");
    repo.relx(&["release"]).success().stderr(contains(".git/relx/kept/1/docs.md"));
    assert_eq!([repo.read(".git/relx/kept/1/docs.md"), status(&repo)], [first, String::new()]);
}

#[test]
fn edits_made_since_stay_and_stay_uncommitted() {
    let repo = killed_in_prepare("echo more >> docs.md");
    repo.write("docs.md", "ONE\ntwo\nthree\nmore\n");
    repo.write("notes.txt", "mine\n");
    repo.relx(&["release"]).success();
    assert_released_once(&repo);
    assert_eq!(repo.git(&["show", "HEAD:docs.md"]), "one\ntwo\nthree\nmore");
    assert_eq!([repo.read("docs.md"), repo.read("notes.txt")], ["ONE\ntwo\nthree\nmore\n", "mine\n"]);
}

#[test]
fn an_edit_to_the_half_written_changelog_is_not_lost() {
    let repo = killed_in("pre-commit");
    let edited = repo.read("CHANGELOG.md") + "\nA word from us.\n";
    repo.write("CHANGELOG.md", &edited);
    repo.relx(&["release"]).success();
    assert_released_once(&repo);
    assert_eq!([repo.read("CHANGELOG.md"), status(&repo)], [edited, " M CHANGELOG.md".to_owned()]);
}

#[test]
fn a_new_changelog_that_a_killed_command_changed_is_made_again() {
    let repo = killed_in_prepare("echo footer >> CHANGELOG.md");
    repo.relx(&["release"]).success();
    assert_released_once(&repo);
    assert_eq!((repo.read("CHANGELOG.md").matches("footer").count(), status(&repo)), (1, String::new()));
}

#[test]
fn a_file_that_git_ignores_is_planned_as_the_rollback_will_leave_it() {
    let repo = project("");
    repo.write(".git/info/exclude", "CHANGELOG.md\n");
    repo.script(".git/hooks/pre-commit", KILL_ONCE);
    kill(&repo, &[]);
    repo.relx(&["release"]).success();
    assert_eq!(repo.read("CHANGELOG.md").matches("add paging").count(), 1);
}

#[test]
fn a_commit_made_since_is_part_of_the_release() {
    let repo = killed_in("pre-commit");
    repo.write("docs.md", "fixed\n");
    repo.git(&["commit", "--quiet", "--message", "fix: mend the docs", "docs.md"]);
    repo.relx(&["release"]).success();
    assert_released_once(&repo);
    assert!(repo.read("CHANGELOG.md").contains("mend the docs"));
    assert_eq!(status(&repo), "");
}

#[test]
fn a_release_commit_that_was_built_on_stays_and_gets_its_tag() {
    let repo = killed_in("post-commit");
    let release = repo.head();
    repo.write("docs.md", "later\n");
    repo.commit("docs: go on");
    repo.relx(&["release"]).success().stderr(contains("so it is kept"));
    assert_released_once(&repo);
    assert_eq!([repo.git(&["rev-parse", "v1.3.0^{}"]), subjects(&repo).remove(0)], [release, "docs: go on".to_owned()]);
}

#[test]
fn a_release_commit_that_was_pushed_by_hand_stays() {
    let (repo, remote) = pushed("");
    repo.script(".git/hooks/post-commit", KILL_ONCE);
    kill(&repo, &["--push"]);
    repo.git(&["push", "--quiet"]);
    repo.relx(&["release", "--push"]).success();
    assert_released_once(&remote);
    assert_eq!(status(&repo), "");
}

#[test]
fn another_branch_that_is_checked_out_since_is_left_alone() {
    let repo = killed_in("post-commit");
    repo.git(&["checkout", "--quiet", "--force", "-b", "1.2.x", "v1.2.0"]);
    repo.commit("fix: mend it");
    repo.relx(&["release"]).success().stdout("v1.2.1\n");
    assert_eq!(repo.git(&["log", "-1", "--format=%s", "main"]), "feat(api): add paging");
}

#[test]
fn the_users_own_changes_outlast_a_kill_at_any_point() {
    for hook in ["pre-commit", "post-commit", "pre-push"] {
        let (repo, remote) = pushed("");
        repo.write("CHANGELOG.md", "# Changelog\n\n## 1.2.0\n\nThe start.\n");
        make_dirty(&repo);
        repo.write("CHANGELOG.md", "# Changelog\n\n## 1.2.0\n\nThe very start.\n");
        let before = status(&repo);
        repo.script(&format!(".git/hooks/{hook}"), KILL_ONCE);
        kill(&repo, &["--allow-dirty", "--push"]);

        repo.relx(&["release", "--allow-dirty", "--push"]).success();
        assert_released_once(&remote);
        assert_eq!([committed(&repo), status(&repo)], ["CHANGELOG.md version.txt".to_owned(), before]);
        assert!(
            repo.read("CHANGELOG.md").contains("very") && !remote.git(&["show", "HEAD:CHANGELOG.md"]).contains("very")
        );
    }
}

#[test]
fn a_clone_killed_before_its_push_takes_up_what_another_has_released_since() {
    let (repo, remote) = pushed("");
    repo.script(".git/hooks/pre-push", KILL_ONCE);
    kill(&repo, &["--push"]);
    remote.clone_as("other", &[]).relx(&["release", "--push"]).success();
    repo.relx(&["release", "--push"]).success();
    assert_released_once(&remote);
    assert_eq!([repo.head(), status(&repo)], [remote.head(), String::new()]);
}

#[test]
fn a_journal_of_another_format_is_not_guessed_at() {
    let repo = killed_in("pre-commit");
    let record = ".git/relx/journal/record.json";
    repo.write(record, repo.read(record).replace("\"format\": 2", "\"format\": 3"));
    let before = super::snapshot(&repo);
    repo.relx(&["release"]).code(2).stderr(contains("it has format 3"));
    assert_eq!(super::snapshot(&repo), before);
}

#[test]
fn a_git_that_outlives_the_kill_is_waited_for() {
    for hook in ["pre-commit", "pre-push"] {
        let (repo, remote) = pushed("");
        // Git goes on once the next run has begun, which its lock shows.
        let outlive = r#"rm .git/relx/release.lock; kill -9 "$(cat "$HOME/pid")"; until test -e .git/relx/release.lock || ! test -e .git; do :; done"#;
        repo.script(
            &format!(".git/hooks/{hook}"),
            &format!("if mkdir \"$HOME/killed\" 2>/dev/null; then {outlive}; fi"),
        );
        kill(&repo, &["--push"]);
        repo.relx(&["release", "--push"]).success();
        assert_released_once(&remote);
        assert_eq!([repo.head(), status(&repo)], [remote.head(), String::new()]);
    }
}
