//! Tag names to versions and back.

use std::fmt;
use std::ops::Range;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::VersionSettings;
use crate::scheme::{FIRST_YEAR, Scheme, Version};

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
    pub fn with_prefix(prefix: &str) -> Self {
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
        match tag_name_error(&sample) {
            Some(fault) => Err(format!("git refuses a tag such as `{sample}`: {fault}")),
            None => Ok(named),
        }
    }

    /// The text that matches `{version}` in `tag`.
    fn version_text<'t>(&self, tag: &'t str) -> Option<&'t str> {
        tag.strip_prefix(&self.prefix)?.strip_suffix(&self.suffix)
    }

    pub fn format(&self, version: &Version) -> String {
        format!("{}{version}{}", self.prefix, self.suffix)
    }
}

/// The rules of `git check-ref-format`, and of `git tag`.
pub fn tag_name_error(tag: &str) -> Option<String> {
    if let Some(c) = tag.chars().find(|&c| c.is_control() || " ~^:?*[\\".contains(c)) {
        return Some(format!("it contains {c:?}"));
    }
    if let Some(run) = ["..", "@{", "//", "/.", ".lock/"].into_iter().find(|run| tag.contains(run)) {
        return Some(format!("it contains `{run}`"));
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
pub struct TagStyle {
    /// With `None`, `v1.2.3` and `1.2.3` are both read, and a new tag follows the last.
    pub pattern: Option<TagPattern>,
    former: Vec<TagPattern>,
    scheme: Scheme,
    /// How many numbers a new version has.
    length: usize,
    /// The major versions that are its own, where other packages have tags of the same form.
    pub majors: Option<Range<u64>>,
}

/// A tag that names a version of a package.
pub struct VersionTag {
    pub version: Version,
    /// Whether it has two numbers where a new version has more, as `v1.2` has.
    pub is_short: bool,
    /// Whether it has one of the `former-tags` forms, and not today's.
    pub is_former: bool,
}

impl VersionTag {
    /// Whether it may be a floating tag, and so no release.
    pub fn may_float(&self) -> bool {
        self.is_short && self.version.is_stable()
    }
}

impl TagStyle {
    /// `pattern` has the package's name filled in. A former pattern that git would refuse with that name had no tags.
    pub fn new(pattern: Option<TagPattern>, package: Option<&str>, settings: &VersionSettings) -> Self {
        let former = settings.former_tags.iter().filter_map(|former| former.named(package.unwrap_or_default()).ok());
        let length = settings.calendar().map_or(3, |format| format.length());
        Self { pattern, former: former.collect(), scheme: settings.scheme, length, majors: None }
    }

    /// The style that writes `pattern`, and still reads all that this one does.
    #[must_use]
    pub fn moved_to(&self, pattern: TagPattern) -> Self {
        let mut moved = self.clone();
        moved.former.extend(moved.pattern.replace(pattern));
        moved
    }

    /// The version part of `tag`, if it has the form that is written today.
    pub fn version_text<'t>(&self, tag: &'t str) -> Option<&'t str> {
        match &self.pattern {
            None => Some(tag.strip_prefix('v').unwrap_or(tag)),
            Some(pattern) => pattern.version_text(tag),
        }
    }

    /// The version that `tag` names, if it is one of this package's and cannot be a floating tag.
    pub fn parse(&self, tag: &str) -> Option<Version> {
        self.read(tag).filter(|read| !read.may_float()).map(|read| read.version)
    }

    pub fn read(&self, tag: &str) -> Option<VersionTag> {
        let in_form = |text: Option<&str>, is_former| {
            let version = self.read_version(text?)?;
            let is_short = version.numbers().count() == 2 && self.length > 2;
            let version = if version.scheme() == Scheme::Semver && self.length > 2 {
                version.with_three_numbers()
            } else {
                version
            };
            Some(VersionTag { version, is_short, is_former })
        };
        in_form(self.version_text(tag), false)
            .filter(|read| self.majors.as_ref().is_none_or(|majors| majors.contains(&read.version.major)))
            .or_else(|| self.former.iter().find_map(|former| in_form(former.version_text(tag), true)))
    }

    /// Reads the version part of a tag. One number alone is always a floating tag.
    pub fn read_version(&self, text: &str) -> Option<Version> {
        if !text.starts_with(|c: char| c.is_ascii_digit()) {
            return None;
        }
        let version = match self.scheme {
            Scheme::Semver => Version::from_semver(text).or_else(|| beside_semver(text)),
            Scheme::Pep440 => Version::from_pep440(text).or_else(|| Version::from_semver(text)),
            Scheme::Calver => Version::from_dotted(text).or_else(|| Version::from_pep440(text)),
        };
        version.filter(|version| version.numbers().count() > 1)
    }

    /// Those of `tags` that name its versions. Where releases are not dates, a tag such as `2024.1` marks
    /// something else, such as a deployment.
    pub fn read_all<T>(&self, tags: impl IntoIterator<Item = T>, name: impl Fn(&T) -> &str) -> Vec<(T, VersionTag)> {
        let mut found: Vec<_> =
            tags.into_iter().filter_map(|tag| self.read(name(&tag)).map(|read| (tag, read))).collect();
        let is_semver = |read: &VersionTag| !read.is_short && read.version.to_semver().is_some();
        if self.scheme == Scheme::Semver && found.iter().any(|(_, read)| read.version.major >= FIRST_YEAR) {
            let highest = found.iter().filter(|(_, read)| is_semver(read)).map(|(_, read)| read.version.major).max();
            if highest.is_some_and(|major| major < FIRST_YEAR) {
                found.retain(|(_, read)| read.version.major < FIRST_YEAR);
            }
        }
        found
    }

    /// The versions that the tags with these names have, those of floating tags included.
    pub fn versions<'t>(&self, names: impl IntoIterator<Item = &'t String>) -> impl Iterator<Item = Version> {
        self.read_all(names, |name| name.as_str()).into_iter().map(|(_, read)| read.version)
    }

    /// The tag for `version`, where the last release was tagged `last`.
    pub fn format(&self, version: &Version, last: Option<&str>) -> String {
        match &self.pattern {
            Some(pattern) => pattern.format(version),
            None if last.and_then(|tag| self.read_version(tag)).is_some() => version.to_string(),
            None => format!("v{version}"),
        }
    }
}

