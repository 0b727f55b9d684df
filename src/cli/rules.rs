//! `relx rules`.

use owo_colors::Style;
use schemars::JsonSchema;
use serde::Serialize;

use super::args::Format;
use super::{Context, Exit, help};
use crate::lint::{ActiveRule, Conditions, CustomFix, CustomRule, Level, Linter, Mode, Part, Rule, Value, When};
use crate::message::CommitSettings;
use crate::report::{Error, Reporter, Result};
use crate::text::{Glob, nearest};

#[derive(clap::Args)]
#[command(after_help = help::RULES)]
pub struct Args {
    /// Explain this rule, with its reason and examples
    name: Option<String>,
    /// Also list the rules that are off
    #[arg(long, conflicts_with = "name")]
    all: bool,
    /// The output format
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    format: Format,
}

/// What `relx rules --format json` prints.
#[derive(Serialize, JsonSchema)]
pub(super) struct Rules {
    /// In the order of a message's parts, and then the custom rules.
    rules: Vec<RuleDescription>,
}

/// A rule, under the effective settings.
#[derive(Serialize, JsonSchema)]
#[schemars(rename = "Rule")]
struct RuleDescription {
    /// Its key in `[lint.rules]`, or its name in `[[lint.custom]]`.
    name: String,
    /// How much it counts.
    level: Level,
    /// Null for a rule that `when` makes no difference to. For a custom rule, `always` is `require` and `never` is
    /// `forbid`.
    when: Option<When>,
    /// Null for a rule that has none. For a custom rule, its regex.
    value: serde_json::Value,
    /// What kind of value it takes, as a description; null if it takes none.
    takes: Option<&'static str>,
    /// What it asks for, under its default `when`.
    summary: String,
    /// Why one would ask for that.
    reason: String,
    /// Null for a rule that no single short message can show.
    example: Option<Example>,
    /// The types that it is limited to; empty for all.
    types: Vec<String>,
    /// Whether it is limited to breaking changes, or to the others; null for all.
    breaking: Option<bool>,
    /// The branches that it is limited to; empty for all.
    branches: Vec<Glob>,
    /// What a custom rule reads; null for a built-in rule.
    part: Option<Part>,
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
    let linter = Linter::new(&config.commit, &config.lint);
    warn_of_unknown_types(&linter, context)?;
    let built_in = linter.rules().iter().map(|active| describe(active, &config.commit));
    let mut rules: Vec<RuleDescription> = built_in.chain(config.lint.custom.iter().map(describe_custom)).collect();
    match &args.name {
        Some(name) if !rules.iter().any(|rule| rule.name == *name) => {
            let hint = match nearest(name, rules.iter().map(|rule| rule.name.as_str())) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => "`relx rules --all` lists them".to_owned(),
            };
            return Err(Error::new(format!("unknown rule `{name}`")).hint(hint));
        }
        Some(name) => rules.retain(|rule| rule.name == *name),
        None => rules.retain(|rule| args.all || rule.level != Level::Off),
    }
    match (args.format, &rules[..]) {
        (Format::Json, _) => context.console.json(&Rules { rules })?,
        (Format::Text, [rule]) if args.name.is_some() => {
            context.console.styled_result([(&*rule.name, Style::new().bold()), (&*explanation(rule), Style::new())]);
        }
        (Format::Text, _) => context.console.result(&table(&rules)),
    }
    Ok(Exit::Done)
}

/// A mistyped type in a condition would turn its rule off.
pub fn warn_of_unknown_types(linter: &Linter<'_>, context: &Context) -> Result<()> {
    let commit = &context.config()?.commit;
    let is_closed = commit.patterns.is_empty()
        && commit.conventions.iter().all(|&convention| commit.types_of(convention).next().is_some());
    let of_rule = linter.listed_types().unwrap_or_default().iter().map(String::as_str);
    let known = commit.conventions.iter().flat_map(|&convention| commit.types_of(convention)).chain(of_rule);
    for (rule, conditions) in linter.conditions().filter(|_| is_closed && linter.listed_types().is_some()) {
        for kind in conditions.types.iter().filter(|kind| !known.clone().any(|known| known.eq_ignore_ascii_case(kind)))
        {
            let hint = nearest(kind, known.clone()).map(|meant| format!("; did you mean `{meant}`?"));
            context.console.warn(&format!(
                "the rule `{rule}` is limited to the type `{kind}`, which no commit may have{}",
                hint.unwrap_or_default()
            ));
        }
    }
    Ok(())
}

