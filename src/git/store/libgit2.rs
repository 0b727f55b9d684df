//! Refs, config and the index as libgit2 reads them, in this process. What it cannot read is handed to [`Plumbing`].

use std::env;
use std::path::{Path, PathBuf};

use git2::{ErrorCode, Repository};

use super::packs::configure_libgit2;
use super::{Plumbing, Store};
use crate::git::location::{Location, absolute_path};
use crate::git::{GitConfig, Oid, Ref};
use crate::report::{Error, Result};

pub struct Libgit2 {
    repository: Repository,
    index_file: PathBuf,
    fallback: Plumbing,
}

impl Libgit2 {
    /// Opens the repository that the current folder and the environment give.
    pub fn discover() -> Result<(Self, Location), git2::Error> {
        configure_libgit2();
        let repository = Repository::open_from_env()?;
        let location = Location {
            work_tree: work_tree(&repository),
            git_dir: absolute_path(repository.path()),
            common_dir: absolute_path(repository.commondir()),
            is_ambient: true,
        };
        let fallback = Plumbing::new(location.clone());
        Ok((Self { repository, index_file: location.index_file(), fallback }, location))
    }

    fn list(&self, prefix: &str) -> Result<Vec<Ref>, git2::Error> {
        let mut refs = Vec::new();
        for reference in self.repository.references_glob(&format!("{prefix}*"))? {
            let reference = reference?;
            let name = reference.name().ok().and_then(|name| name.strip_prefix(prefix));
            if let Some((name, target)) = name.zip(reference.target().and_then(own_id)) {
                refs.push(Ref::new(name, target));
            }
        }
        Ok(refs)
    }

    /// `None` if they include a file in a way that libgit2 does not follow: by a remote's URL, or with `git -c`.
    fn settings(&self) -> Result<Option<GitConfig>, git2::Error> {
        let mut config = GitConfig::default();
        self.repository.config()?.entries(None)?.for_each(|entry| {
            config.push(entry.name_bytes(), entry.has_value().then(|| entry.value_bytes()));
        })?;
        let from_files = config.entries().count();
        config.push_environment();
        let is_unread = config.entries().enumerate().any(|(index, (key, _))| {
            key.starts_with(if index < from_files { "includeif.hasconfig:" } else { "include" })
        });
        Ok((!is_unread).then_some(config))
    }

    fn staged(&self, tree: Oid) -> Result<Vec<String>, git2::Error> {
        let index = git2::Index::open(&self.index_file)?;
        let tree = self.repository.find_tree(git2::Oid::from_bytes(tree.as_bytes())?)?;
        let diff = self.repository.diff_tree_to_index(Some(&tree), Some(&index), None)?;
        let only_intended = |path: &Path| {
            index.get_path(path, 0).is_some_and(|entry| {
                git2::IndexEntryExtendedFlag::from_bits_truncate(entry.flags_extended).is_intent_to_add()
            })
        };
        let files = diff.deltas().map(|delta| delta.new_file()).filter(|file| !file.path().is_some_and(only_intended));
        Ok(files.filter_map(|file| Some(String::from_utf8_lossy(file.path_bytes()?).into_owned())).collect())
    }
}

impl Store for Libgit2 {
    fn refs(&self, prefix: &str) -> Result<Vec<Ref>> {
        self.list(prefix).or_else(|_| self.fallback.refs(prefix))
    }

    fn symbolic_target(&self, name: &str) -> Result<Option<String>> {
        let reference = found(self.repository.find_reference(name))
            .map_err(|error| Error::new(format!("cannot read {name}: {}", error.message())).with_source(error))?;
        Ok(reference.and_then(|found| Some(String::from_utf8_lossy(found.symbolic_target_bytes()?).into_owned())))
    }

    fn resolve(&self, revision: &str) -> Result<Option<Oid>> {
        // A ref is looked up without loading its commit, whose message may be enormous.
        let named = self.repository.resolve_reference_from_short_name(revision).ok().and_then(|found| found.target());
        match named.map_or_else(
            || found(self.repository.revparse_single(revision).map(|object| object.id())),
            |id| Ok(Some(id)),
        ) {
            Ok(id) => Ok(id.and_then(own_id)),
            Err(_) => self.fallback.resolve(revision),
        }
    }

    fn config(&self) -> Result<GitConfig> {
        self.settings().ok().flatten().map_or_else(|| self.fallback.config(), Ok)
    }

    fn tracked_paths(&self) -> Result<Vec<String>> {
        // libgit2 refuses a split or sparse index.
        match git2::Index::open(&self.index_file) {
            Ok(index) => Ok(index.iter().map(|entry| String::from_utf8_lossy(&entry.path).into_owned()).collect()),
            Err(_) => self.fallback.tracked_paths(),
        }
    }

    fn staged_paths(&self, tree: Oid) -> Result<Vec<String>> {
        self.staged(tree).or_else(|_| self.fallback.staged_paths(tree))
    }
}

/// libgit2 counts a relative `GIT_WORK_TREE` from the git folder, and guesses the work tree of a
/// `GIT_DIR`. Git takes the current folder for both.
fn work_tree(repository: &Repository) -> Option<PathBuf> {
    let is_configured = || repository.config().is_ok_and(|config| config.get_entry("core.worktree").is_ok());
    match env::var_os("GIT_WORK_TREE") {
        Some(folder) => Some(absolute_path(Path::new(&folder))),
        None if env::var_os("GIT_DIR").is_some() && !repository.is_bare() && !is_configured() => {
            env::current_dir().ok()
        }
        None => repository.workdir().map(absolute_path),
    }
}

fn found<T>(result: Result<T, git2::Error>) -> Result<Option<T>, git2::Error> {
    match result {
        Err(error) if matches!(error.code(), ErrorCode::NotFound | ErrorCode::UnbornBranch) => Ok(None),
        other => other.map(Some),
    }
}

fn own_id(id: git2::Oid) -> Option<Oid> {
    Oid::from_bytes(id.as_bytes())
}
