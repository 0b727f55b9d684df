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
    /// The file's path, or a glob. It is relative to the repository's root, or in `[[package.file]]` to the package's
    /// folder.
    ///
    /// In a monorepo, a top-level `[[file]]` belongs to the package whose folder holds it. A table that matches nothing
    /// is an error. For a glob, one file with a match is enough.
    pub path: Glob,
    /// The key path of the version in a JSON, TOML, YAML or XML file, such as `info.version`.
    ///
    /// relx detects the format from the file's extension, or else from its content. JSON may have comments. Every value
    /// that the key selects changes. In a longer value, such as `example/app:1.2.0`, only the version changes. A YAML
    /// alias changes at its anchor.
    ///
    /// | Key | Selects |
    /// |---|---|
    /// | `info.version` | a key in a map, or an element in an element; you may leave out XML's root element |
    /// | `apps[0].version`, `apps.*.version` | the first item, or every item |
    /// | `labels["app.version"]` | a key with a dot in it |
    /// | `widget.@version` | an XML attribute |
    /// | `$.apps[?(@.name=='web')].version` | JSONPath: an item by one of its values |
    /// | `$..version` | JSONPath: a key at any depth |
    /// | `/project/part[@id='web']/version`, `//version` | XPath; positions start at 1, and namespaces are ignored |
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub key: Option<KeyPath>,
    /// A regex with a group named `version`, such as `v(?<version>\S+)`.
    ///
    /// relx tries it on the whole file and on each line. Every match that starts with a version changes. What follows
    /// the version, such as `.tar.gz` or a closing quote, is kept.
    #[serde(default, skip_serializing_if = "Option::is_none", deserialize_with = "version_pattern")]
    pub pattern: Option<Pattern>,
    /// The value is a build number, such as Android's `versionCode`. It goes up by one at each release, including
    /// pre-releases.
    ///
    /// The number is at the `key` or the `pattern`. With neither, it is the whole file.
    ///
    /// - A release counts once, even if you run it with `--no-tag` first, or refresh its pull request.
    /// - If you raise the number by hand, relx adds one to your number. But if no file holds the package's version, or
    ///   if that is a `-SNAPSHOT`, a number that is already above the last release's is kept.
    /// - A back-merge keeps the higher number.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub increment: bool,
    /// Never change this file. Use it for a detected file whose version is not the project's.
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
