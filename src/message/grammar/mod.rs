//! The header grammars, and the choice between them.

mod bracketed;
mod colon;
mod leading_emoji;
mod pattern;

use super::revert::{self, Revert};
use super::{Change, CommitSettings, Convention, Footer, Impact, Syntax};

/// Takes apart a header that has no wrappers.
pub(super) fn read<'a>(header: &'a str, settings: &'a CommitSettings) -> Change<'a> {
    let (ticket_prefix, bare) = settings.tickets().split(header);
    let by_pattern = |header| settings.patterns.iter().find_map(|pattern| pattern::read(header, pattern));
    // A pattern may have a place for the ticket, or leave it to `ticket-position`.
    let after_ticket = || if ticket_prefix.is_empty() { None } else { by_pattern(bare) };
    let free = Change { subject: bare, ..Change::default() };
    let mut change = if let Some(undone) = revert::quoted_header(bare) {
        let revert = Revert { header: undone, ..Revert::new("", bare.starts_with("Reapply")) };
        Change { subject: undone, revert: Some(revert), ..free }
    } else if let Some(change) = after_ticket().or_else(|| by_pattern(header)) {
        change
    } else if let Some(footer) = Footer::of_keyword(bare, &settings.breaking_keywords) {
        Change { subject: footer.value, breaking: true, ..free }
    } else {
        by_convention(bare, settings).unwrap_or(free)
    };
    change.header = header;
    change.ticket_prefix = ticket_prefix;
    change.keywords = &settings.breaking_keywords;
    change.breaking |= change.marker.is_some() || change.impact() == Some(Impact::Major);
    let says_revert = match change.kind {
        Some(kind) => kind.eq_ignore_ascii_case("revert"),
        None => change.emoji.is_some_and(|emoji| emoji.is(":rewind:")),
    };
    if says_revert {
        change.revert = Some(Revert::new(change.subject, false));
    }
    change
}

/// The first convention that knows the header's type, or else the first that fits its form: `New: x` has the form
/// of a conventional commit, but beside eslint it is eslint's.
fn by_convention<'a>(header: &'a str, settings: &'a CommitSettings) -> Option<Change<'a>> {
    let mut readings = settings.conventions.iter().filter_map(|&convention| {
        let change = match convention {
            Convention::Conventional | Convention::Angular => colon::conventional(header, &settings.types),
            Convention::Eslint | Convention::Express => colon::tagged(header),
            Convention::Jquery => colon::components(header),
            Convention::Gitmoji => leading_emoji::gitmoji(header),
            Convention::Atom => leading_emoji::atom(header),
            Convention::Codemirror => bracketed::codemirror(header),
            Convention::Ember => bracketed::ember(header),
            Convention::Jshint => bracketed::jshint(header),
        };
        Some(Change { syntax: Syntax::Convention(convention), ..change? })
    });
    let allows_type = |change: &Change<'_>| {
        let mut types = change.convention().into_iter().flat_map(|convention| settings.types_of(convention)).peekable();
        types.peek().is_none() || types.any(|known| Some(known) == change.kind)
    };
    let first = readings.next()?;
    if settings.conventions.len() == 1 || allows_type(&first) {
        return Some(first);
    }
    readings.find(allows_type).or(Some(first))
}

/// What follows the space that must come next. A header may also end here: lint then asks for a subject.
fn after_space(rest: &str) -> Option<&str> {
    (rest.is_empty() || rest.starts_with(char::is_whitespace)).then(|| rest.trim_start_matches(super::is_padding))
}

/// The text between a leading `(` and its own `)`, and the rest.
fn split_scope(text: &str) -> Option<(&str, &str)> {
    let inner = text.strip_prefix('(')?;
    let mut depth = 1_usize;
    let close = inner.bytes().position(|byte| {
        depth = depth + usize::from(byte == b'(') - usize::from(byte == b')');
        depth == 0
    })?;
    Some((&inner[..close], &inner[close + 1..]))
}

/// A leading `!`, if there is one, and the rest.
fn split_marker(text: &str) -> (Option<&str>, &str) {
    text.strip_prefix('!').map_or((None, text), |rest| (Some(&text[..1]), rest))
}
