//! The tags that end in a version, grouped by what is before it.

use std::collections::{BTreeMap, HashSet};

use crate::git::{Oid, Ref};
use crate::scheme::Version;

pub struct Tags {
    names: HashSet<String>,
    /// By prefix, such as `v` or `core@`.
    series: BTreeMap<String, TagSeries>,
}

/// The highest tag with one prefix.
pub struct TagSeries {
    pub version: Version,
    pub target: Oid,
}

impl Tags {
    pub fn new(tags: Vec<Ref>) -> Self {
        let mut series = BTreeMap::<String, TagSeries>::new();
        for tag in &tags {
            if let Some((prefix, version)) = split(&tag.name)
                && series.get(prefix).is_none_or(|known| known.version < version)
            {
                series.insert(prefix.to_owned(), TagSeries { version, target: tag.target });
            }
        }
        Self { names: tags.into_iter().map(|tag| tag.name).collect(), series }
    }

    /// Whether no tag names a version.
    pub fn is_empty(&self) -> bool {
        self.series.is_empty()
    }

    pub fn has(&self, name: &str) -> bool {
        self.names.contains(name)
    }

    pub fn highest(&self, prefix: &str) -> Option<&TagSeries> {
        self.series.get(prefix)
    }

    /// The series of a tag pattern such as `core@{version}`.
    pub fn of_pattern(&self, pattern: &str) -> Option<&TagSeries> {
        self.highest(pattern.strip_suffix("{version}")?)
    }

    /// The higher of `v1.2.3` and `1.2.3`, with its prefix.
    pub fn plain(&self) -> Option<(&str, &TagSeries)> {
        self.all().filter(|(prefix, _)| ["", "v"].contains(prefix)).max_by_key(|(_, series)| &series.version)
    }

    pub fn all(&self) -> impl Iterator<Item = (&str, &TagSeries)> {
        self.series.iter().map(|(prefix, series)| (prefix.as_str(), series))
    }

    /// Whether the rules for 0.x can matter: nothing is released yet, or something is still below 1.0.0.
    pub fn has_zero_line(&self) -> bool {
        let named = self.all().filter(|(prefix, _)| !["", "v"].contains(prefix));
        self.is_empty() || named.chain(self.plain()).any(|(_, series)| series.version.major == 0)
    }
}

fn split(tag: &str) -> Option<(&str, Version)> {
    let starts_number = |&(start, _): &(usize, &str)| !tag[..start].ends_with(|c: char| c.is_ascii_digit());
    let mut starts = tag.match_indices(|c: char| c.is_ascii_digit()).filter(starts_number);
    starts.find_map(|(start, _)| Some((&tag[..start], Version::from_semver(&tag[start..])?)))
}
