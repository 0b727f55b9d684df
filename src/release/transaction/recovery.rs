//! Puts right what a killed release left, without destroying what the user has done since.

use std::collections::BTreeSet;

use super::backup::Backup;
use super::journal::{Journal, Record};
use super::leftovers;
use super::leftovers::Leftovers;
use super::undo::{Scope, Undo, own_tags};
use crate::forge::ForgeSettings;
use crate::git::{Oid, Repo};
use crate::process::interrupt::InterruptGuard;
use crate::release::local_plan::NewTag;
use crate::release::tag_metadata::TagMetadata;
use crate::release::tags::{self, ReleaseTag};
use crate::remote::{RefsReceived, Remote};
use crate::report::{Reporter, Result};
use crate::worktree::files;
use crate::worktree::in_flight;
use crate::worktree::index::Index;
use crate::worktree::path::listed;
use crate::worktree::status::Status;
use crate::worktree::{Restored, head};

/// What becomes of a release that did not end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recovery {
    RollBack,
    /// Its push reached the remote.
    KeepPushed,
    /// The user has built on its commit, or pushed that.
    KeepCommit(Oid),
}

pub fn is_interrupted(repo: &Repo) -> bool {
    Journal::exists(repo)
}

/// A release that did not end.
pub struct Interrupted {
    journal: Journal,
    pub recovery: Recovery,
    /// False if a git that it started is still at work.
    is_git_idle: bool,
}

impl Interrupted {
    /// Writes nothing.
    pub fn find(repo: &Repo, forge: &ForgeSettings, reporter: &dyn Reporter) -> Result<Option<Self>> {
        let Some(mut journal) = Journal::load(repo)? else {
            return Ok(None);
        };
        let is_git_idle = in_flight::wait(repo, reporter);
        let since = commits_since(repo, &mut journal.record)?;
        let record = &journal.record;
        let received = match &record.pushing {
            Some(sent) => Remote::named(repo, &sent.remote, forge, reporter)
                .and_then(|remote| remote.received(sent))
                .map_err(|error| error.context("cannot find out whether the last release was pushed"))?,
            None => RefsReceived::Nothing,
        };
        let recovery = match record.commits.first().filter(|first| since.contains(first)) {
            _ if received != RefsReceived::Nothing => Recovery::KeepPushed,
            Some(&first) if since.last() != record.commits.last() || is_on_a_remote(repo, first)? => {
                Recovery::KeepCommit(first)
            }
            _ => Recovery::RollBack,
        };
        Ok(Some(Self { journal, recovery, is_git_idle }))
    }

    /// Makes `repo` read as it will after [`recover`](Self::recover). Returns the tags that this will add.
    pub fn assume_recovered(&self, repo: &Repo) -> Result<Vec<ReleaseTag>> {
        let record = &self.journal.record;
        let mut added = Vec::new();
        match self.recovery {
            Recovery::KeepPushed => {}
            Recovery::KeepCommit(commit) => {
                for NewTag { name, message, .. } in self.missing_tags(repo)? {
                    repo.assume_tag(&name, Some(commit));
                    added.extend(TagMetadata::read(&message).map(|metadata| ReleaseTag { name, commit, metadata }));
                }
            }
            Recovery::RollBack => {
                for name in own_tags(repo, record)? {
                    repo.assume_tag(&name, None);
                }
                let moves = head::reference(repo)? == record.head && repo.head()? == record.tip();
                repo.assume_head(if moves { record.start } else { repo.head()? });
            }
        }
        Ok(added)
    }

    /// The files that git does not track and that [`recover`](Self::recover) will put back.
    pub fn restored(&self, repo: &Repo) -> Result<Restored> {
        let (mut restored, journal) = (Restored::new(), &self.journal);
        for path in journal.record.files.keys().filter(|_| self.recovery == Recovery::RollBack) {
            let is_tracked = repo.trees().entry_at(repo.head()?, &path.to_string())?.is_some();
            if !is_tracked && journal.owns(path, files::read(&path.under(repo.root()?))?.as_deref())? {
                restored.insert(path.clone(), journal.before(path)?);
            }
        }
        Ok(restored)
    }

    pub fn recover(&self, repo: &Repo, reporter: &dyn Reporter) -> Result<()> {
        let _guard = InterruptGuard::begin();
        self.journal.save_record()?;
        if self.is_git_idle {
            Index::remove_stale(repo)?;
        }
        match self.recovery {
            Recovery::KeepPushed => reporter.note("the last release did not finish, but its push reached the remote"),
            Recovery::KeepCommit(commit) => {
                tags::create(repo, &self.missing_tags(repo)?, commit)?;
                keep_set_aside(repo, &self.journal, reporter)?;
                reporter
                    .note("the last run did not finish; there are newer commits on top of its commit, so it is kept");
            }
            Recovery::RollBack => roll_back(repo, &self.journal, reporter)?,
        }
        self.journal.close()
    }

    fn missing_tags(&self, repo: &Repo) -> Result<Vec<NewTag>> {
        let existing: BTreeSet<_> = repo.tags()?.into_iter().map(|tag| tag.name).collect();
        Ok(self.journal.record.tags.iter().filter(|tag| !existing.contains(&tag.name)).cloned().collect())
    }
}

fn roll_back(repo: &Repo, journal: &Journal, reporter: &dyn Reporter) -> Result<()> {
    reporter.note("the last run did not finish; rolling it back first");
    let mut backup = Backup::new(repo)?;
    let mut unexplained = Undo { repo, journal, scope: Scope::Recorded, backup: &mut backup, reporter }.run()?;
    backup.report(reporter);
    // A file that the release made, and that has changed since, must be known to git to be set aside like the others.
    let mut made = Status::read(repo)?.untracked;
    made.retain(|path| journal.has_written(path));
    Index::of(repo).add(&made)?;
    unexplained.extend(made);
    if !unexplained.is_empty() {
        reporter.note(&format!("changed by its commands or by you, and left uncommitted: {}", listed(&unexplained)));
        let mut leftovers = Leftovers::load(repo);
        leftovers.0.extend(unexplained);
        leftovers.save(repo)?;
    }
    Ok(())
}

/// The commits that the branch has gained, oldest first. The journal learns of any that the kill kept from it.
fn commits_since(repo: &Repo, record: &mut Record) -> Result<Vec<Oid>> {
    let mut since = repo.history().visible_range(repo.try_resolve(&record.head)?.as_slice(), &[record.start])?;
    since.reverse();
    for &id in &since {
        let Some(subject) = record.subjects.get(record.commits.len()) else { break };
        let commit = repo.commit(id)?;
        // A hook may have added to the subject.
        if commit.parents == [record.tip()] && commit.message.contains(subject) {
            record.commits.push(id);
        }
    }
    Ok(since)
}

fn is_on_a_remote(repo: &Repo, commit: Oid) -> Result<bool> {
    let listed = repo.git(["for-each-ref", "--count=1", "--contains", &commit.to_string(), "refs/remotes"]).run()?;
    Ok(!listed.is_empty())
}

/// Keeps copies of the user's changes that a release commit which has to stay had taken off.
fn keep_set_aside(repo: &Repo, journal: &Journal, reporter: &dyn Reporter) -> Result<()> {
    for path in &journal.record.set_aside {
        if let Some(own) = journal.before(path)?
            && files::read(&path.under(repo.root()?))?.as_ref() != Some(&own)
        {
            let copy = leftovers::keep(repo, path, &own)?;
            reporter.warn(&format!("the content of {path} from before that release is kept in {}", copy.display()));
        }
    }
    Ok(())
}
