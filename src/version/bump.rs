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
            Self::None => version.with_numbers(major, minor, patch),
            Self::Patch => version.with_numbers(major, minor, patch.checked_add(1)?),
            Self::Minor => version.with_numbers(major, minor.checked_add(1)?, 0),
            Self::Major => version.with_numbers(major.checked_add(1)?, 0, 0),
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
