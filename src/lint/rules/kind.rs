//! Rules on the type.

use super::{casing, part};
use crate::lint::case::Case;
use crate::lint::finding::{listed, quoted};
use crate::lint::repair::{meant_type, repair};
use crate::lint::rule::{Check, Headers, RuleContext};
use crate::lint::{Finding, Level, Rule, Value, When};
use crate::message::{Change, Convention, Syntax};
use crate::text::Span;

pub const ENUM: Rule = Rule {
    name: "type-enum",
    summary: "The type is in the list.",
    reason: "The type decides the version and the section of the notes, so a typo in it can cause a missed release. \
             Without a value, the list is `types` in `[commit]`, or the convention's own.",
    good: "feat(api): add paging",
    bad: "feta(api): add paging",
    level: Level::Error,
    when: Some(When::Always),
    value: || Value::Words(None),
    check: Check::Change(check_enum),
    ..Rule::OFF
};

pub const CASE: Rule = Rule {
    name: "type-case",
    summary: "The type uses one of the listed letter cases.",
    reason: "relx reads a type in any case, but other tools do not. By default, a type that `types` lists passes as it is.",
    good: "fix: trim the buffer",
    bad: "Fix: trim the buffer",
    level: Level::Error,
    when: Some(When::Always),
    value: || Value::Cases(vec![Case::Lower]),
    headers: Headers::Conventional,
    check: Check::Change(check_case),
    ..Rule::OFF
};

pub const EMPTY: Rule = Rule {
    name: "type-empty",
    summary: "The header has a type.",
    reason: "Without a type, a commit does not affect the version. By default this is reported only where the colon \
             shows that a type was meant; `header-format` covers the rest.",
    good: "fix(io): trim the buffer",
    bad: "(io): trim the buffer",
    level: Level::Error,
    when: Some(When::Never),
    headers: Headers::Conventional,
    check: Check::Message(check_empty),
    ..Rule::OFF
};

pub const MAX_LENGTH: Rule = Rule {
    name: "type-max-length",
    summary: "The type has at most this many characters.",
    reason: "A short type leaves more room for the subject.",
    setting: r#"{ level = "error", value = 5 }"#,
    good: "fix: trim the buffer",
    bad: "refactor: split the buffer",
    value: || Value::Length(12),
    check: Check::Change(|context, change| part::max_length(context, "type", change.kind?)),
    ..Rule::OFF
};

pub const MIN_LENGTH: Rule = Rule {
    name: "type-min-length",
    summary: "The type has at least this many characters.",
    reason: "If any type is allowed, this rejects unclear abbreviations.",
    setting: r#"{ level = "error", value = 3 }"#,
    good: "build: cache the toolchain",
    bad: "ci: cache the toolchain",
    value: || Value::Length(2),
    check: Check::Change(|context, change| part::min_length(context, "type", change.kind?)),
    ..Rule::OFF
};

fn check_enum(context: &RuleContext<'_>, change: &Change<'_>) -> Option<Finding> {
    let kind = change.kind?;
    match (context.value().words(), change.syntax) {
        (Some(types), _) => among(context, kind, types.iter().map(String::as_str)),
        (None, Syntax::Convention(convention)) => among(context, kind, context.commit.types_of(convention)),
        (None, _) if context.active.is_set || context.commit.types.is_set => {
            among(context, kind, context.commit.types_of(Convention::Conventional))
        }
        (None, _) => None,
    }
}

fn among<'t>(context: &RuleContext<'_>, kind: &str, types: impl Iterator<Item = &'t str> + Clone) -> Option<Finding> {
    let is_listed = types.clone().any(|known| known == kind);
    if !context.is_always() {
        return is_listed.then(|| context.at(kind, format!("the type {} is not allowed", quoted(kind))));
    }
    if is_listed || types.clone().next().is_none() {
        return None;
    }
    let finding = context.at(kind, format!("unknown type {}", quoted(kind)));
    Some(match meant_type(kind, types.clone()) {
        Some(meant) => finding.did_you_mean(meant, meant.eq_ignore_ascii_case(kind)),
        None => finding.help(format!("the types are {}", listed(types))),
    })
}

fn check_case(context: &RuleContext<'_>, change: &Change<'_>) -> Option<Finding> {
    let kind = change.kind?;
    let finding = casing::of_words(context, "type", &[kind])?;
    if context.active.is_set {
        return Some(finding);
    }
    // The default yields to the list: what that has is right, and what it lacks in any case is `type-enum`'s to report.
    let lower = kind.to_lowercase();
    let is_miscased = match context.listed_types {
        Some(types) => types.contains(&lower) && !types.iter().any(|known| known == kind),
        None => !context.commit.types.iter().any(|known| known == kind),
    };
    is_miscased.then_some(finding)
}

fn check_empty(context: &RuleContext<'_>) -> Option<Finding> {
    let header = context.message.header_without_ticket;
    let start = Span::at(context.span(header).start);
    if let Some(head) = context.message.head().filter(|head| head.matches()) {
        return context
            .active
            .applies_to(head.syntax)
            .then(|| part::empty(context, "type", head.kind.unwrap_or(""), start))?;
    }
    let after_scope = header.strip_prefix('(').and_then(|open| open.split_once(')')).map_or(header, |(_, rest)| rest);
    let has_colon = after_scope.trim_start_matches('!').starts_with(": ");
    let is_expected =
        context.commit.conventions.iter().any(|&used| context.active.applies_to(Syntax::Convention(used)));
    let types = || format!("the types are {}", listed(context.commit.types_of(Convention::Conventional)));
    let is_missing = has_colon && is_expected && context.is_strict
        || context.active.is_set && repair(header, context.commit.types_of(Convention::Conventional)).is_none();
    let finding = is_missing.then(|| part::empty(context, "type", "", start))??;
    Some(if context.commit.types.is_empty() { finding } else { finding.help(types()) })
}
