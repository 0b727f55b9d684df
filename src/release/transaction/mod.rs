//! Applies a plan to the clone, under a journal from which it can be undone.

mod backup;
mod checks;
mod journal;
mod leftovers;
mod own_changes;
mod prepare;
mod recovery;
#[cfg(test)]
mod tests;
mod undo;
mod verify_commit;

use std::collections::BTreeSet;

pub use checks::{nothing_under_way, obstacles};
pub use recovery::{Interrupted, Recovery, is_interrupted};

use super::local_plan::{FollowUp, LocalPlan};
use super::tags;
use crate::git::{Oid, Repo};
use crate::process::interrupt::InterruptGuard;
use crate::process::shell::Shell;
use crate::process::{group, interrupt};
use crate::remote::PushedRefs;
use crate::report::{Error, Reporter, Result};
use crate::worktree::commit;
use crate::worktree::index::Index;
use crate::worktree::merge::merge;
use crate::worktree::path::{GitPath, listed};
use crate::worktree::status::{Status, changed_between};
use crate::worktree::{files, head};
use backup::Backup;
use journal::Journal;
use leftovers::Leftovers;
use prepare::prepare;
use undo::{Scope, Undo};

/// Ends in [`finish`](Self::finish) or [`roll_back`](Self::roll_back). Dropped, it is left to the next run.
pub struct Transaction<'a> {
    repo: &'a Repo,
    journal: Journal,
    reporter: &'a dyn Reporter,
    _guard: InterruptGuard,
}

pub struct ReleaseCommits {
    /// The release commit, if one was needed.
    pub commit: Option<Oid>,
    /// The commit that the tags are on.
    pub tagged: Oid,
    /// HEAD, which a follow-up commit puts past the tags.
    pub tip: Oid,
}

impl<'a> Transaction<'a> {
    /// Notes how the clone is, with the changes that `status` shows.
    pub fn begin(repo: &'a Repo, status: Status, reporter: &'a dyn Reporter) -> Result<Self> {
        let guard = InterruptGuard::begin();
        let changed: Vec<_> = status.changed.keys().cloned().collect();
        let mut journal = Journal::new(repo, repo.head()?, head::reference(repo)?, status)?;
        for path in &changed {
            journal.remember(repo.root()?, path)?;
        }
        journal.save()?;
        Ok(Self { repo, journal, reporter, _guard: guard })
    }

    /// Writes and removes the files, runs `prepare`, lets `verify` look at the result, commits and tags.
    pub fn apply(
        &mut self,
        plan: &LocalPlan,
        shell: Shell<'_>,
        allow_dirty: bool,
        verify: &dyn Fn() -> Result<()>,
    ) -> Result<ReleaseCommits> {
        self.declare(plan)?;
        let set_aside = own_changes::set_aside(self.repo, &mut self.journal)?;
        for op in &plan.files {
            op.apply(self.repo.root()?)?;
        }
        let changed = prepare(self.repo, &mut self.journal, plan, allow_dirty, shell)?;
        verify()?;

        if let Some(message) = &plan.message
            && (!changed.is_empty() || plan.commits_if_empty)
        {
            self.commit(message, &changed, plan.sign)?;
        }
        if plan.message.is_some() {
            verify_commit::check(self.repo, &plan.files, self.journal.record.start, &changed)?;
        }
        let tagged = plan.tag_at.map_or_else(|| self.repo.head(), Ok)?;
        self.journal.record.tagged = Some(tagged);
        self.journal.save()?;
        self.reporter.pause();
        tags::create(self.repo, &plan.tags, tagged)?;
        if let Some(follow_up) = &plan.follow_up {
            self.follow_up(follow_up, plan.sign)?;
        }
        own_changes::reapply(self.repo, &mut self.journal, &set_aside, self.reporter)?;
        interrupt::check()?;
        Ok(ReleaseCommits { commit: self.journal.record.commits.first().copied(), tagged, tip: self.repo.head()? })
    }

    /// Commits the work tree as it is, except for the files that were untracked at the beginning.
    pub fn commit_all(&mut self, message: &str) -> Result<()> {
        let status = Status::read(self.repo)?;
        let made = status.untracked.difference(&self.journal.record.before.untracked);
        let paths: Vec<_> = status.changed.keys().chain(made).cloned().collect();
        for path in &paths {
            self.journal.announce(path, files::read(&path.under(self.repo.root()?))?.as_deref())?;
        }
        self.journal.record.subjects.push(commit::header(message).to_owned());
        self.journal.save()?;
        let index = Index::of(self.repo);
        index.add(&paths)?;
        self.commit_from(&index, message, None).map(drop)
    }

    /// From here on, only the remote can say whether the release may be undone.
    pub fn begin_push(&mut self, sent: &PushedRefs) -> Result<()> {
        self.journal.record.pushing = Some(sent.clone());
        self.journal.save()
    }

