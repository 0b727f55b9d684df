//! The hooks beside the real husky, lefthook, pre-commit, prek and Git LFS.

mod husky;
mod lefthook;
mod lfs;
mod pre_commit;
mod replacing;

use crate::support::{Outcome, Repo, Run};

fn with_remote() -> Repo {
    let repo = Repo::new();
    repo.add_remote();
    repo.commit("feat: start");
    repo.tag("v1.0.0");
    repo.git(&["push", "-q", "--set-upstream", "origin", "main"]);
    repo
}

fn tool(repo: &Repo, program: &str, args: &[&str]) -> Outcome {
    repo.command(program).args(args).run().succeeds()
}

/// All three hooks run relx, each of them once.
#[track_caller]
fn assert_guarded(repo: &Repo) {
    let count = |outcome: Outcome, text: &str| (outcome.stdout + &outcome.stderr).matches(text).count();
    repo.relx(&["hooks", "status"]).succeeds();
    assert_eq!(
        count(repo.try_git(&["commit", "--allow-empty", "-m", "add paging"]).exits(1), "error[header-format]"),
        1
    );
    repo.script("../edit", r#"cp "$1" ../shown && { printf 'feat: '; cat ../shown; } > "$1""#);
    repo.command("git").args(["commit", "--allow-empty"]).env("GIT_EDITOR", "../edit").run().succeeds();
    assert_eq!(repo.read("../shown").matches("relx> Types").count(), 1);
    assert_eq!(repo.git(&["log", "-1", "--format=%B"]), "feat: add paging");
    assert_eq!(count(repo.try_git(&["push"]).succeeds(), "next version 1.1.0"), 1);
    repo.git(&["-c", "core.hooksPath=/dev/null", "commit", "--allow-empty", "-m", "junk"]);
    repo.try_git(&["push"]).exits(1).says("nothing was pushed");
    repo.git(&["reset", "-q", "--soft", "HEAD~"]);
}

#[track_caller]
fn assert_unguarded(repo: &Repo) {
    repo.relx(&["hooks", "status"]).exits(1);
    repo.git(&["commit", "--allow-empty", "-m", "junk"]);
    repo.git(&["reset", "-q", "--soft", "HEAD~"]);
}

#[test]
fn the_installed_shims_pass_shellcheck() {
    let repo = Repo::new();
    repo.relx(&["hooks", "install"]).succeeds();
    tool(&repo, "shellcheck", &[".git/hooks/prepare-commit-msg", ".git/hooks/commit-msg", ".git/hooks/pre-push"]);
    tool(&repo, "shellcheck", &[concat!(env!("CARGO_MANIFEST_DIR"), "/hooks/shim.sh")]);
}
