//! Answers "is that commit reachable from this tip?" many times over, for the price of one walk.

use rustc_hash::FxHashMap;

use super::Follow;
use super::graph::{Graph, Node};
use super::queue::Queue;
use super::walk::Walk;
use crate::git::{Oid, Repo};
use crate::report::Result;

/// The commits reachable from one tip, itself included, explored only as far as the questions need.
pub struct Ancestry<'a> {
    repo: &'a Repo,
    tip: Node,
    reached: NodeSet,
    unreachable: NodeSet,
    frontier: Queue,
    has_gap: bool,
    /// How many commits the proofs of "no" have visited.
    spent: usize,
}

impl<'a> Ancestry<'a> {
    pub(super) fn new(repo: &'a Repo, tip: Oid) -> Result<Self> {
        let graph = &mut *repo.graph.borrow_mut();
        let (reached, unreachable, frontier) = Default::default();
        let mut ancestry =
            Self { repo, tip: graph.node(tip), reached, unreachable, frontier, has_gap: false, spent: 0 };
        ancestry.reach(graph, ancestry.tip)?;
        Ok(ancestry)
    }

    /// Exact whatever the dates; an error if a shallow clone hides the answer.
    pub fn contains(&mut self, commit: Oid) -> Result<bool> {
        let repo = self.repo;
        let graph = &mut *repo.graph.borrow_mut();
        let node = graph.node(commit);
        if self.unreachable.contains(node) {
            return Ok(false);
        }
        graph.read(&*repo.objects, node)?;
        // Once proofs have cost more than the history read so far, walking all of it is the cheaper way.
        let oldest = if self.spent > 8 * graph.len() { i64::MIN } else { graph.seconds(node) };
        while !self.reached.contains(node) && self.frontier.newest_seconds().is_some_and(|newest| newest >= oldest) {
            self.step(graph)?;
        }
        if self.reached.contains(node) || !self.has_gap && self.frontier.newest_seconds().is_none() {
            return Ok(self.reached.contains(node));
        }
        let beyond = Walk::new(graph, &*repo.objects, Follow::AllParents).run(&[node], &[self.tip])?;
        if let Some(gap) = beyond.gap {
            return Err(repo.gap_error(graph.id(gap)));
        }
        self.spent += beyond.cost;
        beyond.nodes.into_iter().for_each(|node| _ = self.unreachable.insert(node));
        Ok(!self.unreachable.contains(node))
    }

    fn step(&mut self, graph: &mut Graph) -> Result<()> {
        let Some(node) = self.frontier.pop() else { return Ok(()) };
        (0..graph.parents(node).len()).try_for_each(|nth| self.reach(graph, graph.parents(node)[nth]))
    }

    fn reach(&mut self, graph: &mut Graph, node: Node) -> Result<()> {
        if self.reached.insert(node) {
            if graph.read(&*self.repo.objects, node)? { self.frontier.push(graph, node) } else { self.has_gap = true }
        }
        Ok(())
    }
}

/// Commits that are near in history have near numbers, so 64 share a word, and a whole history stays in the cache.
#[derive(Default)]
struct NodeSet(FxHashMap<Node, u64>);

impl NodeSet {
    fn contains(&self, node: Node) -> bool {
        self.0.get(&(node / u64::BITS)).is_some_and(|word| word & bit(node) != 0)
    }

    /// False if it was there already.
    fn insert(&mut self, node: Node) -> bool {
        let word = self.0.entry(node / u64::BITS).or_default();
        std::mem::replace(word, *word | bit(node)) & bit(node) == 0
    }
}

fn bit(node: Node) -> u64 {
    1 << (node % u64::BITS)
}
