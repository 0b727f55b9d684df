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

/// A range of versions as Cargo writes it, such as `>=1.2, <2`.
#[derive(Clone, Debug)]
pub struct Requirement(semver::VersionReq);

impl Requirement {
    pub fn parse(text: &str) -> Option<Self> {
        semver::VersionReq::parse(text).ok().map(Self)
    }

    pub fn matches(&self, version: &Version) -> bool {
        let pre = Prerelease::new(&version.prerelease()).unwrap_or_default();
        self.0.matches(&semver::Version { pre, ..semver::Version::new(version.major, version.minor, version.patch) })
    }

    /// Whether one of its bounds is a pre-release with the numbers of `version`.
    pub fn names_prerelease_of(&self, version: &Version) -> bool {
        let numbers = (version.major, Some(version.minor), Some(version.patch));
        self.0
            .comparators
            .iter()
            .any(|bound| !bound.pre.is_empty() && (bound.major, bound.minor, bound.patch) == numbers)
    }
}
