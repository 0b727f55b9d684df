//! The versions that a `key` or a `pattern` finds in one file.

use std::collections::BTreeSet;
use std::rc::Rc;

use super::globs::missing;
use super::in_text;
use crate::manifest::document::{Format, KeyPath};
use crate::manifest::field::VersionField;
use crate::manifest::files::{Files, Source};
use crate::manifest::spelling::Spelling;
use crate::report::{Error, Result};
use crate::text::{Pattern, Span};

/// The inner error says that the file is sound but lacks the key.
pub fn under_key(files: &Files, source: &Rc<Source>, key: &KeyPath) -> Result<Result<Vec<VersionField>>> {
    let format = Format::of(source);
    let document = files.document(&source.path, format)?.ok_or_else(|| missing(files, &source.path))?;
    let values = match document.values(key) {
        Err(no_match) if no_match.place.is_none() => return Ok(Err(no_match)),
        values => values?,
    };
    let fields = values.into_iter().map(|node| {
        let field = document.field(node, Spelling::guess(node.text().unwrap_or_default()));
        if node.is_blank() {
            return Err(field
                .error(format!("the key `{key}` in {} has no value", source.path))
                .hint("give it the version"));
        }
        if field.version().is_some() {
            return Ok(field);
        }
        in_text::within(&field).ok_or_else(|| field.not_a_version().hint("or correct `key` in the config"))
    });
    fields.collect::<Result<_>>().map(Ok)
}

/// A loose pattern such as `v(?<version>\S+)` also matches words, and takes in punctuation; only versions count.
pub fn matched(source: &Rc<Source>, pattern: &Pattern) -> Result<Vec<VersionField>> {
    let spans = groups(source, pattern)?;
    let fields: Vec<VersionField> = spans.iter().filter_map(|&span| in_text::captured(source, span)).collect();
    if fields.is_empty() {
        let message = format!("what the pattern `{}` matches in {} is not SemVer", pattern.as_str(), source.path);
        return Err(source.error(spans[0], message).hint("make the group `version` match a version such as `1.2.0`"));
    }
    Ok(fields)
}

/// The places in `text` that a `[[file]]` with this pattern would set, in order.
pub fn versions_matching(text: &str, pattern: &Pattern) -> Vec<Span> {
    let fields = matched(&Source::new("", text.as_bytes()), pattern).unwrap_or_default();
    fields.iter().map(|field| field.span).collect::<BTreeSet<_>>().into_iter().collect()
}

/// What the group `version` matches, which is never nothing.
pub fn groups(source: &Source, pattern: &Pattern) -> Result<Vec<Span>> {
    // Line by line as well, so that `^` and `$` mean a line's ends, whichever kind those are.
    let in_text = |(start, text): (usize, &str)| -> Vec<Span> {
        let groups = pattern.captures_iter(text).filter_map(|found| found.name("version"));
        groups.map(|group| Span::from(group.range()).shifted(start)).collect()
    };
    let spans: Vec<Span> = std::iter::once((0, source.text())).chain(source.lines()).flat_map(in_text).collect();
    if spans.is_empty() {
        return Err(Error::new(format!("the pattern `{}` matches nothing in {}", pattern.as_str(), source.path))
            .hint("correct `pattern` in the config, or put the version in the file"));
    }
    Ok(spans)
}
