//! The built-in conventions: their names, their types, and what each type does to a version.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// A way of writing a commit's header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Convention {
    /// Conventional Commits 1.0.0: `feat(api)!: add paging`. `feat` is a minor. `fix`, `perf`, `deps` and `revert` are
    /// patches.
    Conventional,
    /// `✨ (api): Add paging`, where the scope and the colon are optional. The emojis and their bumps are those of the
    /// official list, version 3.15. 💥 is a major, and ✨ is a minor. 🐛, ⚡️, 🔒️, ⬆️ and others are patches. Write an
    /// emoji as a character, with or without U+FE0F, or as a shortcode. GitHub's aliases, such as `:collision:`, work
    /// too.
    Gitmoji,
    /// `feat(api): add paging`. It is like `conventional`, without the type `deps`.
    Angular,
    /// `:bug: Fix paging`, with any emoji. `:bug:`, `:racehorse:`, `:penguin:`, `:apple:` and `:checkered_flag:` are
    /// patches.
    Atom,
    /// `[css mode] Fix indentation`. The first word in the brackets is the scope. The rest is the type, which may be
    /// anything or missing. The bumps are those of `conventional`.
    Codemirror,
    /// `[BUGFIX beta] Fix paging`. The first word in the brackets is the type, and the rest is the scope. `FEATURE` is
    /// a minor. `BUGFIX` and `SECURITY` are patches. The other types are `CLEANUP` and `DOC`.
    Ember,
    /// `Fix: Handle the last page`. `Breaking` is a major, `New` and `Update` are minors, and `Fix` is a patch. The
    /// other types are `Upgrade`, `Docs`, `Build` and `Chore`.
    Eslint,
    /// `deps: qs@6.5.0`, with any type. The bumps are those of `conventional`.
    Express,
    /// `Core: Handle the last page`. The component is both the type and the scope, and may be anything. The bumps are
    /// those of `conventional`.
    Jquery,
    /// `[[FIX]] Handle the last page`. `FEAT` is a minor, and `FIX` is a patch. The other types are `DOCS`, `TEST` and
    /// `CHORE`.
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
