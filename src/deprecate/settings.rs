//! The `[deprecate]` table.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::count::Count;
use super::range::NpmRange;
use crate::text::{StringOrTable, check_placeholders};

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct DeprecateSettings {
    /// What npm shows to those who install a deprecated version, with `{name}`, `{version}` and `{latest}`.
    pub message: Message,
    /// The rules, in order. The first rule that applies to a version decides. If none applies, the version does not
    /// change.
    ///
    /// Each rule is a name or a table. A table has either `rule` and its options, or an `action` with `range` or
    /// `command`.
    #[schemars(with = "Vec<StringOrTable<RuleName, RuleTable>>")]
    pub rules: Vec<Rule>,
}

impl Default for DeprecateSettings {
    fn default() -> Self {
        let one = Count::Latest(1);
        Self {
            message: Message(
                "This version is no longer supported; upgrade to the latest version of {name}.".to_owned(),
            ),
            rules: vec![
                Rule::SupportLatest { majors: one, minors: one, patches: one },
                Rule::SupportPrerelease { count: one },
                Rule::Select { selector: Selector::All, action: Action::Deprecate, message: None },
            ],
        }
    }
}

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(try_from = "StringOrTable<RuleName, RuleTable>", into = "StringOrTable<RuleName, RuleTable>")]
pub enum Rule {
    SupportLatest { majors: Count, minors: Count, patches: Count },
    SupportPrerelease { count: Count },
    Select { selector: Selector, action: Action, message: Option<Message> },
}

#[derive(Clone, Debug)]
pub enum Selector {
    All,
    Range(NpmRange),
    Command(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Action {
    Support,
    Deprecate,
}

#[derive(Clone, Copy, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
enum RuleName {
    /// Supports the newest stable versions.
    SupportLatest,
    /// Supports the newest pre-releases of each version that has not been released.
    SupportPrereleaseIfNotReleased,
    /// Deprecates every version that is left.
    DeprecateAll,
}

#[derive(Default, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct RuleTable {
    /// A built-in rule.
    #[serde(skip_serializing_if = "Option::is_none")]
    rule: Option<RuleName>,
    /// For `support-latest`: how many of the newest major versions to support, or `"all"`. The default is 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    majors: Option<Count>,
    /// The same, for the minor versions of each of those.
    #[serde(skip_serializing_if = "Option::is_none")]
    minors: Option<Count>,
    /// The same, for the patches of each of those.
    #[serde(skip_serializing_if = "Option::is_none")]
    patches: Option<Count>,
    /// For `support-prerelease-if-not-released`: how many of each version's newest pre-releases to support, or `"all"`.
    /// The default is 1.
    #[serde(skip_serializing_if = "Option::is_none")]
    count: Option<Count>,
    /// An npm range. Its versions get the `action`, and so do their pre-releases.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<String>")]
    range: Option<NpmRange>,
    /// A shell command that exits with 0 if the version in `RELX_VERSION` gets the `action`, and with 1 if not. Any
    /// other exit code is an error. It runs even without `--apply`. `--dry-run` runs no command, and shows those
    /// versions as undecided.
    #[serde(skip_serializing_if = "Option::is_none")]
    command: Option<String>,
    /// What happens to the versions that `range` or `command` selects.
    #[serde(skip_serializing_if = "Option::is_none")]
    action: Option<Action>,
    /// The message for the versions that this rule deprecates.
    #[serde(skip_serializing_if = "Option::is_none")]
    message: Option<Message>,
}

impl TryFrom<StringOrTable<RuleName, RuleTable>> for Rule {
    type Error = &'static str;

    fn try_from(written: StringOrTable<RuleName, RuleTable>) -> Result<Self, Self::Error> {
        let mut table = match written {
            StringOrTable::String(name) => RuleTable { rule: Some(name), ..RuleTable::default() },
            StringOrTable::Table(table) => table,
        };
        let count = |key: &mut Option<Count>| key.take().unwrap_or(Count::Latest(1));
        let select = |selector, action, table: &mut RuleTable| Self::Select {
            selector,
            action,
            message: table.message.take_if(|_| action == Action::Deprecate),
        };
        let rule = match (table.rule, table.range.take(), table.command.take(), table.action) {
            (Some(RuleName::SupportLatest), None, None, None) => Self::SupportLatest {
                majors: count(&mut table.majors),
                minors: count(&mut table.minors),
                patches: count(&mut table.patches),
            },
            (Some(RuleName::SupportPrereleaseIfNotReleased), None, None, None) => {
                Self::SupportPrerelease { count: count(&mut table.count) }
            }
            (Some(RuleName::DeprecateAll), None, None, None) => select(Selector::All, Action::Deprecate, &mut table),
            (None, Some(range), None, Some(action)) => select(Selector::Range(range), action, &mut table),
            (None, None, Some(command), Some(action)) if !command.trim().is_empty() => {
                select(Selector::Command(command), action, &mut table)
            }
            _ => return Err("a rule has either `rule`, or an `action` and one of `range` and `command`"),
        };
        match table {
            RuleTable { message: Some(_), .. } => Err("`message` is only for a rule that deprecates"),
            RuleTable { count: Some(_), .. } => Err("`count` is only for `support-prerelease-if-not-released`"),
            RuleTable { majors: None, minors: None, patches: None, .. } => Ok(rule),
            _ => Err("`majors`, `minors` and `patches` are only for `support-latest`"),
        }
    }
}

impl From<Rule> for StringOrTable<RuleName, RuleTable> {
    fn from(rule: Rule) -> Self {
        let named = |name| RuleTable { rule: Some(name), ..RuleTable::default() };
        Self::Table(match rule {
            Rule::SupportLatest { majors, minors, patches } => RuleTable {
                majors: Some(majors),
                minors: Some(minors),
                patches: Some(patches),
                ..named(RuleName::SupportLatest)
            },
            Rule::SupportPrerelease { count } => {
                RuleTable { count: Some(count), ..named(RuleName::SupportPrereleaseIfNotReleased) }
            }
            Rule::Select { selector, action, message } => {
                let acting = RuleTable { action: Some(action), message, ..RuleTable::default() };
                match selector {
                    Selector::All => RuleTable { message: acting.message, ..named(RuleName::DeprecateAll) },
                    Selector::Range(range) => RuleTable { range: Some(range), ..acting },
                    Selector::Command(command) => RuleTable { command: Some(command), ..acting },
                }
            }
        })
    }
}

/// A deprecation message.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "String")]
#[schemars(with = "String", inline)]
pub struct Message(pub String);

impl TryFrom<String> for Message {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        if text.trim().is_empty() {
            return Err("to npm an empty message means \"not deprecated\"; say what users should do".to_owned());
        }
        check_placeholders(&text, &["name", "version", "latest"]).map(|()| Self(text))
    }
}
