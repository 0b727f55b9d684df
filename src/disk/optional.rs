//! Files that may be absent.

use std::io::{self, ErrorKind};
use std::path::Path;

use crate::report::Result;

/// The outcome of an `fs_err` operation; `None` if nothing exists at its path.
pub fn if_there<T>(outcome: io::Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(None),
        outcome => Ok(Some(outcome?)),
    }
}

pub fn read_if_there(path: &Path) -> Result<Option<Vec<u8>>> {
    if_there(fs_err::read(path))
}

pub fn remove_if_there(path: &Path) -> Result<()> {
    if_there(fs_err::remove_file(path)).map(drop)
}
