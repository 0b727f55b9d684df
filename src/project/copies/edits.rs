//! The changes to each file across the compared commits, and the runs of them that add up to another change.

use std::ops::RangeInclusive;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::git::FileChange;
use crate::version::CommitGraph;

/// What is known of the files that a commit changes.
#[derive(Clone)]
pub enum ChangedFiles {
    NotCompared,
    /// This clone lacks its trees.
    Missing,
    Known(Rc<[FileChange]>),
}

impl ChangedFiles {
    /// By path; none unless they are known.
    pub fn changes(&self) -> &[FileChange] {
        match self {
            Self::Known(changes) => changes,
            Self::NotCompared | Self::Missing => &[],
        }
    }

    pub fn get(&self, path: &str) -> Option<&FileChange> {
        let changes = self.changes();
        changes.binary_search_by(|change| change.path.as_str().cmp(path)).ok().map(|at| &changes[at])
    }

    pub fn is_empty_commit(&self) -> bool {
        matches!(self, Self::Known(changes) if changes.is_empty())
    }
}

#[derive(Clone, Copy)]
pub struct Edit<'a> {
    pub commit: usize,
    pub change: &'a FileChange,
}

pub struct FileEdits<'a> {
    /// Oldest first.
    by_path: FxHashMap<&'a str, Vec<Edit<'a>>>,
    /// For an edit in a run that leaves the file as it was, that run. A squash shows nothing of such edits.
    round_trips: FxHashMap<(usize, &'a str), RangeInclusive<usize>>,
}

impl<'a> FileEdits<'a> {
    /// `order` has the commits oldest first.
    pub fn new(files: &'a [ChangedFiles], order: &[usize], graph: &CommitGraph) -> Self {
        let mut by_path: FxHashMap<&str, Vec<Edit<'_>>> = FxHashMap::default();
        for &commit in order {
            for change in files[commit].changes() {
                by_path.entry(&change.path).or_default().push(Edit { commit, change });
            }
        }
        let mut round_trips = FxHashMap::default();
        for (&path, edits) in by_path.iter().filter(|(_, edits)| edits.len() > 1) {
            let mut left_at = FxHashMap::default();
            for (last, edit) in edits.iter().enumerate() {
                if let Some(&first) = left_at.get(&edit.change.new) {
                    let run: &[Edit<'_>] = &edits[first..=last];
                    let is_between = |it: &&Edit<'_>| {
                        graph.reaches(edit.commit, it.commit) && graph.reaches(it.commit, run[0].commit)
                    };
                    round_trips.extend(run.iter().filter(is_between).map(|it| ((it.commit, path), first..=last)));
                }
                left_at.insert(edit.change.old, last);
            }
        }
        Self { by_path, round_trips }
    }

    pub fn of(&self, path: &str) -> &[Edit<'a>] {
        self.by_path.get(path).map_or(&[], Vec::as_slice)
    }

    /// The run that leaves `path` as it was, if `commit` is part of one.
    pub fn round_trip(&self, commit: usize, path: &'a str) -> Option<&[Edit<'a>]> {
        self.round_trips.get(&(commit, path)).map(|run| &self.of(path)[run.clone()])
    }
}

/// The shortest runs of `fingerprints` that add up to `target`, none within another. No run crosses an unknown one.
pub fn runs_adding_up(fingerprints: &[Option<u64>], target: u64) -> Vec<RangeInclusive<usize>> {
    let mut runs = Vec::new();
    let mut starts: FxHashMap<u64, usize> = FxHashMap::default();
    let mut sum = 0u64;
    for (last, fingerprint) in fingerprints.iter().enumerate() {
        let Some(fingerprint) = fingerprint else {
            starts.clear();
            continue;
        };
        starts.insert(sum, last);
        sum = sum.wrapping_add(*fingerprint);
        if let Some(&first) = starts.get(&sum.wrapping_sub(target)) {
            runs.push(first..=last);
            starts.clear();
        }
    }
    runs
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_run_is_as_short_as_it_can_be() {
        let undo = 0u64.wrapping_sub(7);
        assert_eq!(runs_adding_up(&[7, undo, 2, 3, 7, undo, 5].map(Some), 5), [2..=3, 6..=6]);
    }

    #[test]
    fn no_run_crosses_a_change_that_is_unknown() {
        assert!(runs_adding_up(&[Some(2), None, Some(3)], 5).is_empty());
    }
}
