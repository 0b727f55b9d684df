//! The conditions that limit a rule to some changes or branches.

use serde::Serialize;

use crate::message::{Change, Message};
use crate::text::Glob;

pub const TYPES: &str = "Apply the rule only to changes of these types.";
pub const BREAKING: &str = "If true, apply the rule only to breaking changes; if false, only to the others.";
pub const BRANCHES: &str = "Apply the rule only on branches that match these globs, and to pull requests into them.";

/// A rule applies where all that are set hold.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Conditions {
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub types: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub breaking: Option<bool>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub branches: Vec<Glob>,
}

impl Conditions {
    /// Whether they hold on `branch` for at least one of the message's changes.
    pub(in crate::lint) fn hold_for(&self, message: &Message<'_>, branch: Option<&str>) -> bool {
        let is_listed = |branch: &str| self.branches.iter().any(|glob| glob.matches(branch));
        (self.branches.is_empty() || branch.is_some_and(is_listed))
            && message.changes.iter().any(|change| self.select(change))
    }

    /// Whether `types` and `breaking` hold for this change.
    pub(in crate::lint) fn select(&self, change: &Change<'_>) -> bool {
        let is_listed = |kind: &str| self.types.iter().any(|listed| listed.eq_ignore_ascii_case(kind));
        (self.types.is_empty() || change.kind.is_some_and(is_listed))
            && self.breaking.is_none_or(|breaking| breaking == change.breaking)
    }
}
