//! A version of any scheme. Two versions are equal if they sort the same, however they are spelled.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::semantic::{self, Prerelease};
use super::{Scheme, pep440};

#[derive(Clone)]
pub struct Version {
    /// The first three numbers; 0 for one that is not written.
    pub major: u64,
    pub minor: u64,
    pub patch: u64,
    /// As SemVer spells it: `rc.1`, also for Python's `rc1`.
    pub(super) pre: Prerelease,
    pub(super) scheme: Scheme,
    /// How many digits each of the first numbers is padded to; 0 for one that is not written.
    pub(super) widths: [u8; 4],
    /// Boxed, since few versions have any and a repository may have many tags.
    pub(super) extras: Option<Box<Extras>>,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Extras {
    pub epoch: u64,
    /// The fourth number and those after it.
    pub numbers: Vec<u64>,
    pub post: Option<u64>,
    pub dev: Option<u64>,
    /// What follows `+`. It has no part in the order, and reading a version drops it.
    pub build: String,
}

static NO_EXTRAS: Extras = Extras { epoch: 0, numbers: Vec::new(), post: None, dev: None, build: String::new() };

impl Version {
    pub const fn new(major: u64, minor: u64, patch: u64) -> Self {
        Self { major, minor, patch, pre: Prerelease::EMPTY, scheme: Scheme::Semver, widths: [1, 1, 1, 0], extras: None }
    }

    pub(super) fn from_numbers(numbers: &[u64], scheme: Scheme) -> Self {
        let at = |index: usize| numbers.get(index).copied().unwrap_or(0);
        let widths = std::array::from_fn(|index| u8::from(index < numbers.len()));
        let extras = Extras { numbers: numbers.get(3..).unwrap_or_default().to_vec(), ..NO_EXTRAS.clone() };
        Self { scheme, widths, ..Self::new(at(0), at(1), at(2)) }.with_extras(extras)
    }

    /// Reads any count of numbers, with their leading zeros, and a pre-release as in SemVer: `2024.01-rc.1`.
    pub fn from_dotted(text: &str) -> Option<Self> {
        let text = text.split_once('+').map_or(text, |(version, _)| version);
        let (dotted, pre) = match text.split_once('-') {
            Some((_, "")) => return None,
            Some((dotted, pre)) => (dotted, Prerelease::new(pre).ok()?),
            None => (text, Prerelease::EMPTY),
        };
        let numbers: Vec<u64> = dotted.split('.').map(|part| part.parse().ok()).collect::<Option<_>>()?;
        let mut version = Self { pre, ..Self::from_numbers(&numbers, Scheme::Semver) };
        for (width, part) in version.widths.iter_mut().zip(dotted.split('.')) {
            if part.starts_with('0') && part.len() > 1 {
                (*width, version.scheme) = (part.len().try_into().ok()?, Scheme::Calver);
            }
        }
        Some(version)
    }

    pub(super) fn extras(&self) -> &Extras {
        self.extras.as_deref().unwrap_or(&NO_EXTRAS)
    }

    pub(super) fn with_extras(self, extras: Extras) -> Self {
        Self { extras: (extras != NO_EXTRAS).then(|| Box::new(extras)), ..self }
    }

    /// The numbers that are written.
    pub fn numbers(&self) -> impl Iterator<Item = u64> {
        let first = [self.major, self.minor, self.patch].into_iter().zip(self.widths);
        first.filter(|&(_, width)| width > 0).map(|(number, _)| number).chain(self.extras().numbers.iter().copied())
    }

    /// Those numbers as they are written, without an epoch: `2024.01.0`.
    pub fn dotted(&self) -> String {
        let widths = self.widths.into_iter().chain(std::iter::repeat(1)).map(usize::from);
        let numbers: Vec<_> = self.numbers().zip(widths).map(|(number, width)| format!("{number:0width$}")).collect();
        numbers.join(".")
    }

    /// One of the first three numbers as it is written; `0` if it is not.
    pub fn number(&self, index: usize) -> String {
        format!("{:01$}", [self.major, self.minor, self.patch][index], self.widths[index].into())
    }

    /// The scheme that it is spelled in.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// `1.2.0` for `1.2`.
    pub fn with_three_numbers(mut self) -> Self {
        self.widths[..3].iter_mut().for_each(|width| *width = (*width).max(1));
        self
    }

