//! Conventions other than the default, patterns, and messages with several changes.

use predicates::str::contains;

use super::{accepts, configured, finds, report};
use crate::support::Repo;

#[test]
fn gitmoji_is_accepted_in_every_spelling_and_brings_its_own_style() {
    let folder = configured("commit.conventions = ['gitmoji']");
    accepts(&folder, &["⚡ a", "⚡\u{FE0F} a", "🧑‍💻 a", ":zap: a", ":collision: a", "✨ Add a thing.", "🐛 (io): Trim"]);
    finds(&folder, &["🦄 a", "🧑 a", "fix: a"], &["header-format"]);
    finds(&folder, &["✨"], &["subject-empty"]);
    folder
        .relx(&["lint", "-m", ":sparkle: Add"])
        .code(1)
        .stdout(contains("not in the gitmoji list"))
        .stdout(contains("= try: :sparkles: Add"));
    finds(&Repo::folder(), &["✨ Add a thing."], &["header-format"]);
}

#[test]
fn each_convention_accepts_its_own_headers_and_knows_its_types() {
    for (convention, good, bad, rule) in [
        ("angular", "perf(io): read ahead", "perf(io): Read ahead", "subject-case"),
        ("atom", ":racehorse: Read ahead.", "Read ahead", "header-format"),
        ("codemirror", "[css mode] Indent rules", "css: Indent rules", "header-format"),
        ("ember", "[BUGFIX beta] Mend links", "[BUGFX beta] Mend links", "type-enum"),
        ("eslint", "Fix: Mend links (fixes #1)", "fix: Mend links", "type-enum"),
        ("express", "deps: qs@6.5.0", "bump qs", "header-format"),
        ("jquery", "Core: Mend links", "Mend links", "header-format"),
        ("jshint", "[[FIX]] Mend links", "[[FIXED]] Mend links", "type-enum"),
    ] {
        let folder = configured(&format!("commit.conventions = ['{convention}']"));
        accepts(&folder, &[good]);
        finds(&folder, &[bad], &[rule]);
    }
}

#[test]
fn with_several_conventions_each_header_is_held_to_its_own() {
    let folder = configured("commit.conventions = ['conventional', 'gitmoji', 'eslint']");
    accepts(&folder, &["fix: a", "✨ Add a thing.", "New: Paging"]);
    finds(&folder, &["fix: Trim"], &["subject-case"]);
    folder
        .relx(&["lint", "-m", "junk"])
        .stdout(contains("`type(scope): subject`"))
        .stdout(contains("`✨ Add paging`"))
        .stdout(contains("`Tag: subject`"));
}

#[test]
fn a_rule_that_the_user_sets_applies_to_every_convention() {
    let folder = configured("commit.conventions = ['gitmoji']\nlint.rules.subject-full-stop = 'error'");
    finds(&folder, &["✨ Add a thing."], &["subject-full-stop"]);
}

const PATTERN: &str = r"commit.patterns = ['^\[(?<ticket>[A-Z]+-\d+)\] (?<type>\w+)(?<breaking>!)?: (?<subject>.+)$']";

#[test]
fn a_pattern_is_accepted_and_counts_for_the_version() {
    let repo = Repo::new();
    repo.config(PATTERN);
    repo.commit("feat: a");
    repo.tag("v1.0.0");
    repo.commit("[AB-1] feat!: a");
    repo.relx(&["lint"]).success();
    repo.relx(&["next"]).success().stdout("2.0.0\n");
}

#[test]
fn a_pattern_has_only_the_length_and_blank_line_rules_and_the_users_own_types() {
    let folder = configured(PATTERN);
    accepts(&folder, &["[AB-1] Anything: Goes Here."]);
    finds(&folder, &[&format!("[AB-1] a: {}\nb", "x".repeat(100))], &["header-max-length", "(body-leading-blank)"]);
    finds(&configured(&format!("{PATTERN}\ncommit.types = ['feat']")), &["[AB-1] fix: a"], &["type-enum"]);
}

#[test]
fn a_pattern_with_no_usable_group_is_a_config_error() {
    for pattern in ["^(.*)$", "^(?<ticket>.*)$"] {
        let folder = configured(&format!("[commit]\npatterns = ['{pattern}']"));
        folder
            .relx(&["lint", "-m", "fix: a"])
            .code(2)
            .stderr(contains(".relx.toml:2:"))
            .stderr(contains("no named group"));
    }
}

#[test]
fn with_multiple_changes_each_header_is_checked_at_its_line() {
    let folder = configured("[commit]\nmultiple-changes = true\ndefault-type = 'feat'\nscopes = ['io']");
    accepts(&folder, &["- fix: a\n- feat(io): b\n- Add paging."]);
    let report = report(&folder, &["-m", "fix: a\n\nfeat(oi): b"]);
    let finding = &report["messages"][0]["findings"][0];
    assert_eq!((finding["line"].as_u64(), finding["fix"].as_str()), (Some(3), Some("feat(io): b")));
}

#[test]
fn an_override_block_is_checked_in_place_of_the_message() {
    let folder = Repo::folder();
    accepts(&folder, &["junk\n\nBEGIN_COMMIT_OVERRIDE\nfix: a\nfeat: b\nEND_COMMIT_OVERRIDE"]);
    finds(&folder, &["fix: a\n\nBEGIN_COMMIT_OVERRIDE\nfeta: b\nEND_COMMIT_OVERRIDE"], &["type-enum"]);
}

#[test]
fn a_release_commit_passes_under_any_rules() {
    let folder = configured("commit.conventions = ['gitmoji']\nlint.rules.ticket-reference = 'error'");
    for released in ["1.3.0", "1.3.1-SNAPSHOT [skip ci]", "core-v1.0.0, @a/b@2.0.0 (#12)", "12 packages"] {
        let report = report(&folder, &["-m", &format!("chore(release): {released}")]);
        assert_eq!(report["messages"][0]["skipped"], "release", "{released}");
    }
    folder.relx(&["lint", "-m", "chore(release): anything"]).code(1);
}
