//! What relx keeps in the git folder of one work tree.

use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::disk;
use crate::git::Repo;
use crate::report::{Error, Result};

pub fn path(repo: &Repo, name: &str) -> PathBuf {
    repo.state_dir().join(name)
}

pub fn save(file: &Path, record: &impl Serialize) -> Result<()> {
    let json = serde_json::to_vec_pretty(record).map_err(|error| Error::caused("cannot write JSON", error))?;
    disk::replace(file, json.as_slice())
}

/// For a record that relx can do without: one that cannot be read counts as none.
pub fn load<T: DeserializeOwned>(file: &Path) -> Option<T> {
    serde_json::from_slice(&std::fs::read(file).ok()?).ok()
}
