//! Finds and reads the config file.

use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::{Config, mistake};
use crate::report::{Error, Result};
use crate::text::TextFile;

pub const FILE_NAME: &str = ".relx.toml";

const LIMIT: u64 = 1 << 20;

/// Reads the `chosen` file, or else the repository's own; with neither, the defaults hold.
pub fn load(chosen: Option<&Path>) -> Result<Config> {
    let (path, name) = match chosen {
        Some(path) => (path.to_owned(), path.display().to_string()),
        None => (root()?.join(FILE_NAME), FILE_NAME.to_owned()),
    };
    let mut bytes = Vec::new();
    match fs_err::File::open(&path).and_then(|file| file.take(LIMIT + 1).read_to_end(&mut bytes)) {
        Ok(length) if length as u64 > LIMIT => {
            Err(Error::new(format!("{name} is over the limit of 1 MiB for a config"))
                .hint("shorten it; a glob can stand for many scopes or paths"))
        }
        Ok(_) => decode(&name, &bytes),
        Err(error) if error.kind() != ErrorKind::NotFound => Err(error.into()),
        Err(_) if chosen.is_some() => {
            Err(Error::new(format!("the config {name} does not exist")).hint("correct the path after `--config`"))
        }
        Err(_) if path.is_symlink() => {
            Err(Error::new(format!("{name} is a link to a file that does not exist")).hint("repair or remove the link"))
        }
        Err(_) => Ok(Config::default()),
    }
}

/// Reads the text of a config; `name` is what errors call it.
pub fn parse(name: &str, text: &str) -> Result<Config> {
    let config: Config = toml::from_str(text).map_err(|error| mistake::explain(&error, name, text))?;
    config.project().check().map_err(|invalid| mistake::explain_settings_error(*invalid, name, text))?;
    Ok(config)
}

fn decode(name: &str, bytes: &[u8]) -> Result<Config> {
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
