//! Moves what a dependant asks for to a new version, in the dependant's own style.

use super::spelling::{Spelling, is_placeholder};
use crate::scheme::{Version, VersionRange};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Cargo,
    Npm,
    /// PEP 440, such as `>=1.2,<2`.
    Python,
    /// The exact version, as Maven asks for a sibling module.
    Exact,
    /// The exact version by which Cargo's lock file tells two namesakes apart.
    Locked,
    /// `~> 1.2`
    Terraform,
}

/// One operator and one version, whole or in part.
struct Simple<'a> {
    operator: &'a str,
    /// `1`, `2` and `x` of `1.2.x`.
    parts: Vec<&'a str>,
}

impl<'a> Simple<'a> {
    fn parse(text: &'a str) -> Option<Self> {
        let (operator, version) = text.split_at(text.find(|c: char| c.is_ascii_digit())?);
        let known = matches!(operator.trim_end_matches('v').trim(), "" | "^" | "~" | "=" | "==" | ">=" | "~=" | "~>");
        let alone = !version.contains([' ', ',', '|', '<', '>']);
        (known && alone).then(|| Self { operator, parts: version.splitn(3, '.').collect() })
    }

    fn moved(&self, version: &Version, whole: &str) -> String {
        let is_wildcard = |part: &str| matches!(part, "x" | "X" | "*");
        if !version.is_stable()
            || version.to_semver().is_none()
            || self.parts.get(2).is_some_and(|part| !is_wildcard(part))
        {
            return format!("{}{whole}", self.operator);
        }
        let parts = self.parts.iter().zip([version.major, version.minor, version.patch]);
        let parts: Vec<String> =
            parts.map(|(&old, new)| if is_wildcard(old) { old.to_owned() } else { new.to_string() }).collect();
        format!("{}{}", self.operator, parts.join("."))
    }
}

impl Dialect {
    /// Whether `requirement` asks for the package in this repository, which is at `current`, rather
    /// than for some published version of it.
    pub fn means(self, requirement: &str, current: &Version) -> bool {
        match self {
            Self::Cargo | Self::Python => true,
            Self::Exact | Self::Locked => Spelling::Maven.read(requirement).is_some_and(|asked| asked.is_like(current)),
            Self::Terraform => match requirement.strip_prefix("~>") {
                Some(lowest) => self.admits(&format!("^{}", lowest.trim()), current),
                None => self.admits(requirement, current) && !requirement.contains(['>', '!', ',']),
            },
            Self::Npm => {
                ["workspace:", "file:", "link:", "portal:"].iter().any(|local| requirement.starts_with(local))
                    || matches!(requirement, "" | "*")
                    || is_placeholder(current)
                    || self.admits(requirement.trim_start_matches("npm:"), current)
            }
        }
    }

    /// Whether `requirement`, on a package that is at `current`, holds for `version` too.
    pub fn fits(self, requirement: &str, current: Option<&Version>, version: &Version) -> bool {
        let range = match (requirement.strip_prefix("workspace:"), current) {
            // Publishing puts the package's version into these.
            (Some(operator @ ("^" | "~")), Some(current)) => format!("{operator}{current}"),
            (Some(range), Some(current)) if range == "*" || self.parse(range).is_none() => current.to_string(),
            (Some(range), _) => range.to_owned(),
            (None, _) => requirement.trim_start_matches("npm:").to_owned(),
        };
        match self {
            Self::Exact | Self::Locked | Self::Terraform => self.means(requirement, version),
            Self::Npm if matches!(&*range, "" | "*") => true,
            // What is no range, such as `file:../core`, takes any version.
            _ => self.parse(&range).is_none() || self.admits(&range, version),
        }
    }

