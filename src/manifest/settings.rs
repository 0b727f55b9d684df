//! The `[[file]]` table.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::KeyPath;
use crate::text::{Glob, Pattern};

/// A file that holds the version. With neither `key` nor `pattern`, its markers and template blocks are filled in.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(remote = "Self", deny_unknown_fields, rename_all = "kebab-case")]
#[schemars(rename = "FileSettings")]
pub struct FileSettings {
    /// The file's path, or a glob: from the repository's root, or in `[[package.file]]` from the package's folder.
    pub path: Glob,
    /// The key path of the version in a JSON, TOML, YAML or XML file, such as `info.version`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub key: Option<KeyPath>,
    /// A regex whose group `version` is the version, such as `v(?<version>\S+)`. Every match changes.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "version_pattern")]
    pub pattern: Option<Pattern>,
    /// The value is a build number, such as Android's `versionCode`: it goes up by one at each release.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub increment: bool,
    /// Leaves the file alone, though relx would find it by itself: its version is not the project's.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub skip: bool,
}

fn version_pattern<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Option<Pattern>, D::Error> {
    let pattern = Pattern::deserialize(deserializer)?;
    if pattern.capture_names().any(|name| name == Some("version")) {
        return Ok(Some(pattern));
    }
    Err(serde::de::Error::custom(r"this pattern needs a group named `version`, as in `v(?<version>\S+)`"))
}

impl<'de> Deserialize<'de> for FileSettings {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let settings = Self::deserialize(deserializer)?;
        if usize::from(settings.key.is_some()) + usize::from(settings.pattern.is_some()) + usize::from(settings.skip)
            > 1
        {
            return Err(serde::de::Error::custom(
                "give only one of `key`, `pattern` and `skip`; a file may be listed twice",
            ));
        }
        if settings.skip && settings.increment {
            return Err(serde::de::Error::custom("give only one of `increment` and `skip`"));
        }
        Ok(settings)
    }
}

impl Serialize for FileSettings {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}
