//! Rules that tie a commit to an issue or a ticket.

use crate::lint::rule::{Check, RuleContext};
use crate::lint::{Finding, Rule, Value, When};

/// Names that have the form of a ticket's key.
const NOT_PROJECTS: [&str; 7] = ["UTF", "SHA", "ISO", "RFC", "AES", "UTC", "HTTP"];

pub const EMPTY: Rule = Rule {
    name: "references-empty",
    summary: "The message names an issue of the forge.",
    reason: "It ties each change to its discussion. `#8`, `owner/name#8` and `GH-8` count, in any part of the \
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
    reason: "It ties each change to a tracker of your own. The value is a regex, sought in the whole message. \
             Without one, a key such as `PROJ-123` counts, and so does an issue of the forge.",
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
    let text = context.message.text;
    let regex = if let Value::Regex(regex) = context.value() { regex.as_ref() } else { None };
    let found = match regex {
        Some(regex) => regex.find(text).map(|found| found.as_str()),
        None => issue(context)
            .or_else(|| text.split(|c: char| !c.is_ascii_alphanumeric() && c != '-').find(|word| is_key(word))),
    };
    match (context.is_always(), found) {
        (true, None) => Some(Finding::new(context.end(), "the message names no ticket").help(match regex {
            Some(regex) => format!("add one that matches `{}`", regex.as_str()),
            None => "add one, as in `Refs: PROJ-123` or `Refs: #8`".to_owned(),
        })),
        (false, Some(ticket)) => Some(context.at(ticket, "the message must not name a ticket")),
        _ => None,
    }
}

fn is_key(word: &str) -> bool {
    word.split_once('-').is_some_and(|(project, number)| {
        let is_project = project.len() > 1 && project.starts_with(|c: char| c.is_ascii_uppercase());
        let is_known_otherwise = project.contains(|c: char| c.is_ascii_lowercase()) || NOT_PROJECTS.contains(&project);
        is_project && !is_known_otherwise && number.parse::<u64>().is_ok()
    })
}
