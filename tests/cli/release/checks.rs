//! What stops a release before anything is written.

use predicates::prelude::*;
use predicates::str::contains;

use super::{project, snapshot};
use crate::support::{RELX, Repo, Run};

#[track_caller]
fn refuses(repo: &Repo, args: &[&str], words: &str) {
    let before = snapshot(repo);
    repo.relx(&[&["release"], args].concat()).code(2).stderr(contains(words)).stderr(contains("rolled back").not());
    assert_eq!(snapshot(repo), before);
}

#[test]
fn uncommitted_changes_stop_it_but_untracked_files_do_not() {
    let repo = project("");
    repo.write("notes.txt", "mine");
    repo.write("docs.md", "changed");
    refuses(&repo, &[], "uncommitted changes in docs.md");
    repo.relx(&["release", "--dry-run"])
        .success()
        .stderr(contains("a real run would stop here"))
        .stdout(contains("tag v1.3.0"));
    repo.git(&["checkout", "docs.md"]);
    repo.relx(&["release"]).success();
    assert_eq!(super::status(&repo), "?? notes.txt");
}

#[test]
fn an_untracked_changelog_is_never_swept_in() {
    let repo = project("");
    repo.write("CHANGELOG.md", "# Mine\n");
    refuses(&repo, &["--allow-dirty"], "CHANGELOG.md, which is not committed");
}

#[test]
fn a_missing_identity() {
    let repo = project("");
    repo.beside("home").write(".gitconfig", "[user]\nuseConfigOnly = true\n");
    refuses(&repo, &[], "git config user.email");
}

#[test]
fn the_table_suggested_for_a_pre_release_keeps_the_branch_from_stable_versions() {
    let repo = project("");
    repo.git(&["switch", "--quiet", "--create", "topic"]);
    refuses(&repo, &[], "or let it release stable versions");
    let said = repo.relx(&["release", "--pre", "beta"]).code(2).stderr;
    let table: Vec<&str> = said.lines().map(str::trim).skip_while(|line| *line != "[[branch]]").collect();
    assert_eq!(table, ["[[branch]]", "name = \"topic\"", "prerelease = \"beta\""]);

    repo.config(&table.join("\n"));
    let next = repo.relx(&["next"]).success().stdout;
    assert!(next.ends_with("-beta.1\n"), "{next}");
}

#[test]
fn a_branch_that_does_not_release_or_none_at_all() {
    let repo = project("");
    repo.git(&["switch", "--quiet", "--create", "topic"]);
    refuses(&repo, &[], "`topic` is not a release branch");
    refuses(&repo, &["--publish"], "`topic` is not a release branch");
    repo.git(&["switch", "--quiet", "--detach"]);
    refuses(&repo, &[], "--branch");
    repo.relx(&["release", "--branch", "main"]).success();
}

#[test]
fn a_version_outside_the_range_of_the_branch() {
    let repo = project("");
    repo.git(&["switch", "--quiet", "--create", "1.2.x"]);
    refuses(&repo, &[], "feat(api): add paging");
}

#[test]
fn a_tag_that_exists_elsewhere() {
    let repo = project("");
    repo.git(&["switch", "--quiet", "--detach"]);
    repo.commit("fix: elsewhere");
    repo.tag("v1.3.0");
    repo.git(&["switch", "--quiet", "main"]);
    refuses(&repo, &[], "v1.3.0");
}

#[test]
fn a_held_index_lock_which_is_left_alone() {
    let repo = project("");
    repo.write(".git/index.lock", "");
    refuses(&repo, &[], "index.lock");
    assert!(repo.path(".git/index.lock").exists());
}

#[cfg(unix)]
#[test]
fn a_read_only_file() {
    let repo = project("");
    repo.command("chmod").args(["a-w", "version.txt"]).run().success();
    refuses(&repo, &[], "error: version.txt is read-only\n");
}

#[cfg(unix)]
#[test]
fn a_changelog_that_links_out_of_the_repository() {
    let repo = project("");
    repo.beside("outside").write("log.md", "# Not ours\n");
    std::os::unix::fs::symlink("../outside/log.md", repo.path("CHANGELOG.md")).unwrap();
    repo.commit("docs: link");
    refuses(&repo, &[], "CHANGELOG.md");
}

#[test]
fn a_file_whose_changes_git_overlooks() {
    let repo = project("");
    repo.git(&["update-index", "--assume-unchanged", "version.txt"]);
    refuses(&repo, &[], "--no-assume-unchanged version.txt");
}

#[test]
fn a_merge_or_a_rebase_in_progress() {
    let repo = project("");
    repo.git(&["switch", "--quiet", "--create", "topic", "v1.2.0"]);
    repo.commit("fix: on the side");
    repo.git(&["switch", "--quiet", "main"]);
    repo.git(&["merge", "--quiet", "--no-commit", "topic"]);
    refuses(&repo, &["--allow-dirty"], "a merge is in progress");
    repo.git(&["merge", "--abort"]);
    repo.try_git(&["rebase", "--exec", "false", "v1.2.0"]).code(1);
    refuses(&repo, &["--branch", "main"], "a rebase is in progress");
}

#[test]
fn a_second_run_in_the_same_clone() {
    let repo = project("[release]\nprepare = ['relx release 2> \"$HOME/second\"; test $? = 2']\n");
    repo.relx(&["release"]).success();
    assert!(super::logged(&repo, "second").contains("another run of relx holds the lock"));
    super::assert_released_once(&repo);
}

#[test]
fn pushing_without_a_remote_or_publishing_without_a_tag_or_a_forge() {
    let repo = project("");
    refuses(&repo, &["--push"], "no remote");
    repo.add_remote();
    refuses(&repo, &["--publish", "--no-tag"], "without a tag");
    refuses(&repo, &["--publish"], "forge");
}

#[test]
fn a_repository_that_is_empty_or_bare_or_none_and_a_missing_git() {
    Repo::new().relx(&["release"]).code(2).stderr(contains("no commits yet"));
    Repo::folder().relx(&["release"]).code(2).stderr(contains("not a git repository"));
    let repo = project("");
    repo.clone_as("bare", &["--bare"]).relx(&["release"]).code(2).stderr(contains("bare repository"));
    let before = snapshot(&repo);
    repo.command(RELX).arg("release").env("PATH", "/nowhere").run().code(2).stderr(contains("install git"));
    assert_eq!(snapshot(&repo), before);
}
