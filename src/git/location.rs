//! Where a repository's folders are, and how to point `git` at them.

use std::env;
use std::ffi::OsStr;
use std::path::{self, Path, PathBuf};

use super::Git;
use crate::report::{Error, Result};

/// All paths are absolute.
#[derive(Clone, Debug)]
pub struct Location {
    /// `None` in a bare repository.
    pub work_tree: Option<PathBuf>,
    pub git_dir: PathBuf,
    pub common_dir: PathBuf,
    /// Whether this is the repository that `GIT_DIR` and related variables refer to, when they are set.
    pub is_ambient: bool,
}

impl Location {
    /// Asks git for the repository around `folder`, or else for the one that the environment gives.
    pub fn ask_git(folder: Option<&Path>) -> Result<Option<Self>> {
        let git = Git::new(["rev-parse", "--path-format=absolute", "--git-dir", "--git-common-dir", "--show-toplevel"]);
        let output = folder.into_iter().fold(git, Git::in_worktree).output()?;
        // Without a work tree git fails at the last question, having answered the others.
        let mut paths = output.stdout.split(|&byte| byte == b'\n').filter(|line| !line.is_empty()).map(path_from_git);
        match (paths.next(), paths.next()) {
            (Some(git_dir), _) if !git_dir.is_absolute() => {
                Err(Error::new("this git is too old for relx").hint("install git 2.31 or newer"))
            }
            (Some(git_dir), Some(common_dir)) => {
                Ok(Some(Self { work_tree: paths.next(), git_dir, common_dir, is_ambient: folder.is_none() }))
            }
            _ if output.stderr.contains("not a git repository") => Ok(None),
            _ if output.stderr.contains("safe.directory") => Err(not_trusted(&output.stderr)),
            _ => Err(output.error()),
        }
    }

    /// A git that runs at the top of the work tree.
    pub fn git(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Git {
        let folder = self.work_tree.as_deref().unwrap_or(&self.git_dir);
        let mut git = Git::new(args);
        if !self.is_ambient {
            return git.in_worktree(folder);
        }
        // The environment's paths may be relative to a folder that this git does not start in.
        if env::var_os("GIT_DIR").is_some() || env::var_os("GIT_WORK_TREE").is_some() {
            git = git.env("GIT_DIR", &self.git_dir);
            if let Some(work_tree) = &self.work_tree {
                git = git.env("GIT_WORK_TREE", work_tree);
            }
        }
        git.in_folder(folder)
    }

    /// The index in use: `git commit -a` and `git commit PATH` show their hooks a temporary one.
    pub fn index_file(&self) -> PathBuf {
        match env::var_os("GIT_INDEX_FILE").filter(|_| self.is_ambient) {
            Some(file) => self.work_tree.as_deref().unwrap_or(&self.git_dir).join(file),
            None => self.git_dir.join("index"),
        }
    }
}

/// `path` as an absolute one, without `.` parts or a final slash.
pub fn absolute_path(path: &Path) -> PathBuf {
    path::absolute(path).as_deref().unwrap_or(path).components().collect()
}

/// A path that git printed, which on Unix need not be UTF-8.
pub fn path_from_git(bytes: &[u8]) -> PathBuf {
    #[cfg(unix)]
    return <OsStr as std::os::unix::ffi::OsStrExt>::from_bytes(bytes).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(bytes).into_owned().into();
}

fn not_trusted(words: &str) -> Error {
    let remedy = words.lines().map(str::trim).find(|line| line.starts_with("git config"));
    let remedy = remedy.unwrap_or("git config --global --add safe.directory FOLDER");
    Error::new("git refuses this repository, because another user owns it")
        .hint(format!("if you trust its owner, run `{remedy}`"))
}
