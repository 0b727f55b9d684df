//! The message that flags compose.

use super::{commit, staged};
use crate::support::Repo;

fn configured(config: &str) -> Repo {
    let folder = Repo::folder();
    folder.config(config);
    folder
}

#[test]
fn every_part_takes_its_place_and_the_bump_is_told() {
    let body = "Clients ask for a page at a time, so that a long list no longer has to fit into one reply.";
    let more = [
        "--scope",
        "api",
        "--body",
        body,
        "--body",
        "- one\n- two",
        "--breaking",
        "lists come in pages",
        "--footer",
        "Closes #8",
        "--dry-run",
    ];
    commit(&configured(""), "feat", "add paging", &more).succeeds().says("bump: major").prints(
        "feat(api)!: add paging\n\n\
         Clients ask for a page at a time, so that a long list no longer has to\nfit into one reply.\n\n\
         - one\n- two\n\nBREAKING CHANGE: lists come in pages\n\nCloses #8",
    );
}

#[test]
fn each_convention_gets_its_own_header() {
    for (convention, kind, scope, header) in [
        ("angular", "fix", "io", "fix(io): trim it"),
        ("gitmoji", "bug", "io", "🐛 (io): trim it"),
        ("gitmoji", ":bug:", "", ":bug: trim it"),
        ("atom", ":racehorse:", "", ":racehorse: trim it"),
        ("codemirror", "mode", "css", "[css mode] trim it"),
        ("ember", "BUGFIX", "beta", "[BUGFIX beta] trim it"),
        ("eslint", "Fix", "", "Fix: trim it"),
        ("express", "deps", "", "deps: trim it"),
        ("jquery", "Core", "", "Core: trim it"),
        ("jshint", "FIX", "", "[[FIX]] trim it"),
    ] {
        let folder = configured(&format!("commit.conventions = ['{convention}']"));
        commit(&folder, kind, "trim it", &["--scope", scope, "--dry-run"]).succeeds().prints(header);
    }
}

#[test]
fn among_several_conventions_the_type_picks_one() {
    let folder = configured("commit.conventions = ['gitmoji', 'conventional', 'eslint']");
    commit(&folder, "✨", "add a", &["--dry-run"]).prints("✨ add a");
    commit(&folder, "feat", "add a", &["--dry-run"]).prints("feat: add a");
    commit(&folder, "New", "add a", &["--scope", "io", "--dry-run"]).exits(2).says("eslint has no scope");
}

#[test]
fn a_header_in_a_pattern_is_given_whole() {
    let folder = configured(r"commit = { conventions = [], patterns = ['^\[\w+-\d+\] (?<type>\w+): (?<subject>.+)'] }");
    folder
        .relx(&["commit", "--subject", "[AB-1] feat: add a", "--dry-run"])
        .succeeds()
        .prints("[AB-1] feat: add a")
        .says("bump: minor");
    folder.relx(&["commit", "--subject", "add a", "--dry-run"]).exits(1);
    commit(&folder, "feat", "add a", &["--dry-run"]).exits(2).says("whole header");
}

#[test]
fn a_breaking_change_is_marked_in_a_way_that_the_rules_allow() {
    commit(&configured(""), "fix", "drop v1", &["--breaking", "", "--dry-run"]).prints("fix!: drop v1");
    let unmarked = configured("lint.rules.subject-exclamation-mark = { level = 'error', when = 'never' }");
    commit(&unmarked, "fix", "drop v1", &["--breaking", "", "--dry-run"])
        .prints("fix: drop v1\n\nBREAKING CHANGE: drop v1");
    let silent = configured("commit = { conventions = ['eslint'], breaking-keywords = [] }");
    commit(&silent, "Fix", "drop v1", &["--breaking", "it is gone", "--dry-run"])
        .exits(1)
        .says("would not be read as a breaking change");
}

#[test]
fn the_body_wraps_sooner_if_a_rule_says_so() {
    let folder = configured("lint.rules.body-max-line-length = { level = 'error', value = 12 }");
    commit(&folder, "fix", "a", &["--body", "one two three four", "--dry-run"])
        .succeeds()
        .prints("fix: a\n\none two\nthree four");
}

#[test]
fn the_bump_follows_the_rules_and_the_current_version() {
    let repo = Repo::new();
    repo.config("[[version.rule]]\ntype = 'docs'\nbump = 'patch'");
    repo.commit("chore: start");
    repo.tag("v0.3.0");
    commit(&repo, "docs", "a", &["--dry-run"]).says("bump: patch");
    commit(&repo, "ci", "a", &["--dry-run"]).says("bump: none");
    commit(&repo, "fix", "a", &["--breaking", "b", "--dry-run"]).says("bump: minor (a breaking change, from 0.3.0)");
}

#[test]
fn a_part_that_is_not_what_its_flag_says_is_refused() {
    let folder = configured("");
    commit(&folder, "fix", "a\nb", &["--dry-run"]).exits(2).says("`--subject` has more than one line");
    commit(&folder, "fix", "a", &["--footer", "thanks to all", "--dry-run"]).exits(2).says("not a footer");
    commit(&folder, "feta", "a", &["--dry-run"]).exits(1).says("did you mean `feat`?").prints("");
}

#[test]
fn without_a_terminal_it_names_what_is_missing() {
    let repo = staged();
    repo.relx(&["commit"]).exits(2).says("needs --type and --subject");
    repo.relx(&["commit", "--type", "fix"]).exits(2).says("needs --subject");
}
