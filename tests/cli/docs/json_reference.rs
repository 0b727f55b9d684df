//! Writes `docs/json.md` from the JSON Schemas of the commands' results.

use serde_json::Value;

use super::cell;
use super::schema_reader::{Schema, choices, is_required};
use crate::support::{Repo, assert_generated};

const INTRODUCTION: &str = "\
# JSON output and the template context

<!-- Generated from the code by `RELX_BLESS=1 cargo test`. -->

These are the fields that each command prints with `--format json`. `relx schema` prints them as JSON Schemas. A
[changelog template](changelog.md) sees the fields of [Notes](#notes).
";

/// Each command, with its name in `relx schema`.
const COMMANDS: [(&str, &str); 8] = [
    ("next", "releases"),
    ("release", "release"),
    ("release-pr", "release-pr"),
    ("current", "current"),
    ("changelog", "changelog"),
    ("lint", "lint"),
    ("rules", "rules"),
    ("doctor", "doctor"),
];

#[test]
fn the_json_reference_is_fresh() {
    let folder = Repo::folder();
    let mut page = INTRODUCTION.to_owned();
    let mut described: Vec<Value> = Vec::new();
    for (command, subject) in COMMANDS {
        let root = folder.relx(&["schema", subject]).success().json();
        let schema = Schema { root: &root };
        page += &format!("\n## `relx {command}`\n");
        describe_fields(&mut page, schema, &root);
        for (name, object) in root["definitions"].as_object().unwrap() {
            if object.get("properties").is_none() || described.contains(object) {
                continue;
            }
            page += &format!("\n### {name}\n");
            if let Some(description) = object["description"].as_str() {
                page += &format!("\n{description}\n");
            }
            describe_fields(&mut page, schema, object);
            described.push(object.clone());
        }
    }
    assert_generated("docs/json.md", &page);
}

/// A table of an object's fields, and the meanings of their fixed values unless the page has those already.
fn describe_fields<'a>(page: &mut String, schema: Schema<'a>, object: &'a Value) {
    *page += "\n| Field | Type | Meaning |\n|---|---|---|\n";
    let mut values = String::new();
    for (key, property) in object["properties"].as_object().unwrap() {
        let kind = kind(schema, property);
        let kind = if is_required(object, key) { kind } else { format!("{}; optional", kind.replace(", null", "")) };
        *page += &format!("| `{key}` | {} | {} |\n", cell(&kind), cell(schema.description(key, property)));
        let meanings = schema.described_values(property).join("\n");
        if !meanings.is_empty() && !page.contains(&meanings) {
            values += &format!("\nThe values of `{key}`:\n\n{meanings}\n");
        }
    }
    *page += &values;
}

fn kind<'a>(schema: Schema<'a>, property: &'a Value) -> String {
    let value = schema.resolve(property);
    let mut definitions = schema.root["definitions"].as_object().unwrap().iter();
    if let Some((name, _)) = definitions.find(|(_, one)| *one == value && one.get("properties").is_some()) {
        return name.clone();
    }
    let list = |parts: Vec<String>| parts.join(", ");
    let quoted = |word: &Value| format!("`{}`", word.as_str().unwrap());
    let name = |kind: &Value| match kind.as_str().unwrap() {
        "array" => format!("array of {}", self::kind(schema, &value["items"])),
        other => other.to_owned(),
    };
    if let Some(choices) = choices(value) {
        return list(choices.iter().map(|choice| kind(schema, choice)).collect());
    }
    match (value.get("const"), &value["enum"], &value["type"]) {
        (Some(word), _, _) => quoted(word),
        (_, Value::Array(words), _) => list(words.iter().map(quoted).collect()),
        (_, _, Value::Array(kinds)) => list(kinds.iter().map(name).collect()),
        (_, _, Value::Null) => "any".to_owned(),
        (_, _, only) => name(only),
    }
}
