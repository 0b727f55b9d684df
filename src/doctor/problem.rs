//! One finding of `relx doctor`.

use schemars::JsonSchema;
use serde::Serialize;

use crate::report::Error;

#[derive(Serialize, JsonSchema)]
pub struct Problem {
    /// The check that found it.
    pub check: Check,
    /// Only an error makes the exit code 1.
    pub level: Level,
    /// What is wrong.
    pub message: String,
    /// What to do about it; empty if the message says that.
    pub fix: String,
}

#[derive(Clone, Copy, Serialize, JsonSchema)]
#[serde(into = "&str")]
#[schemars(!into, rename_all = "kebab-case")]
pub enum Check {
    /// Git will not run relx. This is an error if the hooks were installed in this clone, and otherwise a warning.
    /// Also a warning: a hook calls commitlint, and the project does not have it.
    Hooks,
    /// The config does not load, and no further check runs. As a warning: a config in a subfolder is not read,
    /// or a section or a version rule is for a type that lint rejects.
    Config,
    /// Another tool's config is present. This is an error if it is a release tool's, and there is no `.relx.toml`.
    OtherTool,
    /// A tag looks like a release, and is not read as one. This is an error if it looks like the next release.
    UnreadTag,
    /// A file does not have the last release's version, or will not get the next one.
    StaleFile,
    /// The next release would stop, or warn.
    Release,
    /// The past releases support a setting, or cannot be compared.
    History,
}

impl From<Check> for &str {
    fn from(check: Check) -> Self {
        match check {
            Check::Hooks => "hooks",
            Check::Config => "config",
            Check::OtherTool => "other-tool",
            Check::UnreadTag => "unread-tag",
            Check::StaleFile => "stale-file",
            Check::Release => "release",
            Check::History => "history",
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Level {
    /// Something will go wrong at the next commit or release. The exit code is 1.
    Error,
    /// Worth a look.
    Warning,
}

impl Problem {
    pub(super) fn error(check: Check, message: impl Into<String>, fix: impl Into<String>) -> Self {
        Self { check, level: Level::Error, message: message.into(), fix: fix.into() }
    }

    pub(super) fn warning(check: Check, message: impl Into<String>, fix: impl Into<String>) -> Self {
        Self { level: Level::Warning, ..Self::error(check, message, fix) }
    }

    pub(super) fn from_error(check: Check, error: &Error) -> Self {
        Self::error(check, error.to_string(), error.hints.join("; "))
    }
}
