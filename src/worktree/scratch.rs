//! A second work tree for one job, so that the user's own stays untouched.

use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::commit::WITHOUT_HOOKS;
use crate::git::{Oid, Repo};
use crate::manifest::child;
use crate::report::Result;

const PREFIX: &str = "relx-scratch-";
const IN_USE: &str = "in-use";

/// What builds need, and git does not track.
const LENT: [&str; 2] = ["node_modules", ".npmrc"];

/// A detached checkout in a temporary folder, removed when dropped, or after a kill by the next one.
pub struct Scratch<'a> {
    /// The checkout, as a repository of its own: its `git` runs there.
    pub repo: Repo,
    root: PathBuf,
    owner: &'a Repo,
    _in_use: std::fs::File,
    _folder: TempDir,
}

impl<'a> Scratch<'a> {
    pub fn new(owner: &'a Repo, commit: Oid) -> Result<Self> {
        Self::sweep(owner)?;
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir()?;
        let in_use = fs_err::File::create(folder.path().join(IN_USE))?.into_parts().0;
        let _ = in_use.try_lock();
        // Some tools name what they build after the folder.
        let root =
            folder.path().join(owner.root()?.file_name().filter(|name| *name != IN_USE).unwrap_or("tree".as_ref()));
        owner
            .git(WITHOUT_HOOKS)
            .args(["worktree", "add", "--quiet", "--detach"])
            .arg(&root)
            .arg(commit.to_string())
            .run()
            .map_err(|error| error.context("cannot make a scratch worktree"))?;
        Ok(Self { repo: Repo::open(&root)?, root, owner, _in_use: in_use, _folder: folder })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Makes it fit to build in: checks out the submodules, and links the user's installed packages and npm
    /// settings into each of `folders`. Returns the links, which git may see as untracked files: `node_modules/`
    /// in an ignore file matches only a folder.
    pub fn equip<'f>(&self, folders: impl IntoIterator<Item = &'f str>) -> Result<Vec<String>> {
        if self.root.join(".gitmodules").exists() {
            self.repo.git(["submodule", "update", "--quiet", "--init", "--recursive"]).run()?;
        }
        let mut lent = Vec::new();
        for folder in folders {
            for name in LENT {
                let (theirs, ours) = (self.owner.root()?.join(folder).join(name), self.root.join(folder).join(name));
                if theirs.exists() && self.root.join(folder).is_dir() && ours.symlink_metadata().is_err() {
                    link(&theirs, &ours)?;
                    lent.push(child(folder, name));
                }
            }
        }
        Ok(lent)
    }

    /// Removes the scratch worktrees of runs that were killed.
    pub fn sweep(owner: &Repo) -> Result<()> {
        if !owner.common_dir().join("worktrees").exists() {
            return Ok(());
        }
        let listing = owner.git(["worktree", "list", "--porcelain"]).run()?;
        for root in listing.lines().filter_map(|line| line.strip_prefix("worktree ")).map(Path::new) {
            let is_scratch =
                |folder: &&Path| folder.file_name().is_some_and(|name| name.to_string_lossy().starts_with(PREFIX));
            let Some(folder) = root.parent().filter(is_scratch) else { continue };
            if !folder.exists() || std::fs::File::open(folder.join(IN_USE)).is_ok_and(|file| file.try_lock().is_ok()) {
                remove(owner, root);
                let _ = std::fs::remove_dir_all(folder);
            }
        }
        Ok(())
    }
}

impl Drop for Scratch<'_> {
    fn drop(&mut self) {
        remove(self.owner, &self.root);
    }
}

/// What cannot be removed now, the next sweep tries again.
fn remove(owner: &Repo, root: &Path) {
    let _ = owner.git(["worktree", "remove", "--force", "--force"]).arg(root).output();
}

#[cfg(unix)]
fn link(original: &Path, link: &Path) -> Result<()> {
    Ok(fs_err::os::unix::fs::symlink(original, link)?)
}

/// Links need a privilege here, so a file is copied and a folder is left for `prepare` to install.
#[cfg(not(unix))]
fn link(original: &Path, copy: &Path) -> Result<()> {
    if original.is_file() {
        fs_err::copy(original, copy)?;
    }
    Ok(())
}
