//! Writes `docs/configuration.md` from the config's JSON Schema.

use serde_json::Value;

use super::cell;
use crate::support::{Repo, assert_generated};

const INTRODUCTION: &str = "\
# Configuration

<!-- Generated from the code by `RELX_BLESS=1 cargo test`. -->

relx reads `.relx.toml` at the repository's root, or the file named by `--config`. The file is optional. A key that
you do not set keeps its default. For an unknown key or a bad value, relx shows the line and exits with code 2.
`relx config` prints the effective settings, and `--show-origin` adds the file and line of each.
[`.relx.toml.example`](../.relx.toml.example) is a commented example.

relx does not read a `.relx.toml` in a subfolder, and warns about it. In a bare repository, relx reads the config of the
default branch.

For completion in an editor with Taplo or Tombi, save the schema with `relx schema > relx.schema.json` and begin the
config with `#:schema ./relx.schema.json`.

## Top-level keys

Write these above the first table. [Shared configs](shared-configs.md) explains them.
";

#[test]
fn the_config_reference_is_fresh() {
    let schema = Repo::folder().relx(&["schema"]).succeeds().json();
    let mut page = INTRODUCTION.to_owned();
    let mut reference = Reference { root: &schema, page: &mut page };
    reference.describe_keys("", &schema);
    reference.describe_tables("", &schema);
    assert_generated("docs/configuration.md", &page);
}

struct Reference<'a> {
    root: &'a Value,
    page: &'a mut String,
}

impl<'a> Reference<'a> {
    fn describe_tables(&mut self, prefix: &str, parent: &'a Value) {
        for (key, property) in parent["properties"].as_object().unwrap() {
            let Some((table, repeats)) = self.table_of(property) else { continue };
            let name = format!("{prefix}{key}");
            let heading = if repeats { format!("[[{name}]]") } else { format!("[{name}]") };
            *self.page += &format!("\n## `{heading}`\n\n{}\n", self.description(&name, property));
            if name == "lint.rules" {
                *self.page += "\n[Rules](rules.md) lists the keys.\n";
                continue;
            }
            if matches!(name.as_str(), "package.version" | "package.changelog") {
                continue;
            }
            self.describe_keys(&format!("{name}."), table);
            self.describe_tables(&format!("{name}."), table);
        }
    }

    fn describe_keys(&mut self, prefix: &str, table: &'a Value) {
        *self.page += "\n| Key | Type | Default | Meaning |\n|---|---|---|---|\n";
        let properties = table["properties"].as_object().unwrap();
        let keys: Vec<_> = properties.iter().filter(|(_, property)| self.table_of(property).is_none()).collect();
        for (key, property) in &keys {
            self.describe_key(key, property, table);
        }
        for (key, property) in &keys {
            self.describe_details(&format!("{prefix}{key}"), property);
        }
    }

    /// A table's cell has room for one paragraph. The others get a section, with the meaning of each value.
    fn describe_details(&mut self, name: &str, property: &'a Value) {
        let description = self.description(name, property);
        let Some((_, details)) = description.split_once("\n\n") else { return };
        *self.page += &format!("\n### `{name}`\n\n{details}\n");

        let schema = self.resolve(property);
        let choices = schema.get("items").map_or(schema, |items| self.resolve(items))["oneOf"].as_array();
        let row = |choice: &Value| {
            Some(format!("| `{}` | {} |\n", choice["const"].as_str()?, cell(choice["description"].as_str()?)))
        };
        let rows: String = choices.into_iter().flatten().filter_map(row).collect();
        if !rows.is_empty() {
            *self.page += &format!("\n| Value | Meaning |\n|---|---|\n{rows}");
        }
    }

    fn describe_key(&mut self, key: &str, property: &'a Value, table: &Value) {
        let required = table["required"].as_array().is_some_and(|keys| keys.iter().any(|one| one == key));
        let default = match property.get("default") {
            _ if required => "required".to_owned(),
            Some(value) => format!("`{}`", value.to_string().replace("\",\"", "\", \"")),
            None => String::new(),
        };
        let description = self.description(key, property);
        let summary = description.split_once("\n\n").map_or(description.as_str(), |(first, _)| first);
        let cells = [format!("`{key}`"), self.kind(property), default, summary.to_owned()];
        *self.page += &format!("| {} |\n", cells.map(|text| cell(&text)).join(" | "));
    }

    fn description(&self, key: &str, property: &'a Value) -> String {
        let text = property.get("description").or(self.resolve(property).get("description"));
        text.and_then(Value::as_str).unwrap_or_else(|| panic!("`{key}` has no description")).to_owned()
    }

    /// The table that a key opens, and whether it is a list of them.
    fn table_of(&self, property: &'a Value) -> Option<(&'a Value, bool)> {
        let schema = self.resolve(property);
        let table = schema.get("items").map_or(schema, |items| self.resolve(items));
        table.get("properties").map(|_| (table, schema.get("items").is_some()))
    }

    fn kind(&self, property: &'a Value) -> String {
        let schema = self.resolve(property);
        let word = |value: &Value| format!("`{}`", value.as_str().map_or(value.to_string(), str::to_owned));
        if let Some(choices) = schema.get("oneOf").or(schema.get("anyOf")).and_then(Value::as_array) {
            return choices.iter().map(|choice| self.kind(choice)).collect::<Vec<_>>().join(", ");
        }
        if let Some(values) = schema["enum"].as_array() {
            return values.iter().map(word).collect::<Vec<_>>().join(", ");
        }
        match (schema.get("const"), schema["type"].as_str()) {
            (Some(value), _) => word(value),
            (_, Some("array")) => match self.kind(&schema["items"]).as_str() {
                item @ ("string" | "integer" | "table") => format!("array of {item}s"),
                choices => format!("array of: {choices}"),
            },
            (_, Some("object")) => "table".to_owned(),
            (_, other) => other.unwrap_or("any").to_owned(),
        }
    }

    fn resolve(&self, schema: &'a Value) -> &'a Value {
        if let Some(pointer) = schema["$ref"].as_str() {
            return self.resolve(self.root.pointer(&pointer[1..]).unwrap());
        }
        match schema.get("allOf").or(schema.get("anyOf")).and_then(Value::as_array).map(Vec::as_slice) {
            Some([only]) => self.resolve(only),
            _ => schema,
        }
    }
}
