//! The bump of a change: the default rules, `[[version.rule]]`, and the settings that limit it.

use predicates::str::contains;

use super::{bumping, decision, history, next};

#[track_caller]
fn gives(config: &str, message: &str, expected: &str) {
    let output = if expected.is_empty() { String::new() } else { format!("{expected}\n") };
    next(&history("v1.0.0", config, &[message]), &[]).stdout(output);
}

fn rule(keys: &str) -> String {
    format!("[[version.rule]]\n{}\n", keys.replace("; ", "\n"))
}

#[test]
fn the_default_rules_give_each_type_its_bump_in_any_case() {
    let cases = [
        ("feat: a", "minor"),
        ("FEAT: a", "minor"),
        ("Fix(io): a", "patch"),
        ("perf: a", "patch"),
        ("deps: a", "patch"),
        ("revert: a", "patch"),
        ("docs: a", "none"),
        ("chore!: a", "major"),
        ("fix: a\n\nRefs: 4\r\n\r\nBREAKING CHANGE: drops v1", "major"),
        ("\u{FEFF}fix: a", "patch"),
        ("added stuff", "none"),
    ];
    let decision = decision(&history("v1.0.0", "", &cases.map(|(message, _)| message)), &[]);
    let bumps: Vec<_> = decision["commits"].as_array().unwrap().iter().rev().map(|change| &change["bump"]).collect();
    assert_eq!(bumps, cases.map(|(_, bump)| bump));
    assert_eq!(decision["next"], "2.0.0");
}

#[test]
fn words_about_breaking_in_prose_or_in_a_quoted_block_are_a_patch() {
    gives("", "fix: a\n\nwe avoided a\nbreaking change in the API", "1.0.1");
    gives("", "fix(deps): bump x\n\n<details>\n\nBREAKING CHANGE: drops y\n\n</details>", "1.0.1");
}

#[test]
fn a_breaking_keyword_as_the_header_and_a_bare_marker_are_major() {
    gives("", "BREAKING CHANGE: drop v1", "2.0.0");
    gives("", "fix!: b", "2.0.0");
}

#[test]
fn a_squash_list_counts_only_under_a_header_that_does_not_match() {
    let listed = history("v1.0.0", "", &["Topic (#7)\n\n* feat: a\n* fix: b"]);
    next(&listed, &[]).stdout("1.1.0\n");
    assert_eq!(bumping(&listed, &[]), ["feat: a", "fix: b"]);
    gives("", "fix: c (#8)\n\n* feat!: draft", "1.0.1");
    gives("", "1.1.0 (#9)\n\n* feat: a", "1.1.0");
}

#[test]
fn further_headers_count_with_multiple_changes() {
    gives("", "fix: a\n\nfeat: b", "1.0.1");
    gives("[commit]\nmultiple-changes = true", "fix: a\n\nfeat: b", "1.1.0");
}

#[test]
fn an_empty_message_and_nested_brackets_do_not_fail() {
    next(&history("v1.0.0", "", &["", "fix: a\n\nwrap(inner(x))"]), &[]).stdout("1.0.1\n");
}

#[test]
fn other_conventions_bring_their_own_rules() {
    gives("[commit]\nconventions = ['gitmoji']", ":sparkles: Add a", "1.1.0");
    gives("[commit]\nconventions = ['gitmoji']", "💥 Drop a", "2.0.0");
    gives("[commit]\nconventions = ['eslint']", "New: Add a", "1.1.0");
}

#[test]
fn a_subject_glob_crosses_slashes() {
    gives(&rule("subject = 'BUGFIX*'; bump = 'patch'"), "chore: BUGFIX in a/b", "1.0.1");
    gives(&rule("subject = 'BUGFIX*'; bump = 'patch'"), "BUGFIX in a/b", "1.0.1");
}

#[test]
fn a_scope_rule_needs_a_scope_and_takes_any_of_several() {
    let config = rule("type = 'docs'; scope = 'README'; bump = 'patch'");
    gives(&config, "docs: a", "");
    gives(&config, "Docs(api, README): a", "1.0.1");
    gives(&rule("scope = '*'; bump = 'patch'"), "docs: a", "");
}

#[test]
fn a_matching_rule_replaces_the_default_and_the_highest_rule_wins() {
    gives(&rule("scope = 'internal'; bump = 'none'"), "feat(internal): a", "");
    gives(&(rule("type = 'docs'; bump = 'patch'") + &rule("scope = 'api'; bump = 'minor'")), "docs(api): a", "1.1.0");
}

