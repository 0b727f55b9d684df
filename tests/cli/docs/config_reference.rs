//! Writes `docs/configuration.md` from the config's JSON Schema.

use serde_json::Value;

use super::schema_reader::{Schema, choices, is_required};
use super::{anchor_of, cell};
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
    let schema = Repo::folder().relx(&["schema"]).success().json();
    let mut page = INTRODUCTION.to_owned();
    let mut reference = Reference { schema: Schema { root: &schema }, page: &mut page };
    reference.describe_keys("", &schema);
    reference.describe_tables("", &schema);
    assert_generated("docs/configuration.md", &page);
}

struct Reference<'a> {
    schema: Schema<'a>,
    page: &'a mut String,
}

impl<'a> Reference<'a> {
    fn describe_tables(&mut self, prefix: &str, parent: &'a Value) {
        for (key, property) in parent["properties"].as_object().unwrap() {
            let Some((table, repeats)) = self.table_of(property) else { continue };
            let name = format!("{prefix}{key}");
            let heading = if repeats { format!("[[{name}]]") } else { format!("[{name}]") };
            *self.page += &format!("\n## `{heading}`\n\n{}\n", self.schema.description(&name, property));
            if name == "lint.rules" {
                *self.page += "\n[Rules](rules.md) lists the keys.\n";
                continue;
            }
            if matches!(name.as_str(), "package.file" | "package.version" | "package.changelog") {
                continue;
            }
            self.describe_keys(&format!("{name}."), table);
            self.describe_tables(&format!("{name}."), table);
        }
    }

    /// A row for each key, with the first paragraph of its description. The rest follows under the key's own heading.
    fn describe_keys(&mut self, prefix: &str, table: &'a Value) {
        *self.page += "\n| Key | Type | Default | Meaning |\n|---|---|---|---|\n";
        let mut sections = Vec::new();
        for (key, property) in table["properties"].as_object().unwrap() {
            if self.table_of(property).is_some() {
                continue;
            }
            let description = self.schema.description(key, property);
            let (summary, rest) = description.split_once("\n\n").unwrap_or((description, ""));
            let values = self.schema.described_values(property).join("\n");
            let mut meaning = summary.to_owned();
            if !rest.is_empty() || !values.is_empty() {
                let name = format!("{prefix}{key}");
                meaning += &format!(" [Details](#{})", anchor_of(&name));
                sections.push((name, [summary.to_owned(), values, rest.to_owned()], property));
            }
            let default = match property.get("default") {
                _ if is_required(table, key) => "required".to_owned(),
                Some(value) => format!("`{}`", value.to_string().replace("\",\"", "\", \"")),
                None => String::new(),
            };
            let cells = [format!("`{key}`"), self.kind(property), default, meaning];
            *self.page += &format!("| {} |\n", cells.map(|text| cell(&text)).join(" | "));
        }
        for (name, paragraphs, property) in sections {
            *self.page += &format!("\n### `{name}`\n");
            for paragraph in paragraphs.iter().filter(|text| !text.is_empty()) {
                *self.page += &format!("\n{paragraph}\n");
            }
            for inline_table in self.schema.alternatives(property) {
                if inline_table.get("properties").is_some() {
                    self.describe_keys(&format!("{name}."), inline_table);
                }
            }
        }
    }

    /// The table that a key opens, and whether it is a list of them.
    fn table_of(&self, property: &'a Value) -> Option<(&'a Value, bool)> {
        let schema = self.schema.resolve(property);
        let table = schema.get("items").map_or(schema, |items| self.schema.resolve(items));
        table.get("properties").map(|_| (table, schema.get("items").is_some()))
    }

    fn kind(&self, property: &'a Value) -> String {
        let schema = self.schema.resolve(property);
        let word = |value: &Value| format!("`{}`", value.as_str().map_or(value.to_string(), str::to_owned));
        if let Some(choices) = choices(schema) {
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
}