    /// The stable version with these numbers. A Python epoch stays, or the result would sort below this one.
    pub fn with_numbers(&self, major: u64, minor: u64, patch: u64) -> Self {
        let epoch = self.extras().epoch;
        let scheme = if epoch > 0 { Scheme::Pep440 } else { Scheme::Semver };
        Self { scheme, ..Self::new(major, minor, patch) }.with_extras(Extras { epoch, ..NO_EXTRAS.clone() })
    }

    /// The stable version whose last number, the third at least, is one higher; `None` if that would overflow.
    pub fn successor(&self) -> Option<Self> {
        let mut next = self.stable().with_three_numbers();
        let mut extras = Extras { post: None, ..next.extras().clone() };
        let last = extras.numbers.last_mut().unwrap_or(&mut next.patch);
        *last = last.checked_add(1)?;
        Some(next.with_extras(extras))
    }

    /// Whether the two are one version, however their labels are punctuated.
    pub fn is_like(&self, other: &Self) -> bool {
        let label = |version: &Self| version.prerelease().to_ascii_lowercase().replace(['.', '-'], "");
        if self.stable() != other.stable() {
            return false;
        }
        match (self.to_pep440(), other.to_pep440()) {
            (Some(one), Some(other)) => one == other,
            _ => label(self) == label(other),
        }
    }

    /// Whether it is no pre-release. Python's post-releases are stable.
    pub fn is_stable(&self) -> bool {
        self.pre.is_empty() && self.extras().dev.is_none()
    }

    /// Its pre-release as SemVer spells it, such as `rc.1`; empty for a stable version.
    pub fn prerelease(&self) -> Cow<'_, str> {
        match self.extras().dev {
            None => self.pre.as_str().into(),
            Some(dev) if self.pre.is_empty() => format!("dev.{dev}").into(),
            Some(dev) => format!("{}.dev.{dev}", self.pre).into(),
        }
    }

    /// The stable version that it is, or that it leads to.
    pub fn stable(&self) -> Self {
        let post = self.extras().post.filter(|_| self.pre.is_empty());
        Self { pre: Prerelease::EMPTY, ..self.clone() }.with_extras(Extras { post, dev: None, ..self.extras().clone() })
    }

    /// Its stable version with the pre-release `label`, such as `rc.1`; `None` if its scheme has no such label.
    pub fn with_prerelease(&self, label: &str) -> Option<Self> {
        match self.scheme {
            _ if label.is_empty() => Some(self.stable()),
            Scheme::Pep440 => Self::from_pep440(&format!("{}-{label}", self.stable())).filter(|it| !it.is_stable()),
            Scheme::Semver | Scheme::Calver => Some(Self { pre: Prerelease::new(label).ok()?, ..self.stable() }),
        }
    }

    pub fn build(&self) -> &str {
        &self.extras().build
    }

    pub fn with_build(self, build: &str) -> Self {
        let extras = Extras { build: build.to_owned(), ..self.extras().clone() };
        self.with_extras(extras)
    }

    /// What decides the order. `1.0.dev1` is below every other pre-release of 1.0, and `1.0` is `1.0.0.0`.
    fn key(&self) -> impl Ord + Hash {
        let Extras { epoch, numbers, post, dev, .. } = self.extras();
        let more = &numbers[..numbers.iter().rposition(|&number| number > 0).map_or(0, |last| last + 1)];
        let pre = Some(&self.pre).filter(|pre| !pre.is_empty() || post.is_some() || dev.is_none());
        (epoch, self.major, self.minor, self.patch, more, pre, post, dev.is_none(), dev)
    }

    /// Reads exactly what SemVer allows. Build metadata is dropped.
    pub fn from_semver(text: &str) -> Option<Self> {
        semantic::parse(text)
    }

    /// Reads a version without its `v`. A local version, after `+`, is dropped.
    pub fn from_pep440(text: &str) -> Option<Self> {
        pep440::parse(text)
    }

    /// Whether it has an epoch or is a post-release, which no other scheme can say.
    pub fn needs_pep440(&self) -> bool {
        self.extras().epoch > 0 || self.extras().post.is_some()
    }

