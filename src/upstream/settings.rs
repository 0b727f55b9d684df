//! The `[[upstream]]` table.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::manifest::KeyPath;

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "UpstreamTable", into = "UpstreamTable")]
#[schemars(with = "UpstreamTable")]
pub struct UpstreamSettings {
    pub name: String,
    pub source: Source,
    pub regenerate: Vec<String>,
}

/// Where an input's version comes from.
#[derive(Clone, Debug)]
pub enum Source {
    File { path: String, key: KeyPath },
    Command(String),
}

#[derive(Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct UpstreamTable {
    /// The name of this input in commit messages and in `.relx-upstream.toml`.
    name: String,
    /// A JSON, TOML, YAML or XML file that holds the input's version, relative to the repository's root. `v2` and `2.1`
    /// are read as `2.0.0` and `2.1.0`.
    #[serde(skip_serializing_if = "Option::is_none")]
    file: Option<String>,
    /// The version's key path in `file`, such as `info.version`.
    #[serde(skip_serializing_if = "Option::is_none")]
    key: Option<KeyPath>,
    /// A shell command that prints the version as its last line. Use it instead of `file` and `key`.
    #[serde(skip_serializing_if = "Option::is_none")]
    command: Option<String>,
    /// Shell commands that generate the code again when this input has changed.
    ///
    /// A command that several inputs share runs once. It gets the input's versions in `RELX_VERSION` and
    /// `RELX_PREVIOUS_VERSION`, and the bump between them in `RELX_BUMP`.
    #[serde(default)]
    regenerate: Vec<String>,
}

impl TryFrom<UpstreamTable> for UpstreamSettings {
    type Error = &'static str;

    fn try_from(UpstreamTable { name, file, key, command, regenerate }: UpstreamTable) -> Result<Self, Self::Error> {
        if name.trim().is_empty() || name.contains(char::is_control) {
            return Err("`name` goes into commit headers, so it is a word or two, such as `api`");
        }
        let source = match (file, key, command) {
            (Some(path), Some(key), None) => Source::File { path: path.trim_start_matches("./").to_owned(), key },
            (None, None, Some(command)) => Source::Command(command),
            _ => return Err("`[[upstream]]` needs either `file` with `key`, or `command`"),
        };
        Ok(Self { name, source, regenerate })
    }
}

impl From<UpstreamSettings> for UpstreamTable {
    fn from(UpstreamSettings { name, source, regenerate }: UpstreamSettings) -> Self {
        let (file, key, command) = match source {
            Source::File { path, key } => (Some(path), Some(key), None),
            Source::Command(command) => (None, None, Some(command)),
        };
        Self { name, file, key, command, regenerate }
    }
}
