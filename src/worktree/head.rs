//! HEAD: its ref, its files, and moving it forward.

use std::collections::{BTreeMap, BTreeSet};

use super::path::GitPath;
use super::status::{Status, changed_between};
use crate::git::{EntryKind, Oid, Repo};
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

/// HEAD's files as git checks them out, which is what a release builds on. They are read from the work tree
/// wherever that has no other content.
pub struct HeadFiles<'a> {
    repo: &'a Repo,
    head: Oid,
    work_tree: WorkTree<'a>,
    /// The files that the work tree does not have as HEAD has them.
    differing: BTreeSet<GitPath>,
    restored: Restored,
}

/// What a pending rollback puts back into files; `None` for one that it removes.
pub type Restored = BTreeMap<GitPath, Option<Vec<u8>>>;

impl<'a> HeadFiles<'a> {
    pub fn new(repo: &'a Repo, restored: Restored) -> Result<Self> {
        let (head, status) = (repo.head()?, Status::read(repo)?);
        let mut differing: BTreeSet<_> = status.changed.into_keys().chain(status.untracked).collect();
        if repo.is_head_assumed() {
            differing.extend(changed_between(repo, "HEAD", head)?);
        }
        Ok(Self { repo, head, work_tree: WorkTree::new(repo)?, differing, restored })
    }

    fn is_in_head(&self, path: &str) -> Result<bool> {
        Ok(self.repo.trees().entry_at(self.head, path)?.is_some_and(|entry| entry.kind != EntryKind::Folder))
    }
}

impl Tree for HeadFiles<'_> {
    fn list(&self) -> Result<Vec<String>> {
        let mut paths = self.work_tree.list()?;
        paths.retain(|path| !self.differing.contains(&GitPath::new(path)));
        for path in self.differing.iter().map(GitPath::to_string) {
            if self.is_in_head(&path)? {
                paths.push(path);
            }
        }
        paths.sort();
        Ok(paths)
    }

    fn read(&self, path: &str) -> Result<Option<Vec<u8>>> {
        let real = self.real_path(path)?;
        if !self.differing.contains(&GitPath::new(&real)) {
            // It matters for a file that git ignores.
            return self
                .restored
                .get(&GitPath::new(&real))
                .map_or_else(|| self.work_tree.read(path), |bytes| Ok(bytes.clone()));
        }
        if !self.is_in_head(&real)? {
            return Ok(None);
        }
        self.repo.git(["cat-file", "--filters", &format!("{}:{real}", self.head)]).bytes().map(Some)
    }

    fn real_path(&self, path: &str) -> Result<String> {
        self.work_tree.real_path(path)
    }
}
