//! commitlint's config: its rules keep their names, and the two lists move to `[commit]`.

use toml_edit::Value as Toml;

use super::tables::parser_options::{self, Grammar};
use super::{Role, Tool};
use crate::adopt::detect::{RepoFacts, unscoped};
use crate::adopt::draft::{Draft, Row, list};
use crate::adopt::source::{ConfigLocation, Document, IS_CODE, Inheritance, Setting, Value, read_module};
use crate::report::Result;

const CONVENTIONAL: &str = "@commitlint/config-conventional";
const ANGULAR: &str = "@commitlint/config-angular";

/// The others allow the workspace's packages as scopes.
const SHARED: [&str; 7] = [
    CONVENTIONAL,
    ANGULAR,
    "@commitlint/config-lerna-scopes",
    "@commitlint/config-nx-scopes",
    "@commitlint/config-pnpm-scopes",
    "@commitlint/config-rush-scopes",
    "@commitlint/config-workspace-scopes",
];

pub(super) const TOOL: Tool =
    Tool { name: "commitlint", role: Role::Lints, places: &[ConfigLocation::Cosmiconfig("commitlint")], import };

fn import(document: &mut Document, facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<()> {
    // Where code hides part of the config, a rule that is not named may still be on.
    let is_plain = !document.root().may_hide_keys() && !document.root().get("rules").may_hide_keys();
    let known = |name: &str| SHARED.contains(&name).then(|| shared(name, facts));
    let mut inheritance = Inheritance::new(facts.files, &["rules"], &known);
    inheritance.resolve(document)?;
    let names_every_rule = is_plain && inheritance.is_complete;
    let config = document.root();
    let (grammar, ticket) = parser(config.get("parserPreset"), facts, draft)?;
    if grammar == Grammar::Pattern {
        draft.imply(
            "As in commitlint, the pattern is the only form of header.",
            "commit.conventions",
            list::<&str>([]),
        );
    }

    let (rules, usual) = (config.get("rules"), shared(CONVENTIONAL, facts));
    let usual = usual.root().get("rules");
    for (name, rule) in rules.entries() {
        let Some(parsed) = Rule::read(rule) else { continue };
        if let Some(ticket) = ticket.as_ref().filter(|_| name == "references-empty" && parsed.level != "off") {
            // In relx that rule is about the forge's issues only.
            let when = if parsed.when == "never" { "always" } else { "never" };
            draft.set(
                rule,
                "lint.rules.ticket-reference",
                Row::of("level", parsed.level).with("when", when).with("value", ticket),
            );
            continue;
        }
        // Under another grammar relx has other defaults, so there every rule is spelled out.
        let default = Rule::read(usual.get(name)).filter(|_| grammar == Grammar::Conventional);
        parsed.carry(name, default.as_ref(), grammar, draft);
    }
    for (name, _) in usual.entries().filter(|(name, _)| names_every_rule && !rules.get(name).is_set()) {
        draft.imply("On by default in relx, but not in your commitlint config.", &format!("lint.rules.{name}"), "off");
    }

    config.get("$schema").accept();
    config.get("ignores").skip("functions are never run; put a regex for such headers in `lint.ignore`");
    config.get("plugins").skip("relx runs no plugins");
    config.get("prompt").skip("`relx commit` takes its questions from the types, scopes and rules");
    config.get("formatter").skip("choose the output with `relx lint --format`");
    if let Some(url) = config.get("helpUrl").text() {
        draft.set(config.get("helpUrl"), "lint.help", format!("See {url}"));
    }
    if config.get("defaultIgnores").flag() == Some(false) {
        config.get("defaultIgnores").skip("relx always skips the messages that git and the forges write");
    }
    Ok(())
}

/// The grammar, and a regex for the references if they are not the forge's own.
fn parser(preset: Setting<'_>, facts: &RepoFacts<'_>, draft: &mut Draft) -> Result<(Grammar, Option<String>)> {
    let module = read_module(facts.files, preset)?;
    let preset = module.as_ref().map_or(preset, Document::root);
    let (name, options) = if preset.is_table() {
        (preset.get("name").or(preset.get("path")), preset.get("parserOpts"))
    } else {
        (preset, Setting::default())
    };
    let grammar = parser_options::preset(name, draft);
    let grammar = parser_options::options(options, grammar, draft);
    let ticket = parser_options::issue_prefixes(options.get("issuePrefixes"), true, draft);
    if let Some(document) = &module {
        draft.close(document);
    }
    Ok((grammar, ticket))
}

/// What the shared config `name` sets.
fn shared(name: &str, facts: &RepoFacts<'_>) -> Document {
    use serde_json::json;
    let mut types = vec!["feat", "fix", "perf", "revert", "docs", "style", "refactor", "test", "build", "ci"];
    let mut rules = json!({
        "type-case": [2, "always", "lower-case"],
        "type-empty": [2, "never"],
        "subject-case": [2, "never", ["sentence-case", "start-case", "pascal-case", "upper-case"]],
        "subject-empty": [2, "never"],
        "subject-full-stop": [2, "never", "."],
        "body-leading-blank": [1, "always"],
        "footer-leading-blank": [1, "always"],
    });
    match name {
        CONVENTIONAL => {
            types.push("chore");
            rules["type-enum"] = json!([2, "always", types]);
            rules["header-trim"] = json!([2, "always"]);
            for length in ["header-max-length", "body-max-line-length", "footer-max-line-length"] {
                rules[length] = json!([2, "always", 100]);
            }
        }
        ANGULAR => {
            rules["type-enum"] = json!([2, "always", types]);
            rules["header-max-length"] = json!([2, "always", 72]);
            rules["scope-case"] = json!([2, "always", "lower-case"]);
            rules["subject-exclamation-mark"] = json!([2, "never"]);
        }
        _ => {
            let members = facts.members.iter().filter(|member| !member.path.is_empty());
            let scopes: Vec<&str> = members.filter_map(|member| member.name.as_deref()).map(unscoped).collect();
            rules = json!({ "scope-enum": [2, "always", scopes] });
        }
    }
    Document::new(name, "", json!({ "rules": rules }).into())
}

/// `[level, when, value]`.
struct Rule<'a> {
    origin: Setting<'a>,
    level: &'static str,
    when: &'a str,
    value: Option<Toml>,
}

