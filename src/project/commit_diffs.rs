//! What commits change: their files, and the entries of shared dependency tables.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::git::{Commit, Oid, Repo};
use crate::manifest::{SIZE_LIMIT, SharedTables, TableChange, TableDiff};
use crate::report::Result;

/// By default nothing is kept, since one decision asks about each commit once.
#[derive(Clone, Default)]
pub struct CommitDiffs(Option<Rc<RefCell<DiffCache>>>);

#[derive(Default)]
struct DiffCache {
    paths: FxHashMap<Oid, Rc<[String]>>,
    tables: FxHashMap<(Oid, String), Rc<TableDiff>>,
}

impl CommitDiffs {
    /// For many decisions about the same commits. Its clones share what it keeps.
    pub fn kept() -> Self {
        Self(Some(Rc::default()))
    }

    pub(super) fn paths(&self, repo: &Repo, commit: &Commit) -> Result<Rc<[String]>> {
        if let Some(paths) = self.0.as_ref().and_then(|known| known.borrow().paths.get(&commit.id).cloned()) {
            return Ok(paths);
        }
        let paths: Rc<[String]> = repo.trees().changed_paths(commit)?.into();
        if let Some(known) = &self.0 {
            known.borrow_mut().paths.insert(commit.id, Rc::clone(&paths));
        }
        Ok(paths)
    }

    /// What `commit` does to the shared dependency tables among the `paths` that it changes.
    pub(super) fn tables<User: Copy>(
        &self,
        repo: &Repo,
        tables: &SharedTables<User>,
        commit: &Commit,
        paths: &[String],
    ) -> Result<Vec<TableChange<User>>> {
        let with_table = paths.iter().filter(|path| tables.has(path));
        with_table.map(|path| Ok(tables.change(path, &*self.table(repo, commit, path)?))).collect()
    }

    fn table(&self, repo: &Repo, commit: &Commit, path: &str) -> Result<Rc<TableDiff>> {
        let key = (commit.id, path.to_owned());
        if let Some(diff) = self.0.as_ref().and_then(|known| known.borrow().tables.get(&key).cloned()) {
            return Ok(diff);
        }
        let read = |id| repo.trees().file_at(id, path, SIZE_LIMIT as usize).map(Option::unwrap_or_default);
        let old = match commit.parents.first() {
            Some(&parent) => read(parent)?,
            None => Vec::new(),
        };
        let diff = Rc::new(TableDiff::new(path, &old, &read(commit.id)?));
        if let Some(known) = &self.0 {
            known.borrow_mut().tables.insert(key, Rc::clone(&diff));
        }
        Ok(diff)
    }
}
