//! Version ranges as npm writes them.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::scheme::{Requirement, Version};

#[derive(Clone, Debug, Deserialize, Serialize)]
#[serde(try_from = "String", into = "String")]
pub struct NpmRange {
    written: String,
    alternatives: Vec<Requirement>,
}

impl NpmRange {
    /// A pre-release is in the range if its X.Y.Z is, unless the range names one of that version's pre-releases.
    pub fn contains(&self, version: &Version) -> bool {
        let stable = Version::new(version.major, version.minor, version.patch);
        self.alternatives.iter().any(|requirement| {
            requirement.matches(if requirement.names_prerelease_of(version) { version } else { &stable })
        })
    }
}

/// Cargo separates bounds with commas where npm has spaces, reads a bare version as `^`, and has no `1 - 2`.
fn to_cargo_syntax(range: &str) -> String {
    let mut bounds = Vec::new();
    let range = range.split_once(" - ").map_or_else(|| range.to_owned(), |(low, high)| format!(">={low} <={high}"));
    let mut pending = "";
    for word in range.split([' ', ',']).filter(|word| !word.is_empty()) {
        let version = word.trim_start_matches(['<', '>', '=', '^', '~']);
        let operator = if version.len() < word.len() { &word[..word.len() - version.len()] } else { pending };
        pending = if version.is_empty() { operator } else { "" };
        if !version.is_empty() {
            let exact = if operator.is_empty() && !matches!(version, "*" | "x" | "X") { "=" } else { "" };
            bounds.push(format!("{exact}{operator}{}", version.trim_start_matches('v')));
        }
    }
    bounds.join(", ") + pending
}

impl TryFrom<String> for NpmRange {
    type Error = String;

    fn try_from(written: String) -> Result<Self, String> {
        match written.split("||").map(|range| Requirement::parse(&to_cargo_syntax(range))).collect() {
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
        assert_eq!(picked("1.0.0"), "1.0.0");
        assert_eq!(picked(">1.2.0 <=v1.9 || 2.0.0-rc.1"), "1.2.5 2.0.0-rc.1");
        assert_eq!(picked("1.2.1 - 2.0.0-rc.1"), "1.2.5 2.0.0-rc.1");
        assert_eq!(picked("*").split(' ').count(), 7);
    }

    #[test]
    fn what_is_no_range_is_refused() {
        for written in ["", "latest", "1.x ||", "1 <"] {
            assert!(NpmRange::try_from(written.to_owned()).is_err(), "{written}");
        }
    }
}
