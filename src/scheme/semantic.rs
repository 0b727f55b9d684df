//! SemVer's grammar, its order of pre-releases, and Cargo's requirements. Only this module names the `semver` crate.

pub(super) use semver::{Prerelease, VersionReq};

use super::Version;

pub(super) fn parse(text: &str) -> Option<Version> {
    let semver::Version { major, minor, patch, pre, .. } = semver::Version::parse(text).ok()?;
    Some(Version { pre, ..Version::new(major, minor, patch) })
}

/// What Cargo's and npm's ranges can see of `version`: three numbers and the pre-release.
pub(super) fn for_ranges(version: &Version) -> semver::Version {
    let pre = Prerelease::new(&version.prerelease()).unwrap_or_default();
    semver::Version { pre, ..semver::Version::new(version.major, version.minor, version.patch) }
}

/// Whether `text` may follow a version's `-`.
pub fn is_label(text: &str) -> bool {
    !text.is_empty() && Prerelease::new(text).is_ok()
}
