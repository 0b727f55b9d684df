//! The `[[lint.custom]]` tables: a team's own rules.

use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, de};

use super::{Conditions, Level, conditions};
use crate::lint::rules::find_rule;
use crate::text::{Glob, Pattern};

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "Table", into = "Table")]
#[schemars(with = "Table", inline)]
pub struct CustomRule {
    pub name: String,
    pub part: Part,
    pub mode: Mode,
    pub pattern: Pattern,
    pub message: Option<String>,
    pub level: Level,
    pub fix: Option<CustomFix>,
    pub conditions: Conditions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    Forbid,
    Require,
}

/// What a custom rule reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Part {
    /// The first line, with its ticket, but without the ` (#12)` that a forge adds.
    Header,
    /// The type of a header that matches a convention.
    Type,
    /// Each scope separately. With `require`, all must match.
    Scope,
    /// The subject of a header that matches a convention.
    Subject,
    /// The text between the header and the footers. Use `(?m)` to match single lines with `^` and `$`.
    Body,
    /// Each footer separately, such as `Refs: #8`. With `require`, one must match. The spacing around the colon does
    /// not matter: `Acked-by:me` also matches as `Acked-by: me`.
    Footer,
    /// The whole message.
    Message,
    /// `Name <address>`.
    Author,
    /// The name of the branch, or of a pull request's source branch. A bad name is reported once, not for each commit.
    Branch,
}

impl Part {
    pub fn name(self) -> &'static str {
        match self {
            Self::Header => "header",
            Self::Type => "type",
            Self::Scope => "scope",
            Self::Subject => "subject",
            Self::Body => "body",
            Self::Footer => "footer",
            Self::Message => "message",
            Self::Author => "author",
            Self::Branch => "branch",
        }
    }
}

/// What `--fix` does with a forbidden footer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum CustomFix {
    Remove,
}

impl CustomRule {
    /// What it asks for, in terms of its regex.
    pub fn requirement(&self) -> String {
        let (part, regex) = (self.part.name(), self.pattern.as_str());
        match (self.mode, self.part) {
            (Mode::Forbid, Part::Footer) => format!("no footer may match `{regex}`"),
            (Mode::Require, Part::Footer) => format!("a footer must match `{regex}`"),
            (Mode::Forbid, _) => format!("the {part} must not match `{regex}`"),
            (Mode::Require, _) => format!("the {part} must match `{regex}`"),
        }
    }

    /// What a finding says.
    pub fn summary(&self) -> String {
        self.message.clone().unwrap_or_else(|| self.requirement())
    }
}

/// A rule as the config spells it.
#[derive(Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[schemars(rename = "CustomRule")]
struct Table {
    /// The name in findings and in `relx rules`: letters, digits, `-` and `_`.
    name: String,
    /// The part of the commit that the regex searches.
    ///
    /// Lint skips a message whose header git or a forge wrote, but some custom rules still check the rest of it. No
    /// rule checks a commit that `ignore`, `ignore-authors` or `ignore-branches` exempts.
    ///
    /// `forbid` on `footer` also checks merges, reverts, bare versions, `fixup!` and `local-only` commits, and release
    /// commits. It does not check a squashed release pull request. `forbid` on `body` or `message` checks the same
    /// messages without their header, but no release commits.
    ///
    /// `require` on `footer`, and any rule on `author`, also check reverts and bare versions. They also check a stored
    /// commit that has a merge's header but only one parent.
    part: Part,
    /// A regex that the part must not match.
    #[serde(skip_serializing_if = "Option::is_none")]
    forbid: Option<Pattern>,
    /// A regex that the part must match. A rule has either `forbid` or `require`.
    #[serde(skip_serializing_if = "Option::is_none")]
    require: Option<Pattern>,
    /// The text of a finding. By default, it shows the regex.
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<String>,
    /// The severity of the rule.
    #[serde(default = "error")]
    level: Level,
    /// With "remove", `relx lint --fix` and `hooks.fix` remove a forbidden footer and its indented lines.
    ///
    /// They never remove a breaking note or `Release-As`. They also keep a footer that has unindented text under it,
    /// because that text may be yours. A line that is not `Key: value` is part of the body, so a rule can forbid it but
    /// not remove it.
    #[serde(skip_serializing_if = "Option::is_none")]
    fix: Option<CustomFix>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(description = conditions::TYPES)]
    types: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(description = conditions::BREAKING)]
    breaking: Option<bool>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    #[schemars(description = conditions::BRANCHES)]
    branches: Vec<Glob>,
}

fn error() -> Level {
    Level::Error
}

impl TryFrom<Table> for CustomRule {
    type Error = String;

    fn try_from(table: Table) -> Result<Self, String> {
        let Table { name, part, forbid, require, message, level, fix, types, breaking, branches } = table;
        if name.is_empty() || !name.chars().all(|c| c.is_alphanumeric() || matches!(c, '-' | '_')) {
            return Err(format!("`{name}` cannot name a rule; use letters, digits, `-` and `_`, as in `no-wip`"));
        }
        if find_rule(&name).is_some() {
            return Err(format!("`{name}` is a built-in rule; choose another name, or set it in [lint.rules]"));
        }
        let (mode, pattern) = match (forbid, require) {
            (Some(pattern), None) => (Mode::Forbid, pattern),
            (None, Some(pattern)) => (Mode::Require, pattern),
            (None, None) => return Err(format!("the rule `{name}` needs a regex, as `forbid` or as `require`")),
            (Some(_), Some(_)) => {
                return Err(format!("the rule `{name}` has both `forbid` and `require`; make it two rules"));
            }
        };
        if fix.is_some() && (part, mode) != (Part::Footer, Mode::Forbid) {
            return Err(format!("the rule `{name}` cannot have a `fix`: that needs `part = \"footer\"` and `forbid`"));
        }
        let message = message.filter(|message| !message.trim().is_empty());
        Ok(Self {
            name,
            part,
            mode,
            pattern,
            message,
            level,
            fix,
            conditions: Conditions { types, breaking, branches },
        })
    }
}

impl From<CustomRule> for Table {
    fn from(rule: CustomRule) -> Self {
        let CustomRule { name, part, mode, pattern, message, level, fix, conditions } = rule;
        let Conditions { types, breaking, branches } = conditions;
        let (forbid, require) = if mode == Mode::Forbid { (Some(pattern), None) } else { (None, Some(pattern)) };
        Self { name, part, forbid, require, message, level, fix, types, breaking, branches }
    }
}

pub(super) fn with_unique_names<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<CustomRule>, D::Error> {
    let rules = Vec::<CustomRule>::deserialize(deserializer)?;
    let mut names = rustc_hash::FxHashSet::default();
    if let Some(CustomRule { name, .. }) = rules.iter().find(|rule| !names.insert(&rule.name)) {
        return Err(de::Error::custom(format!("two custom rules are named `{name}`; rename one")));
    }
    Ok(rules)
}
