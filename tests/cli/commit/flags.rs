//! The message that flags compose.

use predicates::str::contains;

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
    commit(&configured(""), "feat", "add paging", &more).success().stderr(contains("bump: major")).stdout(
        "feat(api)!: add paging\n\n\
         Clients ask for a page at a time, so that a long list no longer has to\nfit into one reply.\n\n\
         - one\n- two\n\nBREAKING CHANGE: lists come in pages\n\nCloses #8\n",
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
        commit(&folder, kind, "trim it", &["--scope", scope, "--dry-run"]).success().stdout(format!("{header}\n"));
    }
}

#[test]
fn among_several_conventions_the_type_picks_one() {
    let folder = configured("commit.conventions = ['gitmoji', 'conventional', 'eslint']");
    commit(&folder, "✨", "add a", &["--dry-run"]).stdout("✨ add a\n");
    commit(&folder, "feat", "add a", &["--dry-run"]).stdout("feat: add a\n");
    commit(&folder, "New", "add a", &["--scope", "io", "--dry-run"]).code(2).stderr(contains("eslint has no scope"));
}

#[test]
fn a_header_in_a_pattern_is_given_whole() {
    let folder = configured(r"commit = { conventions = [], patterns = ['^\[\w+-\d+\] (?<type>\w+): (?<subject>.+)'] }");
    folder
        .relx(&["commit", "--subject", "[AB-1] feat: add a", "--dry-run"])
        .success()
        .stdout("[AB-1] feat: add a\n")
        .stderr(contains("bump: minor"));
    folder.relx(&["commit", "--subject", "add a", "--dry-run"]).code(1);
    commit(&folder, "feat", "add a", &["--dry-run"]).code(2).stderr(contains("whole header"));
}

#[test]
fn a_breaking_change_is_marked_in_a_way_that_the_rules_allow() {
    commit(&configured(""), "fix", "drop v1", &["--breaking", "", "--dry-run"]).stdout("fix!: drop v1\n");
    let unmarked = configured("lint.rules.subject-exclamation-mark = { level = 'error', when = 'never' }");
    commit(&unmarked, "fix", "drop v1", &["--breaking", "", "--dry-run"])
        .stdout("fix: drop v1\n\nBREAKING CHANGE: drop v1\n");
    let silent = configured("commit = { conventions = ['eslint'], breaking-keywords = [] }");
    commit(&silent, "Fix", "drop v1", &["--breaking", "it is gone", "--dry-run"])
        .code(1)
        .stderr(contains("would not be read as a breaking change"));
}

#[test]
fn the_body_wraps_sooner_if_a_rule_says_so() {
    let folder = configured("lint.rules.body-max-line-length = { level = 'error', value = 12 }");
    commit(&folder, "fix", "a", &["--body", "one two three four", "--dry-run"])
        .success()
        .stdout("fix: a\n\none two\nthree four\n");
}

#[test]
fn the_bump_follows_the_rules_and_the_current_version() {
    let repo = Repo::new();
    repo.config("[[version.rule]]\ntype = 'docs'\nbump = 'patch'");
    repo.commit("chore: start");
    repo.tag("v0.3.0");
    commit(&repo, "docs", "a", &["--dry-run"]).stderr(contains("bump: patch"));
    commit(&repo, "ci", "a", &["--dry-run"]).stderr(contains("bump: none"));
    commit(&repo, "fix", "a", &["--breaking", "b", "--dry-run"])
        .stderr(contains("bump: minor (a breaking change, from 0.3.0)"));
}

#[test]
fn a_part_that_is_not_what_its_flag_says_is_refused() {
    let folder = configured("");
    commit(&folder, "fix", "a\nb", &["--dry-run"]).code(2).stderr(contains("`--subject` has more than one line"));
    commit(&folder, "fix", "a", &["--footer", "thanks to all", "--dry-run"]).code(2).stderr(contains("not a footer"));
    commit(&folder, "feta", "a", &["--dry-run"]).code(1).stderr(contains("did you mean `feat`?")).stdout("");
}

#[test]
fn without_a_terminal_it_names_what_is_missing() {
    let repo = staged();
    repo.relx(&["commit"]).code(2).stderr(contains("needs --type and --subject"));
    repo.relx(&["commit", "--type", "fix"]).code(2).stderr(contains("needs --subject"));
}
