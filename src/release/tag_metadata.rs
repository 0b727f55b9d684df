//! The line in a tag's message that lets any clone finish the release.

use std::fmt;

use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};

use crate::project::Project;
use crate::scheme::Version;
use crate::version::PackageId;

const KEY: &str = "Relx-Release:";
const FORMAT: &str = "1";
const ESCAPED: &AsciiSet = &CONTROLS.add(b' ').add(b'%');

/// What a release is, apart from its files. Settings and branches change; this stays with the tag.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TagMetadata {
    pub package: Option<String>,
    pub version: Version,
    pub previous: Option<Version>,
    pub branch: String,
    pub channel: Option<String>,
    /// It was made under `--publish`, so it is unfinished until it is published.
    pub publish: bool,
    /// False if the changed files were left out of the tagged commit.
    pub committed: bool,
}

impl TagMetadata {
    /// The last such line of a tag's message: notes above it may quote another. Unknown fields are skipped.
    pub fn read(message: &str) -> Option<Self> {
        let line = message.lines().rev().find_map(|line| line.strip_prefix(KEY))?;
        let field = |name: &str| {
            let value = line.split_whitespace().find_map(|field| field.strip_prefix(name)?.strip_prefix('='))?;
            Some(percent_decode_str(value).decode_utf8_lossy().into_owned())
        };
        field("format").filter(|format| format == FORMAT)?;
        Some(Self {
            package: field("package"),
            version: field("version")?.parse().ok()?,
            previous: field("previous").and_then(|version| version.parse().ok()),
            branch: field("branch")?,
            channel: field("channel"),
            publish: field("publish").is_some_and(|value| value == "true"),
            committed: field("committed").is_none_or(|value| value == "true"),
        })
    }

    /// Its package's place in `project`, unless the config no longer has that package.
    pub fn package_id_in(&self, project: &Project<'_>) -> Option<PackageId> {
        project.find_package(self.package.as_deref()).map(|package| package.id)
    }

    /// `1.3.0`, or `core 1.3.0`.
    pub fn title(&self) -> String {
        match &self.package {
            Some(package) => format!("{package} {}", self.version),
            None => self.version.to_string(),
        }
    }
}

impl fmt::Display for TagMetadata {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let fields = [
            ("package", self.package.clone()),
            ("version", Some(self.version.to_string())),
            ("previous", self.previous.as_ref().map(Version::to_string)),
            ("branch", Some(self.branch.clone())),
            ("channel", self.channel.clone()),
            ("publish", self.publish.then(|| true.to_string())),
            ("committed", (!self.committed).then(|| false.to_string())),
        ];
        write!(formatter, "{KEY} format={FORMAT}")?;
        for (name, value) in fields {
            if let Some(value) = value {
                write!(formatter, " {name}={}", utf8_percent_encode(&value, ESCAPED))?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn metadata_is_read_back_below_notes_that_quote_another() {
        let metadata = TagMetadata {
            package: Some("my 100% café".to_owned()),
            version: Version::new(1, 3, 0),
            previous: None,
            branch: "a=b".to_owned(),
            channel: Some("next".to_owned()),
            publish: true,
            committed: false,
        };
        let message = format!("Release\n\nRelx-Release: format=1 version=9.0.0 branch=x\n\n{metadata} more=1\n");
        assert_eq!(TagMetadata::read(&message), Some(metadata));
    }

    #[test]
    fn another_format_is_not_guessed_at() {
        assert_eq!(TagMetadata::read("Relx-Release: format=2 version=1.0.0 branch=main"), None);
    }
}
