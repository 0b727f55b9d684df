//! Commits with several parents.

use predicates::str::{contains, starts_with};

use super::{report, rules_in};
use crate::support::{Outcome, Repo};

/// A repository with hooks, and a branch `t` that is ready to be merged.
fn diverged(config: &str) -> Repo {
    let repo = Repo::new();
    repo.config(config);
    repo.commit("feat: a");
    repo.git(&["switch", "--quiet", "--create", "t"]);
    repo.commit("fix: b");
    repo.git(&["switch", "--quiet", "main"]);
    repo.relx(&["hooks", "install"]).success();
    repo
}

fn merge(repo: &Repo, message: &str) -> Outcome {
    repo.try_git(&["merge", "--no-ff", "t", "-m", message])
}

#[test]
fn a_merge_with_a_header_of_its_own_is_skipped_unless_that_is_conventional() {
    let repo = diverged("");
    merge(&repo, "feta: merge t").code(1).stderr(contains("error[type-enum]"));
    repo.write(".git/message", "Merge t into main\n");
    repo.relx(&["lint", ".git/message"]).success();
    repo.git(&["merge", "--abort"]);
    repo.relx(&["lint", ".git/message"]).code(1);
    merge(&repo, "Merge t into main").success();
    repo.git(&["commit", "--amend", "-m", "Bring t into main"]);
    assert_eq!(report(&repo, &["--range", "HEAD"])["messages"][0]["skipped"], "merge");
    repo.try_git(&["commit", "--allow-empty", "-m", "Merge t into main"]).code(1);
}

#[test]
fn the_commits_that_git_subtree_writes_are_skipped() {
    let repo = Repo::new();
    repo.commit("Squashed 'lib/' content from commit 1a2b3c4\n\ngit-subtree-dir: lib\ngit-subtree-split: 1a2b3c4\n");
    assert_eq!(report(&repo, &[])["messages"][0]["skipped"], "merge");
    repo.commit("Squashed 'some' bugs");
    assert_eq!(rules_in(&report(&repo, &[])), ["header-format"]);
}

#[test]
fn no_merge_commits_goes_by_the_parents_and_not_by_the_message() {
    let repo = diverged("lint.rules.no-merge-commits = 'error'");
    for message in ["Merge branch 't'", "Merge t into main", "feat: merge t"] {
        merge(&repo, message).code(1).stderr(starts_with("error[no-merge-commits]: merge commits are not allowed"));
        repo.git(&["merge", "--abort"]);
    }
    repo.git(&["merge", "--no-ff", "--no-verify", "--no-edit", "t"]);
    repo.commit("Merge branch 'squashed'");
    assert_eq!(rules_in(&report(&repo, &["--range", "HEAD"])), ["no-merge-commits"]);
}

#[test]
fn fix_removes_a_forbidden_footer_from_a_merge_and_keeps_its_header() {
    let repo = diverged("[[lint.custom]]\nname = 'ours'\npart = 'footer'\nforbid = 'bot'\nfix = 'remove'");
    let message = "Merge t into main\n\nCo-authored-by: bot";
    merge(&repo, message).code(1).stderr(starts_with("error[ours]"));
    repo.git(&["commit", "--no-verify", "-m", message]);
    assert_eq!(rules_in(&report(&repo, &[])), ["ours"]);
    repo.relx(&["lint", "--fix"]).success().stdout("Merge t into main\n");
    repo.config(&format!("hooks.fix = true\n{}", repo.read(".relx.toml")));
    repo.git(&["commit", "--amend", "--no-edit"]);
    assert_eq!(repo.git(&["log", "-1", "--format=%B"]).trim_end(), "Merge t into main");
}
