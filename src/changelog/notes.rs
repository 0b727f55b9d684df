//! Release notes as data: the JSON of `relx changelog`, and the context of a template.

use std::collections::BTreeMap;

use schemars::JsonSchema;
use serde::Serialize;

use crate::scheme::Version;

/// The notes of one release of one package. Text is as it was typed, with nothing escaped.
#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
pub struct Notes {
    /// The package's name in a monorepo; else null.
    pub package: Option<String>,
    /// The release's version; null if the unreleased changes cause no release.
    pub version: Option<Version>,
    /// The release's tag; null if there is no version.
    pub tag: Option<String>,
    /// The day of the release in UTC, such as `2024-01-15`; null if there is no version. For the next release, it is
    /// today or the day of `SOURCE_DATE_EPOCH`. For a past release, it is the date of the tagged commit.
    pub date: Option<String>,
    /// The version that these changes came after; null for a first release.
    pub previous_version: Option<Version>,
    /// That version's tag.
    pub previous_tag: Option<String>,
    /// The forge's comparison of the two tags.
    pub compare_url: Option<String>,
    /// The repository's page on its forge.
    pub repository_url: Option<String>,
    /// The breaking changes, hidden types included. Each is also in its section, if it has one.
    pub breaking: Vec<Entry>,
    /// The sections that have entries, in order.
    pub sections: Vec<Section>,
    /// The monorepo's packages that this one needs, and that were released with it.
    pub dependencies: Vec<Dependency>,
    /// The people who wrote the commits, by name; empty unless `[changelog] contributors` is set.
    pub contributors: Vec<Contributor>,
}

/// The changes under one heading.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Section {
    /// The first commit type that the section lists; `*` for "Other".
    #[serde(rename = "type")]
    pub kind: String,
    /// The heading.
    pub title: String,
    /// The section's changes, newest first.
    pub entries: Vec<Entry>,
}

/// One change. A commit may hold several.
#[derive(Clone, Debug, Default, Serialize, JsonSchema)]
pub struct Entry {
    /// The commit's full id. For a change file, that of the commit that added it; empty if that is not known.
    pub commit: String,
    /// The commit's page on the forge.
    pub commit_url: Option<String>,
    /// The path of the change file that this entry comes from; left out for a commit. `subject` is then the file's
    /// first paragraph and `body` is the rest, both in Markdown. A template gets them with headings, HTML and mentions
    /// turned into text.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub change_file: Option<String>,
    /// The name of the commit's author.
    pub author: String,
    /// The names in the `Co-authored-by` footers.
    pub co_authors: Vec<String>,
    /// The type in lower case; null if the header has none.
    #[serde(rename = "type")]
    pub kind: Option<String>,
    /// The header's emoji, as a character if it is a known one.
    pub emoji: Option<String>,
    /// The scopes, with `, ` between them.
    pub scope: Option<String>,
    /// The header's subject, or the text of a `Changelog-Note` footer. If the header matches no convention, it is the
    /// whole header.
    pub subject: String,
    /// The text between the header and the footers.
    pub body: Option<String>,
    /// All the footers, in order.
    pub footers: Vec<Footer>,
    /// Whether the change is breaking.
    pub breaking: bool,
    /// The text of each `BREAKING CHANGE` footer.
    pub breaking_notes: Vec<String>,
    /// The pull request that brought the change.
    pub pull_request: Option<Reference>,
    /// The issues that the message names, each once.
    pub issues: Vec<Reference>,
    /// The other named groups of a custom header pattern.
    pub fields: BTreeMap<String, String>,
    /// The 🚧 commits that name the same issue or the same `wip#name` as this one. The notes list them under it.
    pub wip: Vec<Entry>,
}

/// A footer of a commit message, such as `Refs: #12`.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Footer {
    /// The part before the colon, in the case that it was written in.
    pub token: String,
    /// The part after it, with any further lines.
    pub value: String,
}

/// An author or a co-author.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Contributor {
    /// The person's name, after `.mailmap` is applied.
    pub name: String,
    /// Whether they had no commit in the repository at the previous release. False if relx cannot tell.
    pub first_time: bool,
}

/// An issue or a pull request.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, JsonSchema)]
pub struct Reference {
    /// The reference as it is shown: `#12`, `!12`, `owner/name#12` or `AB-12`.
    pub text: String,
    /// Its page; null if the forge or the tracker is not known.
    pub url: Option<String>,
    /// Whether the message closes it, as `Fixes #12` does.
    pub closes: bool,
}

/// A package of the same repository whose new version is now required.
#[derive(Clone, Debug, Serialize, JsonSchema)]
pub struct Dependency {
    /// The package's name.
    pub package: String,
    /// Its version before this release; null at its first release.
    pub previous_version: Option<Version>,
    /// The version that is now required.
    pub version: Version,
}

impl Notes {
    pub fn is_empty(&self) -> bool {
        self.breaking.is_empty() && self.sections.is_empty() && self.dependencies.is_empty()
    }
}
