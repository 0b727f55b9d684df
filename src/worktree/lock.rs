//! Keeps two runs in one clone apart.

use std::fs::TryLockError;

use super::in_flight;
use crate::git::Repo;
use crate::process::group::Supervision;
use crate::report::{Error, Result};

/// The system lets go of the lock when the process ends, however it ends, so none is ever stale.
pub struct Lock {
    _supervision: Supervision,
    _file: fs_err::File,
}

impl Lock {
    pub fn take(repo: &Repo) -> Result<Self> {
        let folder = repo.common_state_dir();
        fs_err::create_dir_all(&folder)?;
        // Windows refuses to lock a file that is open only for appending.
        let file = fs_err::File::options().create(true).append(true).read(true).open(folder.join("release.lock"))?;
        match file.file().try_lock() {
            Err(TryLockError::WouldBlock) => Err(Error::new("another run of relx holds the lock of this clone")
                .hint("wait for it to end, then run the command again")),
            // Some network file systems have no locks; git's own still guard the refs and the index.
            Ok(()) | Err(TryLockError::Error(_)) => {
                Ok(Self { _supervision: Supervision::begin(in_flight::commands_file(repo)), _file: file })
            }
        }
    }
}
