//! Copies installed packages into a scratch worktree, so that no link there leads back to the user's files.

use std::collections::BTreeMap;
use std::io;
use std::path::{Component, Path, PathBuf};

use super::files::make_parent;
use crate::report::Result;

pub struct Copier {
    home: PathBuf,
    scratch: PathBuf,
    /// Where each file or folder that was copied whole went, by its real path.
    copies: BTreeMap<PathBuf, PathBuf>,
    /// Each link that was met, and the place of its copy. They come last, when all that they can lead to is there.
    links: Vec<(PathBuf, PathBuf)>,
}

impl Copier {
    /// What lies outside `home` is copied to the folder that holds `scratch`.
    pub fn new(home: &Path, scratch: &Path) -> Result<Self> {
        let (home, scratch) = (fs_err::canonicalize(home)?, fs_err::canonicalize(scratch)?);
        Ok(Self { home, scratch, copies: BTreeMap::new(), links: Vec::new() })
    }

    /// Whether `folder` exists in the scratch worktree, and does not lead out of it.
    pub fn is_own_folder(&self, folder: &str) -> bool {
        self.scratch.join(folder).canonicalize().is_ok_and(|real| real.is_dir() && real.starts_with(&self.scratch))
    }

    /// Copies `path` of the user's tree to the same place. If it is a link, the copy is the real thing.
    pub fn copy(&mut self, path: &str) -> Result<()> {
        self.copy_whole(fs_err::canonicalize(self.home.join(path))?, self.scratch.join(path))
    }

    pub fn finish(mut self) -> Result<()> {
        while let Some((original, copy)) = self.links.pop() {
            // A link that leads nowhere is of no use to a build.
            if let Ok(target) = original.canonicalize()
                && let Some(target) = self.counterpart(&target)?
            {
                link(&target, &copy, original.is_dir())?;
            }
        }
        Ok(())
    }

    /// The equivalent of the user's `target` in the scratch worktree.
    fn counterpart(&mut self, target: &Path) -> Result<Option<PathBuf>> {
        for above in target.ancestors() {
            if let (Some(copy), Ok(rest)) = (self.copies.get(above), target.strip_prefix(above)) {
                return Ok(Some(copy.components().chain(rest.components()).collect()));
            }
        }
        // A workspace's own package, or a file that its build will make.
        if let Ok(path) = target.strip_prefix(&self.home)
            && (target.is_file() || self.scratch.join(path).exists())
        {
            return Ok(Some(self.scratch.join(path)));
        }
        // As after `npm link`. A package in a store finds its dependencies beside it, so those come along.
        let whole = target.ancestors().find(|above| above.ends_with("node_modules")).unwrap_or(target);
        if self.scratch.starts_with(whole) || self.home.starts_with(whole) {
            return Ok(None);
        }
        let folder = self.scratch.with_file_name(format!("relx-linked-{}", self.copies.len()));
        self.copy_whole(whole.to_owned(), folder.join(whole.file_name().unwrap_or_default()))?;
        self.counterpart(target)
    }

    fn copy_whole(&mut self, original: PathBuf, copy: PathBuf) -> Result<()> {
        make_parent(&copy)?;
        let mut pending = vec![(fs_err::metadata(&original)?.file_type(), original.clone(), copy.clone())];
        self.copies.insert(original, copy);
        while let Some((kind, original, copy)) = pending.pop() {
            if kind.is_symlink() {
                self.links.push((original, copy));
            } else if kind.is_file() {
                // This shares the blocks where the file system can. A hard link would share later writes too.
                fs_err::copy(original, copy)?;
            } else if kind.is_dir() {
                fs_err::create_dir(&copy)?;
                for entry in fs_err::read_dir(original)? {
                    let entry = entry?;
                    // In a linked project, it could name the user's own git folder.
                    if entry.file_name() != ".git" {
                        pending.push((entry.file_type()?, entry.path(), copy.join(entry.file_name())));
                    }
                }
            }
        }
        Ok(())
    }
}

/// The way to `target` from the folder of `link`.
fn relative(target: &Path, link: &Path) -> PathBuf {
    let folder = link.parent().unwrap_or(link);
    let shared = folder.components().zip(target.components()).take_while(|(one, other)| one == other).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let way: PathBuf = up.chain(target.components().skip(shared)).collect();
    if way.as_os_str().is_empty() { ".".into() } else { way }
}

#[cfg(unix)]
fn link(target: &Path, link: &Path, _is_folder: bool) -> io::Result<()> {
    fs_err::os::unix::fs::symlink(relative(target, link), link)
}

/// Links need a privilege here. Without it they are left for `prepare` to install.
#[cfg(windows)]
fn link(target: &Path, link: &Path, is_folder: bool) -> io::Result<()> {
    use std::os::windows::fs::{symlink_dir, symlink_file};
    let target = relative(target, link);
    let _ = if is_folder { symlink_dir(target, link) } else { symlink_file(target, link) };
    Ok(())
}
