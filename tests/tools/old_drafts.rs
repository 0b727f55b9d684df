//! The draft and the hooks that the build of the last release wrote work with this one.
#![cfg(unix)]

use predicates::str::contains;

use crate::support::{Outcome, Repo, Run, tools};

const CORRECT: &str = "sed -i.old s/^feta/feat/";
const MESSAGE: &str = "feta: add paging\n\nA long story.";

/// A repository in which the earlier build has installed its hooks, and has rejected `git commit` with `flags`.
fn rejected_by_earlier_build(flags: &[&str]) -> Repo {
    let repo = Repo::new();
    repo.commit("chore: start");
    let earlier = repo.beside("earlier");
    std::os::unix::fs::symlink(tools().join("relx-91a1544"), earlier.path("relx")).unwrap();
    repo.command(earlier.path("relx")).args(["hooks", "install"]).run().success();
    let path = format!("{}:{}", earlier.root.display(), std::env::var("PATH").unwrap());
    let mut git = repo.command("git");
    git.args(["commit", "--allow-empty", "-m", MESSAGE])
        .args(flags)
        .env("PATH", path)
        .run()
        .code(1)
        .stderr(contains("The message is saved as a draft in .git/relx/draft"));
    repo
}

fn run_with_editor(repo: &Repo, command: &str) -> Outcome {
    repo.command("sh").args(["-c", command]).env("GIT_EDITOR", CORRECT).run()
}

#[track_caller]
fn assert_committed(repo: &Repo, count: &str) {
    assert_eq!(repo.git(&["log", "-1", "--format=%B"]), MESSAGE.replace("feta", "feat"));
    assert_eq!(repo.git(&["rev-list", "--count", "HEAD"]), count);
}

#[test]
fn its_draft_opens_under_its_own_hooks_and_under_new_ones() {
    for reinstalls in [false, true] {
        let repo = rejected_by_earlier_build(&[]);
        if reinstalls {
            repo.relx(&["hooks", "install"]).success();
        }
        run_with_editor(&repo, "git commit --allow-empty").success();
        assert_committed(&repo, "2");
        assert!(!repo.path(".git/relx/draft").exists());
    }
}

#[test]
fn its_advice_for_an_amend_still_works() {
    let repo = rejected_by_earlier_build(&["--amend"]);
    let advice = r#"git commit --allow-empty --amend --edit --file "$(git rev-parse --git-path relx/draft)""#;
    run_with_editor(&repo, advice).success();
    assert_committed(&repo, "1");
}

#[test]
fn under_its_hooks_this_build_advises_a_command_that_works() {
    let repo = rejected_by_earlier_build(&[]);
    let rejected = repo.try_git(&["commit", "--allow-empty", "--amend", "-m", MESSAGE]).code(1);
    let advice = rejected.stderr.lines().last().and_then(|line| line.split('`').nth(1)).unwrap();
    run_with_editor(&repo, advice).success();
    assert_committed(&repo, "1");
}
