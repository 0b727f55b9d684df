//! husky 9.

use predicates::str::contains;

use super::{assert_guarded, assert_unguarded, tool, with_remote};
use crate::support::{RELX, Run};

#[test]
fn relx_joins_huskys_scripts_and_outlives_its_reinstall() {
    let repo = with_remote();
    tool(&repo, "husky", &[]);
    let theirs =
        [(".husky/commit-msg", "echo message >> ../ran\nexit 0"), (".husky/pre-push", "#!/bin/sh\ncat > ../refs\n")];
    theirs.iter().for_each(|(path, script)| repo.write(path, script));
    repo.commit("chore: add husky");
    repo.relx(&["hooks", "install"]).success().stderr(contains("through husky"));
    repo.commit("chore: add relx");
    repo.relx(&["hooks", "install"]).success();
    tool(&repo, "husky", &[]);
    assert_eq!(repo.git(&["status", "--porcelain"]), "");
    assert_guarded(&repo);
    assert_eq!(repo.read("../ran"), "message\n");
    assert!(repo.read("../refs").starts_with("refs/heads/main "));
    assert!(!repo.read(".husky/relx.sh").contains(RELX));
    tool(&repo, "shellcheck", &["--shell=sh", ".husky/relx.sh", ".husky/pre-push", ".husky/commit-msg"]);
    repo.command("git")
        .args(["commit", "--allow-empty", "-m", "junk"])
        .env("PATH", "/usr/bin:/bin")
        .run()
        .code(1)
        .stderr(contains("junk"));

    repo.relx(&["hooks", "uninstall"]).success();
    assert_eq!(repo.git(&["diff", "HEAD^{/add husky}"]), "");
    assert_unguarded(&repo);
}

#[test]
fn a_teammate_needs_only_husky_and_relx_on_path() {
    let repo = with_remote();
    tool(&repo, "husky", &[]);
    repo.relx(&["hooks", "install"]).success();
    repo.commit("chore: add hooks");
    repo.git(&["push", "-q", "--follow-tags"]);
    let teammate = repo.beside("origin.git").clone_as("teammate", &[]);
    tool(&teammate, "husky", &[]);
    assert_guarded(&teammate);
}

#[test]
fn when_husky_comes_later_status_says_so_and_install_follows_it() {
    let repo = with_remote();
    repo.write(".husky/pre-commit", "true\n");
    repo.relx(&["hooks", "install"]).success().stderr(contains("this project uses husky"));
    tool(&repo, "husky", &[]);
    assert_unguarded(&repo);
    repo.relx(&["hooks", "install"]).success();
    assert_guarded(&repo);
    repo.relx(&["hooks", "uninstall"]).success();
    assert!(!repo.path(".git/hooks/commit-msg").exists());
}

#[test]
fn a_worktree_where_husky_has_not_run_is_not_called_guarded() {
    let repo = with_remote();
    tool(&repo, "husky", &[]);
    repo.git(&["worktree", "add", "-q", "../linked"]);
    repo.beside("linked").relx(&["hooks", "install"]).code(2).stderr(contains("npx husky"));
}

#[test]
fn a_line_that_runs_relx_takes_the_place_of_the_block() {
    let repo = with_remote();
    tool(&repo, "husky", &[]);
    repo.relx(&["hooks", "install"]).success();
    let line = "relx hooks run commit-msg \"$@\"\n";
    repo.write(".husky/commit-msg", repo.read(".husky/commit-msg") + line);
    repo.relx(&["hooks", "install"]).success();
    assert_eq!(repo.read(".husky/commit-msg"), line);
    assert_guarded(&repo);
}

#[test]
fn install_warns_of_new_work_trees_and_its_remedy_works() {
    let repo = with_remote();
    tool(&repo, "husky", &[]);
    let told = repo.relx(&["hooks", "install"]).success().stderr;
    assert!(told.contains("`git worktree add` is not checked") && told.contains("Run `npx husky` there"), "{told}");
    repo.commit("chore: add hooks");
    repo.git(&["worktree", "add", "-q", "../linked"]);
    repo.relx(&["hooks", "status"]).success().stderr(contains("linked is not checked"));
    tool(&repo.beside("linked"), "husky", &[]);
    repo.beside("linked").try_git(&["commit", "--allow-empty", "-m", "junk"]).code(1);
    repo.relx(&["hooks", "status"]).success().stderr("");
}
