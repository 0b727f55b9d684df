//! The changes that a body lists: squash lists, and the further headers of `multiple-changes`.

use rustc_hash::FxHashMap;

use super::lines::{Line, Lines, before};
use super::revert::is_commit_id;
use super::wrapper::{split_ending, unwrap};
use super::{Change, CommitSettings, Convention, Syntax, grammar};

pub(super) const GIT_SQUASH: &str = "Squashed commit of the following:";

/// What release-please puts around a further change.
pub(super) const NESTING_MARKS: [&str; 2] = ["BEGIN_NESTED_COMMIT", "END_NESTED_COMMIT"];

/// Which lines of a body are headers.
#[derive(Clone, Copy, Default)]
pub(super) struct Listing {
    /// `* feat: a`, as forges list a squash.
    pub stars: bool,
    /// Set once git's own squash list has begun.
    pub git_squash: bool,
    /// `- feat: a`, and a header that opens a paragraph.
    pub multiple: bool,
    /// A header on any line, as in an override block.
    pub any_line: bool,
}

/// Adds the changes that `details` lists, and gives each change, `changes`' last included, its own lines.
pub(super) fn read<'a>(
    details: &'a str,
    mut listing: Listing,
    settings: &'a CommitSettings,
    changes: &mut Vec<Change<'a>>,
) {
    let mut opens_paragraph = true;
    let mut commit_began = false;
    for line in Lines::new(details) {
        listing.git_squash |= listing.stars && line.content == GIT_SQUASH;
        let opens_commit = listing.git_squash && line.text.strip_prefix("commit ").is_some_and(starts_with_id);
        let entry = if line.quoted || line.content.is_empty() {
            None
        } else if commit_began && opens_paragraph {
            commit_began = false;
            // Even a header that matches nothing may have a breaking footer under it.
            listed(line.content, settings).or_else(|| Some(free(line.content, settings)))
        } else {
            entry_on(&line, opens_paragraph, listing, settings)
        };
        if let Some(last) = changes.last_mut().filter(|_| entry.is_some() || opens_commit) {
            last.details = before(last.details, line.text);
        }
        changes.extend(entry.map(|entry| Change { details: line.following, ..entry }));
        commit_began |= opens_commit;
        opens_paragraph = line.content.is_empty() || NESTING_MARKS.contains(&line.content);
    }
}

fn starts_with_id(text: &str) -> bool {
    text.split(' ').next().is_some_and(is_commit_id)
}

fn entry_on<'a>(
    line: &Line<'a>,
    opens_paragraph: bool,
    listing: Listing,
    settings: &'a CommitSettings,
) -> Option<Change<'a>> {
    if let Some(item) = line.text.strip_prefix("* ") {
        return listing.stars.then(|| listed(item, settings))?.map(|change| Change { is_squashed: true, ..change });
    }
    if let Some(item) = line.text.strip_prefix("- ") {
        return listing.multiple.then(|| dashed(item, settings))?;
    }
    if !(listing.any_line || listing.multiple && opens_paragraph) || line.text.starts_with(char::is_whitespace) {
        return None;
    }
    // Only the exact case tells the header `test: a` from the footer `Test: by hand`.
    Some(change_on(line.content, settings)).filter(|change| is_known(change, settings, str::eq))
}

/// The change on a `- ` line, which takes the default type if it names none.
pub(super) fn dashed<'a>(item: &'a str, settings: &'a CommitSettings) -> Option<Change<'a>> {
    listed(item, settings).or_else(|| {
        let kind = settings.default_type.as_deref()?;
        let (header, pull_request) = unwrap(item);
        (!header.is_empty()).then(|| Change {
            header,
            syntax: Syntax::Convention(Convention::Conventional),
            kind: Some(kind),
            subject: header,
            pull_request,
            keywords: &settings.breaking_keywords,
            ..Change::default()
        })
    })
}

fn listed<'a>(item: &'a str, settings: &'a CommitSettings) -> Option<Change<'a>> {
    let change = change_on(item, settings);
    let counts = change.breaking || change.revert.is_some() || is_known(&change, settings, str::eq_ignore_ascii_case);
    counts.then_some(change)
}

/// A header that is not taken apart.
pub(super) fn free<'a>(header: &'a str, settings: &'a CommitSettings) -> Change<'a> {
    Change { header, subject: header, keywords: &settings.breaking_keywords, ..Change::default() }
}

fn change_on<'a>(line: &'a str, settings: &'a CommitSettings) -> Change<'a> {
    let (header, pull_request) = unwrap(line);
    Change { pull_request, ..grammar::read(header, settings) }
}

/// In a body, the form alone is not enough: `Note: slow` has it too.
fn is_known(change: &Change<'_>, settings: &CommitSettings, same: fn(&str, &str) -> bool) -> bool {
    let is_among = |convention, kind| settings.types_of(convention).any(|known| same(known, kind));
    let known = match (change.syntax, change.kind) {
        (Syntax::Free, _) => false,
        (Syntax::Pattern, _) | (_, None) => true,
        (Syntax::Convention(convention), Some(kind)) => {
            is_among(convention, kind)
                || is_among(Convention::Conventional, kind)
                || change.impact().is_some() && same(kind, &kind.to_lowercase())
        }
    };
    known && !change.subject.is_empty()
}

/// Takes out each listed change that a later one reverts, and that revert.
pub(super) fn cancel_reverts(changes: &mut Vec<Change<'_>>) {
    if changes.len() < 2 || changes.iter().all(|change| change.revert.is_none()) {
        return;
    }
    // From the newest back, so that a revert that is itself reverted undoes nothing.
    let mut waiting: FxHashMap<String, usize> = FxHashMap::default();
    let mut cancelled = vec![false; changes.len()];
    for (index, change) in changes.iter().enumerate().rev() {
        if let Some(revert) = waiting.remove(change.header) {
            cancelled[index] = true;
            cancelled[revert] = true;
        } else if let Some(revert) = &change.revert {
            let undone = split_ending(revert.header).map_or(revert.header, |(header, _)| header);
            waiting.insert(if revert.reapplies { format!("Revert \"{undone}\"") } else { undone.to_owned() }, index);
        }
    }
    let mut cancelled = cancelled.into_iter();
    changes.retain(|_| cancelled.next() != Some(true));
}
