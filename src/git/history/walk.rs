//! The walk that finds the commits that are reachable from some tips but not from some bases.
//!
//! Both sides are walked together, newest first, until the tips' side has nowhere left to go. What it
//! found are candidates: under clock skew a base may still reach one, by way of a commit on the
//! bases' frontier. The walk therefore goes on until it has a proof that none does. A commit cannot be
//! reached from its own ancestors, so it is enough that the whole frontier lies below every candidate.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::graph::{Graph, Node};
use super::queue::Queue;
use super::{CommitSink, Follow};
use crate::git::store::ObjectSource;
use crate::report::Result;

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Tips,
    Bases,
}

#[derive(Clone, Copy)]
struct Mark {
    side: Side,
    /// Its parents have yet to get its side.
    is_waiting: bool,
}

pub struct Walk<'a> {
    graph: &'a mut Graph,
    objects: &'a dyn ObjectSource,
    follow: Follow,
    marks: FxHashMap<Node, Mark>,
    queue: Queue,
    /// How many of the queue's commits are on the tips' side.
    open: usize,
    /// Every commit that has been on the tips' side.
    candidates: Vec<Node>,
    /// Commits that the repository lacks.
    absent: Vec<Node>,
    sink: Option<CommitSink<'a>>,
}

/// What a walk found.
pub struct WalkResult {
    /// In no particular order.
    pub nodes: Vec<Node>,
    /// A commit that the repository lacks, and without which `nodes` may be wrong.
    pub gap: Option<Node>,
    /// How many commits it visited.
    pub cost: usize,
}

impl<'a> Walk<'a> {
    pub fn new(graph: &'a mut Graph, objects: &'a dyn ObjectSource, follow: Follow) -> Self {
        let (marks, queue) = Default::default();
        Self { graph, objects, follow, marks, queue, open: 0, candidates: Vec::new(), absent: Vec::new(), sink: None }
    }

    /// Shows the candidates to `sink` as they are met.
    pub fn with_sink(self, sink: Option<CommitSink<'a>>) -> Self {
        Self { sink, ..self }
    }

    /// The candidates, with no proof: all of the range, and under clock skew perhaps more.
    pub fn run_roughly(mut self, tips: &[Node], bases: &[Node]) -> Result<Vec<Node>> {
        self.find_candidates(tips, bases)?;
        let is_in_range = |node: &Node| self.marks.get(node).is_some_and(|mark| mark.side == Side::Tips);
        Ok(self.candidates.iter().copied().filter(is_in_range).filter(|&node| self.graph.is_read(node)).collect())
    }

    pub fn run(mut self, tips: &[Node], bases: &[Node]) -> Result<WalkResult> {
        self.find_candidates(tips, bases)?;
        let mut is_proven = self.is_proven();
        while !is_proven && self.queue.newest_seconds().is_some() {
            // A proof costs a pass over the walk, so the strides between proofs grow with it.
            (0..=self.marks.len() / 4).try_for_each(|_| self.step())?;
            is_proven = self.is_proven();
        }
        let (nodes, missing): (Vec<Node>, Vec<Node>) =
            self.candidates.iter().partition(|&&node| self.graph.is_read(node));
        let gap = missing.first().or(self.absent.first().filter(|_| !is_proven)).copied();
        Ok(WalkResult { nodes, gap, cost: self.marks.len() })
    }

    fn find_candidates(&mut self, tips: &[Node], bases: &[Node]) -> Result<()> {
        bases.iter().try_for_each(|&base| self.mark(base, Side::Bases))?;
        tips.iter().try_for_each(|&tip| self.mark(tip, Side::Tips))?;
        while self.open > 0 {
            self.step()?;
        }
        Ok(())
    }

    fn step(&mut self) -> Result<()> {
        let Some((node, mark)) = self.queue.pop().and_then(|node| Some((node, self.marks.get_mut(&node)?))) else {
            return Ok(());
        };
        mark.is_waiting = false;
        let side = mark.side;
        let mut parents = self.graph.parents(node).len();
        if side == Side::Tips {
            self.open -= 1;
            if let Some(sink) = &mut self.sink {
                self.graph.stream(node, sink);
            }
            parents = self.follow.of(self.graph.parents(node)).len();
        }
        (0..parents).try_for_each(|nth| self.mark(self.graph.parents(node)[nth], side))
    }

    fn mark(&mut self, node: Node, side: Side) -> Result<()> {
        match self.marks.entry(node) {
            Entry::Vacant(vacant) => {
                let is_here = self.graph.read(self.objects, node)?;
                vacant.insert(Mark { side, is_waiting: true });
                if is_here {
                    self.queue.push(self.graph, node)
                } else {
                    self.absent.push(node)
                }
                if side == Side::Tips {
                    self.candidates.push(node);
                    self.open += usize::from(is_here);
                }
            }
            Entry::Occupied(mut known) if side == Side::Bases && known.get().side == Side::Tips => {
                let before = known.insert(Mark { side, is_waiting: true });
                if !before.is_waiting {
                    self.queue.push(self.graph, node);
                } else if self.graph.is_read(node) {
                    self.open -= 1;
                }
            }
            Entry::Occupied(_) => {}
        }
        Ok(())
    }

    /// Whether the bases' frontier is known to lie below every candidate.
    fn is_proven(&mut self) -> bool {
        let side = |node: &Node| self.marks.get(node).map(|mark| mark.side);
        self.candidates.retain(|node| side(node) == Some(Side::Tips));
        let absent = self.absent.iter().copied().filter(|node| side(node) == Some(Side::Bases));
        let frontier: Vec<Node> = self.queue.nodes().chain(absent).collect();
        // Whatever reaches a candidate reaches one of the lowest too.
        let mut lowest: Vec<&[Node]> = self.candidates.iter().map(|&node| self.graph.parents(node)).collect();
        lowest.retain(|parents| parents.iter().all(|parent| side(parent) != Some(Side::Tips)));
        lowest.sort_unstable();
        lowest.dedup();
        frontier.is_empty() || lowest.chunks(u64::BITS as usize).all(|some| self.lies_below(&frontier, some))
    }

    /// Whether each of up to 64 sets of parents leads to every commit of `frontier`.
    fn lies_below(&self, frontier: &[Node], parent_sets: &[&[Node]]) -> bool {
        let mut reached_by: FxHashMap<Node, u64> = FxHashMap::default();
        let mut queue = Queue::default();
        let spread = |reached_by: &mut FxHashMap<Node, u64>, queue: &mut Queue, parents: &[Node], bits: u64| {
            for parent in parents.iter().filter(|parent| self.marks.contains_key(parent)) {
                let known = reached_by.entry(*parent).or_default();
                if bits & !*known != 0 {
                    *known |= bits;
                    queue.push(self.graph, *parent);
                }
            }
        };
        for (bit, parents) in parent_sets.iter().enumerate() {
            spread(&mut reached_by, &mut queue, parents, 1 << bit);
        }
        while let Some(node) = queue.pop() {
            let bits = reached_by.get(&node).copied().unwrap_or_default();
            spread(&mut reached_by, &mut queue, self.graph.parents(node), bits);
        }
        frontier
            .iter()
            .all(|node| reached_by.get(node).is_some_and(|bits| bits.count_ones() as usize == parent_sets.len()))
    }
}
