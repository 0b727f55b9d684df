//! Finds the commits that hold other commits' changes, file by file.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::ComparedCommits;
use super::contents::{ApplyResult, ChangePresence, Contents, Fingerprint};
use super::edits::{ChangedFiles, Edit, FileEdits, runs_adding_up};
use super::hints::{CopyHint, Hints, header};
use super::reverts::RevertCheck;
use crate::git::{FileChange, FileVersion};
use crate::report::Result;
use crate::version::Duplicate;

/// Commits in a row whose changes to one file add up to a copy's change to it.
type Run = Vec<usize>;

/// Unreleased commits, each with the commit that released its change.
pub type Released = FxHashMap<usize, usize>;

pub struct CopySearch<'a> {
    sides: &'a ComparedCommits<'a>,
    hints: &'a Hints,
    contents: &'a Contents<'a>,
    files: &'a [ChangedFiles],
    revert_check: &'a RevertCheck<'a>,
    edits: &'a FileEdits<'a>,
    /// The compared commits, oldest first.
    order: &'a [usize],
    /// For each copy, the unreleased commits whose changes it holds in full.
    originals: FxHashMap<usize, BTreeSet<usize>>,
    /// The same from the other side.
    copies: FxHashMap<usize, Vec<usize>>,
    runs: RefCell<FxHashMap<RunKey<'a>, Rc<[Run]>>>,
}

/// A copy, one of its paths, and the way of comparing.
type RunKey<'a> = (usize, &'a str, Fingerprint);

impl<'a> CopySearch<'a> {
    pub fn run(revert_check: &'a RevertCheck<'a>, order: &'a [usize]) -> Result<Self> {
        let &RevertCheck { sides, hints, contents, files, edits, .. } = revert_check;
        let (originals, copies, runs) = Default::default();
        let mut search = Self { sides, hints, contents, files, revert_check, edits, order, originals, copies, runs };
        for &copy in order {
            let originals = search.originals_of(copy)?;
            if !originals.is_empty() {
                originals.iter().for_each(|&original| search.copies.entry(original).or_default().push(copy));
                search.originals.insert(copy, originals);
            }
        }
        Ok(search)
    }

    pub fn released(&self) -> Result<Released> {
        let mut released = FxHashMap::default();
        for (&original, copies) in &self.copies {
            for &copy in copies.iter().filter(|&&copy| self.sides.is_released(copy)) {
                if !self.revert_check.is_undone(copy, original, self.files[original].changes())? {
                    released.insert(original, copy);
                    break;
                }
            }
        }
        // The other way round: an unreleased squash of released commits.
        for &squash in self.order.iter().filter(|&&at| !self.sides.is_released(at)) {
            if !released.contains_key(&squash)
                && let Some(last) = self.made_of(squash, &released, &BTreeSet::new())?
            {
                released.insert(squash, released.get(&last).copied().unwrap_or(last));
            }
        }
        Ok(released)
    }

    /// The released commits that an unreleased `squash` holds, and names in its message.
    pub fn released_parts(&self, squash: usize) -> Result<Vec<usize>> {
        let (files, message) = (&self.files[squash], &self.sides.commits[squash].message);
        let Some((_, body)) = message.split_once("\n\n") else { return Ok(Vec::new()) };
        let edits = files.changes().iter().flat_map(|change| self.edits.of(&change.path));
        let is_beside =
            |&commit: &usize| self.sides.is_released(commit) && self.sides.graph.are_parallel(squash, commit);
        let candidates: BTreeSet<usize> = edits.map(|edit| edit.commit).filter(is_beside).collect();
        let mut parts = Vec::new();
        'candidates: for part in candidates.into_iter().filter(|&it| body.contains(header(self.sides.commits[it]))) {
            for own in self.files[part].changes() {
                let Some(change) = files.get(&own.path) else { continue 'candidates };
                if self.is_in(own, change.old)? || !self.is_in(own, change.new)? {
                    continue 'candidates;
                }
            }
            if !self.revert_check.is_undone(part, squash, self.files[part].changes())? {
                parts.push(part);
            }
        }
        Ok(parts)
    }

