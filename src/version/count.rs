//! Which changes of a range count: merge titles stand in for their commits, and reverts cancel.

use std::rc::Rc;

use super::cancel::{self, Cancelled};
use super::commit::Judged;
use super::rule::Ground;
use super::{Bump, Commit, Role};
use crate::report::Result;

/// A commit in a range that is listed newest first.
pub struct RangeCommit<'a> {
    pub commit: &'a Rc<Commit>,
    /// For a merge, how many of the commits that follow in the list it brought in.
    pub brings: usize,
    /// Whether it is a merge of commits that were all there or released already.
    pub brings_nothing: bool,
}

/// One change of a commit, and what it does to the version.
#[derive(Clone, Debug)]
pub struct Change {
    pub commit: Rc<Commit>,
    /// Its place among the changes that the commit's text parses to.
    pub index: usize,
    pub(super) fate: Status,
}

#[derive(Clone, Debug)]
pub(super) enum Status {
    Counts,
    /// The commit's role leaves it out.
    Ignored,
    /// A merge whose commits speak for themselves.
    CountedByCommits,
    RevertedBy(Rc<Commit>),
    Reverts(Rc<Commit>),
}

impl Change {
    fn judged(&self) -> Option<&Judged> {
        self.commit.changes.get(self.index)
    }

    fn ground(&self) -> Option<Ground> {
        self.judged().filter(|_| matches!(self.fate, Status::Counts)).map(|judged| judged.verdict.ground)
    }

    /// Whether it is part of the release, even if with no bump of its own.
    pub fn counts(&self) -> bool {
        self.ground().is_some_and(|ground| !matches!(ground, Ground::Skipped(_)))
    }

    pub fn bump(&self) -> Bump {
        self.judged().filter(|_| self.counts()).map_or(Bump::None, |judged| judged.verdict.bump)
    }

    pub fn header(&self) -> &str {
        match (&self.fate, self.judged()) {
            (Status::Ignored | Status::CountedByCommits, _) | (_, None) => &self.commit.header,
            (_, Some(judged)) => &judged.header,
        }
    }

    /// Its line in a list that follows an error's message, with the line end before it.
    pub fn listed(&self) -> String {
        format!("\n{} {:.100}", self.commit.short_id(), self.header())
    }

    /// Whether strict mode refuses it: nothing tells what it does to the version.
    pub fn is_unknown(&self) -> bool {
        match self.commit.role {
            _ if self.commit.oversized => false,
            Role::Autosquash => matches!(self.fate, Status::Ignored),
            // Lint passes what git or a forge wrote, so strict mode does too.
            Role::MergeTitle => false,
            _ => {
                let is_unruled = matches!(self.ground(), Some(Ground::NoConvention | Ground::DefaultBump));
                is_unruled && self.judged().is_some_and(|judged| !judged.matches)
            }
        }
    }

    /// The commit's `Release-As`, unless it was reverted, skipped or overridden away.
    pub fn release_as(&self) -> Option<&str> {
        let stands = self.counts() || matches!(self.fate, Status::CountedByCommits);
        self.commit.release_as.as_deref().filter(|_| stands)
    }

    pub fn reason(&self) -> String {
        let reason = match (&self.fate, self.commit.role) {
            (Status::RevertedBy(revert), _) => format!("reverted by {}", revert.short_id()),
            (Status::Reverts(undone), _) => format!("reverts {}, so the two cancel", undone.short_id()),
            (Status::Ignored, Role::Release) => "a release commit".to_owned(),
            (Status::Ignored, Role::Autosquash) => "an autosquash commit that was not squashed".to_owned(),
            (Status::Ignored, Role::Dropped(Some(number))) => return format!("covered by the override of #{number}"),
            (Status::Ignored, Role::Dropped(None)) => return "dropped by an empty override".to_owned(),
            (Status::CountedByCommits | Status::Ignored, _) => "a merge; its commits count for themselves".to_owned(),
            (Status::Counts, role) => {
                let verdict = self.judged().map(|judged| judged.verdict.to_string()).unwrap_or_default();
                if role == Role::MergeTitle { format!("a merge's title: {verdict}") } else { verdict }
            }
        };
        match self.release_as() {
            Some(version) => format!("{reason}; Release-As: {version}"),
            None if self.commit.overridden => format!("{reason}; overridden"),
            None => reason,
        }
    }
}

/// The entries of `range` that `belongs` wants, given the commit's position and the change's scopes; newest first.
///
/// Those that it does not want still cancel and are cancelled. `is_released` tells whether an id names a commit
/// before the range.
pub fn count(
    range: &[RangeCommit<'_>],
    is_released: &dyn Fn(&str) -> Result<bool>,
    belongs: impl Fn(usize, &[String]) -> bool,
) -> Result<Vec<Change>> {
    let fates = fates(range);
    let Cancelled { commits, reverts } = cancel::find(range, &fates, is_released)?;
    let mut entries = Vec::new();
    for (position, (&RangeCommit { commit, .. }, fate)) in range.iter().zip(fates).enumerate() {
        let listed = if matches!(fate, Status::Counts) { commit.changes.len() } else { 1 };
        let changes = commit.changes.iter().take(listed).enumerate();
        entries.extend(changes.filter(|(_, change)| belongs(position, &change.scopes)).map(|(index, _)| {
            let fate = match (commits.get(&position), reverts.get(&(position, index))) {
                (Some(revert), _) => Status::RevertedBy(Rc::clone(revert)),
                (None, Some(undone)) => Status::Reverts(Rc::clone(undone)),
                (None, None) => fate.clone(),
            };
            Change { commit: Rc::clone(commit), index, fate }
        }));
    }
    Ok(entries)
}

/// Oldest first, so that a merge is judged after the merges that it brings.
fn fates(range: &[RangeCommit<'_>]) -> Vec<Status> {
    let mut fates = vec![Status::Counts; range.len()];
    // The nearest position, further down the list, of a commit that tells what it changes.
    let mut telling = usize::MAX;
    for (position, placed) in range.iter().enumerate().rev() {
        let commit = placed.commit;
        let matches = commit.changes.iter().any(|change| change.matches || change.verdict.ground == Ground::Breaking);
        let repeats =
            || range[position + 1..].iter().take(placed.brings).any(|other| other.commit.header == commit.header);
        fates[position] = match commit.role {
            Role::Release | Role::Autosquash | Role::Dropped(_) => Status::Ignored,
            Role::MergeTitle if placed.brings_nothing || telling <= position + placed.brings => {
                Status::CountedByCommits
            }
            Role::MergeTitle if !matches && placed.brings > 0 => Status::CountedByCommits,
            Role::Merge if repeats() => Status::CountedByCommits,
            Role::MergeTitle | Role::Merge | Role::Ordinary => Status::Counts,
        };
        if matches && matches!(fates[position], Status::Counts) {
            telling = position;
        }
    }
    fates
}
