//! The `[[version.rule]]` table, and the bump of one change.

use std::collections::BTreeMap;
use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::Bump;
use crate::message::{Change, Impact};
use crate::text::Glob;

// Its further keys name pattern fields, so they are checked against `[commit]` once the whole config is read.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
pub struct Rule {
    /// The type, in upper or lower case, or a glob. git's own reverts have the type `revert`.
    #[serde(rename = "type", default, skip_serializing_if = "Option::is_none")]
    pub kind: Option<Glob>,
    /// One of the commit's scopes, or a glob. A commit without a scope does not match.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub scope: Option<Glob>,
    /// A glob for the subject, in which `*` matches `/` too. If a header matches no convention, all of it is the subject.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub subject: Option<Glob>,
    /// The emoji, as a character or a `:shortcode:`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub emoji: Option<String>,
    /// Whether the change is breaking. Only a rule with `breaking = true` can make such a change less than major.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub breaking: Option<bool>,
    /// Whether the change is a revert.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub revert: Option<bool>,
    /// What a matching change does to the version.
    pub bump: RuleBump,
    /// Globs for the further named groups of `[commit] patterns`.
    #[serde(flatten)]
    pub fields: BTreeMap<String, Glob>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum RuleBump {
    /// No release. The change may still be in the notes.
    None,
    Patch,
    Minor,
    Major,
    /// The change is left out of the version and the notes, whatever other rules say.
    Skip,
}

impl Rule {
    pub const KEYS: [&str; 7] = ["type", "scope", "subject", "emoji", "breaking", "revert", "bump"];

    fn matches(&self, change: &Change<'_>) -> bool {
        let is_kind = |glob: &Glob, kind: &str| {
            [kind, &kind.to_lowercase(), &kind.to_uppercase()].iter().any(|kind| glob.matches(kind))
                || glob.as_str().eq_ignore_ascii_case(kind)
        };
        let kind = change.kind.or(change.revert.as_ref().map(|_| "revert"));
        self.kind.as_ref().is_none_or(|glob| kind.is_some_and(|kind| is_kind(glob, kind)))
            && self
                .scope
                .as_ref()
                .is_none_or(|glob| change.scopes().chain(change.scope).any(|scope| glob.matches(scope)))
            && self.subject.as_ref().is_none_or(|glob| glob.matches(change.subject))
            && self.emoji.as_ref().is_none_or(|name| change.emoji.is_some_and(|emoji| emoji.is(name)))
            && self.breaking.is_none_or(|breaking| breaking == change.breaking)
            && self.revert.is_none_or(|revert| revert == change.revert.is_some())
            && self.fields.iter().all(|(name, glob)| change.field(name).is_some_and(|value| glob.matches(value)))
    }
}

/// The bump of one change, and why.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Verdict {
    pub bump: Bump,
    pub reason: BumpReason,
}

/// What a verdict rests on. Rules are numbered from 1, in the config's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BumpReason {
    Rule(usize),
    /// A rule with `bump = "skip"`.
    Skipped(usize),
    Breaking,
    /// The convention's usual rule.
    Usual,
    Revert,
    /// It undoes a revert, and so counts as the change that it brings back.
    Reapplied,
    DefaultBump,
    NoRule,
    NoConvention,
}

/// The keys of `[version]` that decide the bump of a change. Packages that agree on them share one verdict.
#[derive(Clone, Copy, PartialEq)]
pub struct BumpRules<'a> {
    pub(super) rules: &'a [Rule],
    pub(super) default_rules: bool,
    pub(super) default_bump: Bump,
}

impl BumpRules<'_> {
    /// What `change` does to a version of 1.0.0 or more; [`VersionSettings::limit`] has the rest.
    pub fn verdict(&self, change: &Change<'_>) -> Verdict {
        let verdict = |bump, reason| Verdict { bump, reason };
        let matching = || (1..).zip(self.rules).filter(|(_, rule)| rule.matches(change));
        let highest = matching().min_by_key(|(_, rule)| std::cmp::Reverse(rule.bump));
        let ruled = highest.map(|(number, rule)| match rule.bump {
            RuleBump::Skip => verdict(Bump::None, BumpReason::Skipped(number)),
            RuleBump::None => verdict(Bump::None, BumpReason::Rule(number)),
            RuleBump::Patch => verdict(Bump::Patch, BumpReason::Rule(number)),
            RuleBump::Minor => verdict(Bump::Minor, BumpReason::Rule(number)),
            RuleBump::Major => verdict(Bump::Major, BumpReason::Rule(number)),
        });
        let stays_major =
            change.breaking && !matching().any(|(_, rule)| rule.breaking == Some(true) || rule.bump == RuleBump::Skip);
        let usual = change.impact().filter(|_| self.default_rules).map(|impact| match impact {
            Impact::Patch => Bump::Patch,
            Impact::Minor => Bump::Minor,
            Impact::Major => Bump::Major,
        });
        match (ruled, usual) {
            _ if stays_major => verdict(Bump::Major, BumpReason::Breaking),
            (Some(ruled), _) => ruled,
            (None, Some(bump)) if change.revert.is_some() => verdict(bump, BumpReason::Revert),
            (None, Some(bump)) => verdict(bump, BumpReason::Usual),
            (None, None) if self.default_bump > Bump::None => verdict(self.default_bump, BumpReason::DefaultBump),
            (None, None) if change.matches() || change.revert.is_some() => verdict(Bump::None, BumpReason::NoRule),
            (None, None) => verdict(Bump::None, BumpReason::NoConvention),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.reason {
            BumpReason::Rule(number) => write!(formatter, "matches [[version.rule]] {number}"),
            BumpReason::Skipped(number) => write!(formatter, "skipped by [[version.rule]] {number}"),
            BumpReason::Breaking => formatter.write_str("a breaking change"),
            BumpReason::Usual if self.bump == Bump::Major => formatter.write_str("a breaking change"),
            BumpReason::Usual if self.bump == Bump::Minor => formatter.write_str("a feature, by the default rules"),
            BumpReason::Usual => formatter.write_str("a fix or a similar change, by the default rules"),
            BumpReason::Revert => formatter.write_str("a revert of an earlier change"),
            BumpReason::Reapplied => formatter.write_str("brings back a reverted change"),
            BumpReason::DefaultBump => formatter.write_str("no rule matches, so `default-bump` applies"),
            BumpReason::NoRule => formatter.write_str("no rule matches"),
            BumpReason::NoConvention => formatter.write_str("matches no convention"),
        }
    }
}
