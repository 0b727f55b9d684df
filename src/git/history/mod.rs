//! Questions about ancestry. Every answer is exact whatever the commits' dates.
//!
//! The commits that a walk reads stay in memory, so further questions about the same stretch of
//! history, such as one for each package of a monorepo, read nothing more.

mod ancestry;
mod graph;
mod queue;
mod read_ahead;
#[cfg(test)]
mod tests;
mod walk;

use rustc_hash::FxHashSet;

pub use ancestry::Ancestry;
pub(super) use graph::Graph;

use super::{Commit, Oid, Repo};
use crate::report::Result;
use graph::Node;
use queue::{Queue, children_first};
use walk::Walk;

/// Gets commits while a long walk is still reading, so that the work on them goes on meanwhile. It must not use the
/// repository.
pub type CommitSink<'a> = &'a mut dyn FnMut(Commit);

/// Which parents lead on from a tip. A base hides all its ancestors either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Follow {
    AllParents,
    FirstParent,
}

impl Follow {
    fn of(self, parents: &[Node]) -> &[Node] {
        match self {
            Self::AllParents => parents,
            Self::FirstParent => &parents[..parents.len().min(1)],
        }
    }
}

/// A repository's commit graph.
#[derive(Clone, Copy)]
pub struct History<'a> {
    pub(super) repo: &'a Repo,
}

impl<'a> History<'a> {
    /// The commits reachable from `tips` but not from `bases`: each before its parents, else the newest first.
    /// An error, with the fetch command, if a shallow clone hides the answer.
    pub fn range(self, tips: &[Oid], bases: &[Oid], follow: Follow) -> Result<Vec<Oid>> {
        self.whole(self.walk(tips, bases, follow, None)?)
    }

    /// As [`range`](Self::range). `sink` sees most of the commits, and perhaps some others.
    pub fn stream_range(self, tips: &[Oid], bases: &[Oid], sink: CommitSink<'_>) -> Result<Vec<Oid>> {
        self.whole(self.walk(tips, bases, Follow::AllParents, Some(sink))?)
    }

    /// As [`range`](Self::range), in the history that this clone has: a shallow one simply ends.
    pub fn visible_range(self, tips: &[Oid], bases: &[Oid]) -> Result<Vec<Oid>> {
        Ok(self.walk(tips, bases, Follow::AllParents, None)?.0)
    }

    /// All of [`visible_range`](Self::visible_range), and perhaps more, since it trusts dates. It is quick
    /// even among stale bases, which a proof must walk back to.
    pub fn rough_range(self, tips: &[Oid], bases: &[Oid]) -> Result<Vec<Oid>> {
        let graph = &mut *self.repo.graph.borrow_mut();
        let (tips, bases) = (graph.nodes(tips), graph.nodes(bases));
        let nodes = Walk::new(graph, &*self.repo.objects, Follow::AllParents).run_roughly(&tips, &bases)?;
        Ok(ordered(graph, &nodes))
    }

    /// Up to `count` of the commits reachable from `tip`, by date. It reads no others but their parents.
    pub fn newest_commits(self, tip: Oid, count: usize) -> Result<Vec<Oid>> {
        let graph = &mut *self.repo.graph.borrow_mut();
        let (mut seen, mut queue, mut found) = (FxHashSet::default(), Queue::default(), Vec::new());
        let mut next = vec![graph.node(tip)];
        while found.len() < count {
            for node in next {
                if seen.insert(node) && graph.read(&*self.repo.objects, node)? {
                    queue.push(graph, node);
                }
            }
            let Some(node) = queue.pop() else { break };
            found.push(graph.id(node));
            next = graph.parents(node).to_vec();
        }
        Ok(found)
    }

    /// For asking which of many commits, such as tags from the highest down, are reachable from `tip`.
    pub fn ancestry(self, tip: Oid) -> Result<Ancestry<'a>> {
        Ancestry::new(self.repo, tip)
    }

    /// Whether `commit` is reachable from `tip`, or is `tip`.
    pub fn is_ancestor(self, commit: Oid, tip: Oid) -> Result<bool> {
        self.ancestry(tip)?.contains(commit)
    }

    /// The range, and a missing commit that casts doubt on it.
    fn walk(
        self,
        tips: &[Oid],
        bases: &[Oid],
        follow: Follow,
        sink: Option<CommitSink<'_>>,
    ) -> Result<(Vec<Oid>, Option<Oid>)> {
        let graph = &mut *self.repo.graph.borrow_mut();
        let (tips, bases) = (graph.nodes(tips), graph.nodes(bases));
        let sink = sink.map(|sink| sink as CommitSink<'_>);
        let found = Walk::new(graph, &*self.repo.objects, follow).with_sink(sink).run(&tips, &bases)?;
        Ok((ordered(graph, &found.nodes), found.gap.map(|gap| graph.id(gap))))
    }

    fn whole(self, (commits, gap): (Vec<Oid>, Option<Oid>)) -> Result<Vec<Oid>> {
        match gap {
            Some(gap) => Err(self.repo.gap_error(gap)),
            None => Ok(commits),
        }
    }
}

fn ordered(graph: &Graph, nodes: &[Node]) -> Vec<Oid> {
    children_first(graph, nodes).into_iter().map(|node| graph.id(node)).collect()
}
