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
    /// The conventions that a header may follow.
    ///
    /// relx tries them in order, but prefers one that knows the header's type. With `conventional` and `eslint`,
    /// `New: Paging` is read as an eslint header. A breaking keyword works in every convention.
    ///
    /// Version rules can also use the field names of conventional-changelog's presets: `tag`, `taggedAs`, `component`
    /// and `language`.
    pub conventions: Vec<Convention>,
    /// Regexes for your own header formats. They are tried before the conventions.
    ///
    /// A pattern needs at least one of the named groups `type`, `scope`, `subject`, `breaking` and `emoji`. Any other
    /// named group becomes a field for version rules and templates.
    ///
    /// `type` gives the same bumps as in Conventional Commits. Lint accepts any type, unless you set `types`. If there
    /// is no type, `emoji` gives the same bumps as in gitmoji. Without a `subject` group, the subject is the whole
    /// header. The change is breaking if the group `breaking`, or `breakingChangeMarker`, holds any text.
    pub patterns: Vec<HeaderPattern>,
    /// The types that a header may have. An empty list allows any type.
    ///
    /// Your own list replaces the types of `conventional` and `angular`. It adds to the types of `ember`, `eslint` and
    /// `jshint`.
    pub types: Types,
    /// The scopes that a header may have, as names or globs. An empty list allows any scope.
    pub scopes: Vec<Glob>,
    /// The keywords that mark a breaking change. They are case-sensitive.
    ///
    /// A keyword must be the first text on its line, and be followed by a colon. The line may be indented. The note
    /// after it runs to the next footer, and may have several paragraphs.
    ///
    /// A keyword does not count in a code fence, a `>` quote, or a `<details>` or `<blockquote>` element. So the
    /// release notes that a dependency bot quotes do not cause a major release. A keyword in place of the header
    /// counts, but lint asks for a proper header.
    pub breaking_keywords: Vec<String>,
    /// Read more changes from the body of a message.
    ///
    /// Each header that starts a paragraph is a change, with its own footers. So is each `- type: subject` line, even
    /// as the first line of the message. In a body, only a known type makes a header, so `Note: slow` stays text.
    pub multiple_changes: bool,
    /// With `multiple-changes`, the type of a `- text` line that has no type. If it is unset, such a line is not a
    /// change.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub default_type: Option<String>,
    /// A regex for a ticket of your issue tracker, such as `PROJ-\d+`. If it is unset, any key such as `AB-12` is a
    /// ticket.
    ///
    /// A ticket must be a whole word. The name of a standard, such as `UTF-8`, is a ticket only if your regex contains
    /// that name.
    ///
    /// If you set this key or the prefix position, the release notes list the tickets in each change's prefix and
    /// footers. `changelog.issue-url` links them. A version rule can match the first one, as in `ticket = "OPS-*"`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub ticket: Option<Pattern>,
    /// Where a message has its ticket: in a footer, or before the header.
    ///
    /// Lint rules, versions and release notes read the text after a prefix as an ordinary header. The prefix counts in
    /// the header's length.
    pub ticket_position: TicketPosition,
    /// A description for each type or scope. `relx commit` and the guide in the editor show them.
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