    /// Newest first.
    pub fn duplicates(&self, released: &Released) -> Result<Vec<Duplicate>> {
        let is_shipped = |commit: usize| self.released_as(commit, released).is_some();
        let mut duplicates = Vec::new();
        for &copy in self.order.iter().rev().filter(|&&copy| !is_shipped(copy)) {
            let Some(originals) = self.originals.get(&copy) else { continue };
            let is_held = |original| self.originals.get(original).is_some_and(|held| held.contains(&copy));
            if self.hints.squashed_tips.contains_key(&copy)
                || originals.iter().any(is_held)
                || self.made_of(copy, released, originals)?.is_some()
            {
                let originals = originals.iter().copied().filter(|&original| !is_shipped(original)).collect();
                duplicates.push(Duplicate { copy, originals });
            }
        }
        Ok(duplicates)
    }

    fn originals_of(&self, copy: usize) -> Result<BTreeSet<usize>> {
        let mut originals = BTreeSet::new();
        let candidates = self.candidates(copy);
        for &candidate in &candidates {
            if self.holds(copy, candidate, false)? {
                originals.insert(candidate);
            }
        }
        if !originals.is_empty() {
            for &candidate in &candidates {
                if !originals.contains(&candidate) && self.holds(copy, candidate, true)? {
                    originals.insert(candidate);
                }
            }
            self.add_round_trips(copy, &mut originals);
        }
        for (original, link) in self.hints.links_of(copy) {
            let is_missing = [copy, original].iter().any(|&at| matches!(self.files[at], ChangedFiles::Missing));
            if self.files[original].is_empty_commit() && link >= CopyHint::Listed
                || is_missing && link >= CopyHint::SameOrigin
            {
                originals.insert(original);
            }
        }
        originals.extend(self.squashed_branch(copy));
        Ok(originals)
    }

