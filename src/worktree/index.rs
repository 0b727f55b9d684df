//! Writes to git's index, and commits from a copy of it.

use std::path::PathBuf;

use super::files;
use super::path::GitPath;
use super::state;
use super::status::Entry;
use crate::git::{Git, Repo};
use crate::report::Result;

pub struct Index<'a> {
    repo: &'a Repo,
    /// Unset for the repository's own.
    file: Option<PathBuf>,
}

impl<'a> Index<'a> {
    pub fn of(repo: &'a Repo) -> Self {
        Self { repo, file: None }
    }

    /// A copy, from which a commit can be made without what the user has staged.
    pub fn copy(repo: &'a Repo) -> Result<Self> {
        // Each run has its own: the git of a killed one may still be about to commit from it.
        let (original, file) = (repo.git_dir().join("index"), copies(repo).join(std::process::id().to_string()));
        files::make_parent(&file)?;
        if original.exists() {
            fs_err::copy(&original, &file)?;
            // Git trusts a file's size and time only if the index is younger, so the copy must be no younger.
            let modified = fs_err::metadata(&original)?.modified()?;
            fs_err::File::options().append(true).open(&file)?.file().set_modified(modified)?;
        }
        Ok(Self { repo, file: Some(file) })
    }

    /// Removes the copies that killed runs left.
    pub fn remove_stale(repo: &Repo) -> Result<()> {
        files::remove_folder(&copies(repo))
    }

    /// Makes `git` read and write this index.
    pub fn for_use_by(&self, git: Git) -> Git {
        match &self.file {
            Some(file) => git.env("GIT_INDEX_FILE", file),
            None => git,
        }
    }

    /// Stages `paths` as the work tree has them.
    pub fn add<'p>(&self, paths: impl IntoIterator<Item = &'p GitPath>) -> Result<()> {
        self.feed(&["update-index", "--add", "--remove", "--replace", "-z", "--stdin"], GitPath::join(paths))
    }

    pub fn set<'p>(&self, entries: impl IntoIterator<Item = (&'p GitPath, &'p Entry)>) -> Result<()> {
        let line = |(path, entry): (&GitPath, &Entry)| {
            [format!("{} {}\t", entry.mode, entry.object).as_bytes(), path.as_bytes(), b"\0"].concat()
        };
        self.feed(&["update-index", "-z", "--index-info"], entries.into_iter().flat_map(line).collect())
    }

    /// The paths whose entries are not those of HEAD.
    pub fn staged(&self) -> Result<Vec<GitPath>> {
        let git = self.repo.git(["diff-index", "--cached", "-z", "--name-only", "--no-renames"]);
        let output = self.for_use_by(git.args(["--ignore-submodules=none", "HEAD", "--"])).bytes()?;
        Ok(GitPath::split(&output).collect())
    }

    /// Makes the entries of `paths` those of HEAD.
    pub fn reset<'p>(&self, paths: impl IntoIterator<Item = &'p GitPath>) -> Result<()> {
        let words = ["--literal-pathspecs", "reset", "-q", "--pathspec-from-file=-", "--pathspec-file-nul", "HEAD"];
        self.feed(&words, GitPath::join(paths))
    }

    /// Writes the entries of `paths` into the work tree.
    pub fn check_out<'p>(&self, paths: impl IntoIterator<Item = &'p GitPath>) -> Result<()> {
        self.feed(&["checkout-index", "--force", "-z", "--stdin"], GitPath::join(paths))
    }

    /// With no paths there is nothing to do, whereas `git reset` would take that for all.
    fn feed(&self, words: &[&str], input: Vec<u8>) -> Result<()> {
        if !input.is_empty() {
            self.for_use_by(self.repo.git(words)).stdin(input).run()?;
        }
        Ok(())
    }
}

impl Drop for Index<'_> {
    fn drop(&mut self) {
        let _ = self.file.as_deref().map(files::remove);
    }
}

fn copies(repo: &Repo) -> PathBuf {
    state::path(repo, "indexes")
}
