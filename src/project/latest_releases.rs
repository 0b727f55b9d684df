//! The newest tagged commits reachable from HEAD, found without reading the history before them.

use super::Project;
use super::tags::{ReachableCommits, ReleasePoint, Tag};
use crate::git::{Oid, Ref, Repo};
use crate::report::Result;
use crate::scheme::Version;
use crate::version::PackageId;

/// How many further tags are kept on each side of a package's last releases. They may be those of other branches.
const SPARE_TAGS: usize = 8;

/// A commit with release tags.
pub struct TaggedCommit {
    pub commit: Oid,
    /// In the config's order; never empty.
    pub versions: Vec<TaggedVersion>,
    /// For each package, its tags from before this release, if it had a release.
    pub earlier: Vec<Option<EarlierTags>>,
}

#[derive(Clone)]
pub struct TaggedVersion {
    pub package: PackageId,
    pub tag: String,
    pub version: Version,
}

pub struct EarlierTags {
    pub last: ReleasePoint,
    /// Enough of them to decide a version from.
    pub tags: Vec<Ref>,
}

/// Up to `count` commits, newest first. One that holds only first releases is left out: nothing came before it.
pub fn latest_releases(project: &Project<'_>, count: usize) -> Result<Vec<TaggedCommit>> {
    let repo = project.repo;
    let Some(head) = repo.try_resolve("HEAD")?.filter(|_| count > 0) else { return Ok(Vec::new()) };
    let refs = repo.tags()?;
    let tags: Vec<Vec<Tag>> =
        project.packages.iter().map(|package| Tag::all(project, &refs, package)).collect::<Result<_>>()?;
    let mut reachable = ReachableCommits::new(repo, head)?;
    let mut cursors = tags.iter().map(|tags| Cursor::new(tags, &mut reachable)).collect::<Result<Vec<_>>>()?;
    let mut found = Vec::new();
    while found.len() < count
        && let Some(commit) = newest(project, &cursors)?
    {
        let mut versions = Vec::new();
        for (package, cursor) in project.packages.iter().zip(&mut cursors) {
            if let Some(point) = cursor.point.take_if(|point| point.commit == commit) {
                let lower = cursor.tags.partition_point(|tag| tag.version >= point.version);
                *cursor = Cursor::new(&cursor.tags[lower..], &mut reachable)?;
                let tag = point.tag.unwrap_or_default();
                versions.push(TaggedVersion { package: package.id, tag, version: point.version });
            }
        }
        if versions.iter().any(|version| cursors[version.package].point.is_some()) {
            let seconds = repo.commit(commit)?.time.seconds;
            let mut earlier = Vec::new();
            for (cursor, all) in cursors.iter().zip(&tags) {
                let mut before = cursor.earlier(&mut reachable)?;
                if let Some(before) = &mut before {
                    before.tags.extend(older_than(repo, &all[..all.len() - cursor.tags.len()], seconds)?);
                }
                earlier.push(before);
            }
            found.push(TaggedCommit { commit, versions, earlier });
        }
    }
    Ok(found)
}

/// A place in one package's tags, which go from the highest down.
struct Cursor<'t> {
    /// From `point` on.
    tags: &'t [Tag],
    point: Option<ReleasePoint>,
}

impl<'t> Cursor<'t> {
    /// At the first of `tags` that is reachable.
    fn new(tags: &'t [Tag], reachable: &mut ReachableCommits<'_>) -> Result<Self> {
        let point = reachable.highest(tags)?;
        let is_higher = |tag: &Tag| point.as_ref().is_none_or(|point| tag.version > point.version);
        Ok(Self { tags: &tags[tags.partition_point(is_higher)..], point })
    }

    fn earlier(&self, reachable: &mut ReachableCommits<'_>) -> Result<Option<EarlierTags>> {
        let Some(last) = self.point.clone() else { return Ok(None) };
        let stable = reachable.highest(self.tags.iter().filter(|tag| tag.is_stable()))?;
        let needed = self.tags.partition_point(|tag| stable.as_ref().is_none_or(|it| tag.version >= it.version));
        Ok(Some(EarlierTags { last, tags: self.tags.iter().take(needed + SPARE_TAGS).map(Tag::to_ref).collect() }))
    }
}

/// Those of the lowest of `higher` that existed at a time. A version that another branch had taken could not be used.
fn older_than(repo: &Repo, higher: &[Tag], seconds: i64) -> Result<Vec<Ref>> {
    let mut older = Vec::new();
    for tag in higher.iter().rev().take(SPARE_TAGS) {
        if let Some(commit) = tag.commit(repo)?
            && repo.commit(commit)?.time.seconds < seconds
        {
            older.push(tag.to_ref());
        }
    }
    Ok(older)
}

/// The latest of the commits at which the cursors are. Within one second, ancestry decides.
fn newest(project: &Project<'_>, cursors: &[Cursor<'_>]) -> Result<Option<Oid>> {
    let mut newest: Option<(i64, Oid)> = None;
    for point in cursors.iter().filter_map(|cursor| cursor.point.as_ref()) {
        let seconds = project.repo.commit(point.commit)?.time.seconds;
        let is_later = match newest {
            Some((latest, commit)) if latest == seconds => project.repo.history().is_ancestor(commit, point.commit)?,
            Some((latest, _)) => seconds > latest,
            None => true,
        };
        if is_later {
            newest = Some((seconds, point.commit));
        }
    }
    Ok(newest.map(|(_, commit)| commit))
}
