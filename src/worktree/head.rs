//! HEAD: its ref, its files, and moving it forward.

use super::path::GitPath;
use super::status::Status;
use crate::git::{Oid, Repo};
use crate::manifest::Tree;
use crate::project::files::WorkTree;
use crate::report::Result;

/// The ref that a commit would move: a branch, or `HEAD` itself if it is detached.
pub fn reference(repo: &Repo) -> Result<String> {
    Ok(repo.branch()?.map_or_else(|| "HEAD".to_owned(), |branch| format!("refs/heads/{branch}")))
}

pub fn fast_forward(repo: &Repo, commit: Oid) -> Result<()> {
    let merge = repo.git(["merge", "--quiet", "--ff-only", "--no-verify-signatures", "--no-autostash"]);
    merge.arg(commit.to_string()).run().map(drop)
}

/// The work tree as it would be without the uncommitted changes, which is what a release builds on.
pub struct Committed<'a> {
    repo: &'a Repo,
    status: &'a Status,
    work_tree: WorkTree<'a>,
}

impl<'a> Committed<'a> {
    pub fn new(repo: &'a Repo, status: &'a Status) -> Result<Self> {
        Ok(Self { repo, status, work_tree: WorkTree::new(repo)? })
    }
}

impl Tree for Committed<'_> {
    fn list(&self) -> Result<Vec<String>> {
        let mut paths = self.work_tree.list()?;
        paths.retain(|path| !self.status.changed.contains_key(&GitPath::new(path)));
        let changed = self.status.changed.iter().filter(|(_, change)| change.in_head.exists());
        paths.extend(changed.map(|(path, _)| path.to_string()));
        paths.sort();
        Ok(paths)
    }

    fn read(&self, path: &str) -> Result<Option<Vec<u8>>> {
        let real = GitPath::new(self.real_path(path)?);
        match self.status.changed.get(&real) {
            None if self.status.untracked.contains(&real) => Ok(None),
            None => self.work_tree.read(path),
            Some(change) => change.base(self.repo, &real),
        }
    }

    fn real_path(&self, path: &str) -> Result<String> {
        self.work_tree.real_path(path)
    }
}
