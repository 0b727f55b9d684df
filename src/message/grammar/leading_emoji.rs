//! Headers that an emoji leads: gitmoji and atom.

use super::{after_space, colon, split_marker, split_scope};
use crate::message::{Change, Emoji, is_padding};

/// `✨ (scope): subject`, where the scope and the colon may each be left out.
pub fn gitmoji(header: &str) -> Option<Change<'_>> {
    let (emoji, rest) = Emoji::split(header).filter(|(emoji, _)| emoji.gitmoji.is_some())?;
    let rest = rest.trim_start_matches(is_padding);
    let (scope, rest) = split_scope(rest).map_or((None, rest), |(scope, rest)| (Some(scope), rest));
    let (marker, subject) = match split_marker(rest) {
        (marker, after) if let Some(subject) = after_space(after.strip_prefix(':').unwrap_or(after)) => {
            (marker, subject)
        }
        _ => (None, rest),
    };
    // `✨ feat!: x` breaks, whichever convention reads it.
    let marker = marker.or_else(|| colon::conventional(subject, &[])?.marker);
    Some(Change { emoji: Some(emoji), scope, marker, subject, ..Change::default() })
}

/// `:bug: subject`, with any emoji.
pub fn atom(header: &str) -> Option<Change<'_>> {
    let (emoji, rest) = Emoji::split(header)?;
    Some(Change { emoji: Some(emoji), subject: after_space(rest)?, ..Change::default() })
}
