//! The TOML files of package managers.

use std::path::Path;

use toml::{Table, Value};

use crate::manifest::Tree;
use crate::report::{Error, Result};

/// `None` if `tree` has no such file.
pub fn read(tree: &dyn Tree, path: &str) -> Result<Option<Value>> {
    let Some(bytes) = tree.read(&tree.real_path(path)?)? else { return Ok(None) };
    match parse(&String::from_utf8_lossy(&bytes)) {
        Ok(value) => Ok(Some(value)),
        Err(error) => Err(Error::new(format!("cannot read {path}: {}", error.message()))
            .with_source(error)
            .hint("correct that file")),
    }
}

/// `None` also if the file is broken: the package manager says so itself, and the file may hold secrets.
pub fn read_settings(path: &Path) -> Option<Value> {
    parse(&fs_err::read_to_string(Some(path).filter(|path| path.is_file())?).ok()?).ok()
}

pub fn get<'a>(value: &'a Value, keys: &[&str]) -> Option<&'a Value> {
    keys.iter().try_fold(value, |value, key| value.get(key))
}

fn parse(text: &str) -> Result<Value, toml::de::Error> {
    text.trim_start_matches('\u{feff}').parse::<Table>().map(Value::Table)
}
