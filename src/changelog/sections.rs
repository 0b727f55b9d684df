//! Which section a change is listed in, and the order of the sections.

use super::settings::ChangelogSettings;
use crate::message::{Change, Convention, Emoji, without_selector};

pub const BREAKING_TITLE: &str = "BREAKING CHANGES";
pub const DEPENDENCIES_TITLE: &str = "Dependencies";

/// The type of the section for changes that have none of their own.
const OTHER: &str = "*";

/// A section that relx knows, with what the other conventions write for its type.
struct BuiltInSection {
    kind: &'static str,
    title: &'static str,
    is_shown: bool,
    also: &'static [&'static str],
}

const fn usual(
    kind: &'static str,
    title: &'static str,
    is_shown: bool,
    also: &'static [&'static str],
) -> BuiltInSection {
    BuiltInSection { kind, title, is_shown, also }
}

const USUAL: &[BuiltInSection] = &[
    usual("feat", "Features", true, &["feature", "new", "✨"]),
    usual("update", "Updates", true, &[]),
    usual("fix", "Bug Fixes", true, &["bugfix", "🐛", "🚑", "🩹", "🥅", "✏", "🐧", "🍎", "🏁"]),
    usual("security", "Security", true, &["🔒", "🛂"]),
    usual("perf", "Performance Improvements", true, &["⚡", "🐎"]),
    usual("ui", "User Interface", true, &["💄", "🚸", "♿", "📱", "💫", "🌐", "💬"]),
    usual("revert", "Reverts", true, &["⏪"]),
    usual("deps", DEPENDENCIES_TITLE, true, &["upgrade", "⬆", "⬇", "📌", "➕", "➖"]),
    usual("docs", "Documentation", false, &["doc", "📝"]),
    usual("style", "Styles", false, &["🎨"]),
    usual("refactor", "Code Refactoring", false, &["cleanup", "♻"]),
    usual("test", "Tests", false, &["✅", "🧪"]),
    usual("build", "Build System", false, &["📦"]),
    usual("ci", "Continuous Integration", false, &["👷", "💚"]),
    usual("chore", "Chores", false, &[]),
    usual(OTHER, "Other", true, &[]),
];

pub struct Heading {
    pub kind: String,
    pub title: String,
}

struct Rule {
    /// A type in lower case, or an emoji without its variation selector.
    key: String,
    /// An index into the headings; `None` if the type is hidden.
    heading: Option<usize>,
    is_configured: bool,
}

pub struct Sections {
    pub headings: Vec<Heading>,
    rules: Vec<Rule>,
    all_commits: bool,
}

impl Sections {
    pub fn new(settings: &ChangelogSettings) -> Self {
        let mut listed: Vec<(String, Option<&str>, bool)> = Vec::new();
        for section in &settings.sections {
            let key = key(&section.kind);
            let title = section.title.as_deref().or_else(|| usual_of(&key).map(|usual| usual.title));
            listed.push((key, Some(title.unwrap_or(&section.kind)).filter(|_| !section.hidden), true));
        }
        // A default section that the config does not name follows all those that usually precede it.
        let mut next = 0;
        for usual in USUAL.iter().filter(|usual| usual.is_shown) {
            match listed.iter().position(|(key, ..)| key == usual.kind) {
                Some(index) => next = next.max(index + 1),
                None => {
                    let index = if usual.kind == OTHER { listed.len() } else { next };
                    listed.insert(index, (usual.kind.to_owned(), Some(usual.title), false));
                    next = index + 1;
                }
            }
        }
        let mut headings: Vec<Heading> = Vec::new();
        let mut heading = |kind: &str, title: &str| {
            headings.iter().position(|heading| heading.title == title).unwrap_or_else(|| {
                headings.push(Heading { kind: kind.to_owned(), title: title.to_owned() });
                headings.len() - 1
            })
        };
        let rules = listed
            .into_iter()
            .map(|(key, title, is_configured)| Rule { heading: title.map(|it| heading(&key, it)), key, is_configured })
            .collect();
        Self { headings, rules, all_commits: settings.all_commits }
    }

    /// The index of the heading that `change` is listed under; `bumps` if it raises the version.
    pub fn of(&self, change: &Change<'_>, bumps: bool) -> Option<usize> {
        let kind = change.kind.map(str::to_lowercase).or_else(|| change.revert.as_ref().map(|_| "revert".to_owned()));
        let emoji = change.emoji.map(|emoji| without_selector(emoji.character()));
        let rule = |key: &str| self.rules.iter().find(|rule| rule.key == key);
        let configured = |key: &str| rule(key).filter(|rule| rule.is_configured);
        // In these conventions the word before the colon names a part of the project, such as `UI`.
        let is_component = matches!(change.convention(), Some(Convention::Jquery | Convention::Codemirror));
        let usual = kind.as_deref().or(emoji).and_then(usual_of).filter(|usual| {
            let is_conventional = matches!(usual.kind, "feat" | "fix" | "perf" | "revert" | "deps");
            is_conventional || !is_component
        });
        let own = kind.as_deref().and_then(configured).or_else(|| emoji.and_then(configured));
        if let Some(rule) = own.or_else(|| rule(usual?.kind)) {
            return rule.heading;
        }
        // These conventions have no types that tell a fix from a chore, so nothing of theirs is left out.
        let is_untyped = is_component || change.convention() == Some(Convention::Express) && usual.is_none();
        // A breaking change has a place of its own already.
        let is_listed = !change.breaking && (bumps || is_untyped || self.all_commits);
        rule(OTHER).filter(|_| is_listed)?.heading
    }
}

fn usual_of(key: &str) -> Option<&'static BuiltInSection> {
    USUAL.iter().find(|usual| usual.kind == key || usual.also.contains(&key))
}

fn key(kind: &str) -> String {
    without_selector(Emoji::new(kind.trim()).character()).to_lowercase()
}
