//! What holds for any message under any settings.

use proptest::prelude::*;
use proptest::sample::select;

use super::{LintSettings, Linter, RULES, Severity, Stage, Submission};
use crate::message::{Cleanup, CleanupMode, CommitSettings, Message, Parser};
use crate::text::decode;

#[rustfmt::skip]
const OPENINGS: &[&str] = &[
    "", "fix: ", "feat(api)!: ", "Fix : ", "FEAT(Io, ui): ", "fix:", "feta", "✨ ", ":bug: fix: ", "[BUGFIX ", "[[FIX]] ",
    "New: ", "- ", "Revert \"", "Merge pull request '", "Merged PR 1: ", "\u{FEFF}", " fix(", "revert: ", "docs()", "fix!",
    "[AB-1] ", "AB-1 Fix:", "[AB-1, ", "amend! a\n\n", "amend! a\n\nFix: ", "fix: a\n\nCo-authored-by: bot", "wip ",
];

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "a", "Add", "TLS", "GitHub", "İ", "ß", "ǅ", "Убрать", "修正", "fix", "feat: ", "Fix: ", " ", " ", "\t", "\u{A0}", "\u{200B}",
    "\n", "\n", "\n\n", "\r\n", "\r", ":", "：", "!", "(", ")", "[", "]", ".", ",", "/", "'", "\"", "`", "```", "#", "#8", " (#12)",
    "\n* ", "\n- ", "> ", "<details>", "</details>", "BREAKING CHANGE", "\nBREAKING CHANGE: ", "\nbreaking change: ", "\nCloses #1",
    "\nSigned-off-by: x", "\nRelease-As: ", "1.0.0", "\nBEGIN_COMMIT_OVERRIDE\n", "\nEND_COMMIT_OVERRIDE\n", "🐛", "\u{FE0F}",
    "\u{200D}", "https://a.b/C", "' (#1) from a", "\u{1b}", "\0", "AB-2", "。", "I", "\nCo-authored-by: bot",
    " one two three four five six",
];

fn message() -> impl Strategy<Value = String> {
    let written = (select(OPENINGS), prop::collection::vec(select(PIECES), 0..10));
    prop_oneof![
        9 => written.prop_map(|(opening, pieces)| opening.to_owned() + &pieces.concat()),
        1 => prop::collection::vec(any::<u8>(), 0..40).prop_map(|bytes| decode(&bytes, None).into_owned()),
    ]
}

const POLICY: &str = "local-only = ['^wip']
rules = { body-max-line-length.value = 12, footer-max-line-length.value = 12, ticket-reference.types = ['feat'] }
custom = [
    { name = 'bot', part = 'footer', forbid = 'bot|^Closes', fix = 'remove' },
    { name = 'body', part = 'body', forbid = '\\s\\w|$', level = 'warning' },
    { name = 'scope', part = 'scope', require = 'i', breaking = true },
    { name = 'all', part = 'message', forbid = '\\r?\\n.ß' },
]";

/// The defaults; every convention with a list of changes; every rule, under `always` and under `never`; and a policy.
fn all_settings() -> Vec<(CommitSettings, LintSettings)> {
    let wide = "conventions = ['conventional', 'gitmoji', 'eslint', 'jshint', 'ember', 'codemirror', 'atom', 'jquery']\n\
                patterns = ['^(?<emoji>🐛)?(?<scope>a*)!(?<subject>.*)']\n\
                scopes = ['io', '@a/*']\nmultiple-changes = true\ndefault-type = 'feat'";
    let rules = |when| RULES.iter().map(|rule| format!("rules.{}.when = '{when}'\n", rule.name)).collect::<String>();
    [
        ("", String::new()),
        (wide, String::new()),
        ("", rules("always")),
        (wide, rules("never")),
        ("ticket-position = 'prefix'", POLICY.to_owned()),
    ]
    .map(|(commit, lint)| (toml::from_str(commit).unwrap(), toml::from_str(&lint).unwrap()))
    .into()
}

fn effects(message: &Message<'_>) -> Vec<impl PartialEq + std::fmt::Debug + use<>> {
    message.changes.iter().map(|change| (change.impact(), change.breaking)).collect()
}

fn check(cases: u32, property: impl Fn(&Linter<'_>, Parser<'_>, &str) -> Result<(), TestCaseError>) {
    let settings = all_settings();
    let linters: Vec<_> =
        settings.iter().map(|(commit, lint)| (Linter::new(commit, lint), Parser::new(commit))).collect();
    let config = crate::seeded::cases(cases);
    proptest!(config, |(text in message(), which in 0..linters.len())| property(&linters[which].0, linters[which].1, &text)?);
}

#[test]
fn any_text_is_read_and_each_finding_lies_on_whole_characters() {
    check(4000, |linter, parser, text| {
        let message = parser.parse(text);
        prop_assert!(!message.changes.is_empty());
        for change in &message.changes {
            prop_assert_eq!(message.span(change.subject).of(text), change.subject);
            for part in change.references().iter().map(|reference| reference.text).chain(change.task()) {
                prop_assert_eq!(message.span(part).of(text), part);
            }
            for footer in change.sections().footers() {
                prop_assert_eq!(message.span(footer.value).of(text), footer.value);
            }
        }
        for stage in [Stage::Range, Stage::Title] {
            for finding in linter.lint(&Submission::new(text, stage)).findings {
                prop_assert!(text.get(finding.span.range()).is_some(), "{finding:?}");
                prop_assert!(finding.fix.is_none_or(|fix| !fix.contains('\n')));
            }
        }
        Ok(())
    });
}

#[test]
fn fixing_twice_is_fixing_once_and_keeps_the_bump_of_a_header_that_parses() {
    check(1500, |linter, parser, text| {
        for mode in [CleanupMode::Verbatim, CleanupMode::Strip] {
            let cleanup = Cleanup::new(mode, None, text);
            let fix = |text: &str| super::fix(linter, &Submission::new(text, Stage::Commit), cleanup, &|_, _| true);
            let fixed = fix(text);
            prop_assert_eq!(&fix(&fixed), &fixed);
            let (old, new) = (cleanup.apply(text).text, cleanup.apply(&fixed).text);
            if parser.parse(&old).matches() {
                prop_assert_eq!(effects(&parser.parse(&old)), effects(&parser.parse(&new)));
            }
        }
        Ok(())
    });
}

#[test]
fn what_lint_accepts_the_parser_understands() {
    check(1500, |linter, parser, text| {
        let verdict = linter.lint(&Submission::new(text, Stage::Range));
        let fails = verdict.findings.iter().any(|finding| finding.severity == Severity::Error);
        prop_assert!(fails || verdict.skipped.is_some() || parser.parse(text).matches());
        Ok(())
    });
}
