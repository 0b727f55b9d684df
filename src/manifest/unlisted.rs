//! Files that a release should change, but only does once a `[[file]]` table lists them.

use super::ecosystems::Ecosystem;
use super::field::VersionField;
use super::files::Source;
use super::index::PackageIndex;
use super::listed::{ListedFiles, java};
use super::paths;
use crate::report::Result;
use crate::version::PackageId;

/// The kinds of file in which Java projects put markers.
const MARKED_EXTENSIONS: [&str; 12] =
    ["xml", "gradle", "kts", "properties", "md", "adoc", "java", "kt", "yaml", "yml", "txt", "sbt"];

pub enum UnlistedFile {
    /// With the pattern that finds it.
    VersionCode {
        path: String,
        pattern: String,
    },
    JavaVersions {
        path: String,
    },
}

/// How many files are read in search of markers.
#[derive(Clone, Copy, PartialEq)]
pub enum Search {
    /// Those that a release reads in any case, and `versions.txt`.
    Quick,
    Thorough,
}

impl UnlistedFile {
    pub(super) fn warning(&self) -> String {
        match self {
            Self::VersionCode { path, pattern } => format!(
                "the `versionCode` in {path} stays as it is, and app stores accept only a higher one; to raise it at \
                 each release, add a `[[file]]` with `path = \"{path}\"`, `pattern = '{pattern}'` and `increment = \
                 true`"
            ),
            Self::JavaVersions { path } => format!(
                "{path} has versions for release-please's Java updater, which relx updates only in listed files; \
                 add a `[[file]]` with `path = \"{path}\"`"
            ),
        }
    }
}

pub fn find(
    index: &PackageIndex,
    package: PackageId,
    listed: &ListedFiles,
    search: Search,
) -> Result<Vec<UnlistedFile>> {
    let mut found = Vec::new();
    let stated = index.candidates(package, listed).stated().ok().flatten().map(|(version, _)| version);
    for code in index.inventory.version_codes.iter().filter(|code| index.owner(&code.folder) == Some(package)) {
        // An app at another version than the package's is a sample beside a library.
        let is_at = |name: &VersionField| stated.as_ref().is_none_or(|stated| name.holds(stated));
        if code.version_name.as_ref().is_none_or(is_at) && !listed.counts_in(&code.path) {
            found.push(UnlistedFile::VersionCode { path: code.path.clone(), pattern: code.pattern.clone() });
        }
    }

    let (files, folder) = (&index.files, &index.folders[package]);
    let has_list = files.has(&paths::child(folder, java::VERSIONS_FILE));
    if !has_list && !index.components(package).any(|it| matches!(it.ecosystem, Ecosystem::Maven | Ecosystem::Gradle)) {
        return Ok(found);
    }
    for path in files.under(folder).filter(|path| MARKED_EXTENSIONS.contains(&paths::extension(path))) {
        let is_read =
            search == Search::Thorough || files.was_read(path) || paths::file_name(path) == java::VERSIONS_FILE;
        let is_test_data = || path.split('/').any(|part| matches!(part, "test" | "testdata" | "fixtures"));
        if !is_read || listed.has(path) || index.owner(paths::parent(path)) != Some(package) || is_test_data() {
            continue;
        }
        // Nobody asked for this file, so one that cannot be read is no error.
        if let Ok(Some(bytes)) = files.tree().read(path)
            && java::applies_to(&Source::new(path, &bytes))
        {
            found.push(UnlistedFile::JavaVersions { path: path.to_owned() });
        }
    }
    Ok(found)
}
