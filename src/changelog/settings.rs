//! The `[changelog]` table.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::text::Pattern;

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct ChangelogSettings {
    /// The changelog file, relative to the repository's root. In a monorepo, it is relative to each package's folder.
    ///
    /// `{branch}` is replaced by the branch's name, with `-` for each `/`. relx also accepts a file whose name differs
    /// only in case, such as `Changelog.md`. A path or a link that leaves the repository is an error.
    ///
    /// relx keeps the file's line endings, byte-order mark and encoding. In a legacy code page, Markdown gets new
    /// characters outside ASCII as entities such as `&#233;`. A reStructuredText file cannot, so save it as UTF-8.
    ///
    /// If `path` is unset and there is no `CHANGELOG.md`, relx looks for `CHANGELOG.rst`, `CHANGES.rst`, `HISTORY.rst`
    /// and `NEWS.rst`. It prefers a file that has a version heading. It also takes a `changelog.rst` or `changes.rst`
    /// in `docs/` or `doc/`, but only one with such a heading.
    ///
    /// A file that ends in `.rst` is written as reStructuredText:
    ///
    /// - The notes go above the newest entry and its `.. _label:` lines. Titles are underlined like the file's own.
    /// - `relx changelog`, the forge's notes, pull requests and `RELX_NOTES_FILE` stay Markdown. relx converts the text
    ///   that you add to a section: titles, lists, code, emphasis and links. Most roles become code. Tables are not
    ///   converted.
    pub path: InnerPath,
    /// The text that a new changelog starts with. An existing file keeps its own.
    ///
    /// In a reStructuredText file, it is converted from Markdown only if it starts with `# `.
    pub header: String,
    /// What a release does with the text under the changelog's Unreleased heading.
    ///
    /// With `move`:
    ///
    /// - The text goes above the generated sections, but below the breaking changes. Two sections with the same title
    ///   become one.
    /// - The Unreleased heading is kept, with its empty subheadings and the comments outside the moved text.
    /// - A pre-release shows the text, and leaves it in place for the stable release.
    /// - A link such as `[Unreleased]: …/compare/v1.2.0...HEAD` then starts at the new tag. The release gets its own
    ///   link definition, and the heading `## [1.3.0] - 2024-01-15`.
    /// - The text alone causes no release. `--plain` and the JSON do not include it.
    pub unreleased: Unreleased,
    /// A minijinja file that writes the notes of one release. Its path is relative to the repository's root.
    ///
    /// - It sees the fields of one release in `relx changelog --format json`: by name, and as the only element of
    ///   `releases`. Null prints nothing.
    /// - `include`, `import` and `extends` look beside the including file, then in the repository's root. They never
    ///   look outside the repository.
    /// - If the text does not start with a heading that names the version, the changelog gets a `<!-- relx: 1.3.0 -->`
    ///   line above it. Later runs find the section by that line.
    /// - For a `.rst` changelog, relx converts the template's Markdown. Tables and HTML become plain text. If the
    ///   template's name contains `.rst`, its text is used unchanged everywhere.
    ///
    /// | Limit | Value |
    /// |---|---|
    /// | work for one release | 500,000 steps, where 64 bytes of text cost one step (32 MB); more for a large release |
    /// | recursion | a depth of 200, where an include counts as 10 |
    /// | files | 100, of 1 MiB each |
    #[serde(skip_serializing_if = "Option::is_none")]
    pub template: Option<InnerPath>,
    /// The URL of an issue, with `{id}` for its number or key, such as `https://tracker.example.com/browse/{id}`. If
    /// unset, issues link to the forge.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub issue_url: Option<IssueUrl>,
    /// A regex that finds a tracker's keys in messages, such as `[A-Z]+-\d+`.
    ///
    /// `{id}` in `issue-url` is the group named `id`, else the first group, else the whole match. With a pattern, `#12`
    /// links to the forge. Without one, it links to `issue-url`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub issue_pattern: Option<Pattern>,
    /// List every commit. Those with no section of their own go under "Other". Hidden types stay hidden.
    pub all_commits: bool,
    /// For a workspace with one tag: also keep a changelog in each member's folder, with only that member's changes.
    ///
    /// `relx release` and `relx changelog --write` write them. A new one has the file name of the main changelog. A
    /// member gets no entry if it stays at its own version, if it is private and has no version, or if the notes hide
    /// all its changes.
    pub members: bool,
    /// End the notes with the names of the authors and co-authors.
    ///
    /// Co-authors come from `Co-authored-by` trailers, and `.mailmap` applies. E-mail addresses and bots, such as
    /// `dependabot[bot]`, are never shown.
    ///
    /// Someone who had no commit in the repository at the previous release is marked `(first contribution)`. For that,
    /// relx reads the whole history once. A first release marks nobody. A shallow clone marks nobody either, and relx
    /// warns.
    pub contributors: bool,
    /// Adds, renames, moves or hides a section of the notes. The sections that you name keep your order, and the
    /// default ones stay.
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
    /// The commit type that the section lists, in upper or lower case. It can also be a gitmoji, as a character or a
    /// `:shortcode:`, or `*` for the "Other" section.
    ///
    /// These are the default sections, in order:
    ///
    /// | Title | `type` | Also lists |
    /// |---|---|---|
    /// | Features | `feat` | `FEATURE`, `New`, ✨ |
    /// | Updates | `update` | |
    /// | Bug Fixes | `fix` | `BUGFIX`, 🐛 🚑 🩹 🥅 ✏️ 🐧 🍎 🏁 |
    /// | Security | `security` | 🔒 🛂 |
    /// | Performance Improvements | `perf` | ⚡ 🐎 |
    /// | User Interface | `ui` | 💄 🚸 ♿ 📱 💫 🌐 💬 |
    /// | Reverts | `revert` | git's `Revert "…"`, ⏪ |
    /// | Dependencies | `deps` | `Upgrade`, ⬆️ ⬇️ 📌 ➕ ➖, and the monorepo's own packages in the same release |
    /// | Other | `*` | other changes that raise the version; commits in the jquery, codemirror and express conventions |
    ///
    /// `docs`, `style`, `refactor`, `test`, `build`, `ci` and `chore` have default titles, but no section until you
    /// name them. Their gitmoji go with them, such as 📝 with `docs`.
    #[serde(rename = "type")]
    pub kind: String,
    /// The section's heading. Types with the same title share a section. The default is the type's usual title.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub title: Option<String>,
    /// Leave this type out of the notes, even with `all-commits`. Its breaking changes are still listed.
    #[serde(default)]
    pub hidden: bool,
}

/// A file's path with `/` between its parts, which by its spelling stays below the folder it is relative to.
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
        let outside = || format!("`{path}` is outside the repository; give a path relative to its root");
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
