//! The state of each package at a commit: its base, its pre-releases, and the history since.

use std::rc::Rc;

use super::change_files::Bounds;
use super::change_reader::ChangeReader;
use super::commit_range::{CommitRange, Node};
use super::tags::{ReachableCommits, ReleasePoint, Tag};
use super::unread_tags::{UnreadTag, UnreadTags};
use super::{Project, Selection, first_release};
use crate::git::Oid;
use crate::report::Result;
use crate::scheme::Version;
use crate::version::{Label, PackageId, Range, Role};

pub struct Position {
    pub package: PackageId,
    /// All its tags, reachable or not, highest first.
    pub tags: Vec<Tag>,
    /// The highest stable release that is reachable.
    pub base: Option<ReleasePoint>,
    /// The same seen from the tip, if `--from` put the base further back.
    pub base_at_tip: Option<ReleasePoint>,
    /// The reachable pre-releases above the base, highest first.
    pub prereleases: Vec<ReleasePoint>,
    /// Where its changes begin: the base, or `--from`.
    pub start: Option<Oid>,
    tip: Oid,
    from: Option<Oid>,
    pub commits: Rc<CommitRange>,
    /// A tag in that history that looks like a later release than any that is read.
    pub unread: Option<UnreadTag>,
}

impl Position {
    pub fn bounds(&self) -> Bounds<'_> {
        Bounds { tip: self.tip, released_as: None, base: self.base.as_ref(), from: self.from, prerelease: None }
    }

    pub fn current(&self) -> Option<&ReleasePoint> {
        self.prereleases.first().or(self.base.as_ref())
    }

    /// The highest stable version below `version` that has a tag.
    pub fn release_before(&self, version: &Version) -> Option<&Version> {
        self.tags.iter().find(|tag| tag.is_stable() && tag.version < *version).map(|tag| &tag.version)
    }

    /// Whether a pre-release was made after the start.
    pub fn is_promotable(&self) -> bool {
        let mut positions = self.prereleases.iter().filter_map(|point| self.commits.position(point.commit)).peekable();
        positions.peek().is_some() && {
            let kept = self.commits.after(self.start);
            positions.any(|at| kept.contains(at))
        }
    }
}

struct Start {
    package: PackageId,
    tags: Vec<Tag>,
    base: Option<ReleasePoint>,
    base_at_tip: Option<ReleasePoint>,
    start: Option<Oid>,
}

/// The positions of `packages`, in that order. `range` is only a hint at where the tip's tags lie.
pub fn find_all(
    project: &Project<'_>,
    reader: &ChangeReader<'_>,
    selection: &Selection,
    packages: &[PackageId],
    tip: Oid,
    range: Option<Range>,
) -> Result<Vec<Position>> {
    let refs = project.repo.tags()?;
    let tags: Vec<Vec<Tag>> =
        packages.iter().map(|&index| Tag::all(project, &refs, &project.packages[index])).collect::<Result<_>>()?;
    let unread_tags = UnreadTags::new(project, &refs);
    let mut reach = reachable(project, tip, &tags, range)?;
    let from = match &selection.from {
        Some(from) => Some(project.repo.resolve(from)?),
        None => None,
    };
    let mut reach_from = match from {
        Some(from) => Some(ReachableCommits::new(project.repo, from)?),
        None => None,
    };
    let mut starts = Vec::with_capacity(packages.len());
    for (&package, tags) in packages.iter().zip(tags) {
        let stable = || tags.iter().filter(|tag| tag.is_stable());
        let at_tip = reach.highest(stable())?;
        let at_from = match &mut reach_from {
            Some(reach) => reach.highest(stable())?,
            None => None,
        };
        let (base, base_at_tip) = if at_from.is_some() { (at_from, at_tip) } else { (at_tip, None) };
        let start = from.or(base.as_ref().map(|base| base.commit));
        starts.push(Start { package, tags, base, base_at_tip, start });
    }
    let ranges = ranges(project, reader, tip, &starts)?;
    let mut positions = Vec::with_capacity(starts.len());
    for (Start { package, tags, base, base_at_tip, start }, commits) in starts.into_iter().zip(ranges) {
        let is_ahead = |tag: &&Tag| base.as_ref().is_none_or(|base| tag.version > base.version);
        let mut prereleases = Vec::new();
        for tag in tags.iter().take_while(is_ahead).filter(|tag| !tag.is_stable()) {
            prereleases.extend(reach.release(tag)?);
        }
        let mut position =
            Position { package, tags, base, base_at_tip, prereleases, start, tip, from, commits, unread: None };
        add_untagged(project, reader, &mut position, selection.tags_only);
        if position.current().is_none() {
            first_release::explain_missing_base(project, &position);
        }
        position.unread = unread_tags.of(&position)?;
        if let Some(unread) = &position.unread {
            project.warn(unread.warning(&project.packages[package]));
        }
        if refs.is_empty() && !selection.tags_only {
            first_release::explain_missing_tags(project, reader, &position);
        }
        positions.push(position);
    }
    Ok(positions)
}

