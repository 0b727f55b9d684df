//! Rules on the body: the text between the header and the footer.

use super::{casing, part};
use crate::lint::case::Case;
use crate::lint::rule::{Check, RuleContext};
use crate::lint::{Finding, Level, Rule, Value, When};
use crate::text::Span;

pub const LEADING_BLANK: Rule = Rule {
    name: "body-leading-blank",
    summary: "A blank line comes before the body.",
    reason: "Without it, git shows the header and the body as one long subject.",
    setting: r#""warning""#,
    good: "fix: trim the buffer\n\nIt grew without end.",
    bad: "fix: trim the buffer\nIt grew without end.",
    level: Level::Warning,
    when: Some(When::Always),
    check: Check::Message(leading_blank),
    ..Rule::OFF
};

pub const CASE: Rule = Rule {
    name: "body-case",
    summary: "The body uses one of the listed letter cases.",
    reason: "A body is prose, and reads best as sentences.",
    good: "fix: trim the buffer\n\nIt grew without end.",
    bad: "fix: trim the buffer\n\nit grew without end.",
    when: Some(When::Always),
    value: || Value::Cases(vec![Case::Sentence]),
    check: Check::Message(|context| casing::of_sentence(context, "body", context.sections.body)),
    ..Rule::OFF
};

pub const EMPTY: Rule = Rule {
    name: "body-empty",
    summary: "The message has a body.",
    reason: "The diff shows what changed; only a body can say why. A pull request's title needs none.",
    good: "fix: trim the buffer\n\nIt grew without end.",
    bad: "fix: trim the buffer",
    when: Some(When::Never),
    check: Check::Commit(|context| {
        part::empty(context, "body", context.sections.body, Span::at(context.span(context.message.header).end))
    }),
    ..Rule::OFF
};

pub const FULL_STOP: Rule = Rule {
    name: "body-full-stop",
    summary: "The body ends with the given punctuation.",
    reason: "A body is made of whole sentences.",
    good: "fix: trim the buffer\n\nIt grew without end.",
    bad: "fix: trim the buffer\n\nIt grew without end",
    when: Some(When::Always),
    value: || Value::Text(".".into()),
    check: Check::Message(|context| part::full_stop(context, "body", context.sections.body)),
    ..Rule::OFF
};

pub const MAX_LENGTH: Rule = Rule {
    name: "body-max-length",
    summary: "The body has at most this many characters.",
    reason: "It keeps pasted logs and templates out of the history.",
    setting: r#"{ level = "error", value = 30 }"#,
    good: "fix: trim the buffer\n\nIt grew without end.",
    bad: "fix: trim the buffer\n\nIt grew without end,\nas nothing ever emptied it.",
    value: || Value::Length(5000),
    check: Check::Message(|context| part::max_length(context, "body", context.sections.body)),
    ..Rule::OFF
};

pub const MAX_LINE_LENGTH: Rule = Rule {
    name: "body-max-line-length",
    summary: "Each line of the body has at most this many characters.",
    reason: "`git log` does not wrap lines. The rule skips lines with a URL, and trailers such as `Co-authored-by:`.",
    setting: r#"{ level = "error", value = 30 }"#,
    good: "fix: trim the buffer\n\nSee https://example.com/reports/buffer-growth",
    bad: "fix: trim the buffer\n\nIt grew without end, as nothing emptied it.",
    level: Level::Error,
    value: || Value::Length(100),
    check: Check::Message(|context| part::max_line_length(context, "body", context.sections.body, false)),
    ..Rule::OFF
};

pub const MIN_LENGTH: Rule = Rule {
    name: "body-min-length",
    summary: "A body has at least this many characters.",
    reason: "Without this rule, a meaningless body would pass `body-empty`. A message with no body passes.",
    good: "fix: trim the buffer\n\nIt grew without end.",
    bad: "fix: trim the buffer\n\nOops.",
    value: || Value::Length(20),
    check: Check::Message(|context| part::min_length(context, "body", context.sections.body)),
    ..Rule::OFF
};

fn leading_blank(context: &RuleContext<'_>) -> Option<Finding> {
    // A list of changes may start on the first line, and an override block is not shown by git as a subject.
    let is_list = context.commit.multiple_changes && context.message.header.starts_with("- ");
    (!is_list && !context.message.overridden).then(|| part::leading_blank(context, "body", context.sections.body))?
}
