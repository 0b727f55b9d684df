//! Holds what the last rollback removed, since an editor may have saved a file while `prepare` ran.

use std::cell::Cell;
use std::path::{Path, PathBuf};

use crate::git::Repo;
use crate::report::{Reporter, Result};
use crate::worktree::files;
use crate::worktree::path::GitPath;
use crate::worktree::state;

/// A full disk must not stop a rollback, so nothing here fails.
pub struct Backup<'a> {
    root: &'a Path,
    folder: PathBuf,
    is_used: Cell<bool>,
}

impl<'a> Backup<'a> {
    pub fn new(repo: &'a Repo) -> Result<Self> {
        Ok(Self { root: repo.root()?, folder: state::path(repo, "rolled-back"), is_used: Cell::new(false) })
    }

    pub fn copy(&self, path: &GitPath) {
        let file = path.under(self.root);
        if file.is_file() {
            let _ = std::fs::copy(file, self.place(path));
        }
    }

    pub fn take(&self, path: &GitPath) {
        let (file, place) = (path.under(self.root), self.place(path));
        if std::fs::rename(&file, &place).is_ok() || std::fs::copy(&file, &place).is_ok() {
            let _ = files::remove(&file);
        }
    }

    /// Says where the files are, if there are any.
    pub fn report(&self, reporter: &dyn Reporter) {
        if self.is_used.get() {
            reporter.note(&format!("files that changed during the run are kept in {}", self.folder.display()));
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
