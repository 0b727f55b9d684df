//! Tells when the programs of a killed run have ended: a git may still commit, tag or push, and a command may still
//! write files.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::files::write;
use super::state;
use crate::git::Repo;
use crate::process::child::PATIENCE;
use crate::report::{Reporter, Result};

/// `text` as a locked file. Given to git as its input, it stays locked for as long as git lives.
pub fn input(repo: &Repo, text: &str) -> Result<File> {
    // A new file each time, as a stuck git may hold the old one.
    let _ = std::fs::remove_file(file(repo));
    write(&file(repo), text.as_bytes())?;
    let input = fs_err::File::open(file(repo))?.into_parts().0;
    let _ = input.try_lock_shared();
    Ok(input)
}

/// The file on which a run's commands hold a lock.
pub fn commands_file(repo: &Repo) -> PathBuf {
    repo.common_state_dir().join("commands.lock")
}

/// Returns whether no git is left. One that takes longer is stuck in a hook, and finds its ref moved if it goes on.
pub fn wait(repo: &Repo, reporter: &dyn Reporter) -> bool {
    if !wait_for_lock(&commands_file(repo), "a command", reporter) {
        reporter.warn("a program that the last run started is still running; unless it is a daemon, stop it");
    }
    wait_for_lock(&file(repo), "a git process", reporter)
}

fn wait_for_lock(file: &Path, holder: &str, reporter: &dyn Reporter) -> bool {
    let Ok(input) = File::open(file) else { return true };
    let deadline = Instant::now() + PATIENCE;
    while matches!(input.try_lock(), Err(TryLockError::WouldBlock)) {
        if Instant::now() > deadline {
            return false;
        }
        reporter.working(&format!("waiting for {holder} of the last release"));
        std::thread::sleep(Duration::from_millis(10));
    }
    true
}

fn file(repo: &Repo) -> PathBuf {
    state::path(repo, "in-flight")
}
