//! Reading, writing and keeping copies of the work tree's files.

use std::io::{ErrorKind, Write};
use std::path::Path;

use crate::report::Result;

/// A regular file's bytes; `None` for a link, a folder, or nothing.
pub fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    match fs_err::symlink_metadata(path) {
        Ok(metadata) if metadata.is_file() => Ok(Some(fs_err::read(path)?)),
        Err(error) if !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Err(error.into()),
        _ => Ok(None),
    }
}

/// Writes in place, so that mode, owner and links stay. Cut short, it leaves a beginning of `bytes`.
pub fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    make_parent(path)?;
    Ok(fs_err::write(path, bytes)?)
}

/// Makes the file hold `bytes`, or not exist. It writes over the blocks that the file has, so a full disk allows it.
pub fn restore(path: &Path, bytes: Option<&[u8]>) -> Result<()> {
    if read(path)?.as_deref() == bytes {
        return Ok(());
    }
    let Some(bytes) = bytes else {
        return remove(path);
    };
    if path.is_symlink() {
        fs_err::remove_file(path)?;
    }
    make_parent(path)?;
    let mut file = fs_err::File::options().write(true).create(true).truncate(false).open(path)?;
    file.write_all(bytes)?;
    Ok(file.set_len(bytes.len() as u64)?)
}

/// Removes a file, and the folders that this leaves empty.
pub fn remove(path: &Path) -> Result<()> {
    match fs_err::remove_file(path) {
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error.into()),
        _ => {}
    }
    let _ = path.ancestors().skip(1).try_for_each(std::fs::remove_dir);
    Ok(())
}

pub fn remove_folder(folder: &Path) -> Result<()> {
    match fs_err::remove_dir_all(folder) {
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error.into()),
        _ => Ok(()),
    }
}

pub fn make_parent(path: &Path) -> Result<()> {
    Ok(path.parent().map_or(Ok(()), fs_err::create_dir_all)?)
}

#[cfg(unix)]
pub fn mode(path: &Path) -> Option<u32> {
    use std::os::unix::fs::PermissionsExt;
    path.symlink_metadata().ok().filter(|metadata| metadata.is_file()).map(|file| file.permissions().mode())
}

#[cfg(unix)]
pub fn set_mode(path: &Path, wanted: Option<u32>) -> Result<()> {
    use std::os::unix::fs::PermissionsExt;
    match (mode(path), wanted) {
        (Some(mode), Some(wanted)) if mode != wanted => {
            Ok(fs_err::set_permissions(path, std::fs::Permissions::from_mode(wanted))?)
        }
        _ => Ok(()),
    }
}

#[cfg(not(unix))]
pub fn mode(_: &Path) -> Option<u32> {
    None
}

#[cfg(not(unix))]
pub fn set_mode(_: &Path, _: Option<u32>) -> Result<()> {
    Ok(())
}
