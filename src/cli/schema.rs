//! `relx schema`: the JSON Schemas of the config and of the JSON results.

use schemars::generate::SchemaSettings;
use schemars::transform::RecursiveTransform;
use schemars::{JsonSchema, Schema};
use serde_json::Value;

use super::changelog::Changelog;
use super::current::CurrentVersions;
use super::lint::Report;
use super::rules::Rules;
use super::selection::Releases;
use super::{Context, Exit, help};
use crate::config::Config;
use crate::report::Result;

#[derive(clap::Args)]
#[command(after_help = help::SCHEMA)]
pub struct Args {
    /// Which schema to print
    #[arg(default_value = "config")]
    subject: Subject,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Subject {
    /// .relx.toml
    Config,
    /// The JSON of `relx lint`
    Lint,
    /// The JSON of `relx rules`
    Rules,
    /// The JSON of `relx changelog`, which is also a template's context
    Changelog,
    /// The JSON of `relx current`
    Current,
    /// The JSON of `relx next`, which is also part of the JSON of the release commands
    Releases,
    /// The JSON of `relx release`
    Release,
    /// The JSON of `relx release-pr`
    ReleasePr,
    /// The JSON of `relx doctor`
    Doctor,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let printed = SchemaSettings::draft07().for_serialize();
    let schema = match args.subject {
        Subject::Config => describe::<Config>(SchemaSettings::draft07().with_transform(RecursiveTransform(drop_null))),
        Subject::Lint => describe::<Report>(printed),
        Subject::Rules => describe::<Rules>(printed),
        Subject::Changelog => describe::<Changelog>(printed),
        Subject::ReleasePr => describe::<super::release_pr::Report<'_>>(printed),
        Subject::Release => describe::<super::release::Report<'_>>(printed),
        Subject::Doctor => describe::<crate::doctor::Report>(printed),
        Subject::Current => describe::<CurrentVersions<'_>>(printed),
        Subject::Releases => describe::<Releases<'_>>(printed),
    };
    context.console.json(&schema)?;
    Ok(Exit::Done)
}

fn describe<T: JsonSchema>(settings: SchemaSettings) -> Schema {
    settings.with_transform(RecursiveTransform(unwrap_description)).into_generator().into_root_schema_for::<T>()
}

/// Doc comments are wrapped for the source; an editor wraps to its own width.
fn unwrap_description(schema: &mut Schema) {
    if let Some(Value::String(text)) = schema.get_mut("description") {
        *text = text.split("\n\n").map(unwrap_paragraph).collect::<Vec<_>>().join("\n\n");
    }
}

/// Each item of a Markdown list, and each row of a table, keeps its own line.
fn unwrap_paragraph(paragraph: &str) -> String {
    let mut unwrapped = String::new();
    for line in paragraph.lines() {
        let is_numbered = line.split_once(". ").is_some_and(|(number, _)| number.parse::<u8>().is_ok());
        let starts_item = is_numbered || line.starts_with("- ") || line.starts_with('|');
        if !unwrapped.is_empty() {
            unwrapped.push(if starts_item { '\n' } else { ' ' });
        }
        unwrapped.push_str(line.trim_start());
    }
    unwrapped
}

/// TOML has no null: an optional key is left out. Editors would otherwise offer `null` as a value.
fn drop_null(schema: &mut Schema) {
    if schema.get("default") == Some(&Value::Null) {
        schema.remove("default");
    }
    if let Some(Value::Object(defaults)) = schema.get_mut("default") {
        defaults.retain(|_, value| !value.is_null());
    }
    if let Some(Value::Array(values)) = schema.get_mut("enum") {
        values.retain(|value| !value.is_null());
    }
    if let Some(Value::Array(choices)) = schema.get_mut("anyOf") {
        choices.retain(|choice| choice["type"] != "null");
    }
    if let Some(kind) = schema.get_mut("type")
        && let Some([only, Value::String(null)]) = kind.as_array().map(Vec::as_slice)
        && null == "null"
    {
        *kind = only.clone();
    }
}
