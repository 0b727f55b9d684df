//! Changes that appeared while a killed release was open, and copies of what a release could not keep in place.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::disk;
use crate::git::Repo;
use crate::report::Result;
use crate::worktree::files;
use crate::worktree::path::GitPath;
use crate::worktree::state;

const FILE: &str = "leftovers-1.json";

/// Files changed by a killed `prepare` or hook, or by the user since: nothing tells which.
///
/// The next release does without these changes, and then puts back what it has not made again.
#[derive(Default, Deserialize, Serialize)]
pub struct Leftovers(pub BTreeSet<GitPath>);

impl Leftovers {
    /// With no record, such files count as ordinary uncommitted changes, which is as safe.
    pub fn load(repo: &Repo) -> Self {
        state::load(&state::path(repo, FILE)).unwrap_or_default()
    }

    pub fn save(&self, repo: &Repo) -> Result<()> {
        let file = state::path(repo, FILE);
        if self.0.is_empty() { disk::remove_if_there(&file) } else { state::save(&file, self) }
    }
}

/// Stores content that has no place in the work tree, for good. Returns where.
pub fn keep(repo: &Repo, path: &GitPath, bytes: &[u8]) -> Result<PathBuf> {
    let mut number = 1;
    loop {
        let file = path.under(&state::path(repo, "kept").join(number.to_string()));
        if !file.exists() {
            return files::write(&file, bytes).map(|()| file);
        }
        number += 1;
    }
}
