//! Versions that people and files name, brought into a package's scheme.

use super::{Label, VersionSettings};
use crate::scheme::{Scheme, Version};

/// Reads a version of any scheme as people write it: with or without `v`. Build metadata is dropped.
pub fn parse_version(text: &str) -> Result<Version, String> {
    let version = text.strip_prefix(['v', 'V']).unwrap_or(text).parse::<Version>().ok();
    version.filter(|version| version.numbers().count() > 1).ok_or_else(|| not_a_version(text))
}

pub(super) fn not_a_version(text: &str) -> String {
    format!("`{text}` is not a version; write three numbers, such as `1.2.0` or `2.0.0-rc.1`")
}

/// `named` as this scheme writes it, or why it cannot be released under this scheme.
pub fn convert(settings: &VersionSettings, named: &Version) -> Result<Version, String> {
    if let Some(format) = settings.calendar() {
        return format.fit(named).ok_or_else(|| format!("`{named}` does not have the form {format}"));
    }
    if settings.scheme == Scheme::Pep440 {
        return named.to_pep440().map(Version::with_three_numbers).ok_or_else(|| {
            format!("`{named}` is not a PEP 440 version; write it like `1.2.0`, `2.0.0rc1` or `1.2.0.post1`")
        });
    }
    let is_whole = named.numbers().count() == 3 && named.scheme() != Scheme::Calver;
    named.to_semver().filter(|_| is_whole).ok_or_else(|| not_a_version(&named.to_string()))
}

/// `found` as this scheme writes it, as far as it can.
pub fn respell(settings: &VersionSettings, found: Version) -> Version {
    convert(settings, &found).unwrap_or_else(|_| match settings.scheme {
        Scheme::Semver => found.to_semver().unwrap_or(found),
        Scheme::Pep440 | Scheme::Calver => found,
    })
}

/// A version for the commit `id`, which is `distance` commits after `last`: above that, and below the next.
///
/// In `1.2.1-0.dev.3.g1a2b3c4d5e6f`, the leading 0 sorts it below every pre-release of 1.2.1, and the id stands
/// before any `+`, since registries overlook what follows one. PEP 440 has no other place for it than after `+`.
pub fn describe(settings: &VersionSettings, last: Option<&Version>, distance: usize, id: &str) -> Option<Version> {
    let coming = match last {
        Some(last) if last.is_stable() => last.successor()?,
        Some(last) => last.clone(),
        None => Version::new(0, 0, 0),
    };
    let is_python = settings.scheme == Scheme::Pep440 || coming.needs_pep440();
    if let Some(python) = coming.to_pep440().filter(|_| is_python) {
        return match Label::of(&python) {
            None => Some(python.with_prerelease(&format!("dev.{distance}"))?.with_build(id)),
            // A development release has none of its own.
            Some(label) if label.as_str().ends_with("dev") => Some(python.with_build(&format!("{distance}.{id}"))),
            Some(label) => {
                let counter = label.counter(&python)?.checked_add(1)?;
                Some(python.with_prerelease(&format!("{label}.{counter}.dev.{distance}"))?.with_build(id))
            }
        };
    }
    let lead = if coming.is_stable() { "0".into() } else { coming.prerelease() };
    Version::from_dotted(&format!("{}-{lead}.dev.{distance}.{id}", coming.clone().with_three_numbers().dotted()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_described_commit_sorts_between_two_releases() {
        for (scheme, last, described, next) in [
            (Scheme::Semver, "1.2.0", "1.2.1-0.dev.3.gab", "1.2.1-alpha.0"),
            (Scheme::Semver, "1.3.0rc1", "1.3.0-rc.1.dev.3.gab", "1.3.0rc2"),
            (Scheme::Calver, "2024.01.0", "2024.01.1-0.dev.3.gab", "2024.01.1-rc.1"),
            (Scheme::Calver, "2024.01.15.0", "2024.01.15.1-0.dev.3.gab", "2024.01.15.1"),
            (Scheme::Calver, "24.04", "24.04.1-0.dev.3.gab", "24.05"),
            (Scheme::Pep440, "1.2.post1", "1.2.1.dev3+gab", "1.2.1a0"),
            (Scheme::Pep440, "1.3.0rc1", "1.3.0rc2.dev3+gab", "1.3.0rc2"),
            (Scheme::Pep440, "1.3.0.dev1", "1.3.0.dev1+3.gab", "1.3.0.dev2"),
        ] {
            let (settings, last) = (VersionSettings { scheme, ..VersionSettings::default() }, last.parse().unwrap());
            let version = describe(&settings, Some(&last), 3, "gab").unwrap();
            assert_eq!(version.to_string(), described);
            assert!(last <= version && version < next.parse().unwrap(), "{version}");
        }
    }

    #[test]
    fn each_scheme_respells_or_refuses_a_named_version() {
        for (named, expected) in [
            ("v2.0.0-rc.1", [Some("2.0.0-rc.1"), Some("2.0.0rc1"), None]),
            ("2.0.0b2", [Some("2.0.0-beta.2"), Some("2.0.0b2"), None]),
            ("2.0.0-next.1", [Some("2.0.0-next.1"), None, None]),
            ("2.0", [None, Some("2.0.0"), None]),
            ("2.0.0.post1", [None, Some("2.0.0.post1"), None]),
            ("2024.1.0", [Some("2024.1.0"), Some("2024.1.0"), Some("2024.01.0")]),
            ("2024.01.0", [None, Some("2024.1.0"), Some("2024.01.0")]),
        ] {
            let accepted = [Scheme::Semver, Scheme::Pep440, Scheme::Calver].map(|scheme| {
                let settings = VersionSettings { scheme, ..VersionSettings::default() };
                convert(&settings, &parse_version(named).unwrap()).ok().map(|version| version.to_string())
            });
            assert_eq!(accepted.each_ref().map(Option::as_deref), expected, "{named}");
        }
    }
}
