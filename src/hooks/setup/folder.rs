//! The folder in which git looks for hooks, and whether it is this repository's alone.

use std::path::{Path, PathBuf};

use crate::disk;
use crate::git::Repo;
use crate::hooks::Hook;
use crate::report::{Error, Result};

pub struct HooksFolder {
    pub path: PathBuf,
    /// The top of the work tree, or a bare repository's folder, from which paths are shown.
    pub root: PathBuf,
    /// Why nothing may be written into it.
    pub refusal: Option<Error>,
}

impl HooksFolder {
    pub fn of(repo: &Repo) -> Result<Self> {
        let (root, path) = (repo.work_tree().unwrap_or(repo.git_dir()).to_owned(), repo.hooks_dir()?);
        let real = resolved(&path);
        let main_work_tree = repo.common_dir().parent().filter(|_| repo.common_dir().ends_with(".git"));
        let is_inside =
            [&root, repo.common_dir()].into_iter().chain(main_work_tree).any(|own| real.starts_with(resolved(own)));
        let refusal = if path.ancestors().any(|part| part.exists() && !part.is_dir()) {
            let problem =
                format!("git runs no hooks here: it looks for them in {}, which is not a folder", path.display());
            Some(Error::new(problem).hint("unset `core.hooksPath`, or point it at a folder that this work tree has"))
        } else if path == root && repo.config()?.get("core.hooksPath").is_some_and(|set| Path::new(set).is_relative()) {
            // Git reads the one as `/`, and with the other looks for the hook on PATH.
            let problem = "git runs no hooks here: `core.hooksPath` is empty, or is `.`";
            Some(Error::new(problem).hint("unset it, or name a folder such as `.githooks`"))
        } else if !is_inside || is_set_for_all(repo)? {
            Some(shared(&real, &path, repo))
        } else {
            None
        };
        Ok(Self { path, root, refusal })
    }

    pub fn file(&self, hook: Hook) -> PathBuf {
        self.path.join(hook.name())
    }

    pub fn shown(&self, path: &Path) -> String {
        disk::display(path.strip_prefix(&self.root).unwrap_or(path))
    }
}

/// Whether the user's or the system's config sends every repository to one folder. It may well lie
/// inside this work tree, if that is a home folder.
fn is_set_for_all(repo: &Repo) -> Result<bool> {
    let found = repo.git(["config", "--show-scope", "--type=path", "--get", "core.hooksPath"]).output()?.text();
    let setting = found.split_once('\t');
    Ok(setting.is_some_and(|(scope, path)| matches!(scope, "global" | "system") && Path::new(path).is_absolute()))
}

fn shared(real: &Path, path: &Path, repo: &Repo) -> Error {
    let own = repo.common_dir().join("hooks");
    let to_own_folder = if own.is_symlink() {
        format!("to give this repository hooks of its own, replace the link {} with a folder", own.display())
    } else {
        format!("to give this repository hooks of its own: `git config core.hooksPath '{}'`", disk::display(&own))
    };
    let line = |hook: &Hook| format!("\n{}: {}", path.join(hook.name()).display(), hook.command());
    let lines: String = super::own_hooks(repo).iter().map(line).collect();
    Error::new(format!(
        "the hooks folder {} (`core.hooksPath`, or a link) is shared with other repositories",
        disk::display(real)
    ))
    .hint(to_own_folder)
    .hint(format!("to check every repository, add these lines to the shared hooks:{lines}"))
}

/// `path` without links or `..`, even if its last parts do not exist yet.
fn resolved(path: &Path) -> PathBuf {
    let mut real = PathBuf::new();
    for part in path.components() {
        if part == std::path::Component::ParentDir {
            real.pop();
        } else {
            real.push(part);
            real = real.canonicalize().unwrap_or(real);
        }
    }
    real
}
