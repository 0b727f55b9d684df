//! `[[file]]` tables for what a release would otherwise leave behind.

use super::RepoFacts;
use crate::adopt::draft::{Draft, Row};
use crate::config::Config;
use crate::manifest::UnlistedFile;
use crate::version::PackageId;

/// `config` is what the draft loads as so far.
pub fn list(facts: &RepoFacts<'_>, config: &Config, draft: &mut Draft) {
    if !config.release.files {
        return;
    }
    let manifests = facts.manifests_under(config);
    // A manifest that cannot be read is reported with the version files.
    let packages = PackageId::all(config.packages.len().max(1));
    for file in packages.flat_map(|package| manifests.unlisted(package).unwrap_or_default()) {
        let (why, row) = match file {
            UnlistedFile::VersionCode { path, pattern } => (
                "Android's build number, which increases by one at each release.",
                Row::of("path", path).with("pattern", pattern).with("increment", true),
            ),
            UnlistedFile::JavaVersions { path } => {
                ("Java's versions.txt, and the files with x-version-update markers.", Row::of("path", path))
            }
        };
        draft.imply_row(why, "file", row);
    }
}
