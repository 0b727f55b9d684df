//! The `[commit]` table.

use std::collections::BTreeMap;
use std::ops::Deref;

use regex::Regex;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Convention, TicketPosition, Tickets};
use crate::text::{Glob, Pattern};

const TYPES: [&str; 12] =
    ["feat", "fix", "perf", "revert", "deps", "docs", "style", "refactor", "test", "build", "ci", "chore"];

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct CommitSettings {
    /// The conventions that a header may follow, tried in order.
    pub conventions: Vec<Convention>,
    /// Regexes for headers of your own, tried before the conventions. Their named groups are `type`, `scope`,
    /// `breaking` (or `breakingChangeMarker`), `subject` and `emoji`; other names become fields.
    pub patterns: Vec<HeaderPattern>,
    /// The types that a header may have. Empty: any.
    pub types: Types,
    /// The scopes that a header may have, as names or globs. Empty: any.
    pub scopes: Vec<Glob>,
    /// The words that, with a colon and first on a line, mark a breaking change.
    pub breaking_keywords: Vec<String>,
    /// Whether further headers in the body, and `- type: …` lines, are changes of their own.
    pub multiple_changes: bool,
    /// With `multiple-changes`, the type of a `- text` line that names none. Unset: such a line is not a change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub default_type: Option<String>,
    /// A regex for one ticket of your tracker, such as `[A-Z][A-Z0-9]+-\d+`. Unset: a key such as `PROJ-123`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ticket: Option<Pattern>,
    /// Where a message names its ticket. With "prefix", `[AB-1] feat: x` and `AB-1 feat: x` are ordinary headers.
    pub ticket_position: TicketPosition,
    /// What each type and scope means, for the composer and the guide.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub descriptions: BTreeMap<String, String>,
}

impl Default for CommitSettings {
    fn default() -> Self {
        Self {
            conventions: vec![Convention::Conventional],
            patterns: Vec::new(),
            types: Types { names: TYPES.map(String::from).into(), is_set: false },
            scopes: Vec::new(),
            breaking_keywords: ["BREAKING CHANGE", "BREAKING-CHANGE", "BREAKING CHANGES"].map(String::from).into(),
            multiple_changes: false,
            default_type: None,
            ticket: None,
            ticket_position: TicketPosition::default(),
            descriptions: BTreeMap::new(),
        }
    }
}

impl CommitSettings {
    /// The types that a header in `convention` may have; none if it may have any.
    ///
    /// The default `types` are those of Conventional Commits. A list of the user's own replaces them there and for
    /// angular, and adds to the tags of the other conventions.
    pub fn types_of(&self, convention: Convention) -> impl Iterator<Item = &str> + Clone {
        let custom = self.has_custom_types();
        let (own, listed) = match convention {
            Convention::Angular if custom => (&[][..], true),
            Convention::Conventional => (&[][..], true),
            _ => (convention.types(), custom && !convention.types().is_empty()),
        };
        own.iter().copied().chain(self.types.iter().filter(move |_| listed).map(String::as_str))
    }

    /// The names that [`Change::field`](super::Change::field) may know.
    pub fn field_names(&self) -> impl Iterator<Item = &str> {
        let groups = self.patterns.iter().flat_map(|pattern| pattern.field_names());
        groups
            .chain(["tag", "taggedAs", "component", "language"])
            .chain(self.tickets().is_configured().then_some("ticket"))
    }

    pub fn has_custom_types(&self) -> bool {
        self.types.names != TYPES
    }

    pub fn tickets(&self) -> Tickets<'_> {
        Tickets { pattern: self.ticket.as_ref(), position: self.ticket_position }
    }
}

/// The list in `types`.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(from = "Vec<String>", into = "Vec<String>")]
#[schemars(with = "Vec<String>", inline, description = "")]
pub struct Types {
    names: Vec<String>,
    /// Whether the config gives the list, even if it is the same as the default.
    pub is_set: bool,
}

impl From<Vec<String>> for Types {
    fn from(names: Vec<String>) -> Self {
        Self { names, is_set: true }
    }
}

impl From<Types> for Vec<String> {
    fn from(types: Types) -> Self {
        types.names
    }
}

impl Deref for Types {
    type Target = [String];

    fn deref(&self) -> &[String] {
        &self.names
    }
}

/// A regex that names at least one part of a header.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "Pattern", into = "Pattern")]
#[schemars(inline)]
pub struct HeaderPattern(Pattern);

impl HeaderPattern {
    const GROUPS: [&str; 6] = ["type", "scope", "breaking", "breakingChangeMarker", "subject", "emoji"];

    pub(super) fn field_names(&self) -> impl Iterator<Item = &str> {
        self.capture_names().flatten().filter(|name| !Self::GROUPS.contains(name))
    }
}

impl TryFrom<Pattern> for HeaderPattern {
    type Error = &'static str;

    fn try_from(pattern: Pattern) -> Result<Self, Self::Error> {
        if pattern.capture_names().flatten().any(|name| Self::GROUPS.contains(&name)) {
            return Ok(Self(pattern));
        }
        Err("this pattern has no named group that relx can use; \
             name at least one of type, scope, breaking, subject and emoji, as in `(?<type>\\w+)`")
    }
}

impl From<HeaderPattern> for Pattern {
    fn from(pattern: HeaderPattern) -> Self {
        pattern.0
    }
}

impl Deref for HeaderPattern {
    type Target = Regex;

    fn deref(&self) -> &Regex {
        &self.0
    }
}