#[test]
fn a_breaking_change_stays_major_unless_the_rule_mentions_it() {
    gives(&rule("type = 'refactor'; bump = 'patch'"), "refactor!: a", "2.0.0");
    gives(&rule("breaking = true; bump = 'minor'"), "refactor!: a", "1.1.0");
    gives(&rule("breaking = true; bump = 'minor'"), "fix: a", "1.0.1");
}

#[test]
fn skip_beats_every_other_rule() {
    let config = rule("breaking = true; bump = 'major'") + &rule("scope = 'wip'; bump = 'skip'");
    let repo = history("v1.0.0", &config, &["feat(wip)!: a\n\nRelease-As: 5.0.0"]);
    next(&repo, &[]).stdout("");
    assert_eq!(decision(&repo, &[])["commits"][0]["reason"], "skipped by [[version.rule]] 2");
}

#[test]
fn rules_match_emoji_in_any_spelling_reverts_and_pattern_fields() {
    gives(
        &format!("[commit]\nconventions = ['gitmoji']\n{}", rule("emoji = ':memo:'; bump = 'patch'")),
        "📝 A",
        "1.0.1",
    );
    gives(&rule("revert = true; bump = 'minor'"), "Revert \"fix: old\"", "1.1.0");
    let pattern = r"[commit]
patterns = ['^\[(?<ticket>[A-Z]+-\d+)\] (?<type>\w+): (?<subject>.+)$']";
    let config = format!("{pattern}\n{}", rule("ticket = 'SEC-*'; bump = 'patch'"));
    gives(&config, "[SEC-1] chore: a", "1.0.1");
    gives(&config, "[AB-1] chore: a", "");
}

#[test]
fn without_the_default_rules_only_breaking_changes_and_rules_release() {
    let config = format!("[version]\ndefault-rules = false\n{}", rule("type = 'docs'; bump = 'patch'"));
    gives(&config, "feat: a", "");
    gives(&config, "docs: a", "1.0.1");
    gives(&config, "feat!: a", "2.0.0");
}

#[test]
fn a_commit_with_the_default_bump_is_not_called_a_fix() {
    let repo = history("v1.0.0", "[version]\ndefault-bump = 'patch'", &["fix: a", "docs: b", "Tidy up"]);
    let plan = repo.relx(&["release", "--dry-run", "--allow-dirty"]).success().stdout;
    assert!(plan.starts_with("release 1.0.1 (patch, from 1.0.0: 1 fix, 2 other changes)\n"), "{plan}");
}

#[test]
fn the_default_bump_is_for_any_commit_but_a_release_commit() {
    let config = "[version]\ndefault-bump = 'patch'";
    gives(config, "docs: a", "1.0.1");
    gives(config, "added stuff", "1.0.1");
    gives(config, "chore(release): 1.0.1-SNAPSHOT", "");
    gives(&format!("{config}\n[release]\nmessage = 'Ship {{tag}} [skip ci]'"), "Ship v1.0.0 [skip ci]", "");
    gives(&format!("{config}\n[release]\nmessage = 'Ship {{tag}}'"), "Ship it", "1.0.1");
}

#[test]
fn max_bump_caps_commits_but_not_the_flag() {
    let repo = history("v1.0.0", "[version]\nmax-bump = 'minor'", &["feat!: a"]);
    next(&repo, &[]).stdout("1.1.0\n");
    next(&repo, &["--explain"]).stdout(contains("`max-bump` turns major into minor"));
    next(&repo, &["--bump", "major"]).stdout("2.0.0\n");
}

#[test]
fn below_one_a_breaking_change_is_minor_unless_set_otherwise() {
    let repo = history("v0.3.0", "", &["feat!: b"]);
    next(&repo, &[]).stdout("0.4.0\n");
    assert_eq!(decision(&repo, &[])["bump"], "minor");
    repo.config("[version]\nzero-breaking = 'major'");
    next(&repo, &[]).stdout("1.0.0\n");
    repo.config("[version]\nzero-breaking = 'patch'");
    next(&repo, &[]).stdout("0.3.1\n");
    repo.commit("feat: c");
    next(&repo, &[]).stdout("0.4.0\n");
}

#[test]
fn zero_feature_applies_only_below_one() {
    next(&history("v0.3.0", "[version]\nzero-feature = 'patch'", &["feat: a"]), &[]).stdout("0.3.1\n");
    gives("[version]\nzero-feature = 'patch'", "feat: a", "1.1.0");
}
