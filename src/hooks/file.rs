//! Reading and replacing the small files of hooks, so that a failure midway loses nothing.

use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use crate::report::Result;

/// `None` if there is no such file.
pub fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    match fs_err::read(path) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(None),
        read => Ok(Some(read?)),
    }
}

/// The text of a file that is only searched; empty if it cannot be read.
pub fn peek(path: &Path) -> String {
    String::from_utf8_lossy(&std::fs::read(path).unwrap_or_default()).into_owned()
}

/// Replaces the file in one step, making its folder if need be.
pub fn write(path: &Path, content: impl Read) -> Result<()> {
    let permissions = path.metadata().ok().map(|old| old.permissions());
    replace(path, content, |file| permissions.map_or(Ok(()), |old| file.set_permissions(old)))
}

pub fn write_executable(path: &Path, content: &str) -> Result<()> {
    replace(path, content.as_bytes(), make_executable)
}

fn replace(path: &Path, mut content: impl Read, set_mode: impl FnOnce(&fs_err::File) -> io::Result<()>) -> Result<()> {
    path.parent().map(fs_err::create_dir_all).transpose()?;
    let new = with_suffix(path, &format!(".new-{}", std::process::id()));
    let written = fs_err::File::create(&new).and_then(|mut file| {
        io::copy(&mut content, &mut file)?;
        set_mode(&file)
    });
    Ok(written.and_then(|()| fs_err::rename(&new, path)).inspect_err(|_| drop(std::fs::remove_file(&new)))?)
}

/// Removes the file if it is there.
pub fn remove(path: &Path) -> Result<()> {
    match fs_err::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error.into()),
        _ => Ok(()),
    }
}

/// Removes the folder if nothing else is left in it.
pub fn remove_if_empty(folder: &Path) {
    let _ = std::fs::remove_dir(folder);
}

/// True also for a link that leads nowhere.
pub fn exists(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

#[cfg(unix)]
pub fn is_executable(path: &Path) -> bool {
    use std::os::unix::fs::PermissionsExt;
    path.metadata().is_ok_and(|file| file.is_file() && file.permissions().mode() & 0o100 != 0)
}

#[cfg(not(unix))]
pub fn is_executable(path: &Path) -> bool {
    path.is_file()
}

#[cfg(unix)]
fn make_executable(file: &fs_err::File) -> io::Result<()> {
    file.set_permissions(std::os::unix::fs::PermissionsExt::from_mode(0o755))
}

#[cfg(not(unix))]
fn make_executable(_: &fs_err::File) -> io::Result<()> {
    Ok(())
}
