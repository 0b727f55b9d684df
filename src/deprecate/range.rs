//! Version ranges as npm writes them.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::scheme::{Version, VersionRange};

const OPERATORS: [char; 5] = ['<', '>', '=', '^', '~'];

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct NpmRange {
    written: String,
    alternatives: Vec<Alternative>,
}

/// One of the parts that `||` separates.
#[derive(Clone, Debug)]
struct Alternative {
    range: VersionRange,
    /// The pre-releases among its bounds.
    prereleases: Vec<Version>,
}

impl NpmRange {
    /// A pre-release is in the range if its X.Y.Z is, unless the range names one of that version's pre-releases.
    pub fn contains(&self, version: &Version) -> bool {
        let stable = Version::new(version.major, version.minor, version.patch);
        self.alternatives.iter().any(|Alternative { range, prereleases }| {
            let is_named = prereleases.iter().any(|bound| bound.stable() == stable);
            range.contains(if is_named { version } else { &stable })
        })
    }
}

impl Alternative {
    /// Checks each comparison alone. npm skips one that it cannot read, so a typo would deprecate more versions.
    fn parse(text: &str) -> Option<Self> {
        let text = text.split_once(" - ").map_or_else(|| text.to_owned(), |(low, high)| format!(">={low} <={high}"));
        let (mut comparisons, mut prereleases) = (Vec::new(), Vec::new());
        let mut words = text.split([' ', ',']).filter(|word| !word.is_empty());
        while let Some(word) = words.next() {
            let mut comparison = word.to_owned();
            if word.chars().all(|c| OPERATORS.contains(&c)) {
                comparison.push_str(words.next()?);
            }
            let bound = comparison.trim_start_matches(OPERATORS).trim_start_matches('v');
            if !bound.starts_with(|c: char| c.is_ascii_digit()) && !matches!(&*comparison, "*" | "x" | "X") {
                return None;
            }
            VersionRange::npm(&comparison)?;
            prereleases.extend(bound.parse().ok().filter(|bound: &Version| !bound.is_stable()));
            comparisons.push(comparison);
        }
        Some(Self { range: VersionRange::npm(&comparisons.join(" "))?, prereleases })
    }
}

impl TryFrom<String> for NpmRange {
    type Error = String;

    fn try_from(written: String) -> Result<Self, String> {
        match written.split("||").map(Alternative::parse).collect() {
            Some(alternatives) => Ok(Self { written, alternatives }),
            None => Err(format!("`{written}` is not a version range; write one like `1.x`, `<2` or `>=1.2.0 <1.4.0`")),
        }
    }
}

impl From<NpmRange> for String {
    fn from(range: NpmRange) -> Self {
        range.written
    }
}

impl fmt::Display for NpmRange {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.written)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn picked(range: &str) -> String {
        let range = NpmRange::try_from(range.to_owned()).unwrap();
        let all = ["1.0.0", "1.2.0-rc.1", "1.2.0", "1.2.5", "2.0.0-rc.1", "2.0.0-rc.2", "2.0.0"];
        all.into_iter().filter(|version| range.contains(&version.parse().unwrap())).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn npm_s_forms_pick_versions_with_their_prereleases() {
        assert_eq!(picked("1.x"), "1.0.0 1.2.0-rc.1 1.2.0 1.2.5");
        assert_eq!(picked("< 2"), picked("1.x"));
        assert_eq!(picked(">=1, <2"), picked("1.x"));
        assert_eq!(picked(">2 <1"), "");
        assert_eq!(picked("1.0.0"), "1.0.0");
        assert_eq!(picked(">1.2.0 <=v1.9 || 2.0.0-rc.1"), "1.2.5 2.0.0-rc.1");
        assert_eq!(picked("1.2.1 - 2.0.0-rc.1"), "1.2.5 2.0.0-rc.1");
        assert_eq!(picked("*").split(' ').count(), 7);
    }

    #[test]
    fn what_is_no_range_is_refused() {
        for written in ["", "latest", "1.x ||", "1 <", ">=1.2.0 <1.x.y", "1.x or 2.x", ">*", "1.0.0 -2.0.0"] {
            assert!(NpmRange::try_from(written.to_owned()).is_err(), "{written}");
        }
    }
}
