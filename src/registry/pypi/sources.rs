//! The files that a Python package is built from: those that git tracks, and those that `prepare` wrote.
//!
//! Build backends pack what they find, and leave files behind. So they work on a copy.

use std::fs::Metadata;
use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::git::{Oid, Repo};
use crate::report::Result;
use crate::worktree::scratch::Scratch;
use crate::worktree::{GitPath, Status, files};

/// Installed packages, caches and logins, which no build is to pack.
const NEVER_COPIED: [&str; 6] = [".git", "node_modules", "__pycache__", ".npmrc", ".pypirc", ".yarnrc.yml"];
const MARKS_OF_CACHES: [&str; 2] = ["pyvenv.cfg", "CACHEDIR.TAG"];

pub struct Sources<'a> {
    pub commit: Oid,
    /// A git worktree, so that a backend can read the version from the tag.
    pub scratch: Scratch<'a>,
    /// The untracked files that are not in the copy, relative to the root.
    pub left_out: Vec<PathBuf>,
}

impl<'a> Sources<'a> {
    /// Copies the work tree of `built`, in which `prepare` ran during `prepared`.
    pub fn copy(home: &'a Repo, built: &Repo, prepared: Option<RangeInclusive<SystemTime>>) -> Result<Self> {
        let (root, commit) = (built.root()?, built.head()?);
        let scratch = Scratch::new(home, commit)?;
        scratch.prepare_for_build([])?;
        for path in Status::read(built)?.changed.keys() {
            copy_file(&path.under(root), &path.under(scratch.root()))?;
        }

        let mut left_out = Vec::new();
        let untracked = built.git(["ls-files", "-z", "--others", "--directory"]).bytes()?;
        let mut pending: Vec<_> = GitPath::split(&untracked).map(|path| path.under(Path::new(""))).collect();
        while let Some(path) = pending.pop() {
            let (original, name) = (root.join(&path), path.file_name().unwrap_or_default().to_string_lossy());
            let Ok(metadata) = original.symlink_metadata() else { continue };
            if NEVER_COPIED.contains(&&*name)
                || name.ends_with(".egg-info")
                || MARKS_OF_CACHES.iter().any(|mark| original.join(mark).exists())
            {
                continue;
            }
            if metadata.is_dir() {
                let entries = fs_err::read_dir(&original).into_iter().flatten().flatten();
                pending.extend(entries.map(|entry| path.join(entry.file_name())));
            } else if prepared.as_ref().zip(written_at(&metadata)).is_some_and(|(during, at)| during.contains(&at)) {
                copy_file(&original, &scratch.root().join(&path))?;
            } else {
                left_out.push(path);
            }
        }
        left_out.sort();
        Ok(Self { commit, scratch, left_out })
    }
}

/// Makes `copy` what `original` is: a file, a link, or absent.
fn copy_file(original: &Path, copy: &Path) -> Result<()> {
    let kind = original.symlink_metadata().ok().map(|metadata| metadata.file_type());
    if copy.is_dir() && !copy.is_symlink() {
        return Ok(());
    }
    files::remove(copy)?;
    files::make_parent(copy)?;
    match kind {
        #[cfg(unix)]
        Some(kind) if kind.is_symlink() => fs_err::os::unix::fs::symlink(fs_err::read_link(original)?, copy)?,
        Some(_) if original.is_file() => drop(fs_err::copy(original, copy)?),
        _ => {}
    }
    Ok(())
}

/// Unlike the time of modification, this is not carried over by `cp -p` or `tar`.
#[cfg(unix)]
fn written_at(metadata: &Metadata) -> Option<SystemTime> {
    use std::os::unix::fs::MetadataExt;
    let since_epoch =
        std::time::Duration::new(metadata.ctime().try_into().ok()?, metadata.ctime_nsec().try_into().ok()?);
    SystemTime::UNIX_EPOCH.checked_add(since_epoch)
}

#[cfg(not(unix))]
fn written_at(metadata: &Metadata) -> Option<SystemTime> {
    metadata.modified().ok().max(metadata.created().ok())
}
