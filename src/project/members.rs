//! The members of a workspace that is released as one package, and which changes are whose.

use std::collections::BTreeMap;

use super::Project;
use crate::git::Oid;
use crate::manifest::{Manifests, upwards};
use crate::report::Result;
use crate::version::{Change, Decision};

/// By folder, the members that changed in a release, with their changes.
pub fn changed_members(
    project: &Project<'_>,
    manifests: &Manifests<'_>,
    decision: &Decision,
) -> Result<BTreeMap<String, Vec<Change>>> {
    let (repo, package) = (project.repo, &project.packages[decision.package_id]);
    let (folders, tables) = manifests.members_of(decision.package_id)?;
    let mut changed: BTreeMap<String, Vec<Change>> = BTreeMap::new();
    for (change, commit) in decision.commits().filter(|(change, _)| change.counts() && !folders.is_empty()) {
        let Some(id) = Oid::parse(&commit.id) else { continue };
        let stored = repo.commit(id)?;
        let mut paths = project.diffs.paths(repo, &stored)?.to_vec();
        paths.retain(|path| !package.excludes(path));
        let deepest = |path: &String| upwards(path).find_map(|above| folders.binary_search(&above).ok());
        let mut members: Vec<usize> = paths.iter().filter_map(deepest).collect();
        members.extend(project.diffs.tables(repo, &tables, &stored, &paths)?.into_iter().flat_map(|table| table.users));
        members.sort_unstable();
        members.dedup();
        for member in members {
            changed.entry(folders[member].to_owned()).or_default().push(change.clone());
        }
    }
    let mut files = decision.files().filter(|(change, _)| change.has_own_note()).peekable();
    if files.peek().is_some() && !folders.is_empty() {
        let members = manifests.members()?.into_iter().filter(|it| folders.binary_search(&it.path.as_str()).is_ok());
        let by_name: BTreeMap<String, String> = members.filter_map(|it| Some((it.name?, it.path))).collect();
        for (change, file) in files {
            for folder in file.names.iter().filter_map(|name| by_name.get(name)) {
                changed.entry(folder.clone()).or_default().push(change.clone());
            }
        }
    }
    Ok(changed)
}
