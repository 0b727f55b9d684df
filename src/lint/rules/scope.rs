//! Rules on the scope.

use super::{casing, part};
use crate::lint::case::Case;
use crate::lint::finding::{listed, quoted};
use crate::lint::rule::{Check, RuleContext};
use crate::lint::{Finding, Level, Rule, Value, When};
use crate::message::Change;
use crate::text::{Glob, Span, nearest};

const DELIMITERS: [&str; 3] = [",", "/", "\\"];

pub const ENUM: Rule = Rule {
    name: "scope-enum",
    summary: "Each scope is in the list.",
    reason: "One name for each area keeps the notes grouped. Without a value, the list is `scopes` in `[commit]`; an \
             empty list allows any. `,`, `/` and `\\` separate several scopes, unless the whole name is in the list.",
    setting: r#"{ level = "error", value = ["io", "ui", "@app/*"] }"#,
    good: "fix(io, @app/core): trim the buffer",
    bad: "fix(net): trim the buffer",
    level: Level::Error,
    when: Some(When::Always),
    value: || Value::Scopes(None),
    check: Check::Change(check_enum),
    ..Rule::OFF
};

pub const CASE: Rule = Rule {
    name: "scope-case",
    summary: "Each scope uses one of the listed letter cases.",
    reason: "`API` and `api` would be two areas in the notes.",
    good: "fix(api): trim the buffer",
    bad: "fix(API): trim the buffer",
    when: Some(When::Always),
    value: || Value::ScopeCases(vec![Case::Lower].into()),
    check: Check::Change(check_case),
    ..Rule::OFF
};

pub const EMPTY: Rule = Rule {
    name: "scope-empty",
    summary: "The header has a scope.",
    reason: "In a large repository, the scope tells a reader whether a change concerns them.",
    good: "fix(io): trim the buffer",
    bad: "fix: trim the buffer",
    when: Some(When::Never),
    check: Check::Change(|context, change| {
        let missing = change.kind.map_or(context.span(change.subject).start, |kind| context.span(kind).end);
        part::empty(context, "scope", change.scope.unwrap_or(""), Span::at(missing))
    }),
    ..Rule::OFF
};

pub const DELIMITER_STYLE: Rule = Rule {
    name: "scope-delimiter-style",
    summary: "Only these delimiters separate several scopes.",
    reason: "Tools that split a scope need one way of writing it. Any sequence of characters other than letters, \
             digits, `-` and `_` counts as a delimiter.",
    setting: r#"{ level = "error", value = [","] }"#,
    good: "fix(io, ui): trim the buffer",
    bad: "fix(io/ui): trim the buffer",
    when: Some(When::Always),
    value: || Value::Words(Some(DELIMITERS.map(String::from).into())),
    check: Check::Change(check_delimiters),
    ..Rule::OFF
};

pub const MAX_LENGTH: Rule = Rule {
    name: "scope-max-length",
    summary: "The scope has at most this many characters.",
    reason: "A short scope leaves more room for the subject.",
    good: "fix(io): trim the buffer",
    bad: "fix(buffered-input-and-output): trim the buffer",
    value: || Value::Length(20),
    check: Check::Change(|context, change| part::max_length(context, "scope", change.scope?)),
    ..Rule::OFF
};

pub const MIN_LENGTH: Rule = Rule {
    name: "scope-min-length",
    summary: "A scope has at least this many characters.",
    reason: "A single letter names no area.",
    good: "fix(io): trim the buffer",
    bad: "fix(i): trim the buffer",
    value: || Value::Length(2),
    check: Check::Change(|context, change| part::min_length(context, "scope", change.scope?)),
    ..Rule::OFF
};

fn delimiters(configured: &[String]) -> Vec<&str> {
    if configured.is_empty() { DELIMITERS.into() } else { configured.iter().map(String::as_str).collect() }
}

/// Splits at each delimiter in turn, but leaves whole what `is_whole` accepts, such as `@app/core`.
fn split<'a>(scope: &'a str, delimiters: &[&str], is_whole: impl Fn(&str) -> bool) -> Vec<&'a str> {
    let mut names = vec![scope.trim()];
    for &delimiter in delimiters {
        // A glob's `*` would match the comma too, and let the scopes after it through.
        let most = |name: &str| if delimiter != "," && is_whole(name) { 1 } else { usize::MAX };
        names = names.into_iter().flat_map(|name| name.splitn(most(name), delimiter)).map(str::trim).collect();
    }
    names.retain(|name| !name.is_empty());
    names
}

fn check_enum(context: &RuleContext<'_>, change: &Change<'_>) -> Option<Finding> {
    let (scopes, configured) = match context.value() {
        Value::Scopes(Some(list)) => (&list.items, &list.delimiters[..]),
        _ => (&context.commit.scopes, &[][..]),
    };
    let scope = change.scope.filter(|_| !scopes.is_empty())?;
    let is_listed = |name: &str| scopes.iter().any(|glob| glob.matches(name));
    let names = if scopes.iter().any(|glob| glob.as_str() == scope) {
        vec![scope]
    } else {
        split(scope, &delimiters(configured), is_listed)
    };
    if !context.is_always() {
        let name = names.into_iter().find(|name| is_listed(name))?;
        return Some(context.at(name, format!("the scope {} is not allowed", quoted(name))));
    }
    let unknown = names.into_iter().find(|name| !is_listed(name))?;
    let literals = || scopes.iter().filter(|glob| glob.is_literal()).map(Glob::as_str);
    // In `@app/cor`, the mistake is in the name as a whole.
    let whole = change.scopes().find(|name| name.contains(unknown) && !is_listed(name));
    let whole = whole.filter(|name| {
        name.starts_with('@') || nearest(name, literals().filter(|known| known.contains('/'))).is_some()
    });
    let name = whole.unwrap_or(unknown);
    let finding = context.at(name, format!("unknown scope {}", quoted(name)));
    Some(match nearest(name, literals()) {
        Some(meant) => finding.did_you_mean(meant, meant.to_lowercase() == name.to_lowercase()),
        None => finding.help(format!("the scopes are {}", listed(scopes.iter().map(Glob::as_str)))),
    })
}

fn check_case(context: &RuleContext<'_>, change: &Change<'_>) -> Option<Finding> {
    let Value::ScopeCases(list) = context.value() else {
        return None;
    };
    let names = split(change.scope?, &delimiters(&list.delimiters), |_| false);
    casing::of_words(context, "scope", &names.iter().map(|name| name.trim_start_matches('@')).collect::<Vec<_>>())
}

fn check_delimiters(context: &RuleContext<'_>, change: &Change<'_>) -> Option<Finding> {
    let allowed = delimiters(context.value().words().unwrap_or_default());
    let runs = change.scope?.trim_start_matches('@').split(|c: char| c.is_alphanumeric() || c == '-' || c == '_');
    let is_listed = |run: &&str| allowed.contains(run) || run.trim() == "," && allowed.contains(&",");
    let wrong = runs.filter(|run| !run.is_empty()).find(|run| is_listed(run) != context.is_always())?;
    let finding = context.at(wrong, format!("{} may not separate scopes", quoted(wrong)));
    Some(match allowed[..] {
        _ if !context.is_always() => finding,
        [only] => finding.did_you_mean(only, false),
        _ => finding
            .help(format!("use one of {}", allowed.iter().map(|mark| quoted(mark)).collect::<Vec<_>>().join(" "))),
    })
}
