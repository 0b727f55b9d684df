//! The order in which commits are visited and listed. Dates only order; they never decide.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use super::graph::{Graph, Node};

/// Newest first; of equal dates, the first to come.
#[derive(Default)]
pub struct Queue {
    heap: BinaryHeap<(i64, Reverse<u32>, Node)>,
    arrivals: u32,
}

impl Queue {
    pub fn push(&mut self, graph: &Graph, node: Node) {
        self.arrivals = self.arrivals.wrapping_add(1);
        self.heap.push((graph.seconds(node), Reverse(self.arrivals), node));
    }

    pub fn pop(&mut self) -> Option<Node> {
        self.heap.pop().map(|(_, _, node)| node)
    }

    pub fn newest_seconds(&self) -> Option<i64> {
        self.heap.peek().map(|&(seconds, ..)| seconds)
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> {
        self.heap.iter().map(|&(_, _, node)| node)
    }
}

/// `nodes` with every commit before its parents, and otherwise the newest first.
pub fn children_first(graph: &Graph, nodes: &[Node]) -> Vec<Node> {
    let mut children: FxHashMap<Node, u32> = nodes.iter().map(|&node| (node, 0)).collect();
    for parent in nodes.iter().flat_map(|&node| graph.parents(node)) {
        if let Some(count) = children.get_mut(parent) {
            *count += 1;
        }
    }
    let mut ready = Queue::default();
    nodes.iter().filter(|node| children.get(node) == Some(&0)).for_each(|&node| ready.push(graph, node));
    let mut ordered = Vec::with_capacity(nodes.len());
    while let Some(node) = ready.pop() {
        ordered.push(node);
        // A merge's side branch is the later work, so of equal dates it is listed first.
        for parent in graph.parents(node).iter().rev() {
            if let Some(count) = children.get_mut(parent) {
                *count -= 1;
                if *count == 0 {
                    ready.push(graph, *parent);
                }
            }
        }
    }
    ordered
}
