//! Headers that open with a bracket: codemirror, ember and jshint.

use super::after_space;
use crate::message::Change;

/// `[javascript mode] subject`: the area is the scope, and what follows it the type.
pub fn codemirror(header: &str) -> Option<Change<'_>> {
    let (area, kind, subject) = words_in(header, "[", "]")?;
    Some(Change { kind, scope: Some(area), subject, ..Change::default() })
}

/// `[BUGFIX beta] subject`: the tag is the type, and what follows it the scope.
pub fn ember(header: &str) -> Option<Change<'_>> {
    let (tag, scope, subject) = words_in(header, "[", "]")?;
    Some(Change { kind: Some(tag), scope, subject, ..Change::default() })
}

/// `[[FIX]] subject`.
pub fn jshint(header: &str) -> Option<Change<'_>> {
    let (kind, more, subject) = words_in(header, "[[", "]]")?;
    more.is_none().then(|| Change { kind: Some(kind), subject, ..Change::default() })
}

/// The first word in the brackets, the others, and the subject.
fn words_in<'a>(header: &'a str, open: &str, close: &str) -> Option<(&'a str, Option<&'a str>, &'a str)> {
    let (inner, rest) = header.strip_prefix(open)?.split_once(close)?;
    let (first, others) = inner.split_once(' ').map_or((inner, None), |(first, others)| (first, Some(others.trim())));
    (!first.is_empty() && !inner.contains('[')).then_some((first, others, after_space(rest)?))
}