impl<'a> Rule<'a> {
    fn read(origin: Setting<'a>) -> Option<Self> {
        let parts = origin.items();
        let part = |index: usize| parts.get(index).copied().unwrap_or_default();
        let level = part(0).count().and_then(|level| ["off", "warning", "error"].get(usize::try_from(level).ok()?));
        let is_unlimited = part(2).peek() == Some(&Value::Number(f64::INFINITY));
        if level == Some(&"off") || is_unlimited {
            origin.accept();
            return Some(Self { origin, level: "off", when: "always", value: None });
        }
        let checked = match level {
            _ if origin.has_code() => Err(IS_CODE.to_owned()),
            Some(level) => Ok(*level),
            None => Err("a rule is a list that starts with 0, 1 or 2".to_owned()),
        };
        Some(Self {
            origin,
            level: origin.or_skip(checked)?,
            when: part(1).text().unwrap_or("always"),
            value: plain(part(2)),
        })
    }

    /// Sets the rule, unless it says what `default` says.
    fn carry(&self, name: &str, default: Option<&Self>, grammar: Grammar, draft: &mut Draft) {
        if !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '-') {
            return self.origin.skip("this rule comes from a plugin, and relx runs none");
        }
        if default.is_some_and(|default| default.spelled(name).to_string() == self.spelled(name).to_string()) {
            return;
        }
        let path = format!("lint.rules.{name}");
        let list_key = [("type-enum", "commit.types"), ("scope-enum", "commit.scopes")]
            .into_iter()
            .find(|(rule, _)| *rule == name);
        match (list_key, &self.value) {
            (Some((_, key)), Some(names @ Toml::Array(_))) if self.when == "always" => {
                draft.set(self.origin, key, names.clone());
                if self.level != "error" || grammar != Grammar::Conventional {
                    draft.set(self.origin, &path, self.level);
                }
            }
            _ => draft.set(self.origin, &path, self.spelled(name)),
        }
    }

    fn spelled(&self, name: &str) -> Toml {
        if self.level == "off" {
            return self.level.into();
        }
        // commitlint overlooks the `when` of a length.
        let when = Some(self.when).filter(|_| !name.ends_with("-length"));
        Row::of("level", self.level).maybe("when", when).maybe("value", self.value.clone()).into()
    }
}

fn plain(setting: Setting<'_>) -> Option<Toml> {
    match setting.peek() {
        Some(Value::Number(_)) => setting.count().map(Toml::from),
        Some(_) => setting.text().map(Toml::from),
        None if setting.is_list() => Some(list(setting.items().into_iter().filter_map(plain))),
        None if setting.is_table() => {
            Some(setting.entries().fold(Row::default(), |row, (key, inner)| row.maybe(key, plain(inner))).into())
        }
        None => None,
    }
}
