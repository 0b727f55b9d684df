//! Warnings for a first release that is probably not the first.

use super::Project;
use super::change_reader::ChangeReader;
use super::position::Position;
use crate::version::Role;

/// A clone that was made without tags still has the release commits.
pub fn explain_missing_tags(project: &Project<'_>, reader: &ChangeReader<'_>, position: &Position) {
    let tags = &project.packages[position.package].tags;
    let commits = position.commits.nodes.iter().map(|node| reader.commit(node));
    let mut versions = commits
        .filter(|commit| commit.role == Role::Release)
        .filter_map(|commit| commit.released_version(tags, project.packages.len() == 1));
    if versions.any(|version| version.is_stable()) {
        project.warn(
            "the history has release commits but this clone has no tags, so this counts as a first release; \
             if the remote has them, run `git fetch --tags`"
                .to_owned(),
        );
    }
}

/// A first release is rarely what is meant if the package has release tags.
pub fn explain_missing_base(project: &Project<'_>, position: &Position) {
    if let Some(highest) = position.tags.iter().find(|tag| tag.is_stable()) {
        project.warn(format!(
            "no release tag is reachable from this commit, though {} exists, so this counts as a first release; if \
             history was rewritten, move the last tag onto it",
            highest.name
        ));
    }
}
