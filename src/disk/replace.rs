//! Replacing a file in one step, so that a full disk, a kill or a power cut leaves the old one whole.

use std::fs::{self, File, Permissions};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::report::{Error, Result};

/// Makes the folder if need be, and keeps the old file's mode. A link is replaced, never written through.
pub fn replace(path: &Path, content: impl Read) -> Result<()> {
    replace_with(path, content, path.metadata().ok().map(|old| old.permissions()))
}

pub fn replace_executable(path: &Path, content: impl Read) -> Result<()> {
    #[cfg(unix)]
    let permissions = Some(std::os::unix::fs::PermissionsExt::from_mode(0o755));
    #[cfg(not(unix))]
    let permissions = None;
    replace_with(path, content, permissions)
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

fn replace_with(path: &Path, content: impl Read, permissions: Option<Permissions>) -> Result<()> {
    if let Some(folder) = path.parent() {
        fs_err::create_dir_all(folder)?;
    }
    let new = with_suffix(path, &format!(".new-{}", std::process::id()));
    let discard = || drop(fs::remove_file(&new));
    // A killed run with the same process id may have left one.
    discard();
    write_new(&new, content, permissions).and_then(|()| fs::rename(&new, path)).map_err(|error| {
        discard();
        // The user knows nothing of the file beside it.
        let shown = std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok()).unwrap_or(path);
        Error::from(error).context(format_args!("cannot write {}", super::display(shown)))
    })
}

fn write_new(path: &Path, mut content: impl Read, permissions: Option<Permissions>) -> io::Result<()> {
    let mut file = File::create_new(path)?;
    if let Some(permissions) = permissions {
        file.set_permissions(permissions)?;
    }
    io::copy(&mut content, &mut file)?;
    file.sync_data()
}
