//! The `[changelog]` table.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::text::Pattern;

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ChangelogSettings {
    /// The changelog file, from the repository's root; in a monorepo, from each package's folder. `{branch}` stands
    /// for the branch's name. A `.rst` file is written as reStructuredText, any other as Markdown. Unset:
    /// `CHANGELOG.md`, or if that is missing, a file such as `CHANGELOG.rst` or `CHANGES.rst`.
    pub path: InnerPath,
    /// The text that a new changelog starts with. A file that exists keeps its own.
    pub header: String,
    /// What a release does with the text under the changelog's Unreleased heading.
    pub unreleased: Unreleased,
    /// A minijinja file, from the repository's root, that writes one release's notes in place of the
    /// built-in layout. It sees what `relx changelog --format json` prints.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub template: Option<InnerPath>,
    /// The address of an issue, with `{id}` for its number or key, such as
    /// `https://tracker.example.com/browse/{id}`. Unset: the forge's own issues.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub issue_url: Option<IssueUrl>,
    /// A regex that finds a tracker's keys in messages, such as `[A-Z]+-\d+`. `{id}` is the group named
    /// `id`, else the first group, else the whole match. With it, `#12` still links to the forge.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub issue_pattern: Option<Pattern>,
    /// List every commit: those with no section of their own go under "Other". Hidden types stay hidden.
    pub all_commits: bool,
    /// For a workspace with one tag: also keep a changelog in the folder of each member, with its own changes.
    pub members: bool,
    /// List the authors and co-authors of a release's commits, as .mailmap names them, and mark those who are new.
    /// Bots are left out.
    pub contributors: bool,
    /// Adds, renames, moves or hides a section of the notes. The default sections that are not named stay.
    #[serde(rename = "section", skip_serializing_if = "Vec::is_empty")]
    pub sections: Vec<SectionSettings>,
}

impl Default for ChangelogSettings {
    fn default() -> Self {
        Self {
            path: InnerPath { path: "CHANGELOG.md".to_owned(), is_default: true },
            header: "# Changelog".to_owned(),
            unreleased: Unreleased::Keep,
            template: None,
            issue_url: None,
            issue_pattern: None,
            all_commits: false,
            members: false,
            contributors: false,
            sections: Vec::new(),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Unreleased {
    /// Leave it where it is.
    Keep,
    /// Move it into the release's notes, and renew the link definitions.
    Move,
}

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct SectionSettings {
    /// The commit type that the section lists, in any case; or a gitmoji, as character or `:shortcode:`;
    /// or `*` for the "Other" section.
    #[serde(rename = "type")]
    pub kind: String,
    /// The section's heading. Types with the same title share a section. Unset: the type's usual title.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// Leave this type out of the notes. Its breaking changes are still listed.
    #[serde(default)]
    pub hidden: bool,
}

/// A file's path with `/` between its parts, which by its spelling stays below the folder it counts from.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(inline, description = "")]
pub struct InnerPath {
    path: String,
    is_default: bool,
}

impl InnerPath {
    pub fn as_str(&self) -> &str {
        &self.path
    }

    /// Whether the config left it unset.
    pub fn is_default(&self) -> bool {
        self.is_default
    }
}

impl TryFrom<String> for InnerPath {
    type Error = String;

    fn try_from(path: String) -> Result<Self, String> {
        let outside = || format!("`{path}` is outside the repository; give a path from its root");
        if path.starts_with(['/', '\\']) || path.get(1..2) == Some(":") {
            return Err(outside());
        }
        let mut parts = Vec::new();
        for part in path.split(['/', '\\']) {
            match part {
                "" | "." => {}
                ".." => drop(parts.pop().ok_or_else(outside)?),
                _ if part.eq_ignore_ascii_case(".git") => return Err(format!("`{path}` is inside git's own folder")),
                _ => parts.push(part),
            }
        }
        if parts.is_empty() {
            return Err("this path names no file".to_owned());
        }
        Ok(Self { path: parts.join("/"), is_default: false })
    }
}

impl From<InnerPath> for String {
    fn from(path: InnerPath) -> Self {
        path.path
    }
}

/// An address with a place for an issue's id.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(inline, description = "")]
pub struct IssueUrl(String);

impl IssueUrl {
    pub fn of(&self, id: &str) -> String {
        self.0.replace("{id}", &super::remote::encoded(id)).replace(' ', "%20").replace('(', "%28").replace(')', "%29")
    }
}

impl TryFrom<String> for IssueUrl {
    type Error = &'static str;

    fn try_from(url: String) -> Result<Self, Self::Error> {
        if !url.contains("{id}") || url.contains("{{id}}") {
            return Err("write `{id}` where the issue's id goes, as in `https://tracker.example.com/browse/{id}`");
        }
        Ok(Self(url))
    }
}

impl From<IssueUrl> for String {
    fn from(url: IssueUrl) -> Self {
        url.0
    }
}
