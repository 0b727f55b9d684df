//! How each ecosystem writes a version, and what it cannot hold.

use super::requirement::Dialect;
use crate::scheme::Version;

pub const SNAPSHOT: &str = "-SNAPSHOT";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// `1.3.0-rc.1`. A `v` before it and build metadata after it stay.
    SemVer,
    /// As relx prints it, in any scheme: for a file that no package manager reads. `v` and build metadata stay too.
    Plain,
    /// `1.3.0rc1`
    Pep440,
    /// `1.3.0.rc.1`
    Gem,
    /// `1.3.0~rc.1`, which opam sorts before `1.3.0`.
    Opam,
    /// SemVer, or `1.3-SNAPSHOT` between releases.
    Maven,
    /// Maven's `${revision}`, while its `${changelist}` is `-SNAPSHOT`.
    Revision,
    /// That `${changelist}`, which a release empties.
    Changelist,
    /// `1.3.0+46`: app stores take only a build number that has grown.
    Dart,
    /// `1.3.0`, or `1.3.0.9000` between releases.
    R,
    /// `1.3.0.NEXT`
    Salesforce,
    /// `1.3.0.0`: small numbers, and no pre-release.
    Assembly,
    /// The version of a .NET project whose assembly version is derived from it.
    DotNet,
    /// The numbers only, since the pre-release has a place of its own.
    Numbers,
    /// The pre-release only.
    Label,
    /// `10300` for 1.3.0, after any leading digits.
    AndroidCode,
    /// What a dependant asks for.
    Requirement(Dialect),
}

impl Spelling {
    /// The spelling of a value that is known to be a version and nothing else.
    pub fn guess(text: &str) -> Self {
        match text.trim() {
            text if text.ends_with(SNAPSHOT) => Self::Maven,
            text if Self::SemVer.read(text).is_some() => Self::Plain,
            text if Self::Pep440.read(text).is_some() && Version::from_dotted(without_v(text)).is_none() => {
                Self::Pep440
            }
            text if Self::Assembly.read(text).is_none() => Self::Plain,
            text if text.rsplit('.').next().is_some_and(|last| last == "*" || last.parse::<u16>().is_ok()) => {
                Self::Assembly
            }
            _ => Self::Plain,
        }
    }

    /// The version that `text` spells, without build metadata; `0.0.0` for an empty text.
    pub fn read(self, text: &str) -> Option<Version> {
        if text.is_empty() {
            return Some(Version::new(0, 0, 0));
        }
        let text = without_v(text);
        let text = text.split_once('+').map_or(text, |(version, _)| version);
        let version = match (self, text.strip_suffix(SNAPSHOT)) {
            (Self::Maven, Some(upcoming)) => Version::from_dotted(upcoming)?.with_three_numbers(),
            (Self::Pep440, _) => Version::from_pep440(text).or_else(|| Version::from_semver(text))?,
            (Self::Plain, _) => text.parse().ok()?,
            (Self::Maven | Self::DotNet, _) => Version::from_dotted(text)?,
            (Self::Gem, _) => {
                let (numbers, label) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
                Version::from_dotted(numbers.trim_end_matches(['.', '-']))?
                    .with_prerelease(label)
                    .or_else(|| text.parse().ok())?
            }
            (Self::Opam, _) => Version::from_dotted(&text.replacen('~', "-", 1))?,
            (Self::R | Self::Salesforce | Self::Assembly, _) => {
                let dotted = if self == Self::R { text.replace('-', ".") } else { text.to_owned() };
                let (numbers, rest) = split_numbers(&dotted)?;
                (rest.is_empty() || rest.starts_with('.')).then_some(numbers)?
            }
            _ => Version::from_semver(text)?,
        };
        // One number alone is more likely a build number.
        (version.numbers().count() > 1).then_some(version)
    }

