//! Another tool's config as plain data, for a reader that changes nothing in it.

use serde_json::Value;

use super::{Format, Kind, Node, json};
use crate::report::Result;

/// The file's first document, as JSON would hold it. One whose name does not tell its format is JSON or YAML.
pub fn to_json(path: &str, text: &str) -> Result<Value> {
    let parse = |format: Format| format.parse(path, text).map_err(|error| error.into_error(path, text, format));
    let documents = match Format::by_name(path) {
        Some(format) => parse(format),
        // YAML may open with a brace too.
        None if text.trim_start().starts_with('{') => {
            parse(Format::Json).or_else(|error| parse(Format::Yaml).map_err(|_| error))
        }
        None if json::opens(text) => parse(Format::Json),
        None => parse(Format::Yaml),
    };
    Ok(documents?.first().map_or(Value::Null, convert))
}

fn convert(node: &Node) -> Value {
    let text = node.text().unwrap_or_default();
    match node.kind {
        Kind::Text => text.into(),
        Kind::Bare => match text {
            "" | "~" | "null" | "Null" | "NULL" => Value::Null,
            "true" | "True" | "TRUE" => true.into(),
            "false" | "False" | "FALSE" => false.into(),
            _ => text.parse().map_or_else(|_| text.into(), Value::Number),
        },
        Kind::List => node.children().iter().map(convert).collect(),
        Kind::Map => {
            // What YAML's `<<` merges in comes first, so that the map's own keys win.
            let merged = node.all("<<").flat_map(|merge| match convert(merge) {
                Value::Array(maps) => maps.into_iter().rev().collect(),
                map => vec![map],
            });
            let merged = merged.flat_map(|map| if let Value::Object(map) = map { map } else { Default::default() });
            let mut own: Vec<&Node> = node.children().iter().filter(|child| &*child.name != "<<").collect();
            // TOML's reader sorts the keys, but in a config the first match may win.
            own.sort_by_key(|child| child.name_span.start);
            Value::Object(merged.chain(own.into_iter().map(|child| (child.name.to_string(), convert(child)))).collect())
        }
    }
}
