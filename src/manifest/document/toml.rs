//! Reads TOML.

use toml::de::{DeTable, DeValue};

use super::{DEPTH_LIMIT, Fault, Kind, Node, unquoted};
use crate::text::Span;

pub(super) fn parse(text: &str) -> Result<Node, Fault> {
    let table = DeTable::parse(text).map_err(|error| {
        let too_deep = error.message().contains("recursion");
        let cause = if too_deep { "it nests deeper than the limit of 80 levels" } else { error.message() };
        Fault::new(error.span().unwrap_or_default(), cause)
    })?;
    convert(text, &DeValue::Table(table.into_inner()), Span::at(0), 0)
}

fn convert(text: &str, value: &DeValue, span: Span, depth: usize) -> Result<Node, Fault> {
    if depth > DEPTH_LIMIT {
        return Err(Fault::too_deep(span.start));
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
