//! What a branch releases: stable versions, pre-releases, or one range of versions.

use std::fmt;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{BranchSettings, Label};
use crate::report::Error;
use crate::scheme::Version;

/// The placeholder for the branch's name in `prerelease` and `channel`.
pub const PLACEHOLDER: &str = "{branch}";

/// What projects call the branch that they release from.
pub const MAIN_NAMES: [&str; 3] = ["main", "master", "trunk"];

/// The versions that a maintenance branch releases: `1.x` or `1.2.x`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(with = "String", inline)]
pub struct Range {
    major: u64,
    minor: Option<u64>,
}

impl Range {
    pub fn contains(self, version: &Version) -> bool {
        version.major == self.major && self.minor.is_none_or(|minor| minor == version.minor)
    }

    /// Whether `version` is above every version of the range.
    pub fn is_below(self, version: &Version) -> bool {
        (version.major, version.minor) > (self.major, self.minor.unwrap_or(u64::MAX))
    }

    pub fn lowest(self) -> Version {
        Version::new(self.major, self.minor.unwrap_or(0), 0)
    }

    fn of_branch(name: &str) -> Option<Self> {
        match name.strip_prefix("release-").or_else(|| name.strip_prefix("release/")) {
            Some(rest) => Self::read(rest).map(|(range, _)| range),
            None => Self::read(name).and_then(|(range, has_wildcard)| has_wildcard.then_some(range)),
        }
    }

    /// Reads one or two numbers and the wildcards after them, and says whether there were any.
    fn read(text: &str) -> Option<(Self, bool)> {
        let parts: Vec<&str> = text.split('.').collect();
        let numbers: Vec<u64> = parts.iter().map_while(|part| number(part)).collect();
        let wildcards = &parts[numbers.len()..];
        let range = match numbers[..] {
            [major] => Self { major, minor: None },
            [major, minor] => Self { major, minor: Some(minor) },
            _ => return None,
        };
        (parts.len() <= 3 && wildcards.iter().all(|part| ["x", "y", "z"].contains(part)))
            .then_some((range, !wildcards.is_empty()))
    }
}

fn number(text: &str) -> Option<u64> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok()).flatten()
}

impl TryFrom<String> for Range {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let read = Self::read(&text).map(|(range, _)| range);
        read.ok_or_else(|| format!("`{text}` is not a range; write it like `1.x` or `1.2.x`"))
    }
}

impl From<Range> for String {
    fn from(range: Range) -> Self {
        range.to_string()
    }
}

impl fmt::Display for Range {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.minor {
            Some(minor) => write!(formatter, "{}.{minor}.x", self.major),
            None => write!(formatter, "{}.x", self.major),
        }
    }
}

/// A branch, and what may be released from it.
#[derive(Clone, Debug, Default)]
pub struct Branch {
    /// `None` on a detached HEAD that nothing names.
    pub name: Option<String>,
    /// Whether it is a release branch of any kind.
    pub releases: bool,
    /// Whether the name is that of a pull request's source, as CI gave it.
    pub is_pull_request: bool,
    pub prerelease: Option<Label>,
    pub range: Option<Range>,
    /// Where its releases go, such as an npm dist-tag; `None` for the default place.
    pub channel: Option<String>,
}

impl Branch {
    /// `remote_default` is the branch that the remote's HEAD names.
    pub fn classify(name: &str, configured: &[BranchSettings], remote_default: Option<&str>) -> Self {
        let plain = Self { name: Some(name.to_owned()), releases: true, ..Self::default() };
        let own = Label::made_from(name);
        let mut branch = if let Some(settings) = configured.iter().find(|settings| settings.name.matches(name)) {
            let prerelease = settings.prerelease.as_ref().map(|label| label.for_branch(name));
            let channel = settings.channel.as_ref().map(|channel| channel.replace(PLACEHOLDER, own.as_str()));
            let in_name = || Range::of_branch(name).filter(|_| name.ends_with(['x', 'y', 'z']) && prerelease.is_none());
            Self { range: settings.range.or_else(in_name), prerelease, channel, ..plain }
        } else if let Some(label) = usual_label(name) {
            Self { prerelease: Some(Label::made_from(label)), ..plain }
        } else if let Some(range) = Range::of_branch(name) {
            // A project that works on `4.x` as its default branch publishes from there to the default place.
            return Self {
                range: Some(range),
                channel: (remote_default != Some(name)).then(|| channel(range)),
                ..plain
            };
        } else {
            Self { releases: MAIN_NAMES.contains(&name) || remote_default == Some(name), ..plain }
        };
        branch.channel = branch.channel.or_else(|| match (&branch.prerelease, branch.range) {
            (Some(_), None) if !MAIN_NAMES.contains(&name) => Some(own.to_string()),
            (Some(label), range) => Some(prerelease_channel(label, range)),
            (None, range) => range.map(channel),
        });
        branch
    }

    pub fn require_name(&self) -> Result<&str, Error> {
        self.name.as_deref().ok_or_else(|| {
            Error::new("HEAD is detached, and nothing says which branch this is")
                .hint("name it with `--branch NAME`, or switch to it")
        })
    }

    /// The same branch, making pre-releases under `label`.
    #[must_use]
    pub fn with_label(self, label: &Label) -> Self {
        if self.prerelease.as_ref() == Some(label) {
            return self;
        }
        Self { prerelease: Some(label.clone()), channel: Some(prerelease_channel(label, self.range)), ..self }
    }
}

/// `beta (pre-releases as beta, channel beta)`.
impl fmt::Display for Branch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let traits = [
            self.prerelease.as_ref().map(|label| format!("pre-releases as {label}")),
            self.range.map(|range| format!("range {range}")),
            self.channel.as_ref().map(|channel| format!("channel {channel}")),
        ];
        let traits: Vec<String> = traits.into_iter().flatten().collect();
        formatter.write_str(self.name.as_deref().unwrap_or("none, HEAD is detached"))?;
        if traits.is_empty() { Ok(()) } else { write!(formatter, " ({})", traits.join(", ")) }
    }
}

/// npm refuses a dist-tag that reads as a range, so `1.x` alone would not do.
fn channel(range: Range) -> String {
    format!("release-{range}")
}

fn prerelease_channel(label: &Label, range: Option<Range>) -> String {
    range.map_or_else(|| label.to_string(), |range| format!("{label}-{range}"))
}

fn usual_label(name: &str) -> Option<&str> {
    let numbered = |rest: &str| rest.split('.').count() <= 2 && rest.split('.').all(|part| number(part).is_some());
    match name {
        "alpha" | "beta" => Some(name),
        _ if name == "next" || name.strip_prefix("next-").is_some_and(numbered) => Some("rc"),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_usual_names_need_no_config() {
        let branch = |name| Branch::classify(name, &[], Some("stable"));
        assert!(branch("main").releases && branch("stable").releases && !branch("topic").releases);
        assert_eq!(branch("next").prerelease.unwrap().as_str(), "rc");
        let range = branch("release/1.2").range.unwrap();
        assert!(range.contains(&Version::new(1, 2, 9)));
        assert!(!range.contains(&Version::new(1, 3, 0)) && range.is_below(&Version::new(1, 3, 0)));
    }
}
