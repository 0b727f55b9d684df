//! Rules on the subject.

use super::{casing, part};
use crate::lint::case::Case;
use crate::lint::rule::{Check, Headers, RuleContext};
use crate::lint::{Finding, Level, Rule, Value, When};
use crate::message::Change;
use crate::text::Span;

pub const CASE: Rule = Rule {
    name: "subject-case",
    summary: "The subject uses none of the listed letter cases.",
    reason: "Subjects become the lines of the notes, which read best in one style. A subject may start with an \
             acronym, a name such as `GitHub`, the word `I`, a digit, a code span or a script that has no upper \
             case. In a sentence in another script, a capitalized Latin word is treated as a name.",
    good: "fix: TLS retries twice",
    bad: "fix: Retry twice",
    level: Level::Error,
    when: Some(When::Never),
    value: || Value::Cases(vec![Case::Sentence, Case::Start, Case::Pascal, Case::Upper]),
    headers: Headers::Conventional,
    check: Check::Change(|context, change| casing::of_sentence(context, "subject", change.subject)),
    ..Rule::OFF
};

pub const EMPTY: Rule = Rule {
    name: "subject-empty",
    summary: "The header has a subject.",
    reason: "The subject is the line that the notes show.",
    good: "fix: trim the buffer",
    bad: "fix:",
    level: Level::Error,
    when: Some(When::Never),
    headers: Headers::Conventions,
    check: Check::Change(|context, change| {
        part::empty(context, "subject", change.subject, Span::at(context.span(change.header).end))
    }),
    ..Rule::OFF
};

pub const FULL_STOP: Rule = Rule {
    name: "subject-full-stop",
    summary: "The subject does not end with the given punctuation.",
    reason: "A subject is a title, and the notes put links after it. An ellipsis is allowed. The full stops of other \
             scripts, such as `。`, count as `.`.",
    good: "fix: trim the buffer",
    bad: "fix: trim the buffer.",
    level: Level::Error,
    when: Some(When::Never),
    value: || Value::Text(".".into()),
    headers: Headers::Conventional,
    check: Check::Change(|context, change| part::full_stop(context, "subject", change.subject)),
    ..Rule::OFF
};

pub const EXCLAMATION_MARK: Rule = Rule {
    name: "subject-exclamation-mark",
    summary: "No `!` comes before the colon.",
    reason: "Some tools recognize a breaking change only by its footer. The footer also explains the change.",
    good: "feat: drop the v1 API\n\nBREAKING CHANGE: call /v2 instead",
    bad: "feat!: drop the v1 API",
    when: Some(When::Never),
    check: Check::Change(exclamation_mark),
    ..Rule::OFF
};

pub const MAX_LENGTH: Rule = Rule {
    name: "subject-max-length",
    summary: "The subject has at most this many characters.",
    reason: "It keeps the lines of the notes short, however long the type and the scope are.",
    setting: r#"{ level = "error", value = 20 }"#,
    good: "fix(io): trim the buffer",
    bad: "fix(io): trim the buffer before it is written",
    value: || Value::Length(72),
    check: Check::Change(|context, change| part::max_length(context, "subject", change.subject)),
    ..Rule::OFF
};

pub const MIN_LENGTH: Rule = Rule {
    name: "subject-min-length",
    summary: "The subject has at least this many characters.",
    reason: "A word or two tell the reader of the notes nothing.",
    good: "fix: trim the buffer",
    bad: "fix: typo",
    value: || Value::Length(10),
    check: Check::Change(|context, change| part::min_length(context, "subject", change.subject)),
    ..Rule::OFF
};

fn exclamation_mark(context: &RuleContext<'_>, change: &Change<'_>) -> Option<Finding> {
    match (context.is_always(), change.marker) {
        (true, None) => Some(super::breaking::missing_marker(context, change, "a `!` must come before the colon")),
        (false, Some(marker)) => {
            let finding = context.at(marker, "no `!` may come before the colon");
            Some(finding.help("mark a breaking change with a `BREAKING CHANGE:` footer"))
        }
        _ => None,
    }
}
