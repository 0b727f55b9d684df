//! Rules on the footer and its trailers.

use super::part;
use crate::lint::finding::quoted;
use crate::lint::rule::{Check, RuleContext};
use crate::lint::{Finding, Level, Rule, Value, When};
use crate::message::{CHERRY_PICKED, Lines};

const SIGN_OFF: &str = "Signed-off-by:";

pub const LEADING_BLANK: Rule = Rule {
    name: "footer-leading-blank",
    summary: "A blank line comes before the footer.",
    reason: "Git and forges find trailers only in a paragraph of their own.",
    setting: r#""warning""#,
    good: "fix: trim the buffer\n\nIt grew without end.\n\nCloses #8",
    bad: "fix: trim the buffer\n\nIt grew without end.\nCloses #8",
    level: Level::Warning,
    when: Some(When::Always),
    check: Check::Message(|context| {
        (!context.message.overridden).then(|| part::leading_blank(context, "footer", context.sections.footer))?
    }),
    ..Rule::OFF
};

pub const EMPTY: Rule = Rule {
    name: "footer-empty",
    summary: "The message has a footer.",
    reason: "Footers link a commit to its issue or its review. A pull request's title needs none.",
    good: "fix: trim the buffer\n\nCloses #8",
    bad: "fix: trim the buffer",
    when: Some(When::Never),
    check: Check::Commit(|context| part::empty(context, "footer", context.sections.footer, context.end())),
    ..Rule::OFF
};

pub const MAX_LENGTH: Rule = Rule {
    name: "footer-max-length",
    summary: "The footer has at most this many characters.",
    reason: "The whole description of a breaking change goes into the notes, so it is better to link to a long guide.",
    setting: r#"{ level = "error", value = 20 }"#,
    good: "fix: trim the buffer\n\nCloses #8",
    bad: "fix: trim the buffer\n\nCloses #8\nCloses #9\nCloses #10",
    value: || Value::Length(2000),
    check: Check::Message(|context| part::max_length(context, "footer", context.sections.footer)),
    ..Rule::OFF
};

pub const MAX_LINE_LENGTH: Rule = Rule {
    name: "footer-max-line-length",
    summary: "Each line of the footer has at most this many characters.",
    reason: "`git log` does not wrap lines. The rule skips trailers and lines with a URL. It does check the \
             description of a breaking change.",
    setting: r#"{ level = "error", value = 30 }"#,
    good: "fix: trim the buffer\n\nCo-authored-by: Test <dev@example.com>",
    bad: "fix: trim the buffer\n\nBREAKING CHANGE: the buffer is no longer kept",
    level: Level::Error,
    value: || Value::Length(100),
    check: Check::Message(|context| part::max_line_length(context, "footer", context.sections.footer, true)),
    ..Rule::OFF
};

pub const MIN_LENGTH: Rule = Rule {
    name: "footer-min-length",
    summary: "A footer has at least this many characters.",
    reason: "Without this rule, a meaningless footer would pass `footer-empty`. A message with no footer passes.",
    good: "fix: trim the buffer\n\nCloses #8",
    bad: "fix: trim the buffer\n\nRef #8",
    value: || Value::Length(8),
    check: Check::Message(|context| part::min_length(context, "footer", context.sections.footer)),
    ..Rule::OFF
};

pub const SIGNED_OFF_BY: Rule = Rule {
    name: "signed-off-by",
    summary: "The last line starts with the given string.",
    reason: "Projects under a Developer Certificate of Origin need each commit signed off. The line that \
             `cherry-pick -x` adds may follow.",
    good: "fix: trim the buffer\n\nSigned-off-by: Test <dev@example.com>",
    bad: "fix: trim the buffer",
    when: Some(When::Always),
    value: || Value::Text(SIGN_OFF.into()),
    check: Check::Commit(signed_off_by),
    ..Rule::OFF
};

pub const TRAILER_EXISTS: Rule = Rule {
    name: "trailer-exists",
    summary: "A trailer starts with the given string.",
    reason: "It asks for a trailer that review or release tools need, anywhere in the footer. As in git, \
             the case of its key does not matter.",
    setting: r#"{ level = "error", value = "Reviewed-by:" }"#,
    good: "fix: trim the buffer\n\nReviewed-by: Test <dev@example.com>\nRefs: #8",
    bad: "fix: trim the buffer\n\nRefs: #8",
    when: Some(When::Always),
    value: || Value::Text(SIGN_OFF.into()),
    check: Check::Commit(trailer_exists),
    ..Rule::OFF
};

fn signed_off_by(context: &RuleContext<'_>) -> Option<Finding> {
    let wanted = context.value().text();
    let lines = Lines::new(context.message.rest).map(|line| line.content);
    let last = lines.filter(|line| !line.is_empty() && !line.starts_with(CHERRY_PICKED)).last();
    match (context.is_always(), last.filter(|line| starts_with_trailer(line, wanted))) {
        (true, None) => Some(missing(context, format!("the last line must start with {}", quoted(wanted)))),
        (false, Some(line)) => Some(context.at(line, "the message must not be signed off")),
        _ => None,
    }
}

fn trailer_exists(context: &RuleContext<'_>) -> Option<Finding> {
    let wanted = context.value().text();
    let mut lines = Lines::new(context.sections.footer).filter(|line| !line.quoted).map(|line| line.text);
    let found = lines.find(|line| starts_with_trailer(line, wanted)).or_else(|| {
        let mut trailers = context.message.trailers(context.sections).into_iter();
        // In `Closes #8`, git sees no trailer.
        let has_colon = |token: &str| context.message.text[context.span(token).end..].trim_start().starts_with(':');
        trailers.find(|it| has_colon(it.token) && starts_with_trailer(&it.normalized(), wanted)).map(|it| it.token)
    });
    match (context.is_always(), found) {
        (true, None) => Some(missing(context, format!("the trailer {} is missing", quoted(wanted)))),
        (false, Some(line)) => Some(context.at(line, format!("the trailer {} is not allowed", quoted(wanted)))),
        _ => None,
    }
}

/// As in git, the case of the key does not matter.
fn starts_with_trailer(line: &str, wanted: &str) -> bool {
    let (key, value) = wanted.split_at(wanted.find(':').unwrap_or(wanted.len()));
    line.split_at_checked(key.len())
        .is_some_and(|(start, rest)| start.eq_ignore_ascii_case(key) && rest.starts_with(value))
}

fn missing(context: &RuleContext<'_>, message: String) -> Finding {
    Finding::new(context.end(), message).help(if starts_with_trailer(SIGN_OFF, context.value().text()) {
        "`git commit --signoff` adds it"
    } else {
        "`git commit --trailer` adds one"
    })
}