    pub fn finish(self) -> Result<()> {
        Leftovers::default().save(self.repo)?;
        self.journal.close()
    }

    /// Undoes everything, and adds to `cause` how that went.
    pub fn roll_back(self, cause: Error) -> Error {
        group::stop_background_jobs();
        // Ctrl-C reaches the child too, whose failure is then not the news.
        let cause = interrupt::check().err().unwrap_or(cause);
        match self.undo(Scope::Everything).map(|backup| backup.report(self.reporter)) {
            Ok(()) => cause.hint("everything was rolled back: files, index and refs are as they were"),
            Err(failure) => cause
                .hint(format!("rolling back failed too: {failure}"))
                .hint("once that is fixed, run the command again; it finishes the rollback first"),
        }
    }

    /// Undoes everything, for work whose result now lives elsewhere.
    pub fn discard(self) -> Result<()> {
        self.undo(Scope::Everything).map(drop)
    }

    /// Undoes the changes to tracked files, and leaves what was built.
    pub fn restore_tracked(self) -> Result<()> {
        self.undo(Scope::Tracked).map(|backup| backup.report(self.reporter))
    }

    fn undo(&self, scope: Scope) -> Result<Backup<'a>> {
        let mut backup = Backup::new(self.repo)?;
        Undo { repo: self.repo, journal: &self.journal, scope, backup: &mut backup, reporter: self.reporter }.run()?;
        self.journal.close().map(|()| backup)
    }

    /// Tells the journal what is about to happen.
    fn declare(&mut self, plan: &LocalPlan) -> Result<()> {
        let later = plan.follow_up.iter().flat_map(|follow_up| &follow_up.files);
        let mut written = Leftovers::load(self.repo).0;
        for op in plan.files.iter().chain(later) {
            let path = GitPath::new(op.path());
            self.journal.remember(self.repo.root()?, &path)?;
            self.journal.announce(&path, op.after())?;
            written.insert(path);
        }
        let record = &mut self.journal.record;
        record.set_aside = written.into_iter().filter(|path| record.before.changed.contains_key(path)).collect();
        let messages = plan.message.iter().chain(plan.follow_up.iter().map(|follow_up| &follow_up.message));
        record.subjects = messages.map(|message| commit::header(message).to_owned()).collect();
        record.tags.clone_from(&plan.tags);
        Ok(())
    }

    fn commit(&mut self, message: &str, paths: &BTreeSet<GitPath>, sign: Option<bool>) -> Result<()> {
        let parent = self.repo.head()?;
        // The user's index is in step beforehand: were it behind after a kill, their next commit would undo this one.
        Index::of(self.repo).add(paths)?;
        let index = Index::copy(self.repo)?;
        index.reset(self.journal.record.unrelated_changes())?;
        let commit = self.commit_from(&index, message, sign)?;

        let committed = changed_between(self.repo, parent, commit)?;
        let swept_in: Vec<_> =
            self.journal.record.unrelated_changes().filter(|path| committed.contains(path)).collect();
        if !swept_in.is_empty() {
            return Err(Error::new(format!(
                "a hook added your uncommitted changes in {} to the commit",
                listed(swept_in)
            ))
            .hint("commit or stash them, then release"));
        }
        // Hooks have staged into the copy. Git matches each entry against each path, so only those that differ are
        // named.
        let own = Index::of(self.repo);
        own.reset(own.staged()?.iter().filter(|path| committed.contains(path) || paths.contains(path)))
    }

    fn commit_from(&mut self, index: &Index<'_>, message: &str, sign: Option<bool>) -> Result<Oid> {
        interrupt::check()?;
        // Signing may ask for a passphrase.
        self.reporter.pause();
        let git = index.for_use_by(commit::with_message(self.repo, message, sign)?);
        git.run().map_err(|error| error.context(format_args!("cannot commit `{}`", commit::header(message))))?;
        let commit = self.repo.head()?;
        self.journal.record.commits.push(commit);
        self.journal.save().map(|()| commit)
    }

    fn follow_up(&mut self, follow_up: &FollowUp, sign: Option<bool>) -> Result<()> {
        let mut paths = BTreeSet::new();
        for op in &follow_up.files {
            let (path, file) = (GitPath::new(op.path()), self.repo.root()?.join(op.path()));
            // `prepare` may have changed other lines of the file.
            let content = merge(op.before(), files::read(&file)?.as_deref(), op.after()).ok_or_else(|| {
                Error::new(format!("cannot set the next version in {path}: `prepare` changed its line"))
            })?;
            self.journal.announce(&path, content.as_deref())?;
            self.journal.save()?;
            files::restore(&file, content.as_deref())?;
            paths.insert(path);
        }
        self.commit(&follow_up.message, &paths, sign)?;
        verify_commit::check(self.repo, &follow_up.files, self.journal.record.start, &paths)
    }
}
