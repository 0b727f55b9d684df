//! Ranges of versions, each read by the library of its ecosystem.

use pep440_rs::{Operator, VersionSpecifier, VersionSpecifiers};

use super::Version;
use super::semantic::{self, VersionReq};

#[derive(Clone, Debug)]
pub struct VersionRange(Syntax);

#[derive(Clone, Debug)]
enum Syntax {
    Cargo(VersionReq),
    Npm(nodejs_semver::Range),
    Python(VersionSpecifiers),
}

impl VersionRange {
    /// Such as `>=1.2, <2`. A bare version means `^`.
    pub fn cargo(text: &str) -> Option<Self> {
        text.parse().ok().map(Syntax::Cargo).map(Self)
    }

    /// Such as `>=1.2 <2 || 3.x`. As npm does in a manifest, this skips the words that are no comparison.
    pub fn npm(text: &str) -> Option<Self> {
        if text.trim().is_empty() {
            return None;
        }
        text.parse().ok().map(Syntax::Npm).map(Self)
    }

    /// Such as `~=1.2, !=1.2.4` (PEP 440).
    pub fn python(text: &str) -> Option<Self> {
        if text.trim().is_empty() {
            return None;
        }
        text.parse().ok().map(Syntax::Python).map(Self)
    }

    /// A pre-release is in a range only if that range names a pre-release: for Cargo and npm, one of the same version.
    pub fn contains(&self, version: &Version) -> bool {
        let semantic = semantic::for_ranges(version);
        match &self.0 {
            Syntax::Cargo(range) => range.matches(&semantic),
            Syntax::Npm(range) => semantic.to_string().parse().is_ok_and(|version| range.satisfies(&version)),
            Syntax::Python(specifiers) => python_contains(specifiers, version),
        }
    }
}

fn python_contains(specifiers: &[VersionSpecifier], version: &Version) -> bool {
    let Some(version) = version.to_pep440().and_then(|it| it.to_string().parse::<pep440_rs::Version>().ok()) else {
        return false;
    };
    let allows_prereleases = |it: &VersionSpecifier| it.any_prerelease() && *it.operator() != Operator::NotEqual;
    if version.any_prerelease() && !specifiers.iter().any(allows_prereleases) {
        return false;
    }
    specifiers.iter().all(|specifier| satisfies(&version, specifier))
}

/// Corrects the library where it differs from pip.
fn satisfies(version: &pep440_rs::Version, specifier: &VersionSpecifier) -> bool {
    let bound = specifier.version();
    match specifier.operator() {
        // It leaves 1.0rc1 out of `<1.0rc2`, `<1.0.post1` and `<1!1.0`.
        Operator::LessThan if bound.any_prerelease() || bound.is_post() || bound.epoch() != version.epoch() => {
            version < bound
        }
        // It leaves 1.0.post1 out of `>1.0rc1`.
        Operator::GreaterThan if bound.any_prerelease() && !version.any_prerelease() => version > bound,
        // It compares only the numbers that both have, so `==1.2.3.*` would contain 1.2.
        Operator::EqualStar | Operator::NotEqualStar => {
            let zeros = std::iter::repeat_n(&0, bound.release().len());
            specifier.contains(&version.clone().with_release(version.release().iter().chain(zeros)))
        }
        _ => specifier.contains(version),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn contained(range: Option<VersionRange>, versions: &str) -> String {
        let range = range.unwrap();
        versions.split(' ').filter(|version| range.contains(&version.parse().unwrap())).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_bare_version_is_exact_for_npm_and_a_lower_bound_for_cargo() {
        assert_eq!(contained(VersionRange::npm("1.2.0"), "1.2.0 1.3.0 2.0.0"), "1.2.0");
        assert_eq!(contained(VersionRange::cargo("1.2.0"), "1.2.0 1.3.0 2.0.0"), "1.2.0 1.3.0");
    }

    #[test]
    fn npm_ranges_contain_what_npm_installs() {
        for (range, expected) in [
            ("x", "1.0.0 1.2.5 1.3.0 2.0.0"),
            ("~>1.2", "1.2.5"),
            ("v1.0.0 - v1.2", "1.0.0 1.2.5"),
            (">=1.3.0-rc.1 <=1.3", "1.3.0-rc.1 1.3.0"),
            (">= 1.3 || insiders", "1.3.0 2.0.0"),
        ] {
            assert_eq!(contained(VersionRange::npm(range), "1.0.0 1.2.5 1.3.0-rc.1 1.3.0 2.0.0"), expected, "{range}");
        }
        for text in ["", "latest", "^", "file:../a", "../a", "catalog:", "a@^1", "owner/a#1.2"] {
            assert!(VersionRange::npm(text).is_none(), "{text}");
        }
    }

    #[test]
    fn python_ranges_contain_what_pip_installs() {
        for (range, expected) in [
            ("==1.2.0", "1.2"),
            (">=1.2, !=1.2.*", "1.3.0 1!0.1"),
            ("==1.2.3.*", "1.2.3.1"),
            ("~=1.2.0", "1.2 1.2.0.post1 1.2.3.1"),
            (">1.2.3", "1.2.3.1 1.3.0 1!0.1"),
            (">=1.3a1,<1.3rc2", "1.3rc1"),
            (">1.2rc1,<1.2.1", "1.2 1.2.0.post1"),
        ] {
            let versions = "1.2 1.2.0.post1 1.2.3.1 1.3rc1 1.3.0 1!0.1";
            assert_eq!(contained(VersionRange::python(range), versions), expected, "{range}");
        }
    }
}
