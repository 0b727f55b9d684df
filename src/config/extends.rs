//! Finds the files that `extends` names, in the work tree or in a commit.

use std::path::{Component, Path, PathBuf};

use toml::de::DeTable;

use super::file::{self, ConfigFile};
use super::load::git_dir;
use crate::git::{self, EntryKind, Oid, Repo};
use crate::manifest::{Tree, upwards};
use crate::project::files::{CommitTree, Visibility, WorkTree, may_be_sparse};
use crate::report::{Error, Result};

const PACKAGES: &str = "node_modules";
const PACKAGE_FILE: &str = "relx.toml";
const MOST_FILES: usize = 64;

pub struct Resolver<'a> {
    /// The top of the work tree, or a bare repository's folder, with no link in it.
    root: PathBuf,
    /// Set if the repository's own files are read from a commit.
    commit: Option<(&'a Repo, Oid)>,
}

impl<'a> Resolver<'a> {
    pub fn new(root: &Path, commit: Option<(&'a Repo, Oid)>) -> Result<Self> {
        Ok(Self { root: fs_err::canonicalize(root)?, commit })
    }

    /// `top` and all that it extends, the weakest first. A file that is named twice keeps its first place, so that it
    /// does not undo what was laid over it.
    pub fn collect(&self, mut top: ConfigFile) -> Result<Vec<ConfigFile>> {
        if self.commit.is_none() {
            top.path = top.path.canonicalize().unwrap_or(top.path);
        }
        let mut files = Vec::new();
        self.visit(top, &mut Vec::new(), &mut files)?;
        Ok(files)
    }

    /// The file at `path` of the commit; `None` if it has none, or if there is no commit.
    pub fn committed(&self, path: &str) -> Result<Option<ConfigFile>> {
        let Some((repo, commit)) = self.commit else { return Ok(None) };
        self.in_tree(&CommitTree::new(repo, commit), path, format!("{}:{path}", commit.short()))
    }

    /// `chain` has the path and name of each file that leads to this one.
    fn visit(&self, file: ConfigFile, chain: &mut Vec<(PathBuf, String)>, files: &mut Vec<ConfigFile>) -> Result<()> {
        chain.push((file.path.clone(), file.name.clone()));
        let table = if file.may_extend() { file.parse()?.into_inner() } else { DeTable::new() };
        for (entry, span) in file.extends(&table)? {
            let at_entry = |error: Error| if error.place.is_some() { error } else { file.with_location(error, span) };
            let base = self.find(entry, &file.path).map_err(at_entry)?;
            if let Some(start) = chain.iter().position(|(path, _)| *path == base.path) {
                let cycle: String = chain[start..].iter().map(|(_, name)| format!("{name} -> ")).collect();
                let error = Error::new(format!("`extends` has a cycle: {cycle}{}", base.name));
                return Err(at_entry(error.hint("remove this entry")));
            }
            if files.iter().any(|known| known.path == base.path) {
                continue;
            }
            if files.len() + chain.len() >= MOST_FILES {
                let error = Error::new(format!("the config is over the limit of {MOST_FILES} files"));
                return Err(at_entry(error.hint("merge some of them")));
            }
            self.visit(base, chain, files)?;
        }
        chain.pop();
        drop(table);
        files.push(file);
        Ok(())
    }

    /// `from` is the file that has the entry.
    fn find(&self, entry: &str, from: &Path) -> Result<ConfigFile> {
        let entry = entry.replace('\\', "/");
        if entry.contains(':') && !Path::new(&entry).is_absolute() {
            return Err(Error::new(format!("`{entry}` is not a file or a package, and relx downloads no config"))
                .hint("copy the file into the repository, or publish it as an npm package"));
        }
        let folder = from.parent().unwrap_or(&self.root);
        // Only the user can have written a file that is neither in the repository nor installed by it.
        let is_users = !from.starts_with(&self.root) && !is_installed(from);
        let path = normalized(&folder.join(&entry));
        if !entry.starts_with('@') {
            if !path.starts_with(&self.root) && !is_users && !is_installed(from) {
                return Err(outside(&entry));
            }
            if let Some(found) = self.open(&path, is_users)? {
                return Ok(found);
            }
        }
        let is_package = !entry.starts_with('/') && entry.split('/').all(|part| !part.starts_with('.'));
        let names_file = Path::new(&entry).extension().is_some_and(|extension| extension == "toml");
        if is_package {
            // As in Node, a package finds its own dependencies, wherever the package manager has put them.
            let above = folder.ancestors().take_while(|above| *above != self.root);
            for installed in above.chain([self.root.as_path()]).map(|above| above.join(PACKAGES).join(&entry)) {
                let path = if names_file { installed.clone() } else { installed.join(PACKAGE_FILE) };
                if let Some(found) = self.open(&path, is_users)? {
                    return Ok(found);
                }
                if installed.is_dir() {
                    return Err(Error::new(format!("the package `{entry}` has no {PACKAGE_FILE}")).hint(format!(
                        "add {PACKAGE_FILE} to the files that it publishes, or name another file in it"
                    )));
                }
            }
        }
        if is_package && (entry.starts_with('@') || !names_file) {
            return Err(self.not_installed(&entry));
        }
        let place = self.commit.map(|(_, commit)| format!(" in the commit {}", commit.short())).unwrap_or_default();
        Err(Error::new(format!("there is no file {}{place}", self.shown(&path)))
            .hint("correct the path, which is relative to the file that has this entry"))
    }

    fn open(&self, path: &Path, may_be_outside: bool) -> Result<Option<ConfigFile>> {
        let relative = self.relative(path);
        if let Some(relative) = &relative
            && self.commit.is_some()
        {
            let found = self.committed(relative)?;
            // No commit holds packages or the files of a submodule, so those that are checked out serve.
            if found.is_some() || !(is_installed(Path::new(relative)) || self.is_in_submodule(relative)?) {
                return Ok(found);
            }
        }
        let Some(real) = path.canonicalize().ok().filter(|real| real.is_file()) else {
            return match relative {
                Some(relative) => self.hidden(&relative),
                None => Ok(None),
            };
        };
        // A member of a workspace is linked into `node_modules`, and is in the commit under its own path.
        if let Some(relative) = self.relative(&real)
            && let Some(found) = self.committed(&relative)?
        {
            return Ok(Some(found));
        }
        let name = self.shown(path);
        match self.visibility(&real)? {
            Visibility::Ignored => Err(Error::new(format!("git ignores {name}, so relx does not read it"))
                .hint("if it contains no secret, track it with `git add --force`")),
            Visibility::Outside if !may_be_outside => Err(outside(&name)),
            _ => match file::read(&real)? {
                Some(bytes) => Ok(Some(ConfigFile::decode(name, real, &bytes)?)),
                None => Ok(None),
            },
        }
    }

    /// A file that a sparse checkout leaves out.
    fn hidden(&self, path: &str) -> Result<Option<ConfigFile>> {
        if is_installed(Path::new(path)) || !may_be_sparse(&git_dir(&self.root)) {
            return Ok(None);
        }
        match Repo::find()?.filter(|repo| repo.work_tree().is_some()) {
            Some(repo) => self.in_tree(&WorkTree::new(&repo)?, path, path.to_owned()),
            None => Ok(None),
        }
    }

    fn in_tree(&self, tree: &dyn Tree, path: &str, name: String) -> Result<Option<ConfigFile>> {
        let Some(bytes) = tree.read(path)? else { return Ok(None) };
        ConfigFile::decode(name, self.root.join(tree.real_path(path)?), &bytes).map(Some)
    }

    fn visibility(&self, real: &Path) -> Result<Visibility> {
        let relative = self.relative(real);
        // The usual cases, for which a hook need not open the repository.
        if let Some(path) = &relative
            && (is_installed(Path::new(path)) || git::is_surely_tracked(&git_dir(&self.root), path))
        {
            return Ok(Visibility::Public);
        }
        match Repo::find()?.filter(|repo| repo.work_tree().is_some()) {
            Some(repo) => WorkTree::new(&repo)?.visibility(&real.to_string_lossy()),
            None if relative.is_some() && self.commit.is_none() => Ok(Visibility::Public),
            None => Ok(Visibility::Outside),
        }
    }

    fn is_in_submodule(&self, path: &str) -> Result<bool> {
        let Some((repo, commit)) = self.commit.filter(|(repo, _)| repo.work_tree().is_some()) else { return Ok(false) };
        for folder in upwards(path) {
            if repo.trees().entry_at(commit, folder)?.is_some_and(|entry| entry.kind == EntryKind::Submodule) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn not_installed(&self, entry: &str) -> Error {
        let error = Error::new(format!("`{entry}` is not in {PACKAGES}"));
        if self.commit.is_some_and(|(repo, _)| repo.work_tree().is_none()) {
            return error.hint("install the package in the bare repository's folder, or commit a copy of its file");
        }
        error.hint("install the project's dependencies, for example with `npm install`; or name a `.toml` file")
    }

    fn relative(&self, path: &Path) -> Option<String> {
        Some(path.strip_prefix(&self.root).ok()?.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/"))
    }

    fn shown(&self, path: &Path) -> String {
        self.relative(path).unwrap_or_else(|| crate::disk::display(path))
    }
}

fn is_installed(path: &Path) -> bool {
    path.iter().any(|part| part == PACKAGES)
}

fn outside(name: &str) -> Error {
    Error::new(format!("{name} leads outside the repository, where relx reads no config"))
        .hint("copy the file into the repository, or install it as a package")
}

/// `path` without `.` and `..`.
fn normalized(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir {
            plain.pop();
        } else {
            plain.push(part);
        }
    }
    plain
}