    /// What replaces `old`; or the limit that `version` is beyond.
    pub fn write(self, old: &str, version: &Version) -> Result<String, &'static str> {
        let (Version { major, minor, patch, .. }, pre) = (version, &*version.prerelease());
        let bare = Some(without_v(old)).filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit())).unwrap_or(old);
        let prefix = &old[..old.len() - bare.len()];
        let numbers = format!("{prefix}{}", self.numbers(version)?);
        let tail = split_numbers(bare).map_or("", |(_, rest)| rest);
        let labelled =
            |mark: &str, label: &str| if label.is_empty() { String::new() } else { format!("{mark}{label}") };
        let old_build = old.split_once('+').map_or("", |(_, build)| build);
        let build = if version.build().is_empty() { old_build } else { version.build() };
        let semver = |build: &str| format!("{numbers}{}{}", labelled("-", pre), labelled("+", build));
        let largest = version.numbers().max().unwrap_or(0);
        let has_fourth = version.numbers().count() > 3;
        Ok(match self {
            Self::Assembly | Self::DotNet if largest > 65_534 => {
                return Err("each number of a .NET assembly version is at most 65534");
            }
            Self::R | Self::Salesforce if !pre.is_empty() => return Err("this kind of package has no pre-releases"),
            Self::R if largest > i32::MAX as u64 => return Err("each number of an R version is at most 2147483647"),
            Self::AndroidCode if *minor.max(patch) > 99 || *major > 99 => {
                return Err("its `versionCode` has two digits for each number");
            }
            Self::DotNet if tail == ".0" && pre.is_empty() && !has_fourth => format!("{numbers}{tail}"),
            Self::SemVer | Self::Maven | Self::Revision | Self::DotNet => semver(build),
            Self::Plain => format!("{prefix}{}", version.clone().with_build(build)),
            Self::Changelist => String::new(),
            Self::Dart => {
                let grows = version.build().is_empty() && self.read(old).is_none_or(|old| !old.is_like(version));
                let next = old_build.parse::<u64>().ok().filter(|_| grows).and_then(|number| number.checked_add(1));
                next.map_or_else(|| semver(build), |next| semver(&format!("{next:00$}", old_build.len())))
            }
            Self::Pep440 => {
                let python =
                    version.to_pep440().ok_or("a Python pre-release (PEP 440) is labelled alpha, beta, rc or dev")?;
                format!("{prefix}{}", python.with_build(build))
            }
            Self::Gem if pre.starts_with(|c: char| c.is_ascii_digit()) => {
                format!("{numbers}.pre.{}", pre.replace('-', "."))
            }
            Self::Gem => format!("{numbers}{}", labelled(".", &pre.replace('-', "."))),
            Self::Opam => format!("{numbers}{}", labelled("~", pre)),
            Self::Assembly if has_fourth => numbers,
            Self::Salesforce | Self::Assembly => format!("{numbers}{tail}"),
            Self::R | Self::Numbers => numbers,
            Self::Label => pre.to_owned(),
            Self::AndroidCode => {
                let leading = old.parse::<u64>().unwrap_or(0) / 1_000_000;
                (leading.min(2100) * 1_000_000 + major * 10_000 + minor * 100 + patch).to_string()
            }
            Self::Requirement(dialect) => dialect.rewrite(old, version)?,
        })
    }

    /// The numbers of `version`, as far as this ecosystem allows them to be padded, fewer than three, or more.
    fn numbers(self, version: &Version) -> Result<String, &'static str> {
        let numbers = version.numbers().map(|number| number.to_string()).collect::<Vec<_>>().join(".");
        let three = format!("{}.{}.{}", version.major, version.minor, version.patch);
        match self {
            Self::Plain | Self::Pep440 | Self::Requirement(_) => Ok(version.dotted()),
            _ if version.needs_pep440() => Err("only Python has epochs and post-releases"),
            Self::Maven | Self::Revision | Self::Changelist | Self::Gem | Self::Opam | Self::Label => {
                Ok(version.dotted())
            }
            _ if version.numbers().count() <= 3 => Ok(three),
            Self::Assembly | Self::DotNet => Ok(numbers),
            _ => Err("its versions have three numbers"),
        }
    }
}

fn without_v(text: &str) -> &str {
    text.strip_prefix(['v', 'V']).unwrap_or(text)
}

/// The three numbers that `text` starts with, and what follows them.
pub fn split_numbers(text: &str) -> Option<(Version, &str)> {
    let (major, rest) = text.split_once('.')?;
    let (minor, rest) = rest.split_once('.')?;
    let patch = rest.bytes().take_while(u8::is_ascii_digit).count();
    let (numbers, rest) = text.split_at(major.len() + minor.len() + patch + 2);
    Some((Version::from_dotted(numbers).filter(|_| !numbers.contains(['-', '+']))?, rest))
}

/// Whether it is 0.0.0, which represents a version that something else fills in.
pub fn is_placeholder(version: &Version) -> bool {
    (version.major, version.minor, version.patch) == (0, 0, 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_ecosystem_writes_what_it_can_hold_and_reads_it_back() {
        let versions = ["2024.01.0-rc.1", "24.04", "2024.01.15.1", "1.3.0rc1", "1.3.0.post1"];
        for (spelling, expected) in [
            (Spelling::Plain, "2024.01.0-rc.1 24.04 2024.01.15.1 1.3.0rc1 1.3.0.post1"),
            (Spelling::SemVer, "2024.1.0-rc.1 24.4.0 - 1.3.0-rc.1 -"),
            (Spelling::Dart, "2024.1.0-rc.1 24.4.0 - 1.3.0-rc.1 -"),
            (Spelling::Pep440, "2024.1.0rc1 24.4 2024.1.15.1 1.3.0rc1 1.3.0.post1"),
            (Spelling::Gem, "2024.01.0.rc.1 24.04 2024.01.15.1 1.3.0.rc.1 -"),
            (Spelling::Opam, "2024.01.0~rc.1 24.04 2024.01.15.1 1.3.0~rc.1 -"),
            (Spelling::Maven, "2024.01.0-rc.1 24.04 2024.01.15.1 1.3.0-rc.1 -"),
            (Spelling::DotNet, "2024.1.0-rc.1 24.4.0 2024.1.15.1 1.3.0-rc.1 -"),
            (Spelling::R, "- 24.4.0 - - -"),
        ] {
            let written = versions.map(|text| {
                let version = text.parse().unwrap();
                let Ok(written) = spelling.write("1.0.0", &version) else { return "-".to_owned() };
                assert!(spelling.read(&written).unwrap().is_like(&version), "{spelling:?} {written}");
                written
            });
            assert_eq!(written.join(" "), expected, "{spelling:?}");
        }
    }
}
