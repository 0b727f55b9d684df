//! Knows a release commit by its header, and reads the versions that it names.

use super::{Commit, Label, TagStyle, parse_version};
use crate::message::names_a_release;
use crate::scheme::Version;

/// The first line of `[release] message`, as the texts around its placeholders.
pub struct ReleaseHeader<'a> {
    literals: Vec<&'a str>,
}

impl<'a> ReleaseHeader<'a> {
    pub fn new(template: &'a str) -> Self {
        let line = template.trim_start().lines().next().unwrap_or_default().trim_end();
        Self { literals: line.split("{version}").flat_map(|part| part.split("{tag}")).collect() }
    }

    pub fn matches(&self, header: &str) -> bool {
        match &self.literals[..] {
            [first, between @ .., last] => {
                let Some(mut rest) = header.strip_prefix(first).and_then(|rest| rest.strip_suffix(last)) else {
                    return false;
                };
                for literal in between.iter().filter(|literal| !literal.is_empty()) {
                    rest = rest.rsplit_once(literal).map_or("", |(before, _)| before);
                }
                names_a_release(rest)
            }
            // It names no version, and may be a header that people write too.
            _ => false,
        }
    }
}

impl Commit {
    /// The version that this release commit names for a package. A bare version counts only if it `is_only_package`.
    pub fn released_version(&self, tags: &TagStyle, is_only_package: bool) -> Option<Version> {
        let title = self.changes.first().map_or("", |change| &change.header);
        // A header that only counts the packages has their tags under it.
        let text = if title.contains(" packages") { &self.text } else { title };
        let mut words = text.split(|c: char| c.is_whitespace() || ",:()[]`".contains(c));
        words.find_map(|word| tags.parse(word).or_else(|| parse_version(word).ok().filter(|_| is_only_package)))
    }

    /// As [`released_version`](Self::released_version), if that is a counted pre-release and so no `-SNAPSHOT`.
    pub fn released_prerelease(&self, tags: &TagStyle, is_only_package: bool) -> Option<Version> {
        let is_counted =
            |version: &Version| Label::of_series(version).is_some_and(|label| label.counter(version).is_some());
        self.released_version(tags, is_only_package).filter(is_counted)
    }
}
