//! What is known of a range's copies, and which of several unreleased copies counts.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::change::Status;
use super::revert::Cancelled;
use super::{Bump, Change, CommitGraph, RangeCommit};

/// The commits are known by their indexes in `graph`.
#[derive(Default)]
pub struct Copies {
    pub graph: CommitGraph,
    /// The commits whose change was released, each with the id of the commit that did so.
    pub released: FxHashMap<usize, Rc<str>>,
    /// For a commit that was released in part, the headers in its list that were, if any, each with the id of its commit.
    pub released_items: FxHashMap<usize, FxHashMap<String, Rc<str>>>,
    /// Newest first.
    pub duplicates: Vec<Duplicate>,
}

/// An unreleased commit that holds all of some others, and nothing else that is unreleased. After a cherry-pick, each
/// of the two commits is a duplicate of the other.
pub struct Duplicate {
    pub copy: usize,
    pub originals: Vec<usize>,
}

impl Copies {
    /// Carries the effect of each revert over to the copies of what it undoes.
    pub(super) fn extend_reverts(&self, range: &[RangeCommit<'_>], cancelled: &mut Cancelled) {
        if self.duplicates.is_empty() {
            return;
        }
        let positions = positions(range);
        for Duplicate { copy, originals } in &self.duplicates {
            let Some(position) = positions.get(copy) else { continue };
            let originals = originals.iter().filter_map(|original| Some((*original, *positions.get(original)?)));
            if let Some(&revert) = cancelled.commits.get(position) {
                let node = range[revert].node;
                let twins = self.duplicates.iter().filter(|it| it.originals.contains(&node)).map(|it| it.copy);
                for (original, at) in originals {
                    if twins.clone().any(|twin| self.graph.reaches(twin, original))
                        || self.graph.are_merged_before(*copy, original, node)
                    {
                        cancelled.commits.entry(at).or_insert(revert);
                    }
                }
            } else if let Some(&undone) = cancelled.reverts.get(&(*position, 0)) {
                for (_, at) in originals.filter(|&(_, at)| range[at].commit.header == range[*position].commit.header) {
                    cancelled.reverts.entry((at, 0)).or_insert(undone);
                }
            }
        }
    }

    /// Of a duplicate and its originals, leaves the side that says more.
    /// `starts` tells where the changes of each of `range` begin, and ends with their number.
    pub(super) fn keep_one(
        &self,
        range: &[RangeCommit<'_>],
        cancelled: &Cancelled,
        changes: &mut [Change],
        starts: &[usize],
    ) {
        if self.duplicates.is_empty() {
            return;
        }
        let positions = positions(range);
        let mut replacements = Replacements::default();
        let of = |at: usize| starts[at]..starts[at + 1];
        for Duplicate { copy, originals } in &self.duplicates {
            let Some(&copy) = positions.get(copy) else { continue };
            let mut originals: Vec<usize> = originals.iter().filter_map(|it| positions.get(it)).copied().collect();
            // A merge's title represents the commits that it brought.
            let brings_only_originals = |&at: &usize| {
                range[at].brings > 0 && (at + 1..=at + range[at].brings).all(|it| originals.contains(&it))
            };
            let titles: Vec<usize> =
                originals.iter().filter_map(|at| at.checked_sub(1)).filter(brings_only_originals).collect();
            originals.extend(titles);
            let best = originals.iter().filter_map(|&at| Some((weight(&changes[of(at)])?, at))).max();
            let (Some(own), Some((other, original))) = (weight(&changes[of(copy)]), best) else { continue };
            // An original that was reverted on its own branch lives on in the copy alone.
            let lives_in_copy = |at: &usize| {
                cancelled.commits.get(at).is_some_and(|revert| {
                    !originals.contains(revert)
                        && !self.graph.are_merged_before(range[copy].node, range[*at].node, range[*revert].node)
                })
            };
            if own <= other && (originals.iter().any(lives_in_copy) || replacements.lead_to(&originals, copy)) {
                continue;
            }
            let (kept, holders, dropped) =
                if own > other { (copy, vec![copy], originals) } else { (original, originals, vec![copy]) };
            for at in dropped {
                replacements.0.entry(at).or_insert_with(|| holders.clone());
                for change in changes[of(at)].iter_mut().filter(|change| change.counts()) {
                    change.status = Status::CopyOf(Rc::clone(range[kept].commit));
                }
            }
        }
    }
}

/// For each commit that was left out, those that count in its place.
#[derive(Default)]
struct Replacements(FxHashMap<usize, Vec<usize>>);

impl Replacements {
    /// Whether any of `commits` was left out for `holder`, which therefore has to stay.
    fn lead_to(&self, commits: &[usize], holder: usize) -> bool {
        let (mut waiting, mut seen) = (commits.to_vec(), FxHashSet::default());
        while let Some(commit) = waiting.pop() {
            if seen.insert(commit) {
                waiting.extend(self.0.get(&commit).into_iter().flatten());
            }
        }
        seen.contains(&holder)
    }
}

fn positions(range: &[RangeCommit<'_>]) -> FxHashMap<usize, usize> {
    range.iter().enumerate().map(|(position, placed)| (placed.node, position)).collect()
}

/// How much a commit's changes say: their largest bump, then whether they follow a convention. `None` if none counts.
fn weight(changes: &[Change]) -> Option<(Bump, bool)> {
    changes.iter().filter(|change| change.counts()).map(|change| (change.bump(), change.is_conventional())).max()
}
