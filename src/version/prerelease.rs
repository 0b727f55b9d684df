//! Pre-release labels, and the counter that follows them.

use std::fmt;

use crate::scheme::{Version, is_label};

/// What stands between a version's `-` and its counter: `rc` in `1.0.0-rc.2`. Always valid SemVer.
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

    pub fn counter(&self, version: &Version) -> Option<u64> {
        version.prerelease().strip_prefix(&self.0)?.strip_prefix('.')?.parse().ok()
    }

    /// `stable` as this label's pre-release number `counter`.
    pub fn version(&self, stable: &Version, counter: u64) -> Option<Version> {
        stable.with_prerelease(&format!("{}.{counter}", self.0))
    }

    /// The label that `version` was released under, if it is a pre-release.
    pub fn of(version: &Version) -> Option<Self> {
        let pre = &*version.prerelease();
        let label =
            pre.rsplit_once('.').filter(|(_, last)| last.parse::<u64>().is_ok()).map_or(pre, |(label, _)| label);
        (!label.is_empty()).then(|| Self(label.to_owned()))
    }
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
