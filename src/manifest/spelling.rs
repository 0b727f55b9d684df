//! How each ecosystem writes a SemVer version, and what it cannot hold.

use super::requirement::Dialect;
use crate::scheme::Version;

pub const SNAPSHOT: &str = "-SNAPSHOT";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spelling {
    /// `1.3.0-rc.1`. A `v` before it and build metadata after it stay.
    SemVer,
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
            text if Self::SemVer.read(text).is_some() => Self::SemVer,
            text if Self::Pep440.read(text).is_some() => Self::Pep440,
            text if text.rsplit('.').next().is_some_and(|last| last == "*" || last.parse::<u16>().is_ok()) => {
                Self::Assembly
            }
            _ => Self::SemVer,
        }
    }

    /// The version that `text` spells, without build metadata; `0.0.0` for an empty text.
    pub fn read(self, text: &str) -> Option<Version> {
        if text.is_empty() {
            return Some(Version::new(0, 0, 0));
        }
        let text = text.strip_prefix(['v', 'V']).unwrap_or(text);
        let text = text.split_once('+').map_or(text, |(version, _)| version);
        if let (Self::Maven, Some(upcoming)) = (self, text.strip_suffix(SNAPSHOT)) {
            return ["", ".0", ".0.0"].iter().find_map(|zeros| Version::from_semver(&format!("{upcoming}{zeros}")));
        }
        let dotted = if self == Self::R { text.replace('-', ".") } else { text.to_owned() };
        let (numbers, rest) = split_numbers(&dotted)?;
        let label = match self {
            _ if rest.is_empty() => String::new(),
            Self::R | Self::Salesforce | Self::Assembly => rest.starts_with('.').then(String::new)?,
            Self::DotNet if rest == ".0" => String::new(),
            Self::Pep440 => read_pep440_label(rest)?,
            Self::Gem if rest.trim_start_matches('.').starts_with(char::is_alphabetic) => {
                rest.trim_start_matches('.').to_owned()
            }
            Self::Opam => rest.strip_prefix(['~', '-'])?.to_owned(),
            _ => rest.strip_prefix('-').filter(|label| !label.is_empty())?.to_owned(),
        };
        numbers.with_prerelease(&label)
    }

    /// What replaces `old`; or the limit that `version` is beyond.
    pub fn write(self, old: &str, version: &Version) -> Result<String, &'static str> {
        let (Version { major, minor, patch, .. }, pre) = (version, &*version.prerelease());
        let bare = old.strip_prefix(['v', 'V']).filter(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
        let (prefix, bare) = bare.map_or(("", old), |bare| (&old[..1], bare));
        let numbers = format!("{prefix}{major}.{minor}.{patch}");
        let tail = split_numbers(bare).map_or("", |(_, rest)| rest);
        let labelled =
            |mark: &str, label: &str| if label.is_empty() { String::new() } else { format!("{mark}{label}") };
        let old_build = old.split_once('+').map_or("", |(_, build)| build);
        let build = if version.build().is_empty() { old_build } else { version.build() };
        let semver = |build: &str| format!("{numbers}{}{}", labelled("-", pre), labelled("+", build));
        let largest = *major.max(minor).max(patch);
        Ok(match self {
            Self::Assembly | Self::DotNet if largest > 65_534 => {
                return Err("each number of a .NET assembly version is at most 65534");
            }
            Self::R | Self::Salesforce if !pre.is_empty() => return Err("this kind of package has no pre-releases"),
            Self::R if largest > i32::MAX as u64 => return Err("each number of an R version is at most 2147483647"),
            Self::AndroidCode if *minor.max(patch) > 99 || *major > 99 => {
                return Err("its `versionCode` has two digits for each number");
            }
            Self::DotNet if tail == ".0" && pre.is_empty() => format!("{numbers}{tail}"),
            Self::SemVer | Self::Maven | Self::Revision | Self::DotNet => semver(build),
            Self::Changelist => String::new(),
            Self::Dart => {
                let grows = version.build().is_empty() && self.read(old).as_ref() != Some(version);
                let next = old_build.parse::<u64>().ok().filter(|_| grows).and_then(|number| number.checked_add(1));
                next.map_or_else(|| semver(build), |next| semver(&format!("{next:00$}", old_build.len())))
            }
            Self::Pep440 => format!("{numbers}{}{}", pep440_label(pre)?, labelled("+", build)),
            Self::Gem if pre.starts_with(|c: char| c.is_ascii_digit()) => {
                format!("{numbers}.pre.{}", pre.replace('-', "."))
            }
            Self::Gem => format!("{numbers}{}", labelled(".", &pre.replace('-', "."))),
            Self::Opam => format!("{numbers}{}", labelled("~", pre)),
            Self::Salesforce | Self::Assembly => format!("{numbers}{tail}"),
            Self::R | Self::Numbers => numbers,
            Self::Label => pre.to_string(),
            Self::AndroidCode => {
                let leading = old.parse::<u64>().unwrap_or(0) / 1_000_000;
                (leading.min(2100) * 1_000_000 + major * 10_000 + minor * 100 + patch).to_string()
            }
            Self::Requirement(dialect) => dialect.rewrite(old, version)?,
        })
    }
}

/// The three numbers that `text` starts with, and what follows them.
pub fn split_numbers(text: &str) -> Option<(Version, &str)> {
    let (major, rest) = text.split_once('.')?;
    let (minor, rest) = rest.split_once('.')?;
    let patch = rest.bytes().take_while(u8::is_ascii_digit).count();
    let (numbers, rest) = text.split_at(major.len() + minor.len() + patch + 2);
    Some((Version::from_semver(numbers).filter(|it| it.is_stable() && !numbers.contains('+'))?, rest))
}

/// Whether it is 0.0.0, which stands for a version that something else fills in.
pub fn is_placeholder(version: &Version) -> bool {
    (version.major, version.minor, version.patch) == (0, 0, 0)
}

/// Whether two versions are one, however their labels are punctuated.
pub fn is_same(one: &Version, other: &Version) -> bool {
    let key = |version: &Version| {
        let label = pep440_label(&version.prerelease()).unwrap_or_else(|_| version.prerelease().into_owned());
        (version.major, version.minor, version.patch, label.to_ascii_lowercase().replace(['.', '-'], ""))
    };
    key(one) == key(other)
}

/// A pre-release's phase in PEP 440 and in SemVer, and its number.
fn phase(label: &str) -> Option<(&'static str, &'static str, u64)> {
    let (word, number) = label.split_at(label.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(label.len()));
    let number = number.strip_prefix(['.', '-', '_']).unwrap_or(number);
    let number = if number.is_empty() { 0 } else { number.parse().ok()? };
    match word.to_ascii_lowercase().as_str() {
        "a" | "alpha" => Some(("a", "alpha", number)),
        "b" | "beta" => Some(("b", "beta", number)),
        "rc" | "c" | "pre" | "preview" => Some(("rc", "rc", number)),
        "dev" => Some((".dev", "dev", number)),
        _ => None,
    }
}

fn read_pep440_label(text: &str) -> Option<String> {
    match phase(text.strip_prefix(['.', '-', '_']).unwrap_or(text)) {
        Some((_, word, number)) => Some(format!("{word}.{number}")),
        None => text.strip_prefix('-').map(str::to_owned),
    }
}

fn pep440_label(label: &str) -> Result<String, &'static str> {
    match phase(label) {
        _ if label.is_empty() => Ok(String::new()),
        Some((word, _, number)) => Ok(format!("{word}{number}")),
        None => Err("a Python pre-release (PEP 440) is labelled alpha, beta, rc or dev"),
    }
}
