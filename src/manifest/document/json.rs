//! Reads JSON, with the comments and trailing commas that many tools allow.

use jsonc_parser::ast::Value;
use jsonc_parser::common::{Range, Ranged};
use jsonc_parser::errors::ParseErrorKind;
use jsonc_parser::{CollectOptions, ParseOptions, parse_to_ast};

use super::{DEPTH_LIMIT, Fault, Kind, Node, unquoted};
use crate::text::Span;

/// Whether `text` starts as a JSON config does: with a brace or a comment.
pub(super) fn opens(text: &str) -> bool {
    ["{", "//", "/*"].iter().any(|start| text.trim_start().starts_with(start))
}

pub(super) fn parse(text: &str, extension: &str) -> Result<Node, Fault> {
    let json5 = extension == "json5";
    let options = ParseOptions {
        allow_comments: true,
        allow_trailing_commas: true,
        allow_missing_commas: false,
        allow_loose_object_property_names: json5,
        allow_single_quoted_strings: json5,
        allow_hexadecimal_numbers: json5,
        allow_unary_plus_numbers: json5,
        allow_bare_decimal_point_numbers: json5,
        allow_non_finite_numbers: json5,
        allow_extended_string_escapes: json5,
    };
    let parsed = parse_to_ast(text, &CollectOptions::default(), &options).map_err(|error| match error.kind() {
        ParseErrorKind::NestingDepthExceeded => Fault::too_deep(error.range().start),
        kind => Fault::new(span(error.range()), kind),
    })?;
    convert(text, parsed.value.ok_or_else(|| Fault::new(0..0, "it is empty"))?, 0)
}

/// Refuses the comments and trailing commas that [`parse`] lets pass, for a tool that does.
pub(super) fn check_strict(text: &str) -> Result<(), Fault> {
    serde_json::from_str::<serde::de::IgnoredAny>(text).map(drop).map_err(|error| {
        let line: usize = text.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let cause = error.to_string();
        Fault::new(Span::at(line + error.column().saturating_sub(1)), cause.split(" at line ").next().unwrap_or(&cause))
    })
}

fn span(range: Range) -> Span {
    Span::new(range.start, range.end)
}

fn convert(text: &str, value: Value, depth: usize) -> Result<Node, Fault> {
    let whole = span(value.range());
    if depth > DEPTH_LIMIT {
        return Err(Fault::too_deep(whole.start));
    }
    Ok(match value {
        Value::StringLit(string) => Node::scalar(Kind::Text, &string.value, unquoted(text, whole)),
        Value::Array(array) => {
            let items = array.elements.into_iter().map(|item| convert(text, item, depth + 1));
            Node::parent(Kind::List, items.collect::<Result<_, _>>()?, whole)
        }
        Value::Object(object) => {
            let entries = object.properties.into_iter().map(|entry| {
                let name_span = unquoted(text, span(entry.name.range()));
                Ok(convert(text, entry.value, depth + 1)?.named(entry.name.as_str(), name_span))
            });
            Node::parent(Kind::Map, entries.collect::<Result<_, _>>()?, whole)
        }
        _ => Node::scalar(Kind::Bare, whole.of(text), whole),
    })
}
