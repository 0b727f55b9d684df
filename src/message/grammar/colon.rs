//! Headers whose type ends in a colon: Conventional Commits, angular, eslint, express and jquery.

use super::{after_space, split_marker, split_scope};
use crate::message::lines::split_while;
use crate::message::{Change, Emoji, is_padding};

/// `type(scope)!: subject`, with an emoji before the type or the subject.
pub fn conventional<'a>(header: &'a str, types: &[String]) -> Option<Change<'a>> {
    let is_delimited =
        |kind: &&String| header.strip_prefix(*kind).is_some_and(|rest| rest.starts_with(['(', '!', ':']));
    let (emoji, typed) = split_emoji(header);
    // A configured type may hold any character, even an emoji.
    let configured = || types.iter().find(is_delimited).map(|kind| header.split_at(kind.len()));
    let change = match split_word(typed).and_then(after_type) {
        Some(change) if emoji.is_none() => change,
        plain => configured().and_then(after_type).or(plain)?,
    };
    let (later_emoji, subject) = split_emoji(change.subject);
    let subject = if subject.is_empty() { change.subject } else { subject };
    Some(Change { emoji: emoji.or(later_emoji), subject, ..change })
}

/// `Tag: subject`.
pub fn tagged(header: &str) -> Option<Change<'_>> {
    split_word(header).and_then(after_type).filter(|change| change.scope.is_none())
}

/// `CSS, Event: subject`. The components are both the type, which rules match, and the scope, which notes show.
pub fn components(header: &str) -> Option<Change<'_>> {
    let (components, rest) = header.split_at(header.find(['!', ':'])?);
    let is_word = |word: &str| split_word(word.trim_start()).is_some_and(|(_, after)| after.is_empty());
    let change = after_type((components, rest)).filter(|_| components.split(',').all(is_word))?;
    Some(Change { scope: Some(components), ..change })
}

fn after_type<'a>((kind, rest): (&'a str, &'a str)) -> Option<Change<'a>> {
    let (scope, rest) = split_scope(rest).map_or((None, rest), |(scope, rest)| (Some(scope), rest));
    let (marker, rest) = split_marker(rest);
    let subject = after_space(rest.strip_prefix(':')?)?;
    Some(Change { kind: Some(kind), scope, marker, subject, ..Change::default() })
}

fn split_word(text: &str) -> Option<(&str, &str)> {
    text.starts_with(char::is_alphanumeric)
        .then(|| split_while(text, |c| c.is_alphanumeric() || matches!(c, '-' | '_')))
}

fn split_emoji(text: &str) -> (Option<Emoji<'_>>, &str) {
    match Emoji::split(text) {
        // `:a:b` is more likely a path or a symbol than a shortcode.
        Some((emoji, rest)) if emoji.gitmoji.is_some() || !text.starts_with(':') || after_space(rest).is_some() => {
            (Some(emoji), rest.trim_start_matches(is_padding))
        }
        _ => (None, text),
    }
}
