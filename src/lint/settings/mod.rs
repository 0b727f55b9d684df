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
    /// Whether a header that matches no convention is an error. If false, it is a warning.
    pub strict: bool,
    /// Regexes on the header. A message that matches one is not checked.
    pub ignore: Vec<Pattern>,
    /// Globs on the author's name or e-mail address. A commit that matches one is not checked.
    pub ignore_authors: Vec<Glob>,
    /// Globs. Nothing is checked on these branches, or when they are pushed. A pull request counts as its target.
    pub ignore_branches: Vec<Glob>,
    /// Regexes on the header. Like `fixup!`, such a message passes at commit, is a warning at push, and fails in CI.
    pub local_only: Vec<Pattern>,
    /// A line to print under each rejection, such as where the team's rules are written down.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub help: Option<String>,
    /// What `relx lint --ci` checks. A team that squashes needs only the title.
    pub ci: Vec<CiTarget>,
    /// A tag or a commit. The commits that are reachable from it are not checked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub since: Option<String>,
    /// Rules by name, each set to "off", "warning", "error", or a table of `level`, `when`, `value` and the
    /// conditions `types`, `breaking` and `branches`. `relx rules` lists them.
    pub rules: RuleSettings,
    /// A rule of your own: a regex that a part of the commit must, or must not, match.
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

/// How much a rule counts: an error fails the message, and a warning does so only under `--deny-warnings`.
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

/// Whether what a rule's name states must always or never hold.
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
