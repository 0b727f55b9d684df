//! How far a change moves a version.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::scheme::Version;

/// The part of a version that goes up.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Deserialize, Serialize, JsonSchema)]
#[serde(rename_all = "kebab-case")]
pub enum Bump {
    /// No release.
    #[default]
    None,
    /// 1.2.3 to 1.2.4.
    Patch,
    /// 1.2.3 to 1.3.0.
    Minor,
    /// 1.2.3 to 2.0.0.
    Major,
}

impl Bump {
    pub fn as_str(self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Patch => "patch",
            Self::Minor => "minor",
            Self::Major => "major",
        }
    }

    /// The stable version one such step on; `None` if the number would overflow.
    pub fn apply(self, version: &Version) -> Option<Version> {
        let &Version { major, minor, patch, .. } = version;
        Some(match self {
            Self::None => Version::new(major, minor, patch),
            Self::Patch => Version::new(major, minor, patch.checked_add(1)?),
            Self::Minor => Version::new(major, minor.checked_add(1)?, 0),
            Self::Major => Version::new(major.checked_add(1)?, 0, 0),
        })
    }

    /// The first of the three numbers in which two versions differ.
    pub fn between(old: &Version, new: &Version) -> Self {
        if old.major != new.major {
            Self::Major
        } else if old.minor != new.minor {
            Self::Minor
        } else if old.patch != new.patch {
            Self::Patch
        } else {
            Self::None
        }
    }
}

impl fmt::Display for Bump {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.as_str())
    }
}

/// Reads a version as people write it: with or without `v`. Build metadata is dropped.
pub fn parse_version(text: &str) -> Result<Version, String> {
    let bare = text.strip_prefix(['v', 'V']).unwrap_or(text);
    Version::from_semver(bare)
        .ok_or_else(|| format!("`{text}` is not a version; write three numbers, such as `1.2.0` or `2.0.0-rc.1`"))
}
