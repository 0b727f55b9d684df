//! The last rejected message. It is stored bare, so that `git commit --file` can read it.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use crate::disk;
use crate::git::Repo;
use crate::report::Result;

/// Each work tree has its own.
pub struct Draft {
    path: PathBuf,
}

impl Draft {
    pub fn of(repo: &Repo) -> Self {
        Self { path: repo.state_dir().join("draft") }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The path as a user would type it, from the top of the work tree.
    pub fn shown(&self, repo: &Repo) -> impl Display {
        repo.work_tree().and_then(|root| self.path.strip_prefix(root).ok()).unwrap_or(&self.path).display()
    }

    /// The message in the encoding that it was written in.
    pub fn read(&self) -> Result<Option<Vec<u8>>> {
        disk::read_if_there(&self.path)
    }

    /// As [`read`](Self::read), but discards a draft that was committed after all, past the hooks.
    pub fn pending(&self, repo: &Repo) -> Result<Option<Vec<u8>>> {
        let Some(draft) = self.read()? else { return Ok(None) };
        let last = repo.try_resolve("HEAD")?.map(|head| repo.commit(head)).transpose()?;
        if last.is_some_and(|last| last.message.as_bytes().trim_ascii() == draft.trim_ascii()) {
            return self.discard().map(|()| None);
        }
        Ok(Some(draft))
    }

    pub fn save(&self, message: &[u8]) -> Result<()> {
        disk::replace(&self.path, message)
    }

    pub fn discard(&self) -> Result<()> {
        disk::remove_if_there(&self.path)
    }
}
