//! `relx rules`.

use owo_colors::Style;
use schemars::JsonSchema;
use serde::Serialize;

use super::args::Format;
use super::{Context, Exit};
use crate::lint::{ActiveRule, Level, Linter, Rule, Value, When};
use crate::message::CommitSettings;
use crate::report::{Error, Result};

#[derive(clap::Args)]
pub struct Args {
    /// The rule to explain, with its reason and examples
    name: Option<String>,
    /// List the rules that are off too
    #[arg(long, conflicts_with = "name")]
    all: bool,
    /// How to print the rules
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    format: Format,
}

/// What `relx rules --format json` prints.
#[derive(Serialize, JsonSchema)]
pub(super) struct Rules {
    /// In the order of a message's parts.
    rules: Vec<Described>,
}

/// A rule, under the settings in force.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Rule")]
struct Described {
    /// Its key in `[lint.rules]`.
    name: &'static str,
    /// How much it counts.
    level: Level,
    /// Null for a rule that `when` makes no difference to.
    when: Option<When>,
    /// Null for a rule that has none.
    value: serde_json::Value,
    /// What kind of value it takes, in words; null if it takes none.
    takes: Option<&'static str>,
    /// What it asks for, under its default `when`.
    summary: &'static str,
    /// Why one would ask for that.
    reason: &'static str,
    /// Null for a rule that no single short message can show.
    example: Option<Example>,
}

/// Two messages that show a rule at work.
#[derive(Serialize, JsonSchema)]
struct Example {
    /// The line of `[lint.rules]` under which they pass and fail.
    setting: String,
    /// A message that passes.
    good: &'static str,
    /// A message that does not.
    bad: &'static str,
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    let config = context.config()?;
    let unknown = |name: &str, hint| Error::new(format!("unknown rule `{name}`")).hint(hint);
    let named = args.name.as_deref().map(|name| Rule::named(name).map_err(|hint| unknown(name, hint))).transpose()?;
    let is_wanted = |active: &&ActiveRule<'_>| match named {
        Some(rule) => active.rule.name == rule.name,
        None => args.all || active.level != Level::Off,
    };
    let linter = Linter::new(&config.commit, &config.lint);
    let rules =
        linter.rules().iter().filter(is_wanted).map(|active| describe(active, &config.commit)).collect::<Vec<_>>();
    match (args.format, &rules[..]) {
        (Format::Json, _) => context.console.json(&Rules { rules })?,
        (Format::Text, [rule]) if named.is_some() => {
            context.console.styled_result([(rule.name, Style::new().bold()), (&*explanation(rule), Style::new())]);
        }
        (Format::Text, _) => context.console.result(&table(&rules)),
    }
    Ok(Exit::Done)
}

fn describe(active: &ActiveRule<'_>, commit: &CommitSettings) -> Described {
    let Rule { name, summary, reason, setting, good, bad, .. } = *active.rule;
    let value = match &*active.value {
        Value::Words(None) => {
            let mut types: Vec<&str> = Vec::new();
            for kind in commit.conventions.iter().flat_map(|&convention| commit.types_of(convention)) {
                types.extend((!types.contains(&kind)).then_some(kind));
            }
            serde_json::json!(types)
        }
        Value::Scopes(None) => serde_json::json!(commit.scopes),
        value => serde_json::json!(value),
    };
    Described {
        name,
        level: active.level,
        when: active.rule.when.map(|_| active.when),
        value,
        takes: active.value.description(),
        summary,
        reason,
        example: (!bad.is_empty()).then(|| Example { setting: format!("{name} = {setting}"), good, bad }),
    }
}

/// `when` and the value, as a person would say them.
fn terms(rule: &Described) -> String {
    let value = match &rule.value {
        serde_json::Value::Null => String::new(),
        serde_json::Value::Array(items) if items.is_empty() => "(any)".to_owned(),
        serde_json::Value::Object(entries) if entries.is_empty() => String::new(),
        serde_json::Value::Array(items) => items.iter().filter_map(|item| item.as_str()).collect::<Vec<_>>().join(" "),
        value => value.to_string(),
    };
    format!("{} {value}", rule.when.map_or("", When::name)).trim().to_owned()
}

fn table(rules: &[Described]) -> String {
    let width = rules.iter().map(|rule| rule.name.len()).max().unwrap_or(0);
    let row = |rule: &Described| format!("{:width$}  {:7}  {}", rule.name, rule.level.name(), terms(rule));
    rules.iter().map(|rule| row(rule).trim_end().to_owned() + "\n").collect()
}

fn explanation(rule: &Described) -> String {
    const WIDTH: usize = 80;
    let mut text = format!(": {}\n\n{}\n\n", rule.summary, textwrap::fill(rule.reason, WIDTH));
    text += format!("In force: {} {}", rule.level.name(), terms(rule)).trim_end();
    if let Some(takes) = rule.takes {
        text += &format!("\nIts value is {takes}.");
    }
    if let Some(Example { setting, good, bad }) = &rule.example {
        for (title, block) in
            [("With this in [lint.rules]", &**setting), ("this passes", good), ("and this does not", bad)]
        {
            text += &format!("\n\n{title}:\n\n{}", textwrap::indent(block, "    "));
        }
    }
    text
}
