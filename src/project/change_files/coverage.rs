//! Whether the commits of a pull request come with a change file.

use std::collections::BTreeMap;

use super::ChangeFiles;
use super::checks::check_files;
use crate::git::Oid;
use crate::manifest::change_file::{FOLDER, PRE_MODE_FILE, is_change_file};
use crate::manifest::upwards;
use crate::project::ownership::Owners;
use crate::project::{Package, Project, Selection};
use crate::report::{Error, Result};
use crate::version::{RawCommit, Reader, ReleaseHeader, Relevance, Role};

pub enum Coverage<'a> {
    /// They add, edit or remove a change file, or they change no package that needs one.
    Covered,
    Missing(Vec<&'a Package<'a>>),
    /// A change file that they add or edit is wrong.
    Invalid(Error),
}

/// `commits` are newest first, and end at `tip`. Release commits need no change file.
pub fn coverage<'a>(project: &'a Project<'a>, tip: Oid, commits: &[Oid]) -> Result<Coverage<'a>> {
    let repo = project.repo;
    let reader = Reader::new(project.parser(), ReleaseHeader::new(project.settings.release_message));
    // For each path, the parent of the oldest commit that changes it.
    let mut before: BTreeMap<String, Option<Oid>> = BTreeMap::new();
    for &id in commits {
        let commit = repo.commit(id)?;
        let raw =
            RawCommit { id: id.to_string(), author: "", message: &commit.message, is_merge: false, oversized: false };
        if commit.parents.len() < 2 && reader.read(raw, None).role != Role::Release {
            before.extend(
                repo.trees().changed_paths(&commit)?.into_iter().map(|path| (path, commit.parents.first().copied())),
            );
        }
    }
    let mut paths = Vec::new();
    for (path, parent) in before {
        let blob = |commit| repo.trees().entry_at(commit, &path).map(|entry| entry.map(|entry| entry.id));
        if blob(tip)? != parent.map_or(Ok(None), blob)? {
            paths.push(path);
        }
    }
    if paths.iter().any(|path| is_change_file(path) || path == PRE_MODE_FILE) {
        let selection = Selection { to: Some(tip.to_string()), ..Selection::default() };
        let is_own = |path: &str| paths.binary_search_by(|own| own.as_str().cmp(path)).is_ok();
        let checked = check_files(project, &ChangeFiles::new(project, &selection).store, tip, &is_own);
        return Ok(checked.map_or_else(Coverage::Invalid, |()| Coverage::Covered));
    }
    paths.retain(|path| !upwards(path).any(|folder| folder == FOLDER));
    if paths.is_empty() {
        return Ok(Coverage::Covered);
    }
    let touched = Owners::new(&project.packages).of(&paths, &[]);
    // With no such source at all, another tool reads the files.
    let is_for_all = !project.uses_change_files();
    let needing = project.packages.iter().filter(|package| is_for_all || package.version.uses_change_files());
    let missing: Vec<_> = needing.filter(|package| touched.relevance(package, &[]) == Relevance::Belongs).collect();
    Ok(if missing.is_empty() { Coverage::Covered } else { Coverage::Missing(missing) })
}
