//! A range of commits that is walked once and then cut, in memory, at each package's own base.

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::change_files::FileHistory;
use super::ownership::TouchedPackages;
use crate::git::{self, Follow, Oid, Repo};
use crate::report::Result;
use crate::version::Commit;

/// The commits that are reachable from a tip but not from a bottom commit.
///
/// They are listed in the order in which they landed, newest first: a merge, then what it brought, then what
/// was there before. So the commits of a merge are together, and no date has a say.
pub struct CommitRange {
    pub nodes: Vec<Node>,
    positions: FxHashMap<Oid, usize>,
    bottom: Option<Oid>,
    pub change_files: OnceCell<FileHistory>,
}

/// Some of a range's nodes, by their positions.
pub struct Subrange(Vec<bool>);

impl Subrange {
    pub fn contains(&self, position: usize) -> bool {
        self.0[position]
    }

    /// In the range's order.
    pub fn positions(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&at| self.contains(at))
    }
}

pub struct Node {
    pub stored: git::Commit,
    /// How many of the following nodes this merge brought.
    pub brings: usize,
    /// The positions of the parents that are in the range.
    parents: Vec<usize>,
    descends_from_bottom: bool,
    pub read: OnceCell<Rc<Commit>>,
    pub owners: OnceCell<Rc<TouchedPackages>>,
}

impl CommitRange {
    pub fn new(repo: &Repo, tip: Oid, bottom: Option<Oid>) -> Result<Self> {
        enum Step {
            Enter(Oid),
            EnterSides(Box<git::Commit>),
            /// With the length of the list when the first parent was done.
            Leave(Box<git::Commit>, usize),
        }
        let ids = repo.history().range(&[tip], bottom.as_slice(), Follow::AllParents)?;
        let mut positions: FxHashMap<Oid, usize> = ids.iter().map(|&id| (id, usize::MAX)).collect();
        let mut nodes: Vec<Node> = Vec::with_capacity(ids.len());
        let mut steps = vec![Step::Enter(tip)];
        while let Some(step) = steps.pop() {
            match step {
                Step::Enter(id) => {
                    if let Some(position) = positions.get_mut(&id).filter(|position| **position == usize::MAX) {
                        *position = 0;
                        let stored = Box::new(repo.commit(id)?);
                        let first = stored.parents.first().copied();
                        steps.push(Step::EnterSides(stored));
                        steps.extend(first.map(Step::Enter));
                    }
                }
                Step::EnterSides(stored) => {
                    let sides: Vec<Oid> = stored.parents.iter().skip(1).rev().copied().collect();
                    steps.push(Step::Leave(stored, nodes.len()));
                    steps.extend(sides.into_iter().map(Step::Enter));
                }
                Step::Leave(stored, before) => {
                    // The list is built oldest first, and turned round at the end.
                    let last = ids.len() - 1;
                    let parents: Vec<usize> =
                        stored.parents.iter().filter_map(|id| positions.get(id)).copied().collect();
                    let descends_from_bottom = stored.parents.iter().any(|&parent| Some(parent) == bottom)
                        || parents.iter().any(|&at| nodes.get(last - at).is_some_and(|node| node.descends_from_bottom));
                    positions.insert(stored.id, last - nodes.len());
                    let (read, owners) = Default::default();
                    let brings = nodes.len() - before;
                    nodes.push(Node { stored: *stored, brings, parents, descends_from_bottom, read, owners });
                }
            }
        }
        nodes.reverse();
        Ok(Self { nodes, positions, bottom, change_files: OnceCell::new() })
    }

    /// Whether it holds every commit that is reachable from the tip but not from `base`.
    pub fn covers(&self, base: Option<Oid>) -> bool {
        let descends = |base| self.positions.get(&base).is_some_and(|&at| self.nodes[at].descends_from_bottom);
        self.bottom.is_none() || base == self.bottom || base.is_some_and(descends)
    }

    /// The nodes that none of `bases` reaches.
    pub fn after(&self, bases: impl IntoIterator<Item = Oid>) -> Subrange {
        let mut kept = vec![true; self.nodes.len()];
        bases.into_iter().filter_map(|base| self.positions.get(&base)).for_each(|&at| kept[at] = false);
        for (at, node) in self.nodes.iter().enumerate() {
            if !kept[at] {
                node.parents.iter().for_each(|&parent| kept[parent] = false);
            }
        }
        Subrange(kept)
    }

    pub fn position(&self, commit: Oid) -> Option<usize> {
        self.positions.get(&commit).copied()
    }

    /// The positions of the tip, its first parent, and so on.
    pub fn first_parents(&self) -> impl Iterator<Item = usize> {
        let first = (!self.nodes.is_empty()).then_some(0);
        std::iter::successors(first, |&at| self.position(*self.nodes[at].stored.parents.first()?))
    }

    /// Whether the node is a merge whose sides are all left out by `kept`.
    pub fn merges_nothing(&self, at: usize, kept: &Subrange) -> bool {
        let parents = &self.nodes[at].stored.parents;
        parents.len() > 1
            && !parents[1..].iter().any(|&side| self.position(side).is_some_and(|side| kept.contains(side)))
    }
}
