//! The part of a release that happens in the clone: files, commit and tags, whole or not at all.

mod checks;
mod files;
mod head;
mod index;
mod journal;
mod leftovers;
mod merge;
mod own_changes;
mod path;
mod recovery;
mod status;
mod transaction;
mod undo;

use std::path::PathBuf;

pub use checks::obstacles;
pub use files::write as write_file;
pub use head::{Committed, fast_forward};
pub use index::Index;
pub use path::{GitPath, listed};
pub use recovery::{Recovered, is_interrupted, recover};
pub use status::Status;
pub use transaction::{Made, Transaction};

use crate::git::Repo;

/// Where relx keeps what belongs to one work tree.
pub fn state_folder(repo: &Repo) -> PathBuf {
    repo.git_dir().join("relx")
}
