//! Finds the releases that the remote has and the clone lacks. It fetches their objects, and changes no ref.

use std::collections::BTreeMap;

use super::tags::ReleaseTag;
use crate::git::Oid;
use crate::project::Project;
use crate::remote::{Refs, Remote, RemoteTag};
use crate::report::Result;

/// A release of `branch` on the remote whose commit follows HEAD directly.
pub fn release_after_head(
    project: &Project<'_>,
    remote: &Remote<'_>,
    refs: &Refs,
    branch: &str,
) -> Result<Option<ReleaseTag>> {
    let repo = project.repo();
    let head = repo.head()?;
    if remote.fetched_tip(refs, branch)?.is_none_or(|tip| tip == head) {
        return Ok(None);
    }
    for (name, tag) in &refs.tags {
        let follows_head = repo.peel(tag.commit)?.is_some() && repo.commit(tag.commit)?.parents.first() == Some(&head);
        if follows_head && is_version(project, name) {
            fetch_objects(project, remote, &[(name, tag)])?;
            if let Some(tag) = ReleaseTag::read(repo, name, tag.target)?.filter(|tag| tag.metadata.branch == branch) {
                return Ok(Some(tag));
            }
        }
    }
    Ok(None)
}

/// The version tags of HEAD's history that the clone lacks, or has only as lightweight copies, as some CI checkouts
/// leave them. Each comes with its object.
pub fn missing_tags(project: &Project<'_>, remote: &Remote<'_>, refs: &Refs) -> Result<Vec<(String, Oid)>> {
    let repo = project.repo();
    let local: BTreeMap<_, _> = repo.tags()?.into_iter().map(|tag| (tag.name, tag.target)).collect();
    let mut history = repo.history().ancestry(repo.head()?)?;
    let mut wanted = Vec::new();
    for (name, tag) in &refs.tags {
        let is_lacking = local.get(name).is_none_or(|&ours| ours != tag.target && ours == tag.commit);
        if is_lacking
            && is_version(project, name)
            && repo.peel(tag.commit)?.is_some()
            && history.contains(tag.commit)?
        {
            wanted.push((name, tag));
        }
    }
    fetch_objects(project, remote, &wanted)?;
    Ok(wanted.into_iter().map(|(name, tag)| (name.clone(), tag.target)).collect())
}

fn fetch_objects(project: &Project<'_>, remote: &Remote<'_>, tags: &[(&String, &RemoteTag)]) -> Result<()> {
    let absent = tags.iter().filter(|(_, tag)| !matches!(project.repo().peel(tag.target), Ok(Some(_))));
    remote.fetch(&absent.map(|(name, _)| format!("refs/tags/{name}")).collect::<Vec<_>>())
}

fn is_version(project: &Project<'_>, tag: &str) -> bool {
    project.packages().iter().any(|package| package.tags.parse(tag).is_some())
}
