//! How the shim finds the binary.

use predicates::prelude::*;
use predicates::str::contains;

use super::{commit, installed};
use crate::git::path_with_logged_git;
use crate::support::{Outcome, RELX, Repo, Run};

const SHORT_PATH: &str = "/usr/bin:/bin";

/// Calls the hook as git would, on a bad message. The git on a short PATH may not know the repository's format.
fn junk_with_path(repo: &Repo, hook: &str, path: &str) -> Outcome {
    repo.write("../message", "junk\n");
    repo.command(repo.path(hook)).arg(repo.path("../message")).env("PATH", path).run()
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix PATH")]
fn with_a_short_path_the_recorded_one_serves() {
    let repo = installed(Repo::new());
    repo.command("git")
        .args(["commit", "--allow-empty", "-m", "junk"])
        .env("PATH", SHORT_PATH)
        .run()
        .code(1)
        .stderr(contains("junk"));
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix PATH")]
fn a_tracked_shim_finds_the_recorded_path_from_a_linked_worktree() {
    let repo = Repo::new();
    repo.git(&["config", "core.hooksPath", ".githooks"]);
    installed(repo.clone()).commit("chore: add hooks");
    repo.git(&["worktree", "add", "-q", "../linked"]);
    junk_with_path(&repo.beside("linked"), ".githooks/commit-msg", SHORT_PATH).code(1);
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix PATH")]
fn without_relx_git_goes_on_and_is_told_that_nothing_was_checked() {
    let repo = installed(Repo::new());
    repo.write(".git/relx/path", "/gone/relx\n");
    junk_with_path(&repo, ".git/hooks/commit-msg", SHORT_PATH).success().stderr(contains("nothing was checked"));
    repo.command(RELX)
        .args(["hooks", "status"])
        .env("PATH", SHORT_PATH)
        .run()
        .code(1)
        .stdout(contains("neither on PATH"));
}

#[test]
#[cfg_attr(windows, ignore = "needs a Unix PATH")]
fn path_comes_first_unless_its_relx_is_a_node_launcher_or_cannot_start() {
    let repo = installed(Repo::new());
    let with = |folder: &str| {
        junk_with_path(&repo, ".git/hooks/commit-msg", &format!("{}:{SHORT_PATH}", repo.beside(folder).root.display()))
    };
    repo.beside("newer").script("relx", "echo \"newer: $1 $2 $3\"");
    with("newer").success().stdout("newer: hooks run commit-msg\n");
    repo.beside("node_modules/.bin").script("relx", "echo launcher");
    with("node_modules/.bin").code(1).stdout(contains("launcher").not()).stderr(contains("launcher").not());
    let global = repo.beside("global");
    global.script("node", "echo launcher");
    global.script("relx", "");
    global.command("sh").args(["-c", "echo '#!/usr/bin/env node' > relx"]).run().success();
    with("global").code(1).stdout(contains("launcher").not()).stderr(contains("launcher").not());
    repo.beside("broken").script("relx", "exit 127");
    with("broken").code(1).stderr(contains("header-format"));
}

#[test]
fn relx_skip_skips_the_shim_and_a_managers_call_alike() {
    let repo = installed(Repo::new());
    let skipping =
        |value| repo.command("git").args(["commit", "--allow-empty", "-m", "junk"]).env("RELX_SKIP", value).run();
    skipping("0").code(1);
    skipping("1").success();
    repo.command(RELX)
        .args(["hooks", "run", "commit-msg", ".git/COMMIT_EDITMSG"])
        .env("RELX_SKIP", "1")
        .run()
        .success();
    commit(&repo, "junk").code(1);
}

#[test]
#[cfg_attr(windows, ignore = "a script cannot stand in for git.exe")]
fn commit_msg_starts_no_program_but_relx() {
    let repo = installed(Repo::new());
    junk_with_path(&repo, ".git/hooks/commit-msg", repo.beside("empty").root.to_str().unwrap())
        .code(1)
        .stderr(contains("not found").not());
    junk_with_path(&repo, ".git/hooks/commit-msg", &path_with_logged_git(&repo)).code(1);
    assert_eq!(repo.read("../git.log"), "");
}
