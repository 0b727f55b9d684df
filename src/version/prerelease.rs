//! Pre-release labels, and the counter that follows them.

use std::fmt;

use crate::scheme::{Scheme, Version, is_label};

/// The text between a version's `-` and its counter: `rc` in `1.0.0-rc.2`. Always valid SemVer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label(String);

impl Label {
    /// Takes a label as it was typed.
    pub fn parse(text: &str) -> Result<Self, String> {
        if !is_label(text) {
            return Err(format!(
                "`{text}` is not a pre-release label; use letters, digits and hyphens, such as `rc` or `beta`"
            ));
        }
        Ok(Self(text.to_owned()))
    }

    /// Makes a label of any text, such as a branch's name.
    pub fn made_from(text: &str) -> Self {
        let identifiers: Vec<String> = text.split('.').filter_map(identifier).collect();
        Self(if identifiers.is_empty() { "branch".to_owned() } else { identifiers.join(".") })
    }

    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Whether `version` is a pre-release under this label.
    pub fn marks(&self, version: &Version) -> bool {
        version.prerelease() == self.0 || self.counter(version).is_some()
    }

    /// The number after this label: 2 in `rc.2`, and in other tools' `rc2` and `rc-2`.
    pub fn counter(&self, version: &Version) -> Option<u64> {
        let pre = version.prerelease();
        let (word, digits) = split_counter(&pre);
        let counter = digits.parse().ok()?;
        let is_mine = match word.strip_suffix('.') {
            // Python has several words for each label.
            _ if version.scheme() == Scheme::Pep440 => self.version(version, counter)?.prerelease() == pre,
            Some(word) => word == self.0,
            None => word.strip_suffix('-').unwrap_or(word).eq_ignore_ascii_case(&self.0),
        };
        is_mine.then_some(counter)
    }

    /// `stable` as this label's pre-release number `counter`; `None` if its scheme has no such label.
    pub fn version(&self, stable: &Version, counter: u64) -> Option<Version> {
        stable.with_prerelease(&format!("{}.{counter}", self.0))
    }

    /// Number `counter` of the series that `last` is in. It takes the spelling of `last` if that is Python's, or
    /// if the usual one would sort lower, as `rc.2` does after `rc1`.
    pub fn version_after(&self, last: &Version, counter: u64) -> Option<Version> {
        let usual = self.version(last, counter)?;
        if usual > *last {
            return Some(usual);
        }
        let pre = last.prerelease();
        let (word, digits) = split_counter(&pre);
        last.with_prerelease(&format!("{word}{counter:00$}", digits.len()))
    }

    /// The label of the series that `version` is in, if it is a pre-release: `rc` for `rc.2`, and for `rc2` too.
    pub fn of_series(version: &Version) -> Option<Self> {
        let pre = version.prerelease();
        let label = Self::parse(split_counter(&pre).0.trim_end_matches(['.', '-'])).ok();
        label.filter(|label| label.marks(version)).or_else(|| Self::of(version))
    }

    /// The label that `version` was released under, if it is a pre-release.
    pub fn of(version: &Version) -> Option<Self> {
        let pre = &*version.prerelease();
        let label =
            pre.rsplit_once('.').filter(|(_, last)| last.parse::<u64>().is_ok()).map_or(pre, |(label, _)| label);
        (!label.is_empty()).then(|| Self(label.to_owned()))
    }
}

/// A pre-release before the digits that end it, and those digits.
fn split_counter(pre: &str) -> (&str, &str) {
    pre.split_at(pre.trim_end_matches(|c: char| c.is_ascii_digit()).len())
}

/// Runs of other characters become one hyphen, and a number loses the leading zeros that SemVer forbids.
fn identifier(text: &str) -> Option<String> {
    let words: Vec<&str> = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    match words[..] {
        [] => None,
        [number] if number.bytes().all(|byte| byte.is_ascii_digit()) => {
            Some(Some(number.trim_start_matches('0')).filter(|rest| !rest.is_empty()).unwrap_or("0").to_owned())
        }
        _ => Some(words.join("-")),
    }
}

impl fmt::Display for Label {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn branch_names_become_readable_labels() {
        assert_eq!(Label::made_from("test/cool_feature").as_str(), "test-cool-feature");
        assert_eq!(Label::made_from("try.007").as_str(), "try.7");
        assert_eq!(Label::made_from("修正").as_str(), "branch");
    }

    #[test]
    fn a_series_goes_on_upwards_however_it_is_spelled() {
        for (label, last, next) in [
            ("rc", "1.1.0-rc.1", "1.1.0-rc.2"),
            ("rc", "1.1.0rc1", "1.1.0rc2"),
            ("a", "1.1.0a9", "1.1.0a10"),
            ("dev", "1.1.0.dev0", "1.1.0.dev1"),
            ("rc", "1.1.0-rc1", "1.1.0-rc2"),
            ("rc", "1.1.0-rc-1", "1.1.0-rc-2"),
            ("rc", "1.1.0-rc09", "1.1.0-rc10"),
            ("rc", "1.1.0-RC1", "1.1.0-rc.2"),
        ] {
            let (label, last) = (Label::parse(label).unwrap(), last.parse().unwrap());
            let counter = label.counter(&last).unwrap() + 1;
            assert_eq!(label.version_after(&last, counter).unwrap().to_string(), next);
        }
        for (label, other) in
            [("rc1", "1.0.0-rc12"), ("rc", "1.0.0b1"), ("dev", "1.0.0rc1.dev1"), ("b", "1.0.0-beta.1")]
        {
            assert!(!Label::parse(label).unwrap().marks(&other.parse().unwrap()), "{label} {other}");
        }
    }

    proptest! {
        #![proptest_config(crate::seeded::cases(256))]

        #[test]
        fn any_name_gives_a_version_whose_label_and_counter_read_back(name in "[0a-b./_é+-]{0,8}") {
            let label = Label::made_from(&name);
            let version = label.version(&Version::new(1, 0, 0), 3).unwrap();
            prop_assert_eq!(label.counter(&version), Some(3));
            prop_assert_eq!(Label::of(&version), Some(label));
        }
    }
}
