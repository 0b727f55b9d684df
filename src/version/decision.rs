//! What was decided for one package, with its reasons.

use super::{Branch, Bump, Change};
use crate::message::{self, Parser};
use crate::report::Error;
use crate::scheme::Version;
use crate::text::counted;

/// A version that was released.
#[derive(Clone, Debug)]
pub struct Release {
    pub version: Version,
    /// `None` for a pre-release that only its release commit marks.
    pub tag: Option<String>,
    /// The full id of its commit.
    pub commit: String,
}

/// A package that this one needs, and that is released with it.
#[derive(Clone, Debug)]
pub struct DependencyBump {
    pub name: String,
    pub from: Option<Version>,
    pub to: Version,
}

/// The next release of a package, or the lack of one. A past release has the same shape.
#[derive(Clone, Debug)]
pub struct Decision {
    /// The package's name; `None` in a repository without `[[package]]`.
    pub package: Option<String>,
    /// The package's place in the project's list.
    pub index: usize,
    /// The full id of the commit that was decided at; for a past release, the tagged one.
    pub commit: String,
    /// That commit's time, in seconds since 1970.
    pub time: i64,
    /// The highest version that was released before, pre-releases included.
    pub current: Option<Version>,
    /// The release that the changes count from: the last stable one, or for a pre-release the last under its label.
    pub previous: Option<Release>,
    /// `None` if there is nothing to release.
    pub next: Option<Version>,
    pub tag: Option<String>,
    /// The step from the last stable version to the next.
    pub bump: Bump,
    /// With the channel of this release.
    pub branch: Branch,
    /// Newest first, with those that do not count.
    pub changes: Vec<Change>,
    pub dependencies: Vec<DependencyBump>,
    /// The steps from the history to the version, in words.
    pub reasons: Vec<String>,
    /// Why this version must not be released from here. `next` answers all the same.
    pub refusal: Option<Error>,
}

impl Decision {
    /// The changes that are part of the release, newest first, each with its parts.
    pub fn counted<'a>(&'a self, parser: Parser<'a>) -> impl Iterator<Item = (&'a Change, message::Change<'a>)> {
        let commits = self.changes.chunk_by(|a, b| a.commit.id == b.commit.id);
        commits.filter(|entries| entries.iter().any(Change::counts)).flat_map(move |entries| {
            let changes = entries.first().map(|entry| parser.parse(&entry.commit.text).changes).unwrap_or_default();
            let mut changes = changes.into_iter().enumerate();
            entries.iter().filter(|entry| entry.counts()).filter_map(move |entry| {
                let (_, mut change) = changes.find(|&(index, _)| index == entry.index)?;
                change.pull_request = change.pull_request.or(entry.commit.pull_request);
                Some((entry, change))
            })
        })
    }

    /// `1.3.0 (minor, from 1.2.0: 2 features, 1 fix)`, after the package's name if it has one.
    pub fn summary(&self) -> Option<String> {
        let next = self.next.as_ref()?;
        let name = self.package.as_ref().map(|name| format!("{name} ")).unwrap_or_default();
        let origin = match &self.current {
            Some(current) => format!("{}, from {current}", self.bump),
            None => "first release".to_owned(),
        };
        let of_size = |bump| self.changes.iter().filter(|entry| entry.bump() == bump).count();
        let counts = [
            (of_size(Bump::Major), "breaking change"),
            (of_size(Bump::Minor), "feature"),
            (of_size(Bump::Patch), "fix"),
            (self.dependencies.len(), "dependency update"),
        ];
        let counts: Vec<String> =
            counts.into_iter().filter(|&(count, _)| count > 0).map(|(count, noun)| counted(count, noun)).collect();
        let colon = if counts.is_empty() { "" } else { ": " };
        Some(format!("{name}{next} ({origin}{colon}{})", counts.join(", ")))
    }
}
