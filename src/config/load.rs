//! Finds and reads the config file.

use std::io::Read;
use std::path::{Path, PathBuf};

use toml::de::DeTable;

use super::{Config, merge, mistake};
use crate::disk;
use crate::git::Repo;
use crate::manifest::Tree;
use crate::project::files::{Visibility, WorkTree, may_be_sparse};
use crate::report::{Error, Result};
use crate::text::TextFile;

pub const FILE_NAME: &str = ".relx.toml";

const LIMIT: u64 = 1 << 20;

/// Reads the `chosen` file, or else the repository's own; with neither, the defaults hold.
pub fn load(chosen: Option<&Path>) -> Result<Config> {
    if let Some(path) = chosen {
        let name = path.display().to_string();
        let missing =
            || Error::new(format!("the config {name} does not exist")).hint("correct the path after `--config`");
        return decode(&name, &read(path)?.ok_or_else(missing)?);
    }
    let root = root()?;
    let path = root.join(FILE_NAME);
    match disk::if_there(fs_err::symlink_metadata(&path))? {
        Some(found) if found.is_symlink() => load_linked(&path),
        Some(_) => decode(FILE_NAME, &read(&path)?.unwrap_or_default()),
        None if may_be_sparse(&git_dir(&root)) => {
            read_hidden()?.map_or_else(|| Ok(Config::default()), |bytes| decode(FILE_NAME, &bytes))
        }
        None => Ok(Config::default()),
    }
}

/// A stranger's link may lead to the user's secrets, which an error would quote.
fn load_linked(link: &Path) -> Result<Config> {
    let visibility = match Repo::find()? {
        Some(repo) if repo.work_tree().is_some() => WorkTree::new(&repo)?.visibility(FILE_NAME)?,
        _ => Visibility::Public,
    };
    if visibility == Visibility::Ignored {
        return Err(Error::new(format!("{FILE_NAME} is a link to a file that git ignores, which relx does not read"))
            .hint("track that file, put it in the link's place, or name it with `--config`"));
    }
    let bytes = match read(link)? {
        Some(bytes) => bytes,
        None => read_hidden()?.ok_or_else(|| {
            Error::new(format!("{FILE_NAME} is a link to a file that does not exist")).hint("repair or remove the link")
        })?,
    };
    match decode(FILE_NAME, &bytes) {
        Err(_) if visibility == Visibility::Outside => Err(Error::new(format!(
            "{FILE_NAME} is a link to a file outside the work tree, which is not a valid config"
        ))
        .hint(format!("if that file holds no secret, `relx config --config {FILE_NAME}` shows the mistake"))),
        decoded => decoded,
    }
}

/// The config that a sparse checkout leaves out.
fn read_hidden() -> Result<Option<Vec<u8>>> {
    let Some(repo) = Repo::find()?.filter(|repo| repo.work_tree().is_some()) else { return Ok(None) };
    // Listing the hidden files takes a run of git, which a hook is spared if there is no config to find.
    match repo.try_resolve("HEAD")? {
        Some(head) if repo.entry_at(head, FILE_NAME)?.is_some() => WorkTree::new(&repo)?.read(FILE_NAME),
        _ => Ok(None),
    }
}

fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    let mut bytes = Vec::new();
    let read = fs_err::File::open(path).and_then(|file| file.take(LIMIT + 1).read_to_end(&mut bytes));
    Ok(disk::if_there(read)?.map(|_| bytes))
}

/// Reads the text of a config; `name` is what errors call it.
pub fn parse(name: &str, text: &str) -> Result<Config> {
    let config = DeTable::parse(text).and_then(merge::read).map_err(|error| mistake::explain(&error, name, text))?;
    config.project().check().map_err(|invalid| mistake::explain_settings_error(*invalid, name, text))?;
    Ok(config)
}

fn decode(name: &str, bytes: &[u8]) -> Result<Config> {
    if bytes.len() as u64 > LIMIT {
        return Err(Error::new(format!("{name} is over the limit of 1 MiB for a config"))
            .hint("shorten it; a glob can stand for many scopes or paths"));
    }
    let file = TextFile::read(bytes);
    Error::of_code_page("config", name, &file).map_or_else(|| parse(name, &file.text), Err)
}

/// The top of the work tree, found without opening the repository; outside one, the current folder.
fn root() -> Result<PathBuf> {
    if let Some(work_tree) = std::env::var_os("GIT_WORK_TREE") {
        return Ok(work_tree.into());
    }
    let current =
        std::env::current_dir().map_err(|error| Error::from(error).context("cannot find the current folder"))?;
    Ok(current.ancestors().find(|folder| folder.join(".git").exists()).unwrap_or(&current).to_owned())
}

/// Found without opening the repository. In a linked work tree or a submodule, `.git` is a file that names it.
fn git_dir(root: &Path) -> PathBuf {
    let path = std::env::var_os("GIT_DIR").map_or_else(|| root.join(".git"), PathBuf::from);
    let text = std::fs::read_to_string(&path).unwrap_or_default();
    text.strip_prefix("gitdir: ").map_or(path, |named| root.join(named.trim_end()))
}
