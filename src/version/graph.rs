//! Ancestry among a fixed set of commits, each known by its index.

use std::ops::Range;

#[derive(Default)]
pub struct CommitGraph {
    /// For each commit, its place in an order that has parents first and keeps a branch's commits together.
    places: Vec<usize>,
    /// For each commit, the positions of all commits reachable from it. In that order they make very few ranges.
    reached: Vec<Vec<Range<usize>>>,
}

impl CommitGraph {
    /// `parents` has, for each commit, those of its parents that are in the set.
    pub fn new(parents: &[Vec<usize>]) -> Self {
        let mut graph = Self { places: vec![0; parents.len()], reached: vec![Vec::new(); parents.len()] };
        let mut placed = 0;
        let mut waiting: Vec<usize> = (0..parents.len()).rev().collect();
        while let Some(&commit) = waiting.last() {
            if let Some(&parent) = parents[commit].iter().find(|&&parent| graph.reached[parent].is_empty()) {
                waiting.push(parent);
                continue;
            }
            waiting.pop();
            if graph.reached[commit].is_empty() {
                let below = parents[commit].iter().flat_map(|&parent| graph.reached[parent].iter().cloned());
                graph.reached[commit] = merge_ranges(below.chain(std::iter::once(placed..placed + 1)).collect());
                graph.places[commit] = placed;
                placed += 1;
            }
        }
        graph
    }

    /// Sorts ancestors before their descendants.
    pub fn place(&self, commit: usize) -> usize {
        self.places[commit]
    }

    /// Whether `ancestor` is reachable from `commit`, or is it.
    pub fn reaches(&self, commit: usize, ancestor: usize) -> bool {
        let (ranges, place) = (&self.reached[commit], self.places[ancestor]);
        ranges.get(ranges.partition_point(|range| range.end <= place)).is_some_and(|range| range.contains(&place))
    }

    /// Whether neither is reachable from the other. Only such commits can be copies: the same change on top of itself
    /// is a new change.
    pub fn are_parallel(&self, one: usize, other: usize) -> bool {
        !self.reaches(one, other) && !self.reaches(other, one)
    }

    /// Whether two copies were merged before `revert` joined them. If so, a revert of one undoes both. If not, the
    /// merge brings the change back.
    pub fn are_merged_before(&self, one: usize, other: usize, revert: usize) -> bool {
        (0..self.places.len()).any(|at| self.reaches(at, one) && self.reaches(at, other) && !self.reaches(at, revert))
    }
}

fn merge_ranges(mut ranges: Vec<Range<usize>>) -> Vec<Range<usize>> {
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        if touches {
            last.end = last.end.max(next.end);
        }
        touches
    });
    ranges
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn reaches_by_walking(parents: &[Vec<usize>], commit: usize, ancestor: usize) -> bool {
        commit == ancestor || parents[commit].iter().any(|&parent| reaches_by_walking(parents, parent, ancestor))
    }

    #[test]
    fn a_revert_undoes_both_copies_only_after_their_merge() {
        // 2 and 3 are the copies, and 1 or 0 is the revert of 2.
        assert!(CommitGraph::new(&[vec![1], vec![2, 3], vec![], vec![]]).are_merged_before(2, 3, 0));
        assert!(!CommitGraph::new(&[vec![1, 3], vec![2], vec![], vec![]]).are_merged_before(2, 3, 1));
    }

    proptest! {
        #![proptest_config(crate::seeded::cases(128))]

        #[test]
        fn it_agrees_with_a_walk(steps in prop::collection::vec(prop::collection::vec(1..6usize, 0..3), 1..14)) {
            let parents_of = |at: usize| steps[at].iter().map(|step| at + step).filter(|&to| to < steps.len()).collect();
            let parents: Vec<Vec<usize>> = (0..steps.len()).map(parents_of).collect();
            let graph = CommitGraph::new(&parents);
            for commit in 0..parents.len() {
                for other in 0..parents.len() {
                    let reaches = reaches_by_walking(&parents, commit, other);
                    prop_assert_eq!(graph.reaches(commit, other), reaches);
                    prop_assert!(!reaches || graph.place(other) <= graph.place(commit));
                }
            }
        }
    }
}
