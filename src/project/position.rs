//! Where each package stands at a commit: its base, its pre-releases, and the history since.

use std::rc::Rc;

use super::change_reader::ChangeReader;
use super::commit_range::{CommitRange, Node};
use super::tags::{Reachable, ReleasePoint, Tag};
use super::unread_tags::{UnreadTag, UnreadTags};
use super::{Project, Selection};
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
    pub passed_over: Option<ReleasePoint>,
    /// The reachable pre-releases above the base, highest first.
    pub prereleases: Vec<ReleasePoint>,
    /// Where its changes begin: the base, or `--from`.
    pub start: Option<Oid>,
    pub stretch: Rc<CommitRange>,
    /// A tag in that history that looks like a later release than any that is read.
    pub unread: Option<UnreadTag>,
}

impl Position {
    pub fn current(&self) -> Option<&ReleasePoint> {
        self.prereleases.first().or(self.base.as_ref())
    }

    /// The highest stable version below `version` that has a tag.
    pub fn release_before(&self, version: &Version) -> Option<&Version> {
        self.tags.iter().find(|tag| tag.is_stable() && tag.version < *version).map(|tag| &tag.version)
    }

    /// Whether a pre-release was made after the start.
    pub fn is_promotable(&self) -> bool {
        let mut positions = self.prereleases.iter().filter_map(|mark| self.stretch.position(mark.commit)).peekable();
        positions.peek().is_some() && {
            let kept = self.stretch.after(self.start);
            positions.any(|at| kept[at])
        }
    }
}

struct Based {
    package: PackageId,
    tags: Vec<Tag>,
    base: Option<ReleasePoint>,
    passed_over: Option<ReleasePoint>,
    start: Option<Oid>,
}

impl Project<'_> {
    /// The positions of `packages`, in that order. `range` is only a hint at where the tip's tags lie.
    pub(super) fn positions(
        &self,
        ledger: &ChangeReader<'_>,
        selection: &Selection,
        packages: &[PackageId],
        tip: Oid,
        range: Option<Range>,
    ) -> Result<Vec<Position>> {
        let refs = self.repo.tags()?;
        let tags: Vec<Vec<Tag>> =
            packages.iter().map(|&index| Tag::all(self, &refs, &self.packages[index])).collect::<Result<_>>()?;
        let unread_tags = UnreadTags::new(self, &refs);
        let mut reach = self.reach(tip, &tags, range)?;
        let from = selection.from.as_deref().map(|from| self.repo.resolve(from)).transpose()?;
        let mut reach_from = from.map(|from| Reachable::new(self.repo, from)).transpose()?;
        let mut based = Vec::with_capacity(packages.len());
        for (&package, tags) in packages.iter().zip(tags) {
            let stable = || tags.iter().filter(|tag| tag.is_stable());
            let at_tip = reach.highest(stable())?;
            let (base, passed_over) = match reach_from.as_mut().map(|reach| reach.highest(stable())).transpose()? {
                Some(Some(at_from)) => (Some(at_from), at_tip),
                _ => (at_tip, None),
            };
            let start = from.or(base.as_ref().map(|base| base.commit));
            based.push(Based { package, tags, base, passed_over, start });
        }
        let stretches = self.stretches(ledger, tip, &based)?;
        let mut positions = Vec::with_capacity(based.len());
        for (Based { package, tags, base, passed_over, start }, stretch) in based.into_iter().zip(stretches) {
            let is_ahead = |tag: &&Tag| base.as_ref().is_none_or(|base| tag.version > base.version);
            let ahead = tags.iter().take_while(is_ahead).filter(|tag| !tag.is_stable());
            let prereleases = ahead.filter_map(|tag| reach.mark(tag).transpose()).collect::<Result<_>>()?;
            let mut position = Position { package, tags, base, passed_over, prereleases, start, stretch, unread: None };
            self.add_untagged(ledger, &mut position, selection.tags_only);
            if position.current().is_none() {
                self.explain_missing_base(&position);
            }
            position.unread = unread_tags.of(&position)?;
            if let Some(unread) = &position.unread {
                self.warn(unread.warning(&self.packages[package]));
            }
            if refs.is_empty() && !selection.tags_only {
                self.explain_missing_tags(ledger, &position);
            }
            positions.push(position);
        }
        Ok(positions)
    }

    /// To show that a newer tag is out of reach takes a walk either from that tag down to the fork, or from the tip
    /// down to the root. On a maintenance branch the count of tags on each side tells which is the shorter.
    fn reach(&self, tip: Oid, tags: &[Vec<Tag>], range: Option<Range>) -> Result<Reachable<'_>> {
        let above = tags.iter().flatten().filter(|tag| range.is_some_and(|range| range.is_below(&tag.version))).count();
        if 2 * above > tags.iter().map(Vec::len).sum() {
            Reachable::whole(self.repo, tip)
        } else {
            Reachable::new(self.repo, tip)
        }
    }

    /// One walk to the oldest start serves every package whose start descends from it, which is usually all.
    fn stretches(&self, ledger: &ChangeReader<'_>, tip: Oid, based: &[Based]) -> Result<Vec<Rc<CommitRange>>> {
        let mut starts = Vec::with_capacity(based.len());
        for (slot, Based { start, .. }) in based.iter().enumerate() {
            let time = start.map(|start| self.repo.commit(start)).transpose()?.map(|commit| commit.time.seconds);
            starts.push((time, slot, *start));
        }
        starts.sort_unstable_by_key(|&(time, slot, _)| (time, slot));
        let mut walked: Vec<Rc<CommitRange>> = Vec::new();
        let mut found = Vec::with_capacity(starts.len());
        for (_, slot, start) in starts {
            let stretch = match walked.iter().find(|stretch| stretch.covers(start)) {
                Some(stretch) => Rc::clone(stretch),
                None => Rc::clone(walked.push_mut(Rc::new(ledger.stretch(tip, start)?))),
            };
            found.push((slot, stretch));
        }
        found.sort_unstable_by_key(|&(slot, _)| slot);
        Ok(found.into_iter().map(|(_, stretch)| stretch).collect())
    }

    /// Adds the pre-releases that only a release commit marks.
    fn add_untagged(&self, ledger: &ChangeReader<'_>, position: &mut Position, is_newest_pending: bool) {
        let tags = &self.packages[position.package].tags;
        let mark = |node: &Node| {
            let commit = Some(ledger.commit(node)).filter(|commit| commit.role == Role::Release)?;
            let version = commit.released_prerelease(tags, self.packages.len() == 1)?;
            let is_ahead = position.base.as_ref().is_none_or(|base| version > base.version);
            is_ahead.then_some(ReleasePoint { version, tag: None, commit: node.stored.id })
        };
        let mut marks: Vec<ReleasePoint> = position.stretch.nodes.iter().filter_map(mark).collect();
        if let Some(pending) = marks.first().filter(|_| is_newest_pending).map(|mark| mark.version.clone()) {
            // Those that it counted on from were made; any other was given up.
            let series = |version: &Version| (version.stable(), Label::of_series(version));
            marks.retain(|mark| series(&mark.version) == series(&pending) && mark.version < pending);
        }
        position.prereleases.append(&mut marks);
        // The sort is stable, so of two marks of one version the tag stays, or else the newer commit.
        position.prereleases.sort_by(|a, b| b.version.cmp(&a.version));
        position.prereleases.dedup_by(|later, first| later.version == first.version);
    }
}
