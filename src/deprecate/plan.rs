//! What is to be deprecated, and doing it.

use std::fmt;

use crate::registry::npm::Npm;
use crate::report::{Reporter, Result};
use crate::scheme::Version;

/// What becomes of each published version of one package, newest first.
pub struct Plan<'a> {
    pub(super) npm: Npm<'a>,
    pub(super) statuses: Vec<(Version, Status)>,
}

pub(super) enum Status {
    Supported { reason: String },
    Deprecate { reason: String, message: String },
    DeprecatedAlready,
    Undecided { reason: String },
    NoRule,
}

impl Plan<'_> {
    /// The versions to deprecate, with their messages.
    pub fn pending(&self) -> impl Iterator<Item = (&Version, &str)> {
        self.statuses.iter().filter_map(|(version, status)| match status {
            Status::Deprecate { message, .. } => Some((version, message.as_str())),
            _ => None,
        })
    }

    /// Safe to repeat: a new plan leaves out what is done.
    pub fn apply(&self, reporter: &dyn Reporter) -> Result<()> {
        for (version, message) in self.pending() {
            let spec = format!("{}@{version}", self.npm.name);
            self.npm.deprecate(version, message).map_err(|error| {
                error
                    .context(format!("cannot deprecate {spec}"))
                    .hint("check npm's login, then run `relx deprecate --apply` to finish")
            })?;
            reporter.note(&format!("deprecated {spec}"));
        }
        Ok(())
    }
}

impl fmt::Display for Plan<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.statuses.is_empty() {
            return writeln!(formatter, "{} has no published version", self.npm.name);
        }
        for (version, status) in &self.statuses {
            let spec = format!("{}@{version}", self.npm.name);
            match status {
                Status::Supported { reason } => writeln!(formatter, "support    {spec} ({reason})"),
                Status::Deprecate { reason, message } => writeln!(formatter, "deprecate  {spec} ({reason}): {message}"),
                Status::DeprecatedAlready => writeln!(formatter, "leave      {spec} (deprecated already)"),
                Status::Undecided { reason } => writeln!(formatter, "undecided  {spec} ({reason})"),
                Status::NoRule => writeln!(formatter, "leave      {spec} (no rule settles it)"),
            }?;
        }
        Ok(())
    }
}
