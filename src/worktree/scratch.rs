//! A second work tree for one job, so that the user's own stays untouched.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::commit::WITHOUT_HOOKS;
use super::copier::Copier;
use crate::git::{Oid, Repo};
use crate::manifest::{child, parent};
use crate::report::Result;

const PREFIX: &str = "relx-scratch-";
const IN_USE: &str = "in-use";

/// What builds need, and git does not track.
const INSTALLED: [&str; 11] = [
    "node_modules",
    ".npmrc",
    ".yarnrc.yml",
    ".yarn/cache",
    ".yarn/install-state.gz",
    ".yarn/plugins",
    ".yarn/releases",
    ".yarn/unplugged",
    ".pnp.cjs",
    ".pnp.data.json",
    ".pnp.loader.mjs",
];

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
        Self::remove_stale(owner)?;
        let folder = tempfile::Builder::new().prefix(PREFIX).tempdir()?;
        let in_use = fs_err::File::create(folder.path().join(IN_USE))?.into_parts().0;
        let _ = in_use.try_lock();
        // Some tools name what they build after the folder.
        let root =
            folder.path().join(owner.root()?.file_name().filter(|name| *name != IN_USE).unwrap_or("tree".as_ref()));
        owner
            .git(WITHOUT_HOOKS)
            // A build needs all the files, also those that the user's own checkout leaves out.
            .args(["-c", "core.sparseCheckout=false"])
            .args(["worktree", "add", "--quiet", "--detach"])
            .arg(&root)
            .arg(commit.to_string())
            .run()
            .map_err(|error| error.context("cannot create a temporary worktree"))?;
        Ok(Self { repo: Repo::open(&root)?, root, owner, _in_use: in_use, _folder: folder })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    /// Makes it fit to build in: checks out the submodules, and copies the user's installed packages and package
    /// manager settings into each of `folders` and each npm package. Returns the copies, which git may not ignore.
    pub fn prepare_for_build<'f>(&self, folders: impl IntoIterator<Item = &'f str>) -> Result<Vec<String>> {
        if self.root.join(".gitmodules").exists() {
            self.repo.git(["submodule", "update", "--quiet", "--init", "--recursive"]).run()?;
        }
        let mut folders: BTreeSet<String> = folders.into_iter().map(str::to_owned).collect();
        if folders.is_empty() {
            return Ok(Vec::new());
        }
        for path in self.repo.tracked_paths()? {
            if path == child(parent(&path), "package.json") {
                folders.insert(parent(&path).to_owned());
            }
        }

        let (home, tracked) = (self.owner.root()?, self.owner.tracked_paths()?);
        let mut copier = Copier::new(home, &self.root)?;
        let mut copies = Vec::new();
        // Through a tracked link, a copy could land in the user's own tree.
        folders.retain(|folder| copier.is_own_folder(folder));
        for folder in &folders {
            for path in INSTALLED.map(|name| child(folder, name)) {
                if home.join(&path).exists()
                    && self.root.join(&path).symlink_metadata().is_err()
                    && tracked.binary_search(&path).is_err()
                {
                    copier.copy(&path).map_err(|error| error.context("cannot check out the temporary worktree"))?;
                    copies.push(path);
                }
            }
        }
        copier.finish().map_err(|error| error.context("cannot check out the temporary worktree"))?;
        Ok(copies)
    }

    /// Removes the scratch worktrees of runs that were killed.
    pub fn remove_stale(owner: &Repo) -> Result<()> {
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
