//! Reading, writing and keeping copies of the work tree's files.

use std::io::Write;
use std::path::Path;
use std::time::SystemTime;

use crate::disk;
use crate::report::Result;

/// A regular file's bytes; `None` for a link, a folder, or nothing.
pub fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    let is_file = disk::if_there(fs_err::symlink_metadata(path))?.is_some_and(|metadata| metadata.is_file());
    if is_file { Ok(Some(fs_err::read(path)?)) } else { Ok(None) }
}

pub fn modified(path: &Path) -> Option<SystemTime> {
    path.symlink_metadata().and_then(|metadata| metadata.modified()).ok()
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
    disk::remove_if_there(path)?;
    let _ = path.ancestors().skip(1).try_for_each(std::fs::remove_dir);
    Ok(())
}

pub fn remove_folder(folder: &Path) -> Result<()> {
    disk::if_there(fs_err::remove_dir_all(folder)).map(drop)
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
