//! Warnings for a first release that is probably not the first.

use super::Project;
use super::change_reader::ChangeReader;
use super::position::Position;
use crate::git::Ref;
use crate::text::counted;
use crate::version::{Role, TagStyle};

impl Project<'_> {
    /// A clone that was made without tags still has the release commits.
    pub(super) fn explain_missing_tags(&self, ledger: &ChangeReader<'_>, position: &Position) {
        let tags = &self.packages[position.package].tags;
        let commits = position.stretch.nodes.iter().map(|node| ledger.commit(node));
        let mut versions = commits
            .filter(|commit| commit.role == Role::Release)
            .filter_map(|commit| commit.released_version(tags, self.packages.len() == 1));
        if versions.any(|version| version.is_stable()) {
            self.warn(
                "the history has release commits but this clone has no tags, so this counts as a first release; \
                 if the remote has them, run `git fetch --tags`"
                    .to_owned(),
            );
        }
    }

    /// A first release is rarely what is meant if there are tags that look like releases.
    pub(super) fn explain_missing_base(&self, position: &Position, refs: &[Ref]) {
        let package = &self.packages[position.package];
        if let Some(highest) = position.tags.iter().find(|tag| tag.is_stable()) {
            return self.warn(format!(
                "this commit reaches no release tag, though {} exists, so this counts as a first release; \
                 if history was rewritten, move the last tag onto it",
                highest.name
            ));
        }
        let is_stray = |tag: &&Ref| {
            let digits = tag.name.trim_start_matches(|c: char| !c.is_ascii_digit());
            digits.contains('.') && !self.packages.iter().any(|package| package.tags.parse(&tag.name).is_some())
        };
        let is_about_it =
            |tag: &&Ref| self.packages.len() == 1 || package.name.is_some_and(|name| tag.name.contains(name));
        let stray: Vec<&Ref> = refs.iter().filter(is_about_it).filter(is_stray).collect();
        if let Some(example) = stray.last().filter(|_| position.tags.is_empty()) {
            let (form, key) = match (&package.tags, package.name) {
                (TagStyle::Usual, _) => ("v1.2.3".to_owned(), "[version] tag"),
                (TagStyle::Pattern(pattern), None) => (pattern.to_string(), "[version] tag"),
                (TagStyle::Pattern(pattern), Some(_)) => (pattern.to_string(), "[[package]] tag"),
            };
            self.warn(format!(
                "no tag has the form `{form}`, so this counts as a first release; \
                 if `{}` is a release (found {} like it), set `{key}` to match",
                example.name,
                counted(stray.len(), "tag"),
            ));
        }
    }
}
