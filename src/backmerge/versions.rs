//! Gives the commits of a merge the same versions, so that only their other differences are left to merge.

use std::collections::BTreeMap;

use crate::git::{Oid, Repo};
use crate::manifest::{Baseline, Release};
use crate::project::files::CommitTree;
use crate::project::{Package, Project};
use crate::report::Result;
use crate::scheme::Version;

/// The files that change, by path.
pub type Rewritten = BTreeMap<String, Vec<u8>>;

/// For the base and the two sides: their files with each package at the higher of the sides' versions.
///
/// The base and the lower side then agree wherever a version is written, so the higher side's own text is kept.
pub fn align(project: &Project<'_>, repo: &Repo, commits: [Oid; 3]) -> Result<[Rewritten; 3]> {
    let trees = commits.map(|commit| CommitTree::new(repo, commit));
    let manifests = trees.each_ref().map(|tree| project.manifests(tree));
    let [base_tags, our_tags, their_tags] = commits.map(|commit| tags_at(repo, commit));
    let tags = [base_tags?, our_tags?, their_tags?];

    let mut releases: [Vec<Release>; 3] = Default::default();
    for package in project.packages() {
        let versions = [0, 1, 2].map(|side| {
            manifests[side].version(package.id).ok().flatten().or_else(|| tagged(package, &tags[side]).max())
        });
        let Some(highest) = versions[1..].iter().flatten().max() else { continue };
        // Without a build number, each side would increase from its own.
        let winner = if versions[1].as_ref() == Some(highest) { 1 } else { 2 };
        let version = highest.clone().with_build(&manifests[winner].build(package.id).unwrap_or_default());
        for (side, previous) in versions.iter().enumerate() {
            if previous.as_ref() != Some(highest) && repo.trees().entry_at(commits[side], package.path)?.is_some() {
                let release = Release::new(package.id, previous.clone(), version.clone());
                let (dependants, baseline) = (package.version.dependants, Baseline::OtherBranch(&trees[winner]));
                releases[side].push(Release { dependants, baseline, ..release });
            }
        }
    }
    // Files that relx cannot set stay as they are, and their conflict is reported like any other.
    Ok([0, 1, 2].map(|side| {
        let changes = manifests[side].bump(&releases[side]).unwrap_or_default();
        changes.files.into_iter().map(|file| (file.path, file.new)).collect()
    }))
}

/// The tags that are reachable from `commit`, one on each line.
pub fn tags_at(repo: &Repo, commit: Oid) -> Result<String> {
    repo.git(["for-each-ref", "--format=%(refname:strip=2)", "--merged", &commit.to_string(), "refs/tags"]).run()
}

pub fn tagged(package: &Package<'_>, tags: &str) -> impl Iterator<Item = Version> {
    tags.lines().filter_map(|tag| package.tags.parse(tag))
}
