//! Puts right what a killed release left, without destroying what the user has done since.

use super::backup::Backup;
use super::journal::Journal;
use super::leftovers;
use super::leftovers::Leftovers;
use super::undo::{Scope, Undo};
use crate::forge::ForgeSettings;
use crate::git::{Oid, Repo};
use crate::process::interrupt::Deferral;
use crate::release::tags;
use crate::remote::{Received, Remote};
use crate::report::{Reporter, Result};
use crate::worktree::files;
use crate::worktree::in_flight;
use crate::worktree::index::Index;
use crate::worktree::path::listed;
use crate::worktree::status::Status;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Recovered {
    /// No release was open, or it has been undone.
    Nothing,
    /// The release stands: it had reached the remote, or the user has built on it.
    Release,
}

pub fn is_interrupted(repo: &Repo) -> bool {
    Journal::exists(repo)
}

pub fn recover(repo: &Repo, forge: &ForgeSettings, reporter: &dyn Reporter) -> Result<Recovered> {
    let Some(mut journal) = Journal::load(repo)? else {
        return Ok(Recovered::Nothing);
    };
    if in_flight::wait(repo, reporter) {
        Index::sweep(repo)?;
    }
    let since = commits_since(repo, &mut journal)?;
    let record = &journal.record;

    if let Some(sent) = &record.pushing {
        let received = Remote::named(repo, &sent.remote, forge, reporter)
            .and_then(|remote| remote.received(sent))
            .map_err(|error| error.context("cannot find out whether the last release was pushed"))?;
        if received != Received::Nothing {
            reporter.note(&format!("the last release did not end, but its push reached {}", sent.remote));
            return journal.close().map(|()| Recovered::Release);
        }
    }

    let _deferral = Deferral::begin();
    if let Some(&first) = record.commits.first().filter(|first| since.contains(first))
        && (since.last() != record.commits.last() || is_on_a_remote(repo, first)?)
    {
        complete(repo, &journal, first, reporter)?;
        reporter.note("the last run did not end; its commit has been built on, so it stands");
        return journal.close().map(|()| Recovered::Release);
    }

    reporter.note("the last run did not end; rolling it back first");
    let backup = &Backup::new(repo)?;
    let mut unexplained = Undo { repo, journal: &journal, scope: Scope::Recorded, backup, reporter }.run()?;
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
    journal.close().map(|()| Recovered::Nothing)
}

/// The commits that the branch has gained, oldest first. The journal learns of any that the kill kept from it.
fn commits_since(repo: &Repo, journal: &mut Journal) -> Result<Vec<Oid>> {
    let record = &mut journal.record;
    let mut since = repo.visible_range(repo.try_resolve(&record.head)?.as_slice(), &[record.start])?;
    since.reverse();
    for &id in &since {
        let Some(subject) = record.subjects.get(record.commits.len()) else { break };
        let commit = repo.commit(id)?;
        // A hook may have added to the subject.
        if commit.parents == [record.tip()] && commit.message.contains(subject) {
            record.commits.push(id);
        }
    }
    journal.save().map(|()| since)
}

fn is_on_a_remote(repo: &Repo, commit: Oid) -> Result<bool> {
    let listed = repo.git(["for-each-ref", "--count=1", "--contains", &commit.to_string(), "refs/remotes"]).run()?;
    Ok(!listed.is_empty())
}

/// Adds the missing tags to a release commit that has to stay.
fn complete(repo: &Repo, journal: &Journal, commit: Oid, reporter: &dyn Reporter) -> Result<()> {
    let existing = repo.tags()?;
    for tag in journal.record.tags.iter().filter(|tag| existing.iter().all(|there| there.name != tag.name)) {
        tags::create(repo, tag, commit)?;
    }
    for path in &journal.record.lifted {
        if let Some(own) = journal.before(path)?
            && files::read(&path.under(repo.root()?))?.as_ref() != Some(&own)
        {
            let copy = leftovers::keep(repo, path, &own)?;
            reporter.warn(&format!("what {path} held before that release is kept in {}", copy.display()));
        }
    }
    Ok(())
}
