//! Changes that appeared while a killed release was open, and copies of what a release could not keep in place.

use std::collections::BTreeSet;
use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::path::GitPath;
use super::{files, state_folder};
use crate::disk;
use crate::git::Repo;
use crate::report::{Error, Result};

const FILE: &str = "leftovers-1.json";

/// Files changed by a killed `prepare` or hook, or by the user since: nothing tells which.
///
/// The next release does without these changes, and then puts back what it has not made again.
#[derive(Default, Deserialize, Serialize)]
pub struct Leftovers(pub(super) BTreeSet<GitPath>);

impl Leftovers {
    pub fn load(repo: &Repo) -> Result<Self> {
        let bytes = files::read(&state_folder(repo).join(FILE))?;
        // With none, such files count as ordinary uncommitted changes, which is as safe.
        Ok(bytes.and_then(|bytes| serde_json::from_slice(&bytes).ok()).unwrap_or_default())
    }

    pub(super) fn save(&self, repo: &Repo) -> Result<()> {
        let file = state_folder(repo).join(FILE);
        if self.0.is_empty() {
            return files::restore(&file, None);
        }
        disk::replace(&file, serde_json::to_vec(self).map_err(|error| Error::new(error.to_string()))?.as_slice())
    }
}

/// Stores content that has no place in the work tree, for good. Returns where.
pub(super) fn keep(repo: &Repo, path: &GitPath, bytes: &[u8]) -> Result<PathBuf> {
    let mut number = 1;
    loop {
        let file = path.under(&state_folder(repo).join("kept").join(number.to_string()));
        if !file.exists() {
            return files::write(&file, bytes).map(|()| file);
        }
        number += 1;
    }
}