    pub fn rewrite(self, old: &str, version: &Version) -> Result<String, &'static str> {
        match self {
            Self::Exact => return Spelling::Maven.write(old, version),
            Self::Locked => return Spelling::SemVer.write(old, version),
            _ => {}
        }
        let protocol =
            ["workspace:", "npm:"].into_iter().find(|protocol| old.starts_with(protocol)).unwrap_or_default();
        let range = &old[protocol.len()..];
        let spelling = if self == Self::Python { Spelling::Pep440 } else { Spelling::SemVer };
        let whole = spelling.write("", &version.clone().with_build(""))?;
        // A README goes on showing the last stable release.
        if self == Self::Terraform && !version.is_stable() {
            return Ok(old.to_owned());
        }
        if let Some(simple) = Simple::parse(range) {
            let moved = simple.moved(version, &whole);
            // To Python, `==1.2` is 1.2.0 alone.
            let is_too_short = self == Self::Python && !self.admits(&moved, version);
            return Ok(if is_too_short { format!("{}{whole}", simple.operator) } else { format!("{protocol}{moved}") });
        }
        // Any other range stays for as long as it holds.
        let is_range = self.parse(range).is_some() && (self == Self::Cargo || range != "*");
        Ok(match self {
            Self::Cargo if is_range && !self.admits(range, version) => whole,
            Self::Npm if is_range && !self.admits(range, version) => format!("{protocol}^{whole}"),
            Self::Python if is_range && !self.admits(range, version) => format!(">={whole}"),
            _ => old.to_owned(),
        })
    }

    fn admits(self, range: &str, version: &Version) -> bool {
        self.parse(range).is_some_and(|range| range.contains(version))
    }

    fn parse(self, range: &str) -> Option<VersionRange> {
        match self {
            // Terraform too takes a bare version as exact.
            Self::Npm | Self::Terraform => VersionRange::npm(range),
            Self::Python => VersionRange::python(range),
            Self::Cargo | Self::Exact | Self::Locked => VersionRange::cargo(range),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Dialect::{Cargo, Npm, Python, Terraform};
    use super::*;

    fn version(text: &str) -> Version {
        text.parse().unwrap()
    }

    #[test]
    fn a_requirement_keeps_its_style_and_a_range_stays_while_it_holds() {
        for (dialect, old, new, expected) in [
            (Cargo, "1.2", "2.0.1", "2.0"),
            (Cargo, ">=1, <3", "2.0.1", ">=1, <3"),
            (Cargo, ">=1, <2", "2.0.1", "2.0.1"),
            (Npm, "workspace:~1.2.x", "1.3.0", "workspace:~1.3.x"),
            (Npm, "^1.2", "1.3.0-rc.1", "^1.3.0-rc.1"),
            (Npm, "1.x || 2.x", "2.0.1", "1.x || 2.x"),
            (Npm, "1.x || 2.x", "3.0.0", "^3.0.0"),
            (Npm, "workspace:^", "3.0.0", "workspace:^"),
            (Npm, "", "3.0.0-rc.1", ""),
            (Python, "==1.2", "1.2.1", "==1.2.1"),
            (Python, ">=1,<2", "1.3.0", ">=1,<2"),
            (Python, ">=1,<2", "1.3.0-rc.1", ">=1.3.0rc1"),
            (Python, ">=1,!=1.3.*", "1.3.0", ">=1.3.0"),
            (Terraform, "~> 1.2", "2.0.0", "~> 2.0"),
        ] {
            assert_eq!(dialect.rewrite(old, &version(new)).unwrap(), expected, "{dialect:?} {old} to {new}");
        }
    }

    #[test]
    fn a_requirement_fits_what_its_package_manager_would_install() {
        for (dialect, requirement, new, fits) in [
            (Npm, "workspace:^", "1.3.0", true),
            (Npm, "workspace:*", "1.2.1", false),
            (Npm, "file:../core", "9.0.0", true),
            (Npm, "~>1.2", "1.2.1", true),
            (Npm, "v1.0.0 - v1.2.0", "1.3.0", false),
            (Python, "==1.2.0", "1.2.0.post1", false),
            (Python, "<=1.2.0", "1.2.0.1", false),
            (Python, "<2", "1!1.0", false),
            (Terraform, "= 1.2.0", "1.2.0", true),
            (Terraform, "!= 1.2.0", "1.2.0", false),
        ] {
            let actual = dialect.fits(requirement, Some(&version("1.2.0")), &version(new));
            assert_eq!(actual, fits, "{dialect:?} {requirement} and {new}");
        }
    }
}
