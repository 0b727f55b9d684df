//! Reads TOML.

use toml::de::{DeTable, DeValue};

use super::{DEPTH_LIMIT, Kind, Node, ParseError, unquoted};
use crate::text::Span;

/// The library's own limit, on brackets and on the parts of a dotted key.
const TOML_DEPTH_LIMIT: usize = 80;

pub(super) fn parse(text: &str) -> Result<Node, ParseError> {
    let too_deep =
        |span: Span| ParseError::new(span, format!("it nests deeper than the limit of {TOML_DEPTH_LIMIT} levels"));
    if let Some(offset) = first_too_deep(text.as_bytes()) {
        return Err(too_deep(Span::at(offset)));
    }
    let table = DeTable::parse(text).map_err(|error| {
        let span = error.span().unwrap_or_default();
        if error.message().contains("recursion") {
            too_deep(span.into())
        } else {
            ParseError::new(span, error.message())
        }
    })?;
    convert(text, &DeValue::Table(table.into_inner()), Span::at(0), 0)
}

/// The library holds every token of a file, at many times its size, before it looks at the depth.
fn first_too_deep(bytes: &[u8]) -> Option<usize> {
    let (mut at, mut brackets, mut dots) = (0, 0_usize, 0);
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'[' | b'{' => brackets += 1,
            b']' | b'}' => brackets = brackets.saturating_sub(1),
            b'.' => dots += 1,
            b'=' | b',' | b'\n' => dots = 0,
            _ => {}
        }
        if brackets.max(dots) > TOML_DEPTH_LIMIT {
            return Some(at);
        }
        at += match byte {
            b'#' => memchr::memchr(b'\n', &bytes[at..])?,
            b'"' | b'\'' => string_length(&bytes[at..], byte)?,
            _ => 1,
        };
    }
    None
}

/// The length of the string that `bytes` start with, quotes included; `None` if it is never closed.
fn string_length(bytes: &[u8], quote: u8) -> Option<usize> {
    let width = if bytes.starts_with(&[quote; 3]) { 3 } else { 1 };
    let mut at = width;
    loop {
        // A string in three quotes may end with one or two of its own.
        let run = bytes.get(at..)?.iter().take(width + 2).take_while(|&&byte| byte == quote).count();
        at += match bytes.get(at)? {
            _ if run >= width => return Some(at + if width == 3 { run } else { 1 }),
            b'\n' if width == 1 => return None,
            b'\\' if quote == b'"' => 2,
            _ => 1,
        };
    }
}

fn convert(text: &str, value: &DeValue, span: Span, depth: usize) -> Result<Node, ParseError> {
    if depth > DEPTH_LIMIT {
        return Err(ParseError::too_deep(span.start));
    }
    let child = |value: &toml::Spanned<DeValue>| convert(text, value.get_ref(), value.span().into(), depth + 1);
    Ok(match value {
        DeValue::String(string) => Node::scalar(Kind::Text, string, unquoted(text, span)),
        DeValue::Array(items) => Node::parent(Kind::List, items.iter().map(child).collect::<Result<_, _>>()?, span),
        DeValue::Table(table) => {
            let entries = table.iter().map(|(key, value)| Ok(child(value)?.named(key.get_ref(), key.span().into())));
            Node::parent(Kind::Map, entries.collect::<Result<_, _>>()?, span)
        }
        _ => Node::scalar(Kind::Bare, span.of(text), span),
    })
}
