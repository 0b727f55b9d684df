//! A git that relx started outlives a kill of relx, and may still commit, tag or push. This tells when it has ended.

use std::fs::{File, TryLockError};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::files::write;
use super::state;
use crate::git::Repo;
use crate::report::{Reporter, Result};

/// A git that takes longer is stuck in a hook, and finds its ref moved should it ever go on.
const PATIENCE: Duration = Duration::from_secs(10);

/// `text` as a locked file. Given to git as its input, it stays locked for as long as git lives.
pub fn input(repo: &Repo, text: &str) -> Result<File> {
    // A new file each time, as a stuck git may hold the old one.
    let _ = std::fs::remove_file(file(repo));
    write(&file(repo), text.as_bytes())?;
    let input = fs_err::File::open(file(repo))?.into_parts().0;
    let _ = input.try_lock_shared();
    Ok(input)
}

/// Returns whether no such git is left.
pub fn wait(repo: &Repo, reporter: &dyn Reporter) -> bool {
    let Ok(input) = File::open(file(repo)) else { return true };
    let deadline = Instant::now() + PATIENCE;
    while matches!(input.try_lock(), Err(TryLockError::WouldBlock)) {
        if Instant::now() > deadline {
            return false;
        }
        reporter.working("waiting for a git process of the last release");
        std::thread::sleep(Duration::from_millis(10));
    }
    true
}

fn file(repo: &Repo) -> PathBuf {
    state::path(repo, "in-flight")
}
