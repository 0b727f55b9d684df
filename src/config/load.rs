//! Finds and reads the config, in the work tree or in a commit.

use std::path::{Path, PathBuf};

use super::extends::Resolver;
use super::file::{self, ConfigFile, EXTENDS};
use super::{Config, Layers, errors, merge};
use crate::disk;
use crate::git::{Oid, Repo};
use crate::manifest::{Tree, is_foreign};
use crate::project::files::{Visibility, WorkTree, may_be_sparse};
use crate::report::{Error, Result};

pub const FILE_NAME: &str = ".relx.toml";

/// Reads the file that `--config` names.
pub fn load_file(path: &Path) -> Result<Config> {
    let name = path.display().to_string();
    let missing = || Error::new(format!("the config {name} does not exist")).hint("correct the path after `--config`");
    let bytes = file::read(path)?.ok_or_else(missing)?;
    build(ConfigFile::decode(name, path.to_owned(), &bytes)?, None)
}

/// Reads the repository's config; with none, the defaults hold.
pub fn load(root: &Root) -> Result<Config> {
    let path = root.folder.join(FILE_NAME);
    match disk::if_there(fs_err::symlink_metadata(&path))? {
        Some(found) if found.is_symlink() => load_linked(&path),
        Some(_) => decode(&path, &file::read(&path)?.unwrap_or_default()),
        None if root.may_be_bare => load_bare(),
        None => match git_dir(&root.folder) {
            git_dir if is_bare(&git_dir) => load_bare(),
            git_dir if may_be_sparse(&git_dir) => {
                read_hidden()?.map_or_else(|| Ok(Config::default()), |bytes| decode(&path, &bytes))
            }
            _ => Ok(Config::default()),
        },
    }
}

/// The config of a commit; the defaults if it has none.
pub fn load_at(repo: &Repo, commit: Oid) -> Result<Config> {
    let resolver = Resolver::new(repo.work_tree().unwrap_or(repo.git_dir()), Some((repo, commit)))?;
    match resolver.committed(FILE_NAME)? {
        Some(top) => build(top, Some(resolver)),
        None => Ok(Config::default()),
    }
}

/// Reads the text of a config that is meant for the top of the work tree; `name` is what errors call it.
pub fn parse(name: &str, text: &str) -> Result<Config> {
    let path = Root::find()?.folder.canonicalize().unwrap_or_default().join(FILE_NAME);
    build(ConfigFile { name: name.to_owned(), path, text: text.to_owned() }, None)
}

/// The configs that are not read, in the folders from the top of the work tree down to where the user is.
pub fn unread_nearby(config: &Config, root: &Root) -> Vec<String> {
    let below = match std::env::var_os("GIT_PREFIX") {
        // Git starts a hook at the top, and tells it where the user is.
        Some(prefix) if root.current == root.folder => root.current.join(prefix),
        _ => root.current.clone(),
    };
    let Ok(below) = below.strip_prefix(&root.folder) else { return Vec::new() };
    let folders = below.ancestors().filter(|folder| !folder.as_os_str().is_empty());
    let paths = folders.map(|folder| folder.join(FILE_NAME).to_string_lossy().into_owned());
    paths.filter(|path| is_unread(config, &root.folder.join(path))).collect()
}

/// The tracked configs in subfolders that are not read, samples and other people's code aside.
pub fn unread_tracked(config: &Config, repo: &Repo) -> Result<Vec<String>> {
    let Some(root) = repo.work_tree() else { return Ok(Vec::new()) };
    let mut paths = repo.tracked_paths()?;
    let is_nested = |path: &str| path.strip_suffix(FILE_NAME).is_some_and(|folder| folder.ends_with('/'));
    paths.retain(|path| is_nested(path) && !is_foreign(path) && is_unread(config, &root.join(path)));
    Ok(paths)
}

fn is_unread(config: &Config, path: &Path) -> bool {
    let is_read =
        |real: &PathBuf| config.layers.0.iter().any(|file| file.path.canonicalize().is_ok_and(|it| it == *real));
    path.exists() && !path.canonicalize().is_ok_and(|real| is_read(&real))
}

