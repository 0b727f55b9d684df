//! `Release-As`, override blocks, `[[override]]`, strict mode and oversized commits.

use predicates::prelude::*;
use predicates::str::contains;

use super::{branch, bumping, history, merge, next, released, switch, touch};
use crate::support::forge::{Hosted, Kind, Merge, Pull};

#[test]
fn the_newest_release_as_forces_the_version_in_any_case() {
    let repo = history("v1.0.0", "", &["feat!: a\n\nRelease-As: 5.0.0", "chore: b\n\nrelease-as: v1.5.0", "fix: c"]);
    next(&repo, &[]).stdout("1.5.0\n");
    next(&repo, &["--as", "3.0.0"]).stdout("3.0.0\n");
    next(&repo, &["--bump", "patch"]).stdout("1.0.1\n");
}

#[test]
fn release_as_alone_makes_a_release_even_under_a_release_commits_header() {
    next(&history("v0.3.0", "", &["chore(release): 1.0.0\n\nRelease-As: 1.0.0"]), &[]).stdout("1.0.0\n");
}

#[test]
fn release_as_counts_in_a_merge_whose_title_does_not() {
    let repo = released("v1.0.0");
    branch(&repo, "topic");
    repo.commit("fix: a");
    switch(&repo, "main");
    merge(&repo, "topic", "Merge branch 'topic'\n\nfix: a\n\nRelease-As: 2.0.0");
    next(&repo, &[]).stdout("2.0.0\n");
}

#[test]
fn a_release_as_that_cannot_be_applied_is_reported_and_skipped() {
    let repo = history("v1.0.0", "", &["fix: a\n\nRelease-As: 0.9.0", "fix: b\n\nRelease-As: soon"]);
    next(&repo, &[]).stdout("1.0.1\n").stderr(contains("not above 1.0.0")).stderr(contains("`Release-As: soon`"));
}

#[test]
fn an_override_block_replaces_the_message() {
    let message = "feat!: oops\n\nBEGIN_COMMIT_OVERRIDE\nfix: a\nfeat: b\nEND_COMMIT_OVERRIDE";
    assert_eq!(bumping(&history("v1.0.0", "", &[message]), &[]), ["fix: a", "feat: b"]);
}

#[test]
fn a_configured_override_corrects_or_drops_a_commit() {
    let repo = released("v1.0.0");
    let (typo, wrong) = (repo.commit("fxi: a"), repo.commit("feat!: b\n\nRelease-As: 9.0.0"));
    repo.config(&format!(
        "[[override]]\ncommit = '{:.7}'\nmessage = 'fix: a'\n[[override]]\ncommit = '{wrong}'\nmessage = ''",
        typo.to_uppercase()
    ));
    next(&repo, &["--strict"]).stdout("1.0.1\n").stderr(contains("warning").not());
    next(&repo, &["--explain"]).stdout(contains("overridden")).stdout(contains("dropped by an empty override"));
}

#[test]
fn a_pull_requests_override_replaces_all_its_commits_in_every_package_that_they_touch() {
    for (kind, how) in [(Kind::Github, Merge::Rebase), (Kind::Gitea, Merge::Commit)] {
        let hosted = Hosted::with_files(kind, &[("a/file", ""), ("b/file", "")], &["a-v1.0.0", "b-v1.0.0"]);
        hosted.config("overrides = true\n[[package]]\nname = 'a'\npath = 'a'\n[[package]]\nname = 'b'\npath = 'b'");
        branch(&hosted.repo, "topic");
        touch(&hosted.repo, "a/file", "feat!: a");
        touch(&hosted.repo, "b/file", "fix: b");
        hosted.repo.git(&["push", "--quiet", "origin", "topic"]);
        switch(&hosted.repo, "main");
        let body = "BEGIN_COMMIT_OVERRIDE\nfeat: both\nEND_COMMIT_OVERRIDE";
        let [title, head, base, body] = ["fix: a", "topic", "main", body].map(str::to_owned);
        hosted.forge.state().add_pull(Pull { title, head, base, body, ..Pull::default() });
        hosted.merge(1, how);
        hosted.relx(&["next"]).success().stdout("a 1.1.0\nb 1.1.0\n");
    }
}

#[test]
fn an_override_that_names_no_commit_is_reported() {
    let repo = history("v1.0.0", "[[override]]\ncommit = '1a2b3c4'\nmessage = 'feat: a'", &["fix: a"]);
    next(&repo, &[]).stdout("1.0.1\n").stderr(contains("1a2b3c4 names no commit"));
}

#[test]
fn strict_mode_names_the_commits_that_match_no_convention() {
    let repo = history("v1.0.0", "", &["fix: a", "fixup! fix: a"]);
    let junk = repo.commit("added stuff");
    next(&repo, &[]).stdout("1.0.1\n").stderr(contains("skipped 2 commits"));
    let refused = repo.relx(&["next", "--strict"]).code(1).stdout("");
    refused
        .stderr(contains(format!("{junk:.7} added stuff")))
        .stderr(contains("fixup! fix: a"))
        .stderr(contains("[[override]]"));
    repo.config("[version]\nstrict = true\ndefault-bump = 'patch'");
    repo.relx(&["next"]).code(1);
    repo.tag("v1.0.1");
    next(&repo, &[]).stdout("");
}

#[test]
fn a_rule_that_matches_a_commit_satisfies_strict_mode() {
    let config = "[version]\nstrict = true\n[[version.rule]]\nsubject = 'Translated using *'\nbump = 'skip'";
    next(&history("v1.0.0", config, &["Translated using a tool", "fix: a"]), &[]).stdout("1.0.1\n");
}

#[test]
fn an_oversized_commit_is_reported_and_never_blocks() {
    let body = "x".repeat(1 << 20);
    let repo = history("v1.0.0", "", &[&format!("feat: a\n\n{body}"), &format!("junk\n\n{body}")]);
    next(&repo, &["--strict"])
        .stdout("1.1.0\n")
        .stderr(contains("over the limit of 1 MiB"))
        .stderr(contains(&repo.head()[..7]));
}
