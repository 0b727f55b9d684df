//! How the index and the work tree differ from HEAD.

use std::collections::{BTreeMap, BTreeSet};

use serde::{Deserialize, Serialize};

use super::path::GitPath;
use crate::git::{Oid, Repo};
use crate::report::Result;

#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Status {
    /// Tracked files, and staged new ones, that differ from HEAD in either place.
    pub changed: BTreeMap<GitPath, Change>,
    /// Files that git neither tracks nor ignores.
    pub untracked: BTreeSet<GitPath>,
    pub unmerged: BTreeSet<GitPath>,
}

#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct Change {
    pub in_head: Entry,
    pub in_index: Entry,
}

impl Change {
    pub fn is_staged(&self) -> bool {
        self.in_head != self.in_index
    }

    /// The file at `path` without this change, as git would check it out.
    pub fn base(&self, repo: &Repo, path: &GitPath) -> Result<Option<Vec<u8>>> {
        if !self.in_head.exists() {
            return Ok(None);
        }
        Ok(Some(repo.git(["cat-file", "--filters"]).arg(path.in_head()).bytes()?))
    }
}

/// A file as an index holds it. All zeros mean none.
#[derive(Clone, Debug, PartialEq, Eq, Deserialize, Serialize)]
pub struct Entry {
    pub mode: String,
    pub object: String,
}

impl Entry {
    pub fn exists(&self) -> bool {
        self.mode != "000000"
    }

    /// The blob as git stores it.
    pub fn content(&self, repo: &Repo) -> Result<Option<Vec<u8>>> {
        if !self.exists() {
            return Ok(None);
        }
        Ok(Some(repo.git(["cat-file", "blob", &self.object]).bytes()?))
    }
}

impl Status {
    pub fn read(repo: &Repo) -> Result<Self> {
        // Without optional locks this leaves the index alone, and works while another program holds it.
        let output = repo
            .git(["--no-optional-locks", "status", "--porcelain=v2", "-z", "--no-renames"])
            .args(["--untracked-files=all", "--ignore-submodules=dirty"])
            .bytes()?;
        let mut status = Self::default();
        for record in output.split(|&byte| byte == 0) {
            let fields = |count| record.splitn(count, |&byte| byte == b' ').collect::<Vec<_>>();
            if let [b'?', b' ', path @ ..] = record {
                status.untracked.insert(GitPath::new(path));
            } else if let [b"1", _, _, head_mode, index_mode, _, head, index, path] = fields(9)[..] {
                let change = Change { in_head: entry(head_mode, head), in_index: entry(index_mode, index) };
                status.changed.insert(GitPath::new(path), change);
            } else if let [b"u", .., path] = fields(11)[..] {
                status.unmerged.insert(GitPath::new(path));
            }
        }
        Ok(status)
    }

    pub fn has(&self, path: &GitPath) -> bool {
        self.changed.contains_key(path) || self.untracked.contains(path)
    }
}

fn entry(mode: &[u8], object: &[u8]) -> Entry {
    Entry { mode: String::from_utf8_lossy(mode).into_owned(), object: String::from_utf8_lossy(object).into_owned() }
}

/// The files that differ between two commits.
pub fn changed_between(repo: &Repo, from: impl ToString, to: Oid) -> Result<BTreeSet<GitPath>> {
    let (from, to) = (from.to_string(), to.to_string());
    let output = repo.git(["diff-tree", "-r", "-z", "--name-only", "--no-renames", &from, &to, "--"]).bytes()?;
    Ok(GitPath::split(&output).collect())
}
