//! One change to one package: where it comes from, and what it does to the version.

use std::rc::Rc;

use super::commit::ParsedChange;
use super::rule::BumpReason;
use super::{Bump, Commit, Role, Verdict};
use crate::scheme::Version;

#[derive(Clone, Debug)]
pub struct Change {
    pub source: Source,
    /// The bump that it asks for under its package's rules, whether or not it counts.
    pub(super) requested: Bump,
    pub(super) status: Status,
}

#[derive(Clone, Debug)]
pub enum Source {
    Commit {
        commit: Rc<Commit>,
        /// Its place among the changes that the commit's text parses to.
        index: usize,
        reason: BumpReason,
    },
    Dependency(Rc<DependencyBump>),
}

/// A package that this one needs, and that is released with it.
#[derive(Clone, Debug)]
pub struct DependencyBump {
    pub name: String,
    pub from: Option<Version>,
    pub to: Version,
}

/// Whether a change is part of the release, and if not, why.
#[derive(Clone, Debug)]
pub(super) enum Status {
    Counts,
    /// A rule with `bump = "skip"` matches it.
    Skipped,
    /// The commit's role leaves it out.
    Ignored,
    /// Every file that would give it to the package is excluded.
    Excluded,
    /// A merge whose commits count in its place.
    CountedByCommits,
    RevertedBy(Rc<Commit>),
    Reverts(Rc<Commit>),
}

impl From<DependencyBump> for Change {
    fn from(dependency: DependencyBump) -> Self {
        Self { source: Source::Dependency(Rc::new(dependency)), requested: Bump::Patch, status: Status::Counts }
    }
}

impl Change {
    /// Whether it is part of the release, even if with no bump of its own.
    pub fn counts(&self) -> bool {
        matches!(self.status, Status::Counts)
    }

    pub fn bump(&self) -> Bump {
        if self.counts() { self.requested } else { Bump::None }
    }

    pub fn commit(&self) -> Option<&Commit> {
        match &self.source {
            Source::Commit { commit, .. } => Some(commit),
            Source::Dependency(_) => None,
        }
    }

    pub fn dependency(&self) -> Option<&DependencyBump> {
        match &self.source {
            Source::Dependency(dependency) => Some(dependency),
            Source::Commit { .. } => None,
        }
    }

    /// A short name for its source: a commit's short id, or a dependency's name.
    pub fn origin(&self) -> &str {
        match &self.source {
            Source::Commit { commit, .. } => commit.short_id(),
            Source::Dependency(dependency) => &dependency.name,
        }
    }

    /// The change in one line: for a commit, its header.
    pub fn summary(&self) -> &str {
        match (&self.source, self.parsed()) {
            (Source::Dependency(_), _) => "a dependency update",
            (_, Some(parsed)) if !matches!(self.status, Status::Ignored | Status::CountedByCommits) => &parsed.header,
            (Source::Commit { commit, .. }, _) => &commit.header,
        }
    }

    /// The names of the people who made it, the main author first.
    pub fn authors(&self) -> impl Iterator<Item = &str> {
        self.commit().map(|commit| commit.author.as_str()).into_iter()
    }

    pub fn scopes(&self) -> &[String] {
        self.parsed().map_or(&[], |parsed| &parsed.scopes)
    }

    /// Its line in a list that follows an error's message, with the line end before it.
    pub fn listed(&self) -> String {
        format!("\n{} {:.100}", self.origin(), self.summary())
    }

    /// Whether strict mode refuses it: nothing tells what it does to the version.
    pub fn is_unknown(&self) -> bool {
        let Source::Commit { commit, reason, .. } = &self.source else { return false };
        match commit.role {
            _ if commit.oversized => false,
            Role::Autosquash => matches!(self.status, Status::Ignored),
            // Lint passes what git or a forge wrote, so strict mode does too.
            Role::MergeTitle => false,
            _ => {
                let has_no_rule = matches!(reason, BumpReason::NoConvention | BumpReason::DefaultBump);
                self.counts() && has_no_rule && self.parsed().is_some_and(|parsed| !parsed.matches)
            }
        }
    }

    /// The commit's `Release-As`, unless it was reverted, skipped or overridden away.
    pub fn release_as(&self) -> Option<&str> {
        let applies = matches!(self.status, Status::Counts | Status::CountedByCommits | Status::Excluded);
        self.commit()?.release_as.as_deref().filter(|_| applies)
    }

    /// Why it has its bump, or none.
    pub fn reason(&self) -> String {
        let (commit, verdict) = match &self.source {
            Source::Commit { commit, reason, .. } => (commit, Verdict { bump: self.requested, reason: *reason }),
            Source::Dependency(dependency) => return format!("it needs {}, now {}", dependency.name, dependency.to),
        };
        let reason = match (&self.status, commit.role) {
            (Status::RevertedBy(revert), _) => format!("reverted by {}", revert.short_id()),
            (Status::Reverts(undone), _) => format!("reverts {}, so the two cancel", undone.short_id()),
            (Status::Excluded, _) => "touches only excluded files".to_owned(),
            (Status::Ignored, Role::Release) => "a release commit".to_owned(),
            (Status::Ignored, Role::Autosquash) => "an autosquash commit that was not squashed".to_owned(),
            (Status::Ignored, Role::Dropped(Some(number))) => return format!("covered by the override of #{number}"),
            (Status::Ignored, Role::Dropped(None)) => return "dropped by an empty override".to_owned(),
            (Status::CountedByCommits | Status::Ignored, _) => "a merge; its commits count for themselves".to_owned(),
            (Status::Counts | Status::Skipped, Role::MergeTitle) => format!("a merge's title: {verdict}"),
            (Status::Counts | Status::Skipped, _) => verdict.to_string(),
        };
        match self.release_as() {
            Some(version) => format!("{reason}; Release-As: {version}"),
            None if commit.overridden => format!("{reason}; overridden"),
            None => reason,
        }
    }

    fn parsed(&self) -> Option<&ParsedChange> {
        match &self.source {
            Source::Commit { commit, index, .. } => commit.changes.get(*index),
            Source::Dependency(_) => None,
        }
    }
}
