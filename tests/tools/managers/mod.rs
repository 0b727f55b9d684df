//! The hooks beside the real husky, lefthook, pre-commit, prek and Git LFS.

mod husky;
mod lefthook;
mod lfs;
mod pre_commit;
mod replacing;

use predicates::str::contains;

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
    repo.command(program).args(args).run().success()
}

enum Stream {
    Stdout,
    Stderr,
}

#[track_caller]
fn assert_guarded(repo: &Repo) {
    assert_guarded_with_push_on(Stream::Stderr, repo);
}

/// All three hooks run relx, each of them once. What `pre-push` prints is on `stream` of `git push`.
#[track_caller]
fn assert_guarded_with_push_on(stream: Stream, repo: &Repo) {
    repo.relx(&["hooks", "status"]).success();
    let (on_stdout, on_stderr) = match stream {
        Stream::Stdout => (1, 0),
        Stream::Stderr => (0, 1),
    };
    let assert_push = |code: i32, text: &str| {
        let pushed = repo.try_git(&["push"]).code(code);
        pushed.stdout(contains(text).count(on_stdout)).stderr(contains(text).count(on_stderr));
    };

    let rejected = repo.try_git(&["commit", "--allow-empty", "-m", "add paging"]);
    rejected.code(1).stderr(contains("error[header-format]").count(1));
    repo.script("../edit", r#"cp "$1" ../shown && { printf 'feat: '; cat ../shown; } > "$1""#);
    repo.command("git").args(["commit", "--allow-empty"]).env("GIT_EDITOR", "../edit").run().success();
    assert_eq!(repo.read("../shown").matches("relx> Types").count(), 1);
    assert_eq!(repo.git(&["log", "-1", "--format=%B"]), "feat: add paging");
    assert_push(0, "next version 1.1.0");
    repo.git(&["-c", "core.hooksPath=/dev/null", "commit", "--allow-empty", "-m", "junk"]);
    assert_push(1, "nothing was pushed");
    repo.git(&["reset", "-q", "--soft", "HEAD~"]);
}

#[track_caller]
fn assert_unguarded(repo: &Repo) {
    repo.relx(&["hooks", "status"]).code(1);
    repo.git(&["commit", "--allow-empty", "-m", "junk"]);
    repo.git(&["reset", "-q", "--soft", "HEAD~"]);
}

#[test]
fn the_installed_shims_pass_shellcheck() {
    let repo = Repo::new();
    repo.relx(&["hooks", "install"]).success();
    tool(&repo, "shellcheck", &[".git/hooks/prepare-commit-msg", ".git/hooks/commit-msg", ".git/hooks/pre-push"]);
    tool(&repo, "shellcheck", &[concat!(env!("CARGO_MANIFEST_DIR"), "/hooks/shim.sh")]);
}
