//! The ticket that a branch is named after, and its place in a message.

use super::trailers::add_trailer;
use crate::git::Repo;
use crate::message::{Cleanup, CommitSettings, Parser, TicketPosition, Tickets};
use crate::report::Result;

/// Standards and advisories that lint would take for a ticket. A guess from a branch's name must be surer.
const UNLIKELY_PROJECTS: [&str; 15] = [
    "ECMA", "FIPS", "GHSA", "GPL", "IEEE", "JEP", "JSR", "OSV", "PEP", "PSR", "PYSEC", "RSA", "RUSTSEC", "TLS", "WCAG",
];

/// Words after which a leading number counts something, as in `64-bit`.
const COUNTED: [&str; 8] = ["bit", "byte", "column", "day", "factor", "page", "step", "way"];

/// `AB-12` of `feature/AB-12-paging`, `#12` of `12-paging` or `issue-12`.
pub fn branch_ticket(repo: &Repo, settings: &CommitSettings) -> Result<Option<String>> {
    let Some(branch) = repo.working_branch()? else { return Ok(None) };
    let tickets = settings.tickets();
    let is_allowed = |issue: &String| !tickets.is_configured() || tickets.find(issue).next() == Some(issue);
    let issue = branch.split('/').find_map(issue_number).filter(is_allowed);
    // `GH-12` is an issue of the forge, and not a project's key.
    let key = key_in(&branch, tickets).filter(|key| issue.is_none() || !key.starts_with("GH-"));
    // Trackers name branches in lower case too. Only a regex that names the project tells `ab-12` from `node-20`.
    let in_lower_case = || key_in(&branch.to_ascii_uppercase(), tickets).filter(|key| names_project(tickets, key));
    Ok(key.or_else(in_lower_case).or(issue))
}

/// `file` with `ticket` in its place; `None` if the message has a ticket already, or git wrote it.
pub fn add_ticket(file: &str, cleanup: Cleanup<'_>, ticket: &str, settings: &CommitSettings) -> Option<String> {
    let text = cleanup.apply(file).text;
    let message = Parser::new(settings).parse(&text);
    let has_ticket = match settings.ticket_position {
        TicketPosition::Prefix => message.header != message.header_without_ticket,
        TicketPosition::Footer if ticket.starts_with('#') => !message.references().is_empty(),
        TicketPosition::Footer => text.lines().any(|line| key_in(line, settings.tickets()).is_some()),
    };
    (!has_ticket && message.generated.is_none()).then(|| insert_ticket(file, cleanup, ticket, settings))
}

/// `file` with `ticket` where `ticket-position` wants it.
pub fn insert_ticket(file: &str, cleanup: Cleanup<'_>, ticket: &str, settings: &CommitSettings) -> String {
    match settings.ticket_position {
        TicketPosition::Footer => add_trailer(file, cleanup, &format!("Refs: {ticket}")),
        TicketPosition::Prefix => {
            let cleaned = cleanup.apply(file);
            let start = cleaned.text.len() - cleaned.text.trim_start().len();
            let (above, below) = file.split_at(cleaned.source_offset(start));
            format!("{above}[{ticket}] {below}")
        }
    }
}

/// The first ticket that is not a standard's name, a version, or the start of `NAME-YEAR-NUMBER`.
fn key_in(text: &str, tickets: Tickets<'_>) -> Option<String> {
    let is_lookalike = |key: &str| {
        let Some((project, number)) = key.rsplit_once('-') else { return false };
        let after = &text[key.as_ptr().addr() - text.as_ptr().addr() + key.len()..];
        let goes_on_after = |mark| after.strip_prefix(mark).is_some_and(starts_with_digit);
        let is_year = number.parse().is_ok_and(|year: u32| (1990..2100).contains(&year));
        UNLIKELY_PROJECTS.contains(&project) || goes_on_after('.') || is_year && goes_on_after('-')
    };
    tickets.find(text).find(|key| names_project(tickets, key) || !is_lookalike(key)).map(str::to_owned)
}

fn names_project(tickets: Tickets<'_>, key: &str) -> bool {
    let project = key.split('-').next().unwrap_or_default();
    let names = |pattern: &str| pattern.split(|c: char| !c.is_ascii_alphanumeric()).any(|word| word == project);
    project.len() > 1 && tickets.pattern.is_some_and(|pattern| names(pattern.as_str()))
}

/// `part` is a part of a branch's name, between slashes.
fn issue_number(part: &str) -> Option<String> {
    const LABELS: [&str; 3] = ["issue", "issues", "gh"];
    let is_number = |word: &str| word.parse::<u32>().is_ok_and(|number| number > 0) && !word.starts_with(['0', '+']);
    let words: Vec<&str> = part.trim_start_matches('#').split(['-', '_']).collect();
    let is_labelled = |[label, number]: &&[&str; 2]| LABELS.contains(&&*label.to_lowercase()) && is_number(number);
    match (words.array_windows().find(is_labelled), &words[..]) {
        (Some([_, number]), _) => Some(format!("#{number}")),
        // A second number makes it a date.
        (None, [_, next, ..]) if starts_with_digit(next) || COUNTED.contains(next) => None,
        (None, [number, _, ..]) if is_number(number) => Some(format!("#{number}")),
        (None, _) => None,
    }
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}
