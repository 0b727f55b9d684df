//! Which file is a package's changelog.

use std::path::Path;

use crate::changelog::{ChangelogSettings, Document};
use crate::git::Repo;
use crate::manifest::{Tree, child, file_name, parent};
use crate::project::files::{WorkTree, in_other_case};
use crate::report::{Error, Result};

const BRANCH: &str = "{branch}";

/// Where projects keep a changelog in reStructuredText, most usual first. Case does not matter.
const RST_FILES: [&str; 8] = [
    "CHANGELOG.rst",
    "CHANGES.rst",
    "HISTORY.rst",
    "NEWS.rst",
    "docs/changelog.rst",
    "docs/changes.rst",
    "doc/changelog.rst",
    "doc/changes.rst",
];

/// From the repository's root, for the package in `folder`.
pub fn find(repo: &Repo, settings: &ChangelogSettings, folder: &str, branch: Option<&str>) -> Result<String> {
    let mut file = settings.path.as_str().to_owned();
    if file.contains(BRANCH) {
        let Some(branch) = branch.filter(|branch| !branch.is_empty()) else {
            return Err(Error::new(format!("the changelog's path {file} needs a branch, and none is checked out"))
                .hint("name it with `--branch`"));
        };
        file = file.replace(BRANCH, &branch.replace(['/', '\\'], "-"));
    }
    existing_or(repo, settings, folder, child(folder, &file))
}

/// For the workspace member in `folder`, whose package has the changelog `main`.
pub fn find_for_member(repo: &Repo, settings: &ChangelogSettings, folder: &str, main: &str) -> Result<String> {
    let usual = existing_or(repo, settings, folder, child(folder, file_name(settings.path.as_str())))?;
    if repo.work_tree().is_some_and(|root| existing(root, &usual).is_some()) {
        return Ok(usual);
    }
    existing_or(repo, settings, folder, child(folder, file_name(main)))
}

/// The changelog that `folder` has in place of `path`, or else `path`.
fn existing_or(repo: &Repo, settings: &ChangelogSettings, folder: &str, path: String) -> Result<String> {
    let Some(root) = repo.work_tree() else { return Ok(path) };
    if let Some(found) = existing(root, &path) {
        return Ok(found);
    }
    if !settings.path.is_default() {
        return Ok(path);
    }
    // One may only point to another, or include it.
    let tree = WorkTree::new(repo)?;
    let has_releases = |path: &&String| {
        tree.read(path).is_ok_and(|bytes| Document::read(path, bytes.as_deref()).newest(None).is_some())
    };
    let found: Vec<String> = RST_FILES.iter().filter_map(|file| existing(root, &child(folder, file))).collect();
    let beside = found.iter().find(|found| parent(found) == folder);
    Ok(found.iter().find(has_releases).or(beside).cloned().unwrap_or(path))
}

fn existing(root: &Path, path: &str) -> Option<String> {
    in_other_case(root, path).or_else(|| root.join(path).symlink_metadata().is_ok().then(|| path.to_owned()))
}