fn describe(active: &ActiveRule<'_>, commit: &CommitSettings) -> RuleDescription {
    let Rule { name, summary, reason, setting, good, bad, .. } = *active.rule;
    let Conditions { types, breaking, branches } = active.conditions.cloned().unwrap_or_default();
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
    RuleDescription {
        name: name.to_owned(),
        level: active.level,
        when: active.rule.when.map(|_| active.when),
        value,
        takes: active.value.description(),
        summary: summary.to_owned(),
        reason: reason.to_owned(),
        example: (!bad.is_empty()).then(|| Example { setting: format!("{name} = {setting}"), good, bad }),
        types,
        breaking,
        branches,
        part: None,
    }
}

fn describe_custom(rule: &CustomRule) -> RuleDescription {
    let Conditions { types, breaking, branches } = rule.conditions.clone();
    let fix = match rule.fix {
        Some(CustomFix::Remove) => " `--fix` removes such a footer.",
        None => "",
    };
    RuleDescription {
        name: rule.name.clone(),
        level: rule.level,
        when: Some(if rule.mode == Mode::Require { When::Always } else { When::Never }),
        value: rule.pattern.as_str().into(),
        takes: None,
        summary: rule.summary(),
        reason: format!("This is a custom rule: {}.{fix}", rule.requirement()),
        example: None,
        types,
        breaking,
        branches,
        part: Some(rule.part),
    }
}

/// `when`, the value and the conditions, as a person would say them.
fn terms(rule: &RuleDescription) -> String {
    let value = match &rule.value {
        serde_json::Value::Null => String::new(),
        serde_json::Value::Array(items) if items.is_empty() => "(any)".to_owned(),
        serde_json::Value::Object(entries) if entries.is_empty() => String::new(),
        serde_json::Value::Array(items) => items.iter().filter_map(|item| item.as_str()).collect::<Vec<_>>().join(" "),
        value => value.to_string(),
    };
    let demand = match (rule.part, rule.value.as_str()) {
        (Some(part), Some(regex)) if rule.when == Some(When::Always) => format!("require in {}: {regex}", part.name()),
        (Some(part), Some(regex)) => format!("forbid in {}: {regex}", part.name()),
        _ => format!("{} {value}", rule.when.map_or("", When::name)),
    };
    let mut conditions = Vec::new();
    if !rule.types.is_empty() {
        conditions.push(format!("types: {}", rule.types.join(" ")));
    }
    if let Some(breaking) = rule.breaking {
        conditions.push(format!("breaking: {breaking}"));
    }
    if !rule.branches.is_empty() {
        conditions.push(format!("branches: {}", rule.branches.iter().map(Glob::as_str).collect::<Vec<_>>().join(" ")));
    }
    let conditions = if conditions.is_empty() { String::new() } else { format!("({})", conditions.join("; ")) };
    format!("{} {conditions}", demand.trim()).trim().to_owned()
}

fn table(rules: &[RuleDescription]) -> String {
    let width = rules.iter().map(|rule| rule.name.chars().count()).max().unwrap_or(0);
    let row = |rule: &RuleDescription| format!("{:width$}  {:7}  {}", rule.name, rule.level.name(), terms(rule));
    rules.iter().map(|rule| row(rule).trim_end().to_owned() + "\n").collect()
}

fn explanation(rule: &RuleDescription) -> String {
    const WIDTH: usize = 80;
    let mut text = format!(": {}\n\n{}\n\n", rule.summary, textwrap::fill(&rule.reason, WIDTH));
    text += format!("Effective: {} {}", rule.level.name(), terms(rule)).trim_end();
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
