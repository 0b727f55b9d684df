//! Warnings for a first release that is probably not the first.

use super::Project;
use super::change_reader::ChangeReader;
use super::position::Position;
use crate::version::Role;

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

    /// A first release is rarely what is meant if the package has release tags.
    pub(super) fn explain_missing_base(&self, position: &Position) {
        if let Some(highest) = position.tags.iter().find(|tag| tag.is_stable()) {
            self.warn(format!(
                "this commit reaches no release tag, though {} exists, so this counts as a first release; \
                 if history was rewritten, move the last tag onto it",
                highest.name
            ));
        }
    }
}
