//! Floating tags such as `v1`, which follow the highest stable release of their range.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Package;
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::text::{check_placeholders, fill};
use crate::version::tag_name_error;

/// An entry of `floating-tags`. The versions that give it the same name are one range.
#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(try_from = "String")]
pub struct FloatingPattern(String);

impl FloatingPattern {
    fn name(&self, package: Option<&str>, version: &Version) -> String {
        let (major, minor) = (version.number(0), version.number(1));
        fill(&self.0, &[("major", &major), ("minor", &minor), ("name", package.unwrap_or_default())])
    }

    /// Its name, if `version` is the highest stable one of its range among `all`.
    pub fn name_for(&self, package: Option<&str>, version: &Version, all: &[Version]) -> Option<String> {
        let name = self.name(package, version);
        let is_above = |other: &Version| other.is_stable() && other > version && self.name(package, other) == name;
        (version.is_stable() && !all.iter().any(is_above)).then_some(name)
    }
}

impl TryFrom<String> for FloatingPattern {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        check_placeholders(&text, &["major", "minor", "name"])?;
        if text.is_empty() || text.contains("${") || text.contains("{minor}") && !text.contains("{major}") {
            return Err("write a floating tag like `v{major}` or `v{major}.{minor}`".to_owned());
        }
        let pattern = Self(text);
        let sample = pattern.name(Some("name"), &Version::new(1, 2, 0));
        match tag_name_error(&sample) {
            Some(fault) => Err(format!("git refuses a tag such as `{sample}`: {fault}")),
            None => Ok(pattern),
        }
    }
}

/// Fails if a floating tag would be shared by two packages, or be taken for a release.
pub fn check_floating_tags(packages: &[Package<'_>]) -> Result<()> {
    let mut owners = BTreeMap::new();
    for package in packages {
        for pattern in package.floating_tags {
            let refused = |why: String| Error::new(format!("`{}` in `floating-tags` {why}", pattern.0));
            let name = pattern.name(package.name, &Version::new(1, 2, 0));
            if package.name.is_none() && pattern.0.contains("{name}") {
                return Err(
                    refused("names a package, and there is no `[[package]]`".to_owned()).hint("write the name itself")
                );
            }
            if let Some(fault) = tag_name_error(&name) {
                return Err(refused(format!("gives `{name}`, which git refuses: {fault}")).hint("rename the package"));
            }
            if package.tags.parse(&name).is_some() {
                return Err(refused(format!("gives `{name}`, which is the tag of a release"))
                    .hint("write it like `v{major}` or `v{major}.{minor}`"));
            }
            if let Some(other) =
                owners.insert(name, package.name).flatten().filter(|&other| Some(other) != package.name)
            {
                return Err(refused(format!("is the same for {other} and {}", package.name.unwrap_or_default()))
                    .hint("put `{name}` into it, as in `{name}-v{major}`"));
            }
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_highest_stable_version_of_a_range_takes_its_tag() {
        let all = ["1.2.3", "1.3.0", "1.4.0-rc.1", "2.0.0"].map(|version| version.parse::<Version>().unwrap());
        let names = |pattern: &str| {
            let pattern = FloatingPattern::try_from(pattern.to_owned()).unwrap();
            all.each_ref().map(|version| pattern.name_for(Some("a"), version, &all).unwrap_or_default())
        };
        assert_eq!(names("v{major}"), ["", "v1", "", "v2"]);
        assert_eq!(names("{name}/{major}.{minor}"), ["a/1.2", "a/1.3", "", "a/2.0"]);
        assert_eq!(names("latest"), ["", "", "", "latest"]);
    }
}