/// To show that a newer tag is unreachable takes a walk either from that tag down to the fork, or from the tip
/// down to the root. On a maintenance branch the count of tags on each side tells which is the shorter.
fn reachable<'a>(
    project: &Project<'a>,
    tip: Oid,
    tags: &[Vec<Tag>],
    range: Option<Range>,
) -> Result<ReachableCommits<'a>> {
    let above = tags.iter().flatten().filter(|tag| range.is_some_and(|range| range.is_below(&tag.version))).count();
    if 2 * above > tags.iter().map(Vec::len).sum() {
        ReachableCommits::whole(project.repo, tip)
    } else {
        ReachableCommits::new(project.repo, tip)
    }
}

/// One walk to the oldest start serves every package whose start descends from it, which is usually all.
fn ranges(
    project: &Project<'_>,
    reader: &ChangeReader<'_>,
    tip: Oid,
    starts: &[Start],
) -> Result<Vec<Rc<CommitRange>>> {
    let mut by_age = Vec::with_capacity(starts.len());
    for (slot, Start { start, .. }) in starts.iter().enumerate() {
        let time = match *start {
            Some(start) => Some(project.repo.commit(start)?.time.seconds),
            None => None,
        };
        by_age.push((time, slot, *start));
    }
    by_age.sort_unstable_by_key(|&(time, slot, _)| (time, slot));
    let mut walked: Vec<Rc<CommitRange>> = Vec::new();
    let mut found = Vec::with_capacity(by_age.len());
    for (_, slot, start) in by_age {
        let commits = match walked.iter().find(|commits| commits.covers(start)) {
            Some(commits) => Rc::clone(commits),
            None => Rc::clone(walked.push_mut(Rc::new(reader.range(tip, start)?))),
        };
        found.push((slot, commits));
    }
    found.sort_unstable_by_key(|&(slot, _)| slot);
    Ok(found.into_iter().map(|(_, commits)| commits).collect())
}

/// Adds the pre-releases that only a release commit marks.
fn add_untagged(project: &Project<'_>, reader: &ChangeReader<'_>, position: &mut Position, is_newest_pending: bool) {
    let tags = &project.packages[position.package].tags;
    let point = |node: &Node| {
        let commit = Some(reader.commit(node)).filter(|commit| commit.role == Role::Release)?;
        let version = commit.released_prerelease(tags, project.packages.len() == 1)?;
        let is_ahead = position.base.as_ref().is_none_or(|base| version > base.version);
        is_ahead.then_some(ReleasePoint { version, tag: None, commit: node.stored.id })
    };
    let mut points: Vec<ReleasePoint> = position.commits.nodes.iter().filter_map(point).collect();
    if let Some(pending) = points.first().filter(|_| is_newest_pending).map(|point| point.version.clone()) {
        // Those that it counted on from were made; any other was given up.
        let series = |version: &Version| (version.stable(), Label::of_series(version));
        points.retain(|point| series(&point.version) == series(&pending) && point.version < pending);
    }
    position.prereleases.append(&mut points);
    // The sort is stable, so of two marks of one version the tag stays, or else the newer commit.
    position.prereleases.sort_by(|a, b| b.version.cmp(&a.version));
    position.prereleases.dedup_by(|later, first| later.version == first.version);
}
