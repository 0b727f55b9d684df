//! Moves what a dependant asks for to a new version, in the dependant's own style.

use super::spelling::{Spelling, is_placeholder};
use crate::scheme::{Requirement, Version};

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
                None => self.admits(&npm_to_cargo(requirement), current) && !requirement.contains('>'),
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
            (Some(range), Some(current)) if range == "*" || self.alternatives(range).is_empty() => current.to_string(),
            (Some(range), _) => range.to_owned(),
            (None, _) => requirement.trim_start_matches("npm:").to_owned(),
        };
        match self {
            Self::Exact | Self::Locked | Self::Terraform => self.means(requirement, version),
            Self::Npm if matches!(&*range, "" | "*") => true,
            // What is no range, such as `file:../core`, takes any version.
            _ => self.alternatives(&range).is_empty() || self.admits(&range, version),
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
        let is_range = !self.alternatives(range).is_empty() && (self == Self::Cargo || range != "*");
        Ok(match self {
            Self::Cargo if is_range && !self.admits(range, version) => whole,
            Self::Npm if is_range && !self.admits(range, version) => format!("{protocol}^{whole}"),
            Self::Python if is_range && !self.admits(range, version) => format!(">={whole}"),
            _ => old.to_owned(),
        })
    }

    fn admits(self, range: &str, version: &Version) -> bool {
        self.alternatives(range).iter().any(|alternative| alternative.matches(version))
    }

    fn alternatives(self, range: &str) -> Vec<Requirement> {
        match self {
            Self::Npm => range.split("||").filter_map(|part| Requirement::parse(&npm_to_cargo(part))).collect(),
            Self::Python => python_to_cargo(range).and_then(|range| Requirement::parse(&range)).into_iter().collect(),
            _ => Requirement::parse(range).into_iter().collect(),
        }
    }
}

/// npm parts its comparisons with spaces, and takes a bare version as exact.
fn npm_to_cargo(range: &str) -> String {
    if let Some((lowest, highest)) = range.split_once(" - ") {
        return format!(">={}, <={}", lowest.trim(), highest.trim());
    }
    let mut comparisons = Vec::new();
    let mut operator = "";
    for word in range.split_whitespace() {
        let version = word.trim_start_matches(['<', '>', '=', '^', '~']);
        if version.len() < word.len() {
            operator = &word[..word.len() - version.len()];
        }
        if !version.is_empty() {
            let exact = if operator.is_empty() && version != "*" { "=" } else { "" };
            comparisons.push(format!("{exact}{}{}", std::mem::take(&mut operator), version.trim_start_matches('v')));
        }
    }
    comparisons.join(", ")
}

/// Python fills a short version up with zeros, and has operators of its own.
fn python_to_cargo(range: &str) -> Option<String> {
    let comparison = |clause: &str| {
        let (operator, bound) = clause.trim().split_at(clause.trim().find(|c: char| c.is_ascii_digit())?);
        let dotted = bound.split(|c: char| !c.is_ascii_digit() && c != '.').next()?;
        let numbers: Vec<&str> = dotted.split_terminator('.').take(3).collect();
        let padded = || [&numbers[..], &["0", "0"]].concat()[..3].join(".");
        let whole = Spelling::Pep440
            .read(bound)
            .and_then(|version| version.to_semver())
            .map_or_else(padded, |version| version.to_string());
        Some(match operator.trim_end_matches('v').trim() {
            // It shuts out a version that is already published, and so never the new one.
            "!=" => ">=0".to_owned(),
            "==" if bound.ends_with('*') => format!("={}", numbers.join(".")),
            "==" | "===" => format!("={whole}"),
            "~=" => format!(">={whole}, ={}", numbers.split_last()?.1.join(".")),
            operator => format!("{operator}{whole}"),
        })
    };
    Some(range.split(',').map(comparison).collect::<Option<Vec<_>>>()?.join(", "))
}
