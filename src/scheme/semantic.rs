//! SemVer's grammar, its order of pre-releases, and Cargo's requirements. Only this module names the `semver` crate.

pub(super) use semver::Prerelease;

use super::Version;

impl Version {
    /// Reads exactly what SemVer allows. Build metadata is dropped.
    pub fn from_semver(text: &str) -> Option<Self> {
        let semver::Version { major, minor, patch, pre, .. } = semver::Version::parse(text).ok()?;
        Some(Self { pre, ..Self::new(major, minor, patch) })
    }

    /// The same version in SemVer: `2024.1.0` for `2024.01`. `None` with a fourth number, an epoch or a post-release.
    pub fn to_semver(&self) -> Option<Self> {
        let fits = self.extras().numbers.is_empty() && !self.needs_pep440();
        Self::new(self.major, self.minor, self.patch).with_prerelease(&self.prerelease()).filter(|_| fits)
    }
}

/// Whether `text` may follow a version's `-`.
pub fn is_label(text: &str) -> bool {
    !text.is_empty() && Prerelease::new(text).is_ok()
}
