//! One mistake, one finding, at its place, with the corrected header.

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::json;

use super::{configured, finds, report, rules_in};
use crate::support::Repo;

#[test]
fn a_finding_is_drawn_as_a_compiler_would() {
    Repo::folder().relx(&["lint", "-m", "feta(api): add paging"]).code(1).stdout("error[type-enum]: unknown type `feta`; write `feat(api): add paging`\n  |\n1 | feta(api): add paging\n  | ^^^^ did you mean `feat`?\n  |\n  \
         = try: feat(api): add paging\n");
}

#[test]
fn the_json_has_the_documented_fields() {
    let finding = json!({
        "rule": "type-enum", "level": "error", "message": "unknown type `feta`", "line": 1, "column": 1, "fix": "feat: add x",
    });
    let checked = json!({ "commit": null, "header": "feta: add x", "skipped": null, "findings": [finding] });
    let expected = json!({ "checked": 1, "errors": 1, "warnings": 0, "messages": [checked] });
    assert_eq!(report(&Repo::folder(), &["-m", "feta: add x"]), expected);
}

#[test]
fn each_slip_in_a_header_is_one_finding_with_its_correction() {
    let folder = Repo::folder();
    for (header, rule, column, fix) in [
        ("fix(io) trim", "header-format", 8, "fix(io): trim"),
        ("fix:trim", "header-format", 5, "fix: trim"),
        ("fix[io]: trim", "header-format", 4, "fix(io): trim"),
        ("fix：trim", "header-format", 4, "fix: trim"),
        ("Fix : trim", "header-format", 4, "fix: trim"),
        ("fix (io): trim (#7)", "header-format", 4, "fix(io): trim (#7)"),
        ("fix(io: trim", "header-format", 7, "fix(io): trim"),
        ("fix; trim", "header-format", 4, "fix: trim"),
        ("fi\u{200B}x: trim", "header-format", 3, "fix: trim"),
        ("fix:\u{A0}trim", "header-format", 5, "fix: trim"),
        ("feat!(io): trim", "header-format", 5, "feat(io)!: trim"),
        ("[fix] trim", "header-format", 1, "fix: trim"),
        ("🐛 fix:trim", "header-format", 7, "🐛 fix: trim"),
        ("BREAKING CHANGE: drop v1", "header-format", 1, "feat!: drop v1"),
        ("fix:  trim", "(header-format)", 5, "fix: trim"),
        ("FIX: trim", "type-case", 1, "fix: trim"),
        ("Feature: trim", "type-enum", 1, "feat: trim"),
        ("bugfix: trim", "type-enum", 1, "fix: trim"),
        ("fix: Trim TLS", "subject-case", 6, "fix: trim TLS"),
        ("fix: 修正. (#7)", "subject-full-stop", 8, "fix: 修正 (#7)"),
    ] {
        let report = report(&folder, &["-m", header]);
        let finding = &report["messages"][0]["findings"][0];
        assert_eq!(rules_in(&report), [rule], "{header}");
        assert_eq!((&finding["column"], &finding["fix"]), (&json!(column), &json!(fix)), "{header}");
    }
}

#[test]
fn nothing_is_suggested_where_the_meaning_is_not_clear() {
    let folder = Repo::folder();
    for header in ["added stuff", "wip: stuff", "fix/paging", "fix:"] {
        let report = report(&folder, &["-m", header]);
        assert_eq!(report["errors"], 1, "{header}");
        assert!(report["messages"][0]["findings"][0]["fix"].is_null(), "{header}");
    }
    folder
        .relx(&["lint", "-m", "added stuff"])
        .stdout(contains("write it as `type(scope): subject`\n"))
        .stdout(contains("the types are feat, fix"));
}

#[test]
fn several_mistakes_each_offer_the_header_with_all_of_them_corrected() {
    let report = report(&Repo::folder(), &["-m", "feta: Add paging."]);
    assert_eq!(rules_in(&report), ["type-enum", "subject-case", "subject-full-stop"]);
    for finding in report["messages"][0]["findings"].as_array().unwrap() {
        assert_eq!(finding["fix"], "feat: add paging");
    }
}

#[test]
fn if_two_rules_find_one_problem_the_configured_one_is_reported() {
    finds(&configured("lint.rules.header-full-stop = 'error'"), &["fix: a."], &["header-full-stop"]);
    finds(&configured("lint.rules.header-full-stop = 'warning'"), &["fix: a."], &["subject-full-stop"]);
    finds(&configured("lint.rules.type-case = 'off'"), &["Fix: a"], &["type-enum"]);
}

#[test]
fn the_underline_is_aligned_under_wide_characters() {
    Repo::folder()
        .relx(&["lint", "-m", "fix: 修正缓存."])
        .stdout(contains(format!("\n  | {}^ remove this", " ".repeat(13))));
}

#[test]
fn a_header_cannot_send_escapes_or_commands_in_any_format() {
    let folder = Repo::folder();
    for header in
        ["::error::x", "x ##vso[task.complete]", "x ##[error]", "x\u{1b}[2J", "feta(##[a]): \u{1b}[0m ##vso[b]"]
    {
        for format in ["text", "json", "github", "gitlab", "azure"] {
            let outcome = folder.relx(&["lint", "--format", format, "-m", header]).code(1);
            let printed = outcome.stdout.replace("##vso[task.logissue", "") + &outcome.stderr;
            let sent = ["\u{1b}", "##vso[", "##["].iter().any(|opening| printed.contains(opening));
            assert!(!sent && !printed.lines().any(|line| line.trim().starts_with("::error::x")), "{outcome:?}");
        }
        assert_eq!(report(&folder, &["-m", header])["messages"][0]["header"], header);
    }
}

#[test]
fn a_rejection_opens_with_an_error_that_says_what_to_write() {
    let folder = configured("lint.rules.body-empty = 'error'\nlint.rules.header-trim = 'warning'");
    for (message, first_line) in [
        ("fix:a\n\nWhy.", "error[header-format]: a space is missing after the colon; write `fix: a`"),
        ("stuff\n\nWhy.", "error[header-format]: the header matches no convention; write it as `type(scope): subject`"),
        (
            " fix: a",
            "error[body-empty]: the body is missing; add a blank line after the header, then say why it changed",
        ),
    ] {
        assert_eq!(folder.relx(&["lint", "-m", message]).code(1).stdout.lines().next(), Some(first_line));
    }
}

#[test]
fn the_teams_help_line_appears_once_under_a_rejection_and_nowhere_else() {
    let folder = configured("lint.help = \"See CONTRIBUTING.md\\u001b[0m\"");
    let rejected = folder.relx(&["lint", "-m", "Feta: A."]).code(1).stdout;
    assert!(rejected.lines().last().unwrap().starts_with("See CONTRIBUTING.md"), "{rejected}");
    assert_eq!((rejected.matches("CONTRIBUTING").count(), rejected.contains('\u{1b}')), (1, false));
    folder.relx(&["lint", "-m", "fix: a\nonly a warning"]).success().stdout(contains("CONTRIBUTING").not());
}