/// A stranger's link may lead to the user's secrets, which an error would quote.
fn load_linked(link: &Path) -> Result<Config> {
    let visibility = match Repo::find()? {
        Some(repo) if repo.work_tree().is_some() => WorkTree::new(&repo)?.visibility(FILE_NAME)?,
        _ => Visibility::Public,
    };
    if visibility == Visibility::Ignored {
        return Err(Error::new(format!("{FILE_NAME} is a link to a file that git ignores, which relx does not read"))
            .hint("track that file, replace the link with it, or name it with `--config`"));
    }
    let bytes = match file::read(link)? {
        Some(bytes) => bytes,
        None => read_hidden()?.ok_or_else(|| {
            Error::new(format!("{FILE_NAME} is a link to a file that does not exist")).hint("repair or remove the link")
        })?,
    };
    match decode(link, &bytes) {
        Err(_) if visibility == Visibility::Outside => Err(Error::new(format!(
            "{FILE_NAME} is a link to a file outside the work tree, which is not a valid config"
        ))
        .hint(format!("if that file contains no secret, `relx config --config {FILE_NAME}` shows the mistake"))),
        decoded => decoded,
    }
}

/// With no work tree, the default branch has the config.
fn load_bare() -> Result<Config> {
    // A command that needs the repository reports what is wrong with it, and the others need not fail.
    let Ok(Some(repo)) = Repo::find() else { return Ok(Config::default()) };
    match repo.main_branch()? {
        Some(branch) if repo.work_tree().is_none() => load_at(&repo, branch.target),
        _ => Ok(Config::default()),
    }
}

/// The config that a sparse checkout leaves out.
fn read_hidden() -> Result<Option<Vec<u8>>> {
    let Some(repo) = Repo::find()?.filter(|repo| repo.work_tree().is_some()) else { return Ok(None) };
    // Listing the hidden files takes a run of git, which a hook is spared if there is no config to find.
    match repo.try_resolve("HEAD")? {
        Some(head) if repo.trees().entry_at(head, FILE_NAME)?.is_some() => WorkTree::new(&repo)?.read(FILE_NAME),
        _ => Ok(None),
    }
}

fn decode(path: &Path, bytes: &[u8]) -> Result<Config> {
    build(ConfigFile::decode(FILE_NAME.to_owned(), path.to_owned(), bytes)?, None)
}

/// Without a `resolver`, `top` extends files of the work tree.
fn build(top: ConfigFile, resolver: Option<Resolver<'_>>) -> Result<Config> {
    // A file that extends nothing is parsed once, and costs no further look at the disk.
    let table = top.parse()?;
    let alone = if table.get_ref().contains_key(EXTENDS) { None } else { Some(merge::read(table)) };
    let layers = Layers(match resolver {
        _ if alone.is_some() => vec![top],
        Some(resolver) => resolver.collect(top)?,
        None => Resolver::new(&Root::find()?.folder, None)?.collect(top)?,
    });
    let read = match alone {
        Some(read) => read,
        None => merge::read(layers.merged()?),
    };
    let config = read.map_err(|error| errors::explain(&error, &layers))?;
    config.project().check().map_err(|invalid| errors::explain_settings_error(*invalid, &layers))?;
    Ok(Config { layers, ..config })
}

/// Where `.relx.toml` belongs, found without opening the repository.
pub struct Root {
    /// The top of the work tree, or a bare repository's folder; outside both, the current folder.
    folder: PathBuf,
    may_be_bare: bool,
    current: PathBuf,
}

impl Root {
    pub fn find() -> Result<Self> {
        let current =
            std::env::current_dir().map_err(|error| Error::from(error).context("cannot find the current folder"))?;
        if let Some(work_tree) = std::env::var_os("GIT_WORK_TREE") {
            return Ok(Self { folder: work_tree.into(), may_be_bare: false, current });
        }
        for folder in current.ancestors() {
            if folder.join(".git").exists() {
                return Ok(Self { folder: folder.to_owned(), may_be_bare: false, current });
            }
            if !folder.ends_with(".git") && is_git_dir(folder) {
                return Ok(Self { folder: folder.to_owned(), may_be_bare: true, current });
            }
        }
        Ok(Self { folder: current.clone(), may_be_bare: std::env::var_os("GIT_DIR").is_some(), current })
    }
}

/// A clone that is used only through linked work trees is often bare, and still has the name `.git`.
fn is_bare(git_dir: &Path) -> bool {
    !git_dir.join("index").exists()
        && std::fs::read_to_string(git_dir.join("config")).is_ok_and(|it| it.contains("bare = true"))
}

fn is_git_dir(folder: &Path) -> bool {
    folder.join("HEAD").is_file() && folder.join("objects").is_dir() && folder.join("refs").is_dir()
}

/// Found without opening the repository. In a linked work tree or a submodule, `.git` is a file that names it.
pub(super) fn git_dir(root: &Path) -> PathBuf {
    let path = std::env::var_os("GIT_DIR").map_or_else(|| root.join(".git"), PathBuf::from);
    let text = if path.is_dir() { String::new() } else { std::fs::read_to_string(&path).unwrap_or_default() };
    text.strip_prefix("gitdir: ").map_or(path, |named| root.join(named.trim_end()))
}
