//! Reads XML. Names are taken without their namespaces.

use roxmltree::ParsingOptions;

use super::{DEPTH_LIMIT, Kind, Node, ParseError, unquoted};
use crate::text::Span;

/// The parser compares each attribute of a tag with all the others.
const ATTRIBUTE_LIMIT: usize = 1000;

pub(super) fn parse(text: &str) -> Result<Node, ParseError> {
    check_limits(text)?;
    let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
    let document = roxmltree::Document::parse_with_options(text, options).map_err(|error| {
        let place = error.pos();
        let cause = error.to_string().replace(&format!(" at {place}"), "");
        let line: usize = text.split_inclusive('\n').take((place.row as usize).saturating_sub(1)).map(str::len).sum();
        let column = text[line..].char_indices().nth((place.col as usize).saturating_sub(1));
        let cut_short = matches!(error, roxmltree::Error::UnclosedRootNode | roxmltree::Error::UnexpectedEndOfStream);
        let offset = column.filter(|_| !cut_short).map_or(text.trim_end().len(), |(at, _)| line + at);
        ParseError::new(Span::at(offset), cause)
    })?;
    convert(text, document.root_element(), 0)
}

/// The parser recurses into elements and expands entities, so both are bounded before it runs.
fn check_limits(text: &str) -> Result<(), ParseError> {
    let mut depth = 0_usize;
    let mut next = 0;
    while let Some(found) = text[next..].find('<') {
        let start = next + found;
        let rest = &text[start..];
        let opaque = [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>")];
        if let Some((open, close)) = opaque.into_iter().find(|(open, _)| rest.starts_with(open)) {
            next = rest[open.len()..].find(close).map_or(text.len(), |end| start + open.len() + end + close.len());
            continue;
        }
        if rest.starts_with("<!ENTITY") {
            return Err(ParseError::new(
                start..start + "<!ENTITY".len(),
                "it declares entities, which relx does not expand",
            ));
        }
        let (length, attributes) = measure_tag(rest);
        if attributes > ATTRIBUTE_LIMIT {
            return Err(ParseError::new(
                start..start,
                format!("a tag is over the limit of {ATTRIBUTE_LIMIT} attributes"),
            ));
        }
        if rest.starts_with("</") {
            depth = depth.saturating_sub(1);
        } else if !rest.starts_with("<!") && !rest[..length].ends_with('/') {
            depth += 1;
        }
        if depth > DEPTH_LIMIT {
            return Err(ParseError::too_deep(start));
        }
        next = start + length;
    }
    Ok(())
}

/// The length of the tag that `text` starts with, up to its `>`, and how many quoted values it has.
fn measure_tag(text: &str) -> (usize, usize) {
    // In a declaration, quotes need not pair up as they do in a tag.
    let quotes_count = !text.starts_with("<!");
    let mut quote = None;
    let mut values = 0;
    for (offset, byte) in text.bytes().enumerate().skip(1) {
        match (quote, byte) {
            (_, b'<') | (None, b'>') => return (offset, values),
            (None, b'"' | b'\'') if quotes_count => (quote, values) = (Some(byte), values + 1),
            (Some(open), _) if open == byte => quote = None,
            _ => {}
        }
    }
    (text.len(), values)
}

fn convert(text: &str, element: roxmltree::Node, depth: usize) -> Result<Node, ParseError> {
    let whole = Span::from(element.range());
    if depth > DEPTH_LIMIT {
        return Err(ParseError::too_deep(whole.start));
    }
    let mut children = Vec::new();
    for attribute in element.attributes() {
        let range = attribute.range();
        let quote = text[range.clone()].find(['"', '\'']).map_or(range.end, |at| range.start + at);
        let value = Node::scalar(Kind::Text, attribute.value(), unquoted(text, Span::new(quote, range.end)));
        children.push(value.named(&format!("@{}", attribute.name()), Span::default()));
    }
    let attributes = children.len();
    for child in element.children().filter(roxmltree::Node::is_element) {
        children.push(convert(text, child, depth + 1)?);
    }
    let is_leaf = children.len() == attributes;
    let mut node = Node::parent(Kind::Map, children, whole).named(element.tag_name().name(), Span::default());
    if is_leaf {
        let content = element.children().filter(roxmltree::Node::is_text);
        let (value, span) = content
            .map(|part| (part.text().unwrap_or_default().trim(), part.range()))
            .find(|(value, _)| !value.is_empty())
            .map_or_else(
                || ("", empty_content(text, whole)),
                |(value, range)| (value, locate(text, value, range, whole)),
            );
        (node.kind, node.text, node.span) = (Kind::Text, Some(value.into()), span);
    }
    Ok(node)
}

/// Where `value` is written, past spaces and the opening of a CDATA section.
fn locate(text: &str, value: &str, part: std::ops::Range<usize>, element: Span) -> Span {
    let start = Span::new(part.start, element.end).of(text).find(value).map(|offset| part.start + offset);
    start.map_or(part.into(), |start| Span::new(start, start + value.len()))
}

/// The place before an element's end tag; all of the element if it has no end tag.
fn empty_content(text: &str, element: Span) -> Span {
    element.of(text).rfind("</").map_or(element, |end_tag| Span::at(element.start + end_tag))
}