    /// The same version in PEP 440's normal form; `None` for a pre-release label that Python does not have.
    pub fn to_pep440(&self) -> Option<Self> {
        // Python would take `1.0.0-1` for a post-release.
        Self::from_pep440(&self.to_string()).filter(|read| read.is_stable() == self.is_stable())
    }

    /// The same version in SemVer: `2024.1.0` for `2024.01`. `None` with a fourth number, an epoch or a post-release.
    pub fn to_semver(&self) -> Option<Self> {
        let fits = self.extras().numbers.is_empty() && !self.needs_pep440();
        Self::new(self.major, self.minor, self.patch).with_prerelease(&self.prerelease()).filter(|_| fits)
    }
}

impl Ord for Version {
    fn cmp(&self, other: &Self) -> Ordering {
        // The usual case, which sorting many tags depends on.
        if self.extras.is_none() && other.extras.is_none() {
            let key = |version: &Self| (version.major, version.minor, version.patch);
            return key(self).cmp(&key(other)).then_with(|| self.pre.cmp(&other.pre));
        }
        self.key().cmp(&other.key())
    }
}

impl PartialOrd for Version {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Version {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Version {}

impl Hash for Version {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.key().hash(state);
    }
}

impl fmt::Display for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        if self.extras().epoch > 0 {
            write!(text, "{}!", self.extras().epoch)?;
        }
        text += &self.dotted();
        if self.scheme == Scheme::Pep440 {
            pep440::write_suffix(self, &mut text)?;
        } else if !self.pre.is_empty() {
            write!(text, "-{}", self.pre)?;
        }
        if !self.build().is_empty() {
            write!(text, "+{}", self.build())?;
        }
        formatter.pad(&text)
    }
}

impl fmt::Debug for Version {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

/// Reads back what [`Display`](fmt::Display) wrote, in any scheme.
impl FromStr for Version {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Self::from_dotted(text).or_else(|| Self::from_pep440(text)).ok_or_else(|| format!("`{text}` is not a version"))
    }
}

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

impl JsonSchema for Version {
    fn schema_name() -> Cow<'static, str> {
        "Version".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "type": "string", "pattern": "^[0-9][0-9A-Za-z.!+-]*$" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn version(text: &str) -> Version {
        text.parse().unwrap()
    }

    #[test]
    fn the_versions_of_all_schemes_are_in_one_order_and_read_back() {
        let ascending = [
            "1.0.dev2",
            "1.0.dev10",
            "1.0.0-0",
            "1.0a1.dev1",
            "1.0a1",
            "1.0.0-alpha.2",
            "1.0b1",
            "1.0b1.post1.dev1",
            "1.0b1.post1",
            "1.0rc9",
            "1.0.0-rc.10",
            "1.0",
            "1.0.post0.dev1",
            "1.0.post0",
            "1.0.0.1-rc.1",
            "1.0.0.1",
            "1.0.1",
            "2024.01.9",
            "2024.01.10-rc.1",
            "2024.02",
            "1!0.1",
        ];
        for (index, text) in ascending.iter().enumerate() {
            assert_eq!(version(text).to_string(), *text);
            for (other_index, other) in ascending.iter().enumerate() {
                assert_eq!(version(text).cmp(&version(other)), index.cmp(&other_index), "{text} and {other}");
            }
        }
    }

    #[test]
    fn spelling_makes_no_other_version() {
        let count = |texts: &[&str]| texts.iter().map(|text| version(text)).collect::<rustc_hash::FxHashSet<_>>().len();
        assert_eq!(count(&["2024.1", "2024.01.0", "2024.1.0.0", "2024.1.0+5"]), 1);
        assert_eq!(count(&["1.3.0-rc.1", "1.3rc1", "1.3.0.C_1"]), 1);
        assert!(version("1.0.0-dev.1").is_like(&version("1.0.dev1")));
        assert!(!version("1.0.0-1").is_like(&version("1.0.0.post1")));
    }

    #[test]
    fn a_pre_release_leads_to_its_stable_version() {
        for (text, stable) in [("1.0rc1.post2", "1.0"), ("1.0.post1.dev1", "1.0.post1"), ("24.01-rc.1", "24.01")] {
            assert!(!version(text).is_stable());
            assert_eq!(version(text).stable().to_string(), stable);
        }
    }
}
