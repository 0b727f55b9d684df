//! Rules that tie a commit to an issue or a ticket.

use crate::lint::rule::{Check, RuleContext};
use crate::lint::{Finding, Rule, Stage, Value, When};
use crate::message::TicketPosition;
use crate::text::Span;

pub const EMPTY: Rule = Rule {
    name: "references-empty",
    summary: "The message names an issue of the forge.",
    reason: "It links each change to its discussion. `#8`, `owner/name#8` and `GH-8` count, in any part of the \
             message, as does the number of its pull request.",
    good: "fix: trim the buffer\n\nCloses #8",
    bad: "fix: trim the buffer",
    when: Some(When::Never),
    check: Check::Message(references_empty),
    ..Rule::OFF
};

pub const TICKET: Rule = Rule {
    name: "ticket-reference",
    summary: "The message names a ticket.",
    reason: "It links each change to your own issue tracker. The value is a regex, searched in the whole message. \
             Without one, `ticket` and `ticket-position` in `[commit]` decide. Without those, a key such as \
             `PROJ-123` counts, and so does an issue of the forge.",
    setting: r#"{ level = "error", value = 'PROJ-[0-9]+' }"#,
    good: "fix: trim the buffer\n\nRefs: PROJ-123",
    bad: "fix: trim the buffer\n\nRefs: #8",
    when: Some(When::Always),
    value: || Value::Regex(None),
    check: Check::Message(ticket),
    ..Rule::OFF
};

fn issue<'a>(context: &RuleContext<'a>) -> Option<&'a str> {
    let message = context.message;
    let of_forge = || message.pull_request.map(|_| message.first_line);
    message.references().first().map(|reference| reference.text).or_else(of_forge)
}

fn references_empty(context: &RuleContext<'_>) -> Option<Finding> {
    match (context.is_always(), issue(context)) {
        (true, Some(issue)) => Some(context.at(issue, "the message must not name an issue")),
        (false, None) => {
            Some(Finding::new(context.end(), "the message names no issue").help("add one, as in `Refs: #8`"))
        }
        _ => None,
    }
}

fn ticket(context: &RuleContext<'_>) -> Option<Finding> {
    let (message, tickets) = (context.message, context.commit.tickets());
    let own = if let Value::Regex(regex) = context.value() { regex.as_ref() } else { None };
    let found = match own {
        Some(regex) => regex.search(message.text).map(|span| span.of(message.text)),
        None if tickets.is_configured() => tickets.find(message.text).next(),
        None => issue(context).or_else(|| tickets.find(message.text).next()),
    };
    if !context.is_always() {
        return Some(context.at(found?, "the message must not name a ticket"));
    }
    let form = own.or(tickets.pattern).map(|regex| format!("that matches `{}`", regex.as_str()));
    if own.is_none() && tickets.position == TicketPosition::Prefix {
        let shape = context.commit.conventions.first().map_or("header", |convention| convention.shape());
        let example = match (found, form) {
            (None, Some(form)) => form,
            (found, _) => format!("such as `{}`", found.unwrap_or("PROJ-123")),
        };
        let help = format!("write it as `[TICKET] {}`, with a ticket {example}", shape.replace("(scope)", ""));
        let start = Span::at(context.span(message.header).start);
        let is_missing = message.header == message.header_without_ticket;
        return is_missing.then(|| Finding::new(start, "the header does not start with a ticket").help(help));
    }
    // The ticket belongs in a footer, which a title cannot have.
    let is_excused = own.is_none() && tickets.is_configured() && context.submission.stage == Stage::Title;
    if found.is_some() || is_excused {
        return None;
    }
    Some(Finding::new(context.end(), "the message names no ticket").help(match form {
        Some(form) => format!("add one {form}"),
        None => "add one, as in `Refs: PROJ-123` or `Refs: #8`".to_owned(),
    }))
}
