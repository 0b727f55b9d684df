//! Rules on the header as a whole. A forge's wrappers, such as a final ` (#12)`, are no part of it.

use super::{casing, part};
use crate::lint::case::Case;
use crate::lint::finding::character_name;
use crate::lint::rule::{Check, RuleContext};
use crate::lint::{Finding, Level, Rule, Value, When};
use crate::message::is_padding;

pub const TRIM: Rule = Rule {
    name: "header-trim",
    summary: "No space or invisible character comes before or after the header.",
    reason: "relx skips it, but most other tools no longer see the type.",
    good: "fix: trim the buffer",
    bad: " fix: trim the buffer",
    level: Level::Error,
    check: Check::Message(trim),
    ..Rule::OFF
};

pub const CASE: Rule = Rule {
    name: "header-case",
    summary: "The header uses one of the listed letter cases.",
    reason: "It keeps the log consistent if the convention has no separate type and subject to check.",
    good: "fix: trim the buffer",
    bad: "fix: trim the Buffer",
    when: Some(When::Always),
    value: || Value::Cases(vec![Case::Lower]),
    check: Check::Message(|context| casing::of_sentence(context, "header", context.message.header_without_ticket)),
    ..Rule::OFF
};

pub const FULL_STOP: Rule = Rule {
    name: "header-full-stop",
    summary: "The header does not end with the given punctuation.",
    reason: "A header is a title. Unlike `subject-full-stop`, this also checks a header that matches no convention.",
    good: "fix: trim the buffer",
    bad: "fix: trim the buffer.",
    when: Some(When::Never),
    value: || Value::Text(".".into()),
    check: Check::Message(|context| part::full_stop(context, "header", context.message.header)),
    ..Rule::OFF
};

pub const MAX_LENGTH: Rule = Rule {
    name: "header-max-length",
    summary: "The header has at most this many characters.",
    reason: "Logs and forges cut a long header short. What a forge adds, such as ` (#12)`, is not counted.",
    setting: r#"{ level = "error", value = 30 }"#,
    good: "fix: trim the buffer (#1234567890)",
    bad: "fix: trim the buffer before it is written",
    level: Level::Error,
    value: || Value::Length(100),
    check: Check::Message(|context| {
        Some(part::max_length(context, "header", context.message.header)?.help("move the detail into the body"))
    }),
    ..Rule::OFF
};

pub const MIN_LENGTH: Rule = Rule {
    name: "header-min-length",
    summary: "The header has at least this many characters.",
    reason: "A very short header tells the reader of the log nothing.",
    good: "fix: trim the buffer",
    bad: "fix: bug",
    value: || Value::Length(10),
    check: Check::Message(|context| part::min_length(context, "header", context.message.header)),
    ..Rule::OFF
};

fn trim(context: &RuleContext<'_>) -> Option<Finding> {
    let line = context.message.first_line;
    let trimmed = line.trim_matches(is_padding);
    // In `fix: ` the mistake is the missing subject.
    if trimmed.len() == line.len()
        || trimmed.is_empty()
        || line.strip_prefix(trimmed) == Some(" ") && trimmed.ends_with(':')
    {
        return None;
    }
    let leading = &line[..line.len() - line.trim_start_matches(is_padding).len()];
    let trailing = &line[leading.len() + trimmed.len()..];
    let (padding, verb) = if leading.is_empty() { (trailing, "ends") } else { (leading, "starts") };
    let named = padding.chars().find(|&c| c != ' ').unwrap_or(' ');
    let finding = context.at(padding, format!("the header {verb} with {}", character_name(named)));
    Some(finding.label("remove this").edit(context.span(line), trimmed, true))
}
