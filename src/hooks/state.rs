//! What an install records inside the git folder: where relx is, which commits came before it, and whether the
//! config's commands may run. No branch can write there.
//!
//! Each file opens with a comment that gives its format, then holds one item a line.

use std::path::{Path, PathBuf};

use super::file;
use crate::disk;
use crate::git::{Oid, Repo};
use crate::report::{Error, Result};

/// Proof that this clone allows the commands of `[hooks.run]`.
#[derive(Clone, Copy)]
pub struct Consent(());

impl Consent {
    pub fn of(repo: &Repo) -> Option<Self> {
        file::exists(&State::of(repo).consent).then_some(Self(()))
    }
}

pub struct State {
    folder: PathBuf,
    paths: PathBuf,
    mark: PathBuf,
    /// The shim knows this name too.
    consent: PathBuf,
}

impl State {
    pub fn of(repo: &Repo) -> Self {
        let folder = repo.common_state_dir();
        Self {
            paths: folder.join("path"),
            mark: folder.join("installed"),
            consent: folder.join("allow-commands"),
            folder,
        }
    }

    /// Records this binary's path, and at the first install the tip of every ref and the newest unpushed commits.
    pub fn record(&self, repo: &Repo) -> Result<()> {
        self.record_path()?;
        if file::exists(&self.mark) || repo.work_tree().is_none() {
            return Ok(());
        }
        let mut tips: Vec<Oid> = repo.refs("refs/")?.iter().map(|found| found.target).collect();
        // A tip that is amended gets pruned in time, and would take the mark off the commits below it.
        let unpushed = repo.git(["rev-list", "--max-count=1000", "--all", "--not", "--remotes"]).output()?;
        tips.extend(unpushed.text().lines().filter_map(Oid::parse));
        tips.sort_unstable();
        tips.dedup();
        let lines: String = tips.iter().map(|tip| format!("{tip}\n")).collect();
        disk::replace(&self.mark, format!("# relx-installed 1\n{lines}").as_bytes())
    }

    pub fn set_consent(&self, is_given: bool) -> Result<()> {
        if is_given {
            disk::replace(&self.consent, &b"# relx-allow-commands 1\n"[..])
        } else {
            disk::remove_if_there(&self.consent)
        }
    }

    /// A few earlier paths stay, because the newest may be in a worktree that is soon removed.
    fn record_path(&self) -> Result<()> {
        const EARLIER: usize = 3;
        let own = std::env::current_exe().map_err(|error| Error::from(error).context("cannot tell where relx is"))?;
        let earlier = self.binaries().into_iter().filter(|path| *path != own).take(EARLIER);
        let mut content = b"# relx-path 1\n".to_vec();
        for path in std::iter::once(own.clone()).chain(earlier) {
            if cfg!(windows) {
                // The shim's patterns know only `/`.
                content.extend(disk::display(&path).as_bytes());
            } else {
                content.extend(path.as_os_str().as_encoded_bytes());
            }
            content.push(b'\n');
        }
        disk::replace(&self.paths, &content[..])
    }

    pub fn is_recorded(&self) -> bool {
        file::exists(&self.mark)
    }

    /// The recorded paths that still hold a program, the newest first.
    pub fn binaries(&self) -> Vec<PathBuf> {
        let recorded = file::peek(&self.paths);
        recorded.lines().map(Path::new).filter(|path| file::is_executable(path)).map(Path::to_owned).collect()
    }

    /// The commits that were recorded at the first install, unless git has pruned them since.
    pub fn marked_tips(&self, repo: &Repo) -> Result<Vec<Oid>> {
        repo.peel_all(file::peek(&self.mark).lines().filter_map(Oid::parse))
    }

    pub fn forget(&self) -> Result<()> {
        disk::remove_if_there(&self.paths)?;
        disk::remove_if_there(&self.mark)?;
        self.set_consent(false)?;
        file::remove_if_empty(&self.folder);
        Ok(())
    }
}
