//! A change to the config that a comparison suggests.

use std::fmt;

use toml::{Table, Value};

use crate::config::Config;
use crate::version::VersionSettings;

#[derive(Clone, Debug, PartialEq)]
pub enum Setting {
    /// A key of a top-level table.
    Key {
        table: &'static str,
        key: &'static str,
        value: Value,
    },
    /// One more `[[version.rule]]`, by which commits of this type make a patch release.
    PatchRule {
        kind: String,
    },
    /// One more `[[file]]`, or for a named package `[[package.file]]`.
    File {
        package: Option<String>,
        path: String,
        pattern: String,
    },
    SkipFile {
        path: String,
    },
    PackageChangelog {
        package: String,
        path: String,
    },
}

impl Setting {
    pub fn key(table: &'static str, key: &'static str, value: impl Into<Value>) -> Self {
        Self::Key { table, key, value: value.into() }
    }

    /// `config` with this setting, if it is one of `[version]` and changes something. A package keeps its own keys.
    pub fn applied_to(&self, config: &Config) -> Option<Config> {
        let mut config = config.clone();
        let key = self.apply(&mut config.version)?;
        for package in config.packages.iter_mut().filter(|package| !package.version.has(key)) {
            package.version.merged_mut().and_then(|merged| self.apply(merged));
        }
        Some(config)
    }

    /// Returns the key that changed.
    fn apply(&self, settings: &mut VersionSettings) -> Option<&'static str> {
        match self {
            Self::Key { table: "version", key, value } => {
                let mut table = Table::try_from(&*settings).ok()?;
                if table.insert((*key).to_owned(), value.clone()).as_ref() == Some(value) {
                    return None;
                }
                *settings = table.try_into().ok()?;
                Some(key)
            }
            Self::PatchRule { kind } => {
                let rule =
                    [("type", kind.as_str()), ("bump", "patch")].map(|(key, value)| (key.to_owned(), value.into()));
                settings.rules.push(Table::from_iter(rule).try_into().ok()?);
                Some("rule")
            }
            _ => None,
        }
    }
}

/// As an instruction.
impl fmt::Display for Setting {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let quoted = |text: &String| Value::from(text.as_str());
        match self {
            Self::Key { table, key, value } => write!(formatter, "set `{key} = {value}` under `[{table}]`"),
            Self::PatchRule { kind } => {
                write!(formatter, "add a `[[version.rule]]` with `type = {}` and `bump = \"patch\"`", quoted(kind))
            }
            Self::File { package, path, pattern } => {
                let table =
                    package.as_ref().map_or("`[[file]]`".to_owned(), |it| format!("`[[package.file]]` to `{it}`,"));
                write!(formatter, "add a {table} with `path = {}` and `pattern = {}`", quoted(path), quoted(pattern))
            }
            Self::SkipFile { path } => {
                write!(formatter, "add a `[[file]]` with `path = {}` and `skip = true`", quoted(path))
            }
            Self::PackageChangelog { package, path } => {
                write!(formatter, "set `path = {}` under `[package.changelog]` of `{package}`", quoted(path))
            }
        }
    }
}
