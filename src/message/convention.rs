//! The built-in conventions: their names, their types, and what each type does to a version.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A way of writing a commit's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Convention {
    /// Conventional Commits 1.0.0: `feat(api)!: add paging`.
    Conventional,
    /// An emoji of the official list: `✨ (api): Add paging`.
    Gitmoji,
    /// `feat(api): add paging`, with Angular's types.
    Angular,
    /// `:bug: Fix paging`.
    Atom,
    /// `[javascript mode] Fix indentation`.
    Codemirror,
    /// `[BUGFIX beta] Fix paging`.
    Ember,
    /// `Fix: Handle the last page`.
    Eslint,
    /// `deps: qs@6.5.0`.
    Express,
    /// `Core: Handle the last page`.
    Jquery,
    /// `[[FIX]] Handle the last page`.
    Jshint,
}

/// What a convention itself says that a change does to the version.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Impact {
    Patch,
    Minor,
    Major,
}

impl Convention {
    pub fn name(self) -> &'static str {
        match self {
            Self::Conventional => "conventional",
            Self::Gitmoji => "gitmoji",
            Self::Angular => "angular",
            Self::Atom => "atom",
            Self::Codemirror => "codemirror",
            Self::Ember => "ember",
            Self::Eslint => "eslint",
            Self::Express => "express",
            Self::Jquery => "jquery",
            Self::Jshint => "jshint",
        }
    }

    /// The form of a header, for a person to follow.
    pub fn shape(self) -> &'static str {
        match self {
            Self::Conventional | Self::Angular => "type(scope): subject",
            Self::Gitmoji => "<gitmoji> subject",
            Self::Atom => ":emoji: subject",
            Self::Codemirror => "[area kind] subject",
            Self::Ember => "[TAG channel] subject",
            Self::Eslint => "Tag: subject",
            Self::Express => "component: subject",
            Self::Jquery => "Component: subject",
            Self::Jshint => "[[TYPE]] subject",
        }
    }

    /// The convention's own closed list of types, if it has one.
    pub(super) fn types(self) -> &'static [&'static str] {
        match self {
            Self::Angular => {
                &["feat", "fix", "perf", "revert", "docs", "style", "refactor", "test", "build", "ci", "chore"]
            }
            Self::Ember => &["FEATURE", "BUGFIX", "SECURITY", "CLEANUP", "DOC"],
            Self::Eslint => &["New", "Update", "Fix", "Breaking", "Upgrade", "Docs", "Build", "Chore"],
            Self::Jshint => &["FEAT", "FIX", "DOCS", "TEST", "CHORE"],
            Self::Conventional | Self::Gitmoji | Self::Atom | Self::Codemirror | Self::Express | Self::Jquery => &[],
        }
    }

    /// What a type, in any case, does to the version.
    pub fn impact_of(self, kind: &str) -> Option<Impact> {
        use Impact::{Major, Minor, Patch};
        let releasing: &[_] = match self {
            Self::Ember => &[("feature", Minor), ("bugfix", Patch), ("security", Patch)],
            Self::Eslint => &[("breaking", Major), ("new", Minor), ("update", Minor), ("fix", Patch)],
            _ => &[("feat", Minor), ("fix", Patch), ("perf", Patch), ("deps", Patch), ("revert", Patch)],
        };
        releasing.iter().find(|(name, _)| name.eq_ignore_ascii_case(kind)).map(|&(_, impact)| impact)
    }
}