    /// The unreleased commits beside `copy` that change no file that it does not, round trips aside.
    fn candidates(&self, copy: usize) -> Vec<usize> {
        let files = &self.files[copy];
        let edits = files.changes().iter().flat_map(|change| self.edits.of(&change.path));
        let mut candidates: Vec<usize> =
            edits.map(|edit| edit.commit).filter(|&commit| self.may_be_original(copy, commit)).collect();
        candidates.sort_unstable();
        candidates.dedup();
        candidates.retain(|&commit| {
            let mut paths = self.files[commit].changes().iter().map(|change| change.path.as_str());
            // To undo what was released is a change, though it leaves the file as it once was.
            let is_hidden = |run: &[Edit<'_>]| self.may_be_original(copy, run[0].commit);
            paths.all(|path| files.get(path).is_some() || self.edits.round_trip(commit, path).is_some_and(is_hidden))
        });
        candidates
    }

    fn may_be_original(&self, copy: usize, commit: usize) -> bool {
        !self.sides.is_released(commit) && self.sides.graph.are_parallel(copy, commit)
    }

    /// Whether `copy` has all the changes of a candidate. `has_others` tells that it holds some other commit.
    fn holds(&self, copy: usize, original: usize, has_others: bool) -> Result<bool> {
        let link = self.hints.link(copy, original);
        if link == Some(CopyHint::Named) {
            return Ok(true);
        }
        let pairs = self.files[original].changes().iter();
        let pairs: Vec<_> = pairs.filter_map(|own| Some((own, self.files[copy].get(&own.path)?))).collect();
        let is_in_run = |change, kind| -> Result<bool> {
            Ok(self.runs(copy, change, kind)?.iter().any(|run| run.contains(&original)))
        };
        let mut is_likely = has_others || link.is_some();
        let mut open = Vec::new();
        for (own, change) in pairs {
            if is_in_run(change, Fingerprint::Ids)? { is_likely = true } else { open.push((own, change)) }
        }
        for (own, change) in open {
            if is_in_run(change, Fingerprint::Lines)? {
                is_likely = true;
            } else if !is_likely || !self.has_among_others(copy, own, change, link)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the `change` of a copy brings `own`, though no run adds up to it, as when a conflict was resolved.
    fn has_among_others(
        &self,
        copy: usize,
        own: &FileChange,
        change: &'a FileChange,
        link: Option<CopyHint>,
    ) -> Result<bool> {
        for kind in [Fingerprint::Ids, Fingerprint::Lines] {
            if !self.runs(copy, change, kind)?.is_empty() && link != Some(CopyHint::SameOrigin) {
                return Ok(false);
            }
        }
        Ok(match self.contents.presence(own, change.old)? {
            Some(ChangePresence::Present) => false,
            Some(ChangePresence::Unclear) | None if link == Some(CopyHint::SameOrigin) => true,
            _ => self.is_in(own, change.new)?,
        })
    }

    /// Adds the commits that left no trace in a squash, such as one that adds a file which an original renames.
    fn add_round_trips(&self, copy: usize, originals: &mut BTreeSet<usize>) {
        let hidden = |commit: usize| {
            let changes = self.files[commit].changes().iter();
            changes
                .filter(move |change| self.files[copy].get(&change.path).is_none())
                .map(move |change| self.edits.round_trip(commit, &change.path))
        };
        let tied = originals.iter().flat_map(|&original| hidden(original)).flatten().flatten().map(|edit| edit.commit);
        let leaves_no_trace = |commit| hidden(commit).flatten().count() == self.files[commit].changes().len();
        let tied: Vec<usize> =
            tied.filter(|&commit| self.may_be_original(copy, commit) && leaves_no_trace(commit)).collect();
        originals.extend(tied);
    }

    /// If `copy` has the tree of a branch's tip, the commits of that branch which have no earlier copy.
    fn squashed_branch(&self, copy: usize) -> Vec<usize> {
        let Some(&tip) = self.hints.squashed_tips.get(&copy) else { return Vec::new() };
        let graph = &self.sides.graph;
        let is_on_branch = |&commit: &usize| graph.reaches(tip, commit) && self.may_be_original(copy, commit);
        let branch: Vec<usize> = self.order.iter().copied().filter(is_on_branch).collect();
        // Two branches also have the same tree when each has undone its own work.
        let is_explained = |change: &FileChange| branch.iter().any(|&at| self.files[at].get(&change.path).is_some());
        if !self.files[copy].changes().iter().all(is_explained) {
            return Vec::new();
        }
        let is_new = |&commit: &usize| !self.files[commit].is_empty_commit() && !self.was_copied_before(commit, copy);
        branch.into_iter().filter(is_new).collect()
    }

    fn was_copied_before(&self, original: usize, copy: usize) -> bool {
        self.copies.get(&original).into_iter().flatten().any(|&earlier| self.sides.graph.reaches(copy, earlier))
    }

    /// The runs of commits beside `copy` that make its `change`.
    fn runs(&self, copy: usize, change: &'a FileChange, kind: Fingerprint) -> Result<Rc<[Run]>> {
        let key = (copy, change.path.as_str(), kind);
        if let Some(runs) = self.runs.borrow().get(&key) {
            return Ok(Rc::clone(runs));
        }
        let mut edits = self.edits.of(&change.path).to_vec();
        edits.retain(|edit| self.sides.graph.are_parallel(copy, edit.commit));
        let mut runs = self.runs_among(copy, change, &edits, kind)?;
        // A squash lacks what was cherry-picked before it.
        let all = edits.len();
        edits.retain(|edit| !self.was_copied_before(edit.commit, copy));
        if edits.len() < all {
            runs.extend(self.runs_among(copy, change, &edits, kind)?);
        }
        Ok(Rc::clone(self.runs.borrow_mut().entry(key).or_insert(runs.into())))
    }

    fn runs_among(&self, copy: usize, change: &FileChange, edits: &[Edit<'_>], kind: Fingerprint) -> Result<Vec<Run>> {
        if edits.is_empty() {
            return Ok(Vec::new());
        }
        let Some(target) = self.contents.fingerprint(change, kind)? else { return Ok(Vec::new()) };
        let fingerprints = edits.iter().map(|edit| self.contents.fingerprint(edit.change, kind));
        let mut runs = Vec::new();
        for run in runs_adding_up(&fingerprints.collect::<Result<Vec<_>>>()?, target) {
            let (first, last) = (edits[*run.start()], edits[*run.end()]);
            let (commits, changes): (Run, Vec<_>) = edits[run].iter().map(|edit| (edit.commit, edit.change)).unzip();
            let is_confirmed = match kind {
                Fingerprint::Ids => (first.change.old, last.change.new) == (change.old, change.new),
                // The same lines may have gone to another place in the file.
                Fingerprint::Lines => match self.contents.apply(&changes, change.old, change.new)? {
                    ApplyResult::Expected => true,
                    ApplyResult::Conflict => target != 0 && (commits.len() > 1 || self.are_linked(copy, first.commit)),
                    ApplyResult::Different | ApplyResult::Unknown => false,
                },
            };
            if is_confirmed {
                runs.push(commits);
            }
        }
        Ok(runs)
    }

    fn are_linked(&self, one: usize, other: usize) -> bool {
        self.hints.link(one, other).or(self.hints.link(other, one)).is_some()
    }

    /// If each change of `squash` is made by a run of commits that are released or among `others`, the newest of them.
    fn made_of(&self, squash: usize, released: &Released, others: &BTreeSet<usize>) -> Result<Option<usize>> {
        let allowed = |commit: usize| others.contains(&commit) || self.released_as(commit, released).is_some();
        let (graph, changes) = (&self.sides.graph, self.files[squash].changes());
        let may_help = |edit: &Edit<'_>| allowed(edit.commit) && graph.are_parallel(squash, edit.commit);
        if !changes.iter().all(|change| self.edits.of(&change.path).iter().any(may_help)) {
            return Ok(None);
        }
        let mut commits = Vec::new();
        'changes: for change in changes {
            for kind in [Fingerprint::Ids, Fingerprint::Lines] {
                for run in self.runs(squash, change, kind)?.iter() {
                    if run.iter().all(|&commit| allowed(commit))
                        && !self.is_run_undone(squash, change, run, released)?
                    {
                        commits.extend(run.last());
                        continue 'changes;
                    }
                }
            }
            // Other work may lie between the commits of a squash, and then no run adds up to it.
            if let Some(last) = self.revert_check.completed_by(squash, change)? {
                commits.push(last);
            } else if !self.repeats_release_commit(change, &may_help)? {
                return Ok(None);
            }
        }
        Ok(commits.into_iter().max_by_key(|&commit| graph.place(commit)))
    }

    /// Whether `change` only brings what release commits wrote. When both branches release, their changelogs conflict, and
    /// no run adds up to the result.
    fn repeats_release_commit(&self, change: &FileChange, may_help: &dyn Fn(&Edit<'_>) -> bool) -> Result<bool> {
        match self.edits.of(&change.path).iter().rfind(|edit| may_help(edit)) {
            Some(last) if (self.revert_check.is_release_commit)(self.sides.commits[last.commit]) => {
                self.contents.has_lines_of(change, last.change.new)
            }
            _ => Ok(false),
        }
    }

    /// Whether a release took back some of what the `released` commits of a run give to the `change` of `squash`.
    fn is_run_undone(&self, squash: usize, change: &FileChange, run: &Run, released: &Released) -> Result<bool> {
        let copies: Vec<(usize, usize)> =
            run.iter().filter_map(|&part| Some((part, self.released_as(part, released)?))).collect();
        for &(part, copy) in &copies {
            let given = if copies.len() == run.len() { Some(change) } else { self.files[part].get(&change.path) };
            if self.revert_check.is_undone(copy, squash, given.map_or(&[], std::slice::from_ref))? {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn released_as(&self, commit: usize, released: &Released) -> Option<usize> {
        if self.sides.is_released(commit) { Some(commit) } else { released.get(&commit).copied() }
    }

    /// Whether a version of the file has `change` already.
    fn is_in(&self, change: &FileChange, version: Option<FileVersion>) -> Result<bool> {
        Ok(self.contents.presence(change, version)? == Some(ChangePresence::Present))
    }
}
