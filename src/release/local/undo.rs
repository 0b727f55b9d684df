//! Takes refs, index and files back to where a journal began.

use std::cell::Cell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::index::Index;
use super::journal::Journal;
use super::path::GitPath;
use super::status::{Status, changed_between};
use super::{files, leftovers};
use crate::git::Repo;
use crate::release::{state, tags};
use crate::report::{Reporter, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    /// The release has only just failed, so every change since it began is its own.
    Everything,
    /// Likewise, but new untracked files stay.
    Tracked,
    /// Time has passed, so only what the journal knows as the release's own is touched.
    Recorded,
}

/// Returns the files that still differ from how they were. It can be repeated, should it be cut short.
pub fn undo(repo: &Repo, journal: &Journal, scope: Scope, reporter: &dyn Reporter) -> Result<BTreeSet<GitPath>> {
    let record = &journal.record;
    undo_refs(repo, journal, scope, reporter)?;

    let now = Status::read(repo)?;
    let committed_since = changed_between(repo, record.start, repo.head()?)?;
    let mut ours = BTreeSet::new();
    for path in now.changed.keys().chain(record.files.keys()).chain(record.prepared.keys()) {
        if !committed_since.contains(path)
            && (scope != Scope::Recorded || journal.owns(path, files::read(&path.under(repo.root()?))?.as_deref())?)
        {
            ours.insert(path);
        }
    }

    // Files come before the index, which may be locked; removing new ones first makes room on a full disk.
    let bin = Bin::new(repo)?;
    let mut saved: Vec<_> = record.files.iter().collect();
    saved.sort_by_key(|(_, saved)| saved.before.is_some());
    for (path, saved) in saved {
        let (file, before) = (path.under(repo.root()?), journal.before(path)?);
        let content = files::read(&file)?;
        if ours.contains(path) {
            if content != before && !journal.owns(path, content.as_deref())? {
                bin.copy(path);
            }
            files::restore(&file, before.as_deref())?;
            files::set_mode(&file, saved.mode)?;
        } else if let Some(own) = before.filter(|own| record.before.has(path) && Some(own) != content.as_ref()) {
            let copy = leftovers::keep(repo, path, &own)?;
            reporter
                .warn(&format!("{path} has changed since that release; what it held is kept in {}", copy.display()));
        }
    }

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
    let index = Index::of(repo);
    index.set(staged.iter().filter_map(|&path| {
        let (before, now) = (record.before.changed.get(path), now.changed.get(path));
        let wanted = before.map(|change| &change.in_index).or(now.map(|change| &change.in_head))?;
        let present = now.map(|change| &change.in_index).or(before.map(|change| &change.in_head))?;
        (wanted != present).then_some((path, wanted))
    }))?;
    let is_in_head = |path: &GitPath| now.changed.get(path).is_some_and(|change| change.in_head.exists());
    let from_head: Vec<_> =
        ours.iter().copied().filter(|path| !record.files.contains_key(path) && is_in_head(path)).collect();
    from_head.iter().filter(|_| scope == Scope::Everything).for_each(|path| bin.copy(path));
    index.check_out(from_head)?;

    // Only now that the ignore rules are the old ones can new files be told.
    let after = Status::read(repo)?;
    for path in after.untracked.difference(&record.before.untracked) {
        if scope == Scope::Everything || scope == Scope::Recorded && ours.contains(path) {
            bin.take(path);
        }
    }
    if bin.is_used.get() {
        reporter.note(&format!("files that changed during the release are kept in {}", bin.folder.display()));
    }
    let was_lifted = |path: &GitPath| record.lifted.contains(path) && !ours.contains(path);
    Ok(after.changed.into_keys().filter(|path| !record.before.has(path) || was_lifted(path)).collect())
}

fn undo_refs(repo: &Repo, journal: &Journal, scope: Scope, reporter: &dyn Reporter) -> Result<()> {
    let record = &journal.record;
    if let Some(tagged) = record.tagged {
        let is_ours = |tag: &tags::Stamped| tag.commit == tagged && record.tags.iter().any(|new| new.name == tag.name);
        let made = tags::stamped(repo)?.into_iter().filter(is_ours);
        tags::set(repo, made.map(|tag| (tag.name, None)))?;
    }
    if let Some(tip) = repo.try_resolve(&record.head)?.filter(|tip| *tip != record.start)
        && (scope != Scope::Recorded || record.tip() == tip)
    {
        if tip != record.tip() {
            reporter.warn(&format!("taking {} off the branch, as it was committed during the release", tip.short()));
        }
        let (start, tip) = (record.start.to_string(), tip.to_string());
        repo.git(["update-ref", "-m", "relx: roll back", &record.head, &start, &tip]).run()?;
    }
    Ok(())
}

/// Holds what the last rollback removed, since an editor may have saved a file while `prepare` ran.
/// A full disk must not stop a rollback, so nothing here fails.
struct Bin<'a> {
    root: &'a Path,
    folder: PathBuf,
    is_used: Cell<bool>,
}

impl<'a> Bin<'a> {
    fn new(repo: &'a Repo) -> Result<Self> {
        Ok(Self { root: repo.root()?, folder: state::path(repo, "rolled-back"), is_used: Cell::new(false) })
    }

    fn copy(&self, path: &GitPath) {
        let file = path.under(self.root);
        if file.is_file() {
            let _ = std::fs::copy(file, self.place(path));
        }
    }

    fn take(&self, path: &GitPath) {
        let (file, place) = (path.under(self.root), self.place(path));
        if std::fs::rename(&file, &place).is_ok() || std::fs::copy(&file, &place).is_ok() {
            let _ = files::remove(&file);
        }
    }

    fn place(&self, path: &GitPath) -> PathBuf {
        if !self.is_used.replace(true) {
            let _ = files::remove_folder(&self.folder);
        }
        let place = path.under(&self.folder);
        let _ = files::make_parent(&place);
        place
    }
}
