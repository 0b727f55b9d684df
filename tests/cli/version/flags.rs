//! The flags that choose commits or force a version.

use super::{branch, bumping, decision, history, next, switch};

#[test]
fn bump_takes_exactly_that_step_with_or_without_commits() {
    next(&history("v0.2.3", "", &[]), &["--bump", "major"]).prints("1.0.0");
    next(&history("v1.2.3", "", &["feat!: a"]), &["--bump", "patch"]).prints("1.2.4");
}

#[test]
fn as_names_the_version_and_refuses_one_that_is_not_ahead() {
    let repo = history("v1.2.3", "", &[]);
    next(&repo, &["--as", "v4.0.0"]).prints("4.0.0");
    next(&repo, &["--as", "4.0.0", "--pre", "rc"]).prints("4.0.0-rc.1");
    next(&repo, &["--as", "4.0.0-beta.7", "--pre", "rc"]).prints("4.0.0-beta.7");
    repo.relx(&["next", "--as", "1.2.3"]).exits(2).says("not above the last release");
}

#[test]
fn bad_values_are_usage_errors() {
    let repo = history("v1.2.3", "", &[]);
    repo.relx(&["next", "--as", "2.0"]).exits(2).says("not a version");
    repo.relx(&["next", "--pre", "a b"]).exits(2).says("not a pre-release label");
    repo.relx(&["next", "--as", "2.0.0", "--bump", "major"]).exits(2);
    repo.relx(&["next", "--from", "nowhere"]).exits(2).says("`nowhere` names no commit");
    repo.relx(&["next", "--to", "nowhere"]).exits(2).says("`nowhere` names no commit");
    repo.relx(&["next", "--package", "core"]).exits(2).says("[[package]]");
}

#[test]
fn to_answers_for_an_earlier_commit_or_another_branch() {
    let repo = history("v1.0.0", "", &["fix: a", "feat: b"]);
    next(&repo, &["--to", "main~1"]).prints("1.0.1");
    branch(&repo, "beta");
    repo.commit("feat!: c");
    switch(&repo, "main");
    next(&repo, &["--to", "beta"]).prints("2.0.0-beta.1");
}

#[test]
fn from_leaves_out_what_it_reaches() {
    let repo = history("v1.0.0", "", &["feat!: a", "fix: b"]);
    next(&repo, &["--from", "HEAD~1"]).prints("1.0.1");
    next(&repo, &["--from", "HEAD"]).prints("");
}

#[test]
fn from_an_earlier_tag_counts_on_from_that_tag() {
    let repo = history("v1.0.0", "", &["fix: a"]);
    repo.tag("v1.5.0");
    repo.commit("fix: b");
    assert_eq!(bumping(&repo, &["--from", "v1.0.0"]), ["fix: b", "fix: a"]);
    assert_eq!(decision(&repo, &["--from", "v1.0.0"])["refusal"], "1.0.1 is below 1.5.0, which this commit reaches");
}

#[test]
fn scope_keeps_only_the_changes_that_name_it() {
    let repo = history("v1.0.0", "", &["feat(ui)!: a", "fix(api, db): b", "feat: c", "feat(api-docs): d"]);
    next(&repo, &["--scope", "api"]).prints("1.0.1");
    next(&repo, &["--scope", "api*"]).prints("1.1.0");
    next(&repo, &["--scope", "db", "--scope", "ui"]).prints("2.0.0");
    next(&repo, &["--scope", "cli"]).prints("");
}

#[test]
fn nothing_to_release_is_exit_3_only_when_a_release_is_required() {
    let repo = history("v1.0.0", "", &["docs: a"]);
    assert_eq!(next(&repo, &[]).says("nothing to release").stdout, "");
    assert_eq!(next(&repo, &["--quiet"]).stderr, "");
    repo.relx(&["next", "--require-release"]).exits(3).prints("");
    repo.commit("fix: b");
    next(&repo, &["--require-release"]).prints("1.0.1");
}
