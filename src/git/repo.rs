//! Finding a repository, and what it says about itself.

use std::cell::{OnceCell, RefCell};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::assumed::AssumedRefs;
use super::history::Graph;
use super::location::{Location, absolute_path, path_from_git};
use super::program::forget_repository;
use super::store::{Database, Libgit2, ObjectSource, Plumbing, Store};
use super::tree::RecentTrees;
use super::{Git, GitConfig};
use crate::report::{Error, Result};

const STATE_FOLDER: &str = "relx";

/// Refs are read anew on each call. Commits, which never change, are read once.
pub struct Repo {
    location: Location,
    config: OnceCell<GitConfig>,
    pub(super) store: Box<dyn Store>,
    pub(super) objects: Box<dyn ObjectSource>,
    pub(super) assumed: RefCell<AssumedRefs>,
    pub(super) graph: RefCell<Graph>,
    pub(super) trees: RefCell<RecentTrees>,
}

impl Repo {
    /// The repository around the current folder, or the one that `GIT_DIR` names.
    pub fn discover() -> Result<Self> {
        Self::find()?.ok_or_else(|| not_a_repository(&absolute_path(Path::new("."))))
    }

    /// As [`discover`](Self::discover), for commands that also work outside a repository.
    pub fn find() -> Result<Option<Self>> {
        match Libgit2::discover() {
            Ok((libgit2, location)) => Ok(Some(Self::new(location, Box::new(libgit2)))),
            Err(error)
                if error.code() == git2::ErrorCode::NotFound && error.class() == git2::ErrorClass::Repository =>
            {
                Ok(None)
            }
            // Git has the last word on every refusal: a newer format, another owner, a damaged config.
            Err(_) => Self::through_git(None),
        }
    }

    /// The repository around `folder`, such as a scratch worktree, whatever the environment says.
    pub fn open(folder: &Path) -> Result<Self> {
        Self::through_git(Some(folder))?.ok_or_else(|| not_a_repository(folder))
    }

    fn through_git(folder: Option<&Path>) -> Result<Option<Self>> {
        Ok(Location::ask_git(folder)?.map(|location| Self::new(location.clone(), Box::new(Plumbing::new(location)))))
    }

    pub(super) fn new(location: Location, store: Box<dyn Store>) -> Self {
        let objects = Box::new(Database::new(location.clone()));
        Self {
            location,
            store,
            objects,
            config: OnceCell::new(),
            assumed: RefCell::default(),
            graph: RefCell::default(),
            trees: RefCell::default(),
        }
    }

    /// The top of the work tree; an error in a bare repository.
    pub fn root(&self) -> Result<&Path> {
        self.work_tree().ok_or_else(|| {
            Error::new(format!("{} is a bare repository, and this needs a work tree", self.git_dir().display()))
                .hint("run the command in a clone of it")
        })
    }

    /// `None` in a bare repository.
    pub fn work_tree(&self) -> Option<&Path> {
        self.location.work_tree.as_deref()
    }

    /// This work tree's own git folder.
    pub fn git_dir(&self) -> &Path {
        &self.location.git_dir
    }

    /// The git folder that all the work trees share.
    pub fn common_dir(&self) -> &Path {
        &self.location.common_dir
    }

    pub(super) fn index_file(&self) -> PathBuf {
        self.location.index_file()
    }

    /// Where relx keeps what belongs to this work tree.
    pub fn state_dir(&self) -> PathBuf {
        self.git_dir().join(STATE_FOLDER)
    }

    /// Where relx keeps what all the work trees share.
    pub fn common_state_dir(&self) -> PathBuf {
        self.common_dir().join(STATE_FOLDER)
    }

    /// The folder in which git looks for hooks, by its own account.
    pub fn hooks_dir(&self) -> Result<PathBuf> {
        let printed = self.git(["rev-parse", "--git-path", "hooks"]).bytes()?;
        let folder = path_from_git(printed.strip_suffix(b"\n").unwrap_or(&printed));
        Ok(absolute_path(&self.work_tree().unwrap_or(self.git_dir()).join(folder)))
    }

    pub fn is_shallow(&self) -> bool {
        self.common_dir().join("shallow").metadata().is_ok_and(|file| file.len() > 0)
    }

    /// Git's settings as they were when first asked for.
    pub fn config(&self) -> Result<&GitConfig> {
        if let Some(config) = self.config.get() {
            return Ok(config);
        }
        let config = self.store.config()?;
        Ok(self.config.get_or_init(|| config))
    }

    /// A run of `git` at the top of the work tree.
    pub fn git(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Git {
        self.location.git(args)
    }

    /// Makes another program start at the top of the work tree, where a git that it runs finds this repository.
    pub fn host(&self, command: &mut Command) -> Result<()> {
        command.current_dir(self.root()?);
        if !self.location.is_ambient {
            forget_repository(command);
        }
        Ok(())
    }
}

fn not_a_repository(folder: &Path) -> Error {
    Error::new(format!("not a git repository: {}", folder.display()))
        .hint("run relx inside a repository, or name one with `-C DIR`")
}
