//! Holds what the last rollback removed, since an editor may have saved a file while `prepare` ran.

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
    is_used: bool,
}

impl<'a> Backup<'a> {
    pub fn new(repo: &'a Repo) -> Result<Self> {
        Ok(Self { root: repo.root()?, folder: state::path(repo, "rolled-back"), is_used: false })
    }

    pub fn copy(&mut self, path: &GitPath) {
        let file = path.under(self.root);
        if file.is_file() {
            let _ = std::fs::copy(file, self.destination(path));
        }
    }

    pub fn take(&mut self, path: &GitPath) {
        let (file, destination) = (path.under(self.root), self.destination(path));
        if std::fs::rename(&file, &destination).is_ok() || std::fs::copy(&file, &destination).is_ok() {
            let _ = files::remove(&file);
        }
    }

    /// Says where the files are, if there are any.
    pub fn report(&self, reporter: &dyn Reporter) {
        if self.is_used {
            reporter.note(&format!("files that changed during the run are kept in {}", self.folder.display()));
        }
    }

    fn destination(&mut self, path: &GitPath) -> PathBuf {
        if !self.is_used {
            self.is_used = true;
            let _ = files::remove_folder(&self.folder);
        }
        let destination = path.under(&self.folder);
        let _ = files::make_parent(&destination);
        destination
    }
}
