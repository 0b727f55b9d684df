//! The flags that choose commits or force a version.

use predicates::str::contains;

use super::{branch, bumping, decision, history, next, switch};

#[test]
fn bump_takes_exactly_that_step_with_or_without_commits() {
    next(&history("v0.2.3", "", &[]), &["--bump", "major"]).stdout("1.0.0\n");
    next(&history("v1.2.3", "", &["feat!: a"]), &["--bump", "patch"]).stdout("1.2.4\n");
}

#[test]
fn as_names_the_version_and_refuses_one_that_is_not_ahead() {
    let repo = history("v1.2.3", "", &[]);
    next(&repo, &["--as", "v4.0.0"]).stdout("4.0.0\n");
    next(&repo, &["--as", "4.0.0", "--pre", "rc"]).stdout("4.0.0-rc.1\n");
    next(&repo, &["--as", "4.0.0-beta.7", "--pre", "rc"]).stdout("4.0.0-beta.7\n");
    repo.relx(&["next", "--as", "1.2.3"]).code(2).stderr(contains("not above the last release"));
}

#[test]
fn bad_values_are_usage_errors() {
    let repo = history("v1.2.3", "", &[]);
    repo.relx(&["next", "--as", "2.0"]).code(2).stderr(contains("not a version"));
    repo.relx(&["next", "--pre", "a b"]).code(2).stderr(contains("not a pre-release label"));
    repo.relx(&["next", "--as", "2.0.0", "--bump", "major"]).code(2);
    repo.relx(&["next", "--from", "nowhere"]).code(2).stderr(contains("`nowhere` names no commit"));
    repo.relx(&["next", "--to", "nowhere"]).code(2).stderr(contains("`nowhere` names no commit"));
    repo.relx(&["next", "--package", "core"]).code(2).stderr(contains("[[package]]"));
}

#[test]
fn to_answers_for_an_earlier_commit_or_another_branch() {
    let repo = history("v1.0.0", "", &["fix: a", "feat: b"]);
    next(&repo, &["--to", "main~1"]).stdout("1.0.1\n");
    branch(&repo, "beta");
    repo.commit("feat!: c");
    switch(&repo, "main");
    next(&repo, &["--to", "beta"]).stdout("2.0.0-beta.1\n");
}

#[test]
fn from_excludes_the_commits_reachable_from_it() {
    let repo = history("v1.0.0", "", &["feat!: a", "fix: b"]);
    next(&repo, &["--from", "HEAD~1"]).stdout("1.0.1\n");
    next(&repo, &["--from", "HEAD"]).stdout("");
}

#[test]
fn from_an_earlier_tag_counts_on_from_that_tag() {
    let repo = history("v1.0.0", "", &["fix: a"]);
    repo.tag("v1.5.0");
    repo.commit("fix: b");
    assert_eq!(bumping(&repo, &["--from", "v1.0.0"]), ["fix: b", "fix: a"]);
    assert_eq!(
        decision(&repo, &["--from", "v1.0.0"])["refusal"],
        "1.0.1 is below 1.5.0, which is reachable from this commit"
    );
}

#[test]
fn scope_keeps_only_the_changes_that_name_it() {
    let repo = history("v1.0.0", "", &["feat(ui)!: a", "fix(api, db): b", "feat: c", "feat(api-docs): d"]);
    next(&repo, &["--scope", "api"]).stdout("1.0.1\n");
    next(&repo, &["--scope", "api*"]).stdout("1.1.0\n");
    next(&repo, &["--scope", "db", "--scope", "ui"]).stdout("2.0.0\n");
    next(&repo, &["--scope", "cli"]).stdout("");
}

#[test]
fn nothing_to_release_is_exit_3_only_when_a_release_is_required() {
    let repo = history("v1.0.0", "", &["docs: a"]);
    next(&repo, &[]).stderr(contains("nothing to release")).stdout("");
    next(&repo, &["--quiet"]).stderr("");
    repo.relx(&["next", "--require-release"]).code(3).stdout("");
    repo.commit("fix: b");
    next(&repo, &["--require-release"]).stdout("1.0.1\n");
}
