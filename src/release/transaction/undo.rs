//! Takes refs, index and files back to where a journal began.

use std::collections::BTreeSet;

use super::backup::Backup;
use super::journal::{Journal, Record};
use super::leftovers;
use crate::git::Repo;
use crate::release::tags;
use crate::report::{Reporter, Result};
use crate::worktree::files;
use crate::worktree::index::Index;
use crate::worktree::path::GitPath;
use crate::worktree::status::{Status, changed_between};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// The release has only just failed, so every change since it began is its own.
    Everything,
    /// Likewise, but new untracked files stay.
    Tracked,
    /// Time has passed, so only what the journal knows as the release's own is touched.
    Recorded,
}

/// The tags that the release of `record` has made.
pub fn own_tags(repo: &Repo, record: &Record) -> Result<Vec<String>> {
    let Some(tagged) = record.tagged else { return Ok(Vec::new()) };
    let planned: BTreeSet<_> = record.tags.iter().map(|tag| &tag.name).collect();
    let made = tags::made_by_relx(repo)?.into_iter().filter(|tag| tag.commit == tagged && planned.contains(&tag.name));
    Ok(made.map(|tag| tag.name).collect())
}

/// It can be repeated, should it be cut short.
pub struct Undo<'a, 'r> {
    pub repo: &'a Repo,
    pub journal: &'a Journal,
    pub scope: Scope,
    pub backup: &'a mut Backup<'r>,
    pub reporter: &'a dyn Reporter,
}

impl Undo<'_, '_> {
    /// Returns the files that still differ from how they were.
    pub fn run(mut self) -> Result<BTreeSet<GitPath>> {
        let (repo, record) = (self.repo, &self.journal.record);
        self.refs()?;

        let now = Status::read(repo)?;
        let committed_since = changed_between(repo, record.start, repo.head()?)?;
        let mut ours = BTreeSet::new();
        for path in now.changed.keys().chain(record.files.keys()).chain(record.prepared.keys()) {
            if !committed_since.contains(path) && self.is_ours(path)? {
                ours.insert(path);
            }
        }

        // Files come before the index, which may be locked.
        self.saved_files(&ours)?;
        self.index(&now, &ours, &committed_since)?;
        self.other_tracked_files(&now, &ours)?;

        // Only now that the ignore rules are the old ones can new files be told.
        let after = Status::read(repo)?;
        for path in after.untracked.difference(&record.before.untracked) {
            if self.scope == Scope::Everything || self.scope == Scope::Recorded && ours.contains(path) {
                self.backup.take(path);
            }
        }
        let was_set_aside = |path: &GitPath| record.set_aside.contains(path) && !ours.contains(path);
        Ok(after.changed.into_keys().filter(|path| !record.before.has(path) || was_set_aside(path)).collect())
    }

    fn is_ours(&self, path: &GitPath) -> Result<bool> {
        Ok(self.scope != Scope::Recorded
            || self.journal.owns(path, files::read(&path.under(self.repo.root()?))?.as_deref())?)
    }

    fn refs(&self) -> Result<()> {
        let (repo, record) = (self.repo, &self.journal.record);
        tags::set(repo, own_tags(repo, record)?.into_iter().map(|name| (name, None)))?;
        if let Some(tip) = repo.try_resolve(&record.head)?.filter(|tip| *tip != record.start)
            && (self.scope != Scope::Recorded || record.tip() == tip)
        {
            if tip != record.tip() {
                self.reporter.warn(&format!(
                    "removing {} from the branch, because it was committed during the run",
                    tip.short()
                ));
            }
            let (start, tip) = (record.start.to_string(), tip.to_string());
            repo.git(["update-ref", "-m", "relx: roll back", &record.head, &start, &tip]).run()?;
        }
        Ok(())
    }

    /// The files that the journal has copies of.
    fn saved_files(&mut self, ours: &BTreeSet<&GitPath>) -> Result<()> {
        let Self { repo, journal, .. } = *self;
        let mut saved: Vec<_> = journal.record.files.iter().collect();
        // Removing new ones first makes room on a full disk.
        saved.sort_by_key(|(_, saved)| saved.before.is_some());
        for (path, saved) in saved {
            let (file, before) = (path.under(repo.root()?), journal.before(path)?);
            let content = files::read(&file)?;
            if ours.contains(path) {
                if content != before && !journal.owns(path, content.as_deref())? {
                    self.backup.copy(path);
                }
                files::restore(&file, before.as_deref())?;
                files::set_mode(&file, saved.mode)?;
            } else if let Some(own) =
                before.filter(|own| journal.record.before.has(path) && Some(own) != content.as_ref())
            {
                let copy = leftovers::keep(repo, path, &own)?;
                self.reporter.warn(&format!(
                    "{path} has changed since that run; its previous content is kept in {}",
                    copy.display()
                ));
            }
        }
        Ok(())
    }

    fn index(&self, now: &Status, ours: &BTreeSet<&GitPath>, committed_since: &BTreeSet<GitPath>) -> Result<()> {
        let Self { repo, journal, .. } = *self;
        // A file that was edited after the release had staged it is unstaged all the same.
        let mut staged = ours.clone();
        for (path, change) in now.changed.iter().filter(|(path, change)| change.is_staged() && !ours.contains(path)) {
            if !committed_since.contains(path)
                && journal.has_written(path)
                && let Some(content) = change.in_index.content(repo)?
            {
                staged.extend(journal.owns(path, Some(&content))?.then_some(path));
            }
        }
        Index::of(repo).set(staged.iter().filter_map(|&path| {
            let (before, now) = (journal.record.before.changed.get(path), now.changed.get(path));
            let wanted = before.map(|change| &change.in_index).or(now.map(|change| &change.in_head))?;
            let present = now.map(|change| &change.in_index).or(before.map(|change| &change.in_head))?;
            (wanted != present).then_some((path, wanted))
        }))
    }

    /// Those that a command changed, which are checked out again.
    fn other_tracked_files(&mut self, now: &Status, ours: &BTreeSet<&GitPath>) -> Result<()> {
        let is_in_head = |path: &GitPath| now.changed.get(path).is_some_and(|change| change.in_head.exists());
        let is_saved = |path: &GitPath| self.journal.record.files.contains_key(path);
        let paths: Vec<_> = ours.iter().copied().filter(|path| !is_saved(path) && is_in_head(path)).collect();
        if self.scope == Scope::Everything {
            for path in &paths {
                self.backup.copy(path);
            }
        }
        Index::of(self.repo).check_out(paths)
    }
}