/// What else a project without a scheme may have tagged: two or four numbers, or Python's spelling. PEP 440 settles
/// which labels count, so `3.12-compat` is no pre-release. Padded numbers are a date, and need a calendar format.
fn beside_semver(text: &str) -> Option<Version> {
    let python = Version::from_pep440(text)?;
    let numbers = text.split(|c: char| !c.is_ascii_digit() && c != '.').next()?.trim_end_matches('.');
    if Version::from_dotted(numbers)?.scheme() == Scheme::Calver {
        return None;
    }
    match Version::from_dotted(text) {
        Some(dotted) => (dotted.is_stable() == python.is_stable()).then_some(dotted),
        None => Some(python),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pattern(source: &str) -> Result<TagPattern, String> {
        TagPattern::try_from(source.to_owned())
    }

    fn style(pattern: Option<TagPattern>, settings: &str) -> TagStyle {
        TagStyle::new(pattern, Some("core"), &toml::from_str(settings).unwrap())
    }

    fn versions(style: &TagStyle, tags: &str) -> String {
        let names: Vec<String> = tags.split(' ').map(str::to_owned).collect();
        style.versions(&names).map(|version| version.to_string()).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn a_pattern_reads_its_own_tags_and_no_others() {
        let core = style(pattern("{name}@{version}").unwrap().named("@acme/core").ok(), "");
        assert_eq!(core.parse("@acme/core@1.2.3+build.5"), Some(Version::new(1, 2, 3)));
        assert_eq!(core.parse("@acme/core-utils@1.2.3"), None);
        assert_eq!(core.parse("@acme/core@1.2"), None);
    }

    #[test]
    fn each_scheme_reads_the_tags_that_can_be_its_releases() {
        let tags =
            "v1 v1.2 v1.2.3.4 v1.3.0rc1 v1.3.0-rc1 v1.3-rc1 v1.2.post1 3.12-compat 1.2-5 v1.4.0-next.1 2024.01.15";
        for (scheme, read) in [
            ("semver", "1.2.0 1.2.3.4 1.3.0rc1 1.3.0-rc1 1.3.0-rc1 1.2.post1 1.4.0-next.1"),
            ("pep440", "1.2 1.2.3.4 1.3.0rc1 1.3.0rc1 1.3rc1 1.2.post1 1.2.post5 1.4.0-next.1 2024.1.15"),
        ] {
            assert_eq!(versions(&style(None, &format!("scheme = '{scheme}'")), tags), read);
        }
        assert_eq!(versions(&style(None, "scheme = 'calver'"), "v2024 v1.2.0 2024.01.0-rc.1"), "1.2.0 2024.01.0-rc.1");
    }

    #[test]
    fn a_year_beside_semver_tags_is_no_release() {
        assert_eq!(versions(&style(None, ""), "v1.2.0 2024.1 2024.1.15.1"), "1.2.0");
        assert_eq!(versions(&style(None, ""), "2023.1.0 2024.1"), "2023.1.0 2024.1.0");
    }

    #[test]
    fn former_tags_are_read_and_never_written() {
        let style = style(None, "former-tags = ['{name}/{version}']");
        assert_eq!(versions(&style, "core/1.0.0 cli/2.0.0 v1.1.0"), "1.0.0 1.1.0");
        assert_eq!(style.format(&Version::new(1, 0, 1), Some("core/1.0.0")), "v1.0.1");
    }

    #[test]
    fn patterns_that_git_would_refuse_are_errors() {
        for bad in ["v", "{version}{version}", "v {version}", "-{version}", "{version}.lock", "{x}-{version}"] {
            assert!(pattern(bad).is_err(), "{bad}");
        }
    }
}
