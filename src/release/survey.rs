//! One run's view of the remote, and taking up the releases that the clone lacks.

use std::collections::BTreeMap;

use super::tags::{self, Stamped};
use crate::git::Oid;
use crate::project::Project;
use crate::remote::{Refs, Remote, RemoteTag};
use crate::report::{Reporter, Result};
use crate::worktree::fast_forward;

#[derive(Clone, Copy)]
pub struct Survey<'a> {
    pub project: &'a Project<'a>,
    pub remote: &'a Remote<'a>,
    pub refs: &'a Refs,
    /// Unset on a detached HEAD that nothing names.
    pub branch: Option<&'a str>,
    pub reporter: &'a dyn Reporter,
}

/// A dry run brings nothing into the clone.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fetch {
    Allowed,
    Never,
}

impl Survey<'_> {
    /// Takes up what an earlier run from this very commit pushed, as a retried CI job must.
    /// Returns whether HEAD moved.
    pub fn catch_up(&self) -> Result<bool> {
        let repo = self.project.repo();
        let start = repo.head()?;
        if let Some(branch) = self.branch {
            self.remote.fetched_tip(self.refs, branch)?;
        }
        while let Some(tag) = self.release_on_head(Fetch::Allowed)? {
            self.reporter.note(&format!("{} was released from this commit; moving on to its release commit", tag.name));
            fast_forward(repo, tag.commit)?;
        }
        self.take_tags()?;
        Ok(repo.head()? != start)
    }

    /// A release of this branch on the remote whose commit follows HEAD directly.
    pub fn release_on_head(&self, fetch: Fetch) -> Result<Option<Stamped>> {
        let repo = self.project.repo();
        let head = repo.head()?;
        if self.branch.and_then(|branch| self.refs.branches.get(branch)).is_none_or(|&tip| tip == head) {
            return Ok(None);
        }
        for (name, tag) in self.version_tags() {
            if repo.peel(tag.commit)?.is_some() && repo.commit(tag.commit)?.parents.first() == Some(&head) {
                if fetch == Fetch::Allowed {
                    self.fetch_objects(&[(name, tag)])?;
                }
                let stamped = Stamped::read(repo, name, tag.target)?;
                if let Some(tag) = stamped.filter(|tag| Some(tag.stamp.branch.as_str()) == self.branch) {
                    return Ok(Some(tag));
                }
            }
        }
        Ok(None)
    }

    /// Fetches the version tags of HEAD's history that the clone lacks, or has only as lightweight copies,
    /// as some CI checkouts leave them.
    pub fn take_tags(&self) -> Result<()> {
        let repo = self.project.repo();
        let local: BTreeMap<_, _> = repo.tags()?.into_iter().map(|tag| (tag.name, tag.target)).collect();
        let mut history = repo.ancestry(repo.head()?)?;
        let mut wanted = Vec::new();
        for (name, tag) in self.version_tags() {
            let is_lacking = local.get(name).is_none_or(|&ours| ours != tag.target && ours == tag.commit);
            if is_lacking && repo.peel(tag.commit)?.is_some() && history.contains(tag.commit)? {
                wanted.push((name, tag));
            }
        }
        self.fetch_objects(&wanted)?;
        tags::set(repo, wanted.into_iter().map(|(name, tag)| (name.to_owned(), Some(tag.target))))
    }

    /// Whether the branch on the remote has `commit`, as far as the clone can tell.
    pub fn is_on_remote(&self, commit: Oid) -> Result<bool> {
        let repo = self.project.repo();
        let tip = self.branch.and_then(|branch| self.refs.branches.get(branch));
        tip.map_or(Ok(false), |&tip| Ok(repo.peel(tip)?.is_some() && repo.is_ancestor(commit, tip)?))
    }

    fn fetch_objects(&self, tags: &[(&str, RemoteTag)]) -> Result<()> {
        let is_absent = |tag: &RemoteTag| !matches!(self.project.repo().peel(tag.target), Ok(Some(_)));
        let absent = tags.iter().filter(|(_, tag)| is_absent(tag)).map(|(name, _)| format!("refs/tags/{name}"));
        self.remote.fetch(&absent.collect::<Vec<_>>())
    }

    fn version_tags(&self) -> impl Iterator<Item = (&str, RemoteTag)> {
        let is_version = |name: &str| self.project.packages().iter().any(|package| package.tags.parse(name).is_some());
        self.refs.tags.iter().map(|(name, &tag)| (name.as_str(), tag)).filter(move |(name, _)| is_version(name))
    }
}
