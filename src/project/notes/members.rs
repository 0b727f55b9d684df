//! The changelogs that `[changelog] members` keeps in a workspace's members.

use std::collections::BTreeMap;

use super::{Writer, location};
use crate::changelog::Placement;
use crate::manifest::{Release, Tree};
use crate::project::changed_members;
use crate::report::Result;
use crate::version::{Decision, PackageId};

/// By the member's folder, the real path of its changelog. The package's own changelog is never among them.
pub fn member_changelogs(
    writer: &Writer<'_>,
    tree: &dyn Tree,
    package: PackageId,
    branch: Option<&str>,
) -> Result<BTreeMap<String, String>> {
    let (settings, mut paths) = (writer.settings(package), BTreeMap::new());
    if !settings.members {
        return Ok(paths);
    }
    let main = writer.path(package, branch)?;
    let real_main = tree.real_path(&main)?;
    for folder in writer.project.manifests(tree).members_of(package)?.0 {
        let path = tree.real_path(&location::find_for_member(writer.project.repo, settings, folder, &main)?)?;
        if path != real_main {
            paths.insert(folder.to_owned(), path);
        }
    }
    Ok(paths)
}

/// By the path of its changelog, each member's part of a release: `decision` with only the changes to that member.
///
/// `tree` has the files from before a new release, or those of a past one.
pub fn member_releases(
    writer: &Writer<'_>,
    tree: &dyn Tree,
    decision: &Decision,
    placement: Placement,
) -> Result<BTreeMap<String, Decision>> {
    let paths = member_changelogs(writer, tree, decision.package_id, decision.branch.name.as_deref())?;
    let mut parts = BTreeMap::new();
    let Some(version) = decision.next.as_ref().filter(|_| !paths.is_empty()) else { return Ok(parts) };
    let manifests = writer.project.manifests(tree);
    let changed = changed_members(writer.project, &manifests, decision)?;
    let mut release = Release::new(decision.package_id, decision.current.clone(), version.clone());
    release.untagged = writer.project.untagged_versions(decision);
    if placement == Placement::InOrder {
        release.previous = Some(version.clone());
    } else if writer.project.packages[decision.package_id].version.lockstep {
        release.lockstep = Some(changed.keys().cloned().collect());
    }
    let taking_part = manifests.members_in(&release)?;
    let empty = Decision { changes: Vec::new(), ..decision.clone() };
    for (folder, changes) in changed {
        if let Some(path) = paths.get(&folder).filter(|_| taking_part.contains(folder.as_str())) {
            parts.entry(path.clone()).or_insert(Decision { changes, ..empty.clone() });
        }
    }
    Ok(parts)
}
