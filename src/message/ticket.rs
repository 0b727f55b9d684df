//! Tickets: the keys of a team's own tracker, such as `AB-12`, before a header or in a footer.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Change;
use super::lines::is_padding;
use crate::text::{Pattern, Span};

/// Names of standards, which have the form of a ticket.
const NOT_PROJECTS: [&str; 9] = ["UTF", "SHA", "ISO", "RFC", "AES", "UTC", "HTTP", "CVE", "CWE"];

/// Where a message names its ticket.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum TicketPosition {
    /// In a footer: `Refs: AB-1`. The rule `ticket-reference` accepts a ticket anywhere in the message, and a pull
    /// request title needs none.
    #[default]
    Footer,
    /// Before the header: `[AB-1] feat: x`, `AB-1 feat: x`, `AB-1: feat: x`, `[AB-1][AB-2] feat: x` or
    /// `[AB-1, AB-2] feat: x`. The rule `ticket-reference` requires it there, also in a pull request title.
    Prefix,
}

/// The form and the position of tickets, as `[commit]` sets them.
#[derive(Clone, Copy)]
pub struct Tickets<'s> {
    /// `None` means a key such as `PROJ-123`.
    pub pattern: Option<&'s Pattern>,
    pub position: TicketPosition,
}

impl Tickets<'_> {
    /// Whether the config says that the team uses tickets.
    pub fn is_configured(self) -> bool {
        self.pattern.is_some() || self.position == TicketPosition::Prefix
    }

    /// The tickets in any text, such as a message or the name of a branch.
    pub fn find(self, text: &str) -> impl Iterator<Item = &str> {
        let mut position = 0;
        std::iter::from_fn(move || {
            while position < text.len() {
                let span = match self.pattern {
                    Some(pattern) => pattern.search_from(text, position)?,
                    None => next_key(text, position)?,
                };
                position = if span.is_empty() { text.ceil_char_boundary(span.end + 1) } else { span.end };
                if self.is_ticket(text, span) {
                    return Some(span.of(text));
                }
            }
            None
        })
    }

    /// The tickets of a change: those before its header, then those in its footers.
    pub fn of<'a>(self, change: &Change<'a>) -> Vec<&'a str> {
        if !self.is_configured() {
            return Vec::new();
        }
        let mut tickets: Vec<&str> = words(change.ticket_prefix).collect();
        for footer in change.sections().footers().iter().filter(|footer| !footer.breaking) {
            tickets.extend(footer.value.split([' ', ',', '\n', '\r']).flat_map(|word| self.find(word)));
        }
        tickets
    }

    /// The tickets that open `header` if that is their position, with the space after them; and the rest.
    pub(super) fn split(self, header: &str) -> (&str, &str) {
        match self.position {
            TicketPosition::Prefix => self.split_prefix(header),
            TicketPosition::Footer => header.split_at(0),
        }
    }

    /// Splits off `AB-1 `, `AB-1: `, `[AB-1] `, `[AB-1][AB-2] ` or `[AB-1, AB-2] `, whatever the position is.
    pub fn split_prefix(self, header: &str) -> (&str, &str) {
        let mut length = 0;
        for piece in header.split_inclusive(char::is_whitespace) {
            let rest = &header[length + piece.len()..];
            let is_only_tickets = words(piece).all(|word| self.find(word).next() == Some(word));
            let is_ticket_list = is_only_tickets && (words(piece).next().is_some() || piece.trim().is_empty());
            if !is_ticket_list || rest.is_empty() {
                break;
            }
            length += piece.len();
        }
        let count = |bracket| header[..length].matches(bracket).count();
        header.split_at(if count('[') == count(']') { length } else { 0 })
    }

    /// A match counts only as a whole word. `UTF-8` is a ticket only for a regex that names `UTF`.
    fn is_ticket(self, text: &str, span: Span) -> bool {
        let (before, found, after) = (&text[..span.start], span.of(text), &text[span.end..]);
        let is_word = |c: char| c.is_ascii_alphanumeric();
        let is_cut = before.ends_with(is_word) && found.starts_with(is_word)
            || found.ends_with(is_word) && after.starts_with(is_word);
        let project = found.split('-').next().unwrap_or_default();
        let is_standard =
            NOT_PROJECTS.contains(&project) && self.pattern.is_none_or(|pattern| !pattern.as_str().contains(project));
        !found.is_empty() && !is_cut && !is_standard
    }
}

/// The tickets of a prefix, without the punctuation around them.
fn words(prefix: &str) -> impl Iterator<Item = &str> {
    let pieces = prefix.split(|c| is_padding(c) || matches!(c, '[' | ']' | ','));
    pieces.map(|word| word.trim_end_matches(':')).filter(|word| !word.is_empty())
}

/// The next `PROJ-123` at `start` or later.
fn next_key(text: &str, start: usize) -> Option<Span> {
    let is_capital = |c: char| c.is_ascii_uppercase();
    text[start..].match_indices('-').find_map(|(offset, _)| {
        let (before, after) = (&text[start..start + offset], &text[start + offset + 1..]);
        let project = &before[before.trim_end_matches(|c: char| is_capital(c) || c.is_ascii_digit()).len()..];
        let digits = after.bytes().take_while(u8::is_ascii_digit).count();
        let is_key = project.len() > 1 && project.starts_with(is_capital) && digits > 0;
        is_key.then(|| Span::new(start + offset - project.len(), start + offset + 1 + digits))
    })
}
