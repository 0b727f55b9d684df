//! The `[lint]` table.

mod conditions;
mod custom;
mod rules;
mod value;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Severity;
use crate::text::{Glob, Pattern};
pub use conditions::Conditions;
pub use custom::{CustomFix, CustomRule, Mode, Part};
use rules::RuleSettings;
pub use value::Value;

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct LintSettings {
    /// If true, a header that matches no convention is an error. If false, it is a warning. `--strict` and
    /// `--no-strict` override this.
    pub strict: bool,
    /// Regexes for the header. A message that matches one is not checked.
    pub ignore: Vec<Pattern>,
    /// Globs for the author's name or e-mail address. A commit that matches one is not checked.
    ///
    /// In CI, the title of that author's pull request is skipped too. If the CI system does not name the author, relx
    /// uses the author of the commits, if they all have the same one.
    pub ignore_authors: Vec<Glob>,
    /// Globs for branch names. Nothing is checked on these branches, or when they are pushed.
    ///
    /// Their commits are checked when they are pushed to another branch. For a pull request, the target branch decides.
    pub ignore_branches: Vec<Glob>,
    /// Regexes for the headers of unfinished work. Like `fixup!`, such a message passes at commit, is a warning at
    /// push, and is an error in a range, in CI and as a title.
    pub local_only: Vec<Pattern>,
    /// A line to print under each rejection, such as a link to your team's rules.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
    /// What `relx lint --ci` checks. If you squash pull requests, the title is enough.
    pub ci: Vec<CiTarget>,
    /// A tag or a commit. The commits that are reachable from it are not checked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub since: Option<String>,
    /// The built-in rules, by name. Set each to "off", "warning" or "error", or to a table. The table's keys are
    /// `level`, `when`, `value`, and the conditions `types`, `breaking` and `branches`.
    ///
    /// A key that you leave out keeps the rule's default. But a table without `level` turns a rule that is off into an
    /// error.
    ///
    /// The cases are `lower-case`, `upper-case`, `sentence-case`, `start-case`, `camel-case`, `pascal-case`,
    /// `kebab-case` and `snake-case`. Digits fit every case. Under `lower-case`, an acronym passes in a subject or a
    /// body, but not as a type or a scope.
    ///
    /// The default rules for the case of the type and the subject, and for the final full stop, apply only to
    /// conventional and angular headers. So `✨ Add a thing.` is a good gitmoji header. A convention with a fixed list
    /// of types allows only those. A header from `commit.patterns` has no default rule for its type or subject. A rule
    /// that you set, and your own `types` and `scopes`, apply to every header that has that part.
    ///
    /// If a commit has several changes, a rule for the type, scope or subject checks only those that meet its
    /// conditions. Any other rule applies if one change meets them. `relx lint` and `relx rules` warn if `types` names
    /// a type that no commit may have.
    ///
    /// One mistake gives one finding. If two rules find the same problem, relx reports the more severe one. If they are
    /// equal, it reports the one that you configured. A rule reports once for each header or body.
    pub rules: RuleSettings,
    /// A rule of your own: a regex that a part of the commit must, or must not, match.
    ///
    /// The regex may match anywhere in the part, unless it has `^` and `$`. If a message lacks the part, `forbid`
    /// passes, and `require` searches an empty string. So `require = '^(api|ui)?$'` allows a header with no scope. A
    /// pull request title needs no body, footer or author, and `require` on `message` does not apply to it.
    #[serde(deserialize_with = "custom::with_unique_names", skip_serializing_if = "Vec::is_empty")]
    pub custom: Vec<CustomRule>,
}

impl Default for LintSettings {
    fn default() -> Self {
        Self {
            strict: true,
            ignore: Vec::new(),
            ignore_authors: Vec::new(),
            ignore_branches: Vec::new(),
            local_only: Vec::new(),
            help: None,
            ci: vec![CiTarget::Title, CiTarget::Commits],
            since: None,
            rules: RuleSettings::default(),
            custom: Vec::new(),
        }
    }
}

impl LintSettings {
    pub fn ignores_branch(&self, name: &str) -> bool {
        self.ignore_branches.iter().any(|glob| glob.matches(name))
    }
}

/// A part of a pull request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum CiTarget {
    Title,
    Commits,
}

/// The severity of a rule. An error fails the message. A warning fails it only with `--deny-warnings`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Level {
    Off,
    Warning,
    Error,
}

impl Level {
    pub fn name(self) -> &'static str {
        match self {
            Self::Off => "off",
            Self::Warning => "warning",
            Self::Error => "error",
        }
    }

    pub fn severity(self) -> Option<Severity> {
        match self {
            Self::Off => None,
            Self::Warning => Some(Severity::Warning),
            Self::Error => Some(Severity::Error),
        }
    }
}

/// Whether the condition in a rule's name must always or never be true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum When {
    Always,
    Never,
}

impl When {
    pub fn name(self) -> &'static str {
        match self {
            Self::Always => "always",
            Self::Never => "never",
        }
    }
}
