//! Tag names to versions and back.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::scheme::Version;

const VERSION: &str = "{version}";
const NAME: &str = "{name}";

/// A tag's name, with `{version}` once and perhaps `{name}` for the package.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(with = "String", inline)]
pub struct TagPattern {
    prefix: String,
    suffix: String,
}

impl TagPattern {
    fn with_prefix(prefix: &str) -> Self {
        Self { prefix: prefix.to_owned(), suffix: String::new() }
    }

    /// `{name}-v{version}`.
    pub fn for_packages() -> Self {
        Self::with_prefix("{name}-v")
    }

    pub fn has_name(&self) -> bool {
        self.prefix.contains(NAME) || self.suffix.contains(NAME)
    }

    /// The pattern with a package's name filled in. Fails if git would refuse its tags.
    pub fn named(&self, name: &str) -> Result<Self, String> {
        let named = Self { prefix: self.prefix.replace(NAME, name), suffix: self.suffix.replace(NAME, name) };
        let sample = named.format(&Version::new(1, 0, 0));
        match fault_in_tag(&sample) {
            Some(fault) => Err(format!("git refuses a tag such as `{sample}`: {fault}")),
            None => Ok(named),
        }
    }

    /// The version that `tag` names, without build metadata.
    pub fn parse(&self, tag: &str) -> Option<Version> {
        let version = tag.strip_prefix(&self.prefix)?.strip_suffix(&self.suffix)?;
        Version::from_semver(version)
    }

    pub fn format(&self, version: &Version) -> String {
        format!("{}{version}{}", self.prefix, self.suffix)
    }
}

/// The rules of `git check-ref-format`, and of `git tag`.
pub fn fault_in_tag(tag: &str) -> Option<String> {
    if let Some(c) = tag.chars().find(|&c| c.is_control() || " ~^:?*[\\".contains(c)) {
        return Some(format!("it holds {c:?}"));
    }
    if let Some(run) = ["..", "@{", "//", "/.", ".lock/"].into_iter().find(|run| tag.contains(run)) {
        return Some(format!("it holds `{run}`"));
    }
    if let Some(start) = ["-", "/", "."].into_iter().find(|start| tag.starts_with(start)) {
        return Some(format!("it starts with `{start}`"));
    }
    ["/", ".", ".lock"].into_iter().find(|end| tag.ends_with(end)).map(|end| format!("it ends with `{end}`"))
}

impl TryFrom<String> for TagPattern {
    type Error = String;

    fn try_from(source: String) -> Result<Self, String> {
        if source.contains("${") {
            return Err("placeholders take no `$`: write `v{version}`".to_owned());
        }
        let Some((prefix, suffix)) = source.split_once(VERSION).filter(|(_, suffix)| !suffix.contains(VERSION)) else {
            return Err("a tag pattern needs `{version}` exactly once, as in `v{version}`".to_owned());
        };
        if [prefix, suffix].iter().any(|part| part.replace(NAME, "").contains(['{', '}'])) {
            return Err("the placeholders of a tag pattern are `{version}` and `{name}`".to_owned());
        }
        let pattern = Self { prefix: prefix.to_owned(), suffix: suffix.to_owned() };
        pattern.named("name").map(|_| pattern)
    }
}

impl From<TagPattern> for String {
    fn from(pattern: TagPattern) -> Self {
        pattern.to_string()
    }
}

impl fmt::Display for TagPattern {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{VERSION}{}", self.prefix, self.suffix)
    }
}

/// How one package's tags are read and written.
#[derive(Clone, Debug)]
pub enum TagStyle {
    /// `v1.2.3` and `1.2.3` are both read, and a new tag follows the last.
    Usual,
    Pattern(TagPattern),
}

impl TagStyle {
    /// The version that `tag` names, if it is one of this package's.
    pub fn parse(&self, tag: &str) -> Option<Version> {
        match self {
            Self::Usual => TagPattern::with_prefix("").parse(tag.strip_prefix('v').unwrap_or(tag)),
            Self::Pattern(pattern) => pattern.parse(tag),
        }
    }

    /// The tag for `version`, where the last release was tagged `last`.
    pub fn format(&self, version: &Version, last: Option<&str>) -> String {
        match self {
            Self::Usual if last.is_some_and(|tag| !tag.starts_with('v')) => version.to_string(),
            Self::Usual => format!("v{version}"),
            Self::Pattern(pattern) => pattern.format(version),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pattern(source: &str) -> Result<TagPattern, String> {
        TagPattern::try_from(source.to_owned())
    }

    #[test]
    fn a_pattern_reads_its_own_tags_and_no_others() {
        let core = pattern("{name}@{version}").unwrap().named("@acme/core").unwrap();
        assert_eq!(core.parse("@acme/core@1.2.3+build.5"), Some(Version::new(1, 2, 3)));
        assert_eq!(core.parse("@acme/core-utils@1.2.3"), None);
        assert_eq!(core.parse("@acme/core@1.2"), None);
    }

    #[test]
    fn patterns_that_git_would_refuse_are_errors() {
        for bad in ["v", "{version}{version}", "v {version}", "-{version}", "{version}.lock", "{x}-{version}"] {
            assert!(pattern(bad).is_err(), "{bad}");
        }
    }
}
