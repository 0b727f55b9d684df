//! Finds the unreleased commits that were cherry-picked, rebased or squashed, so that a change ships once.
//!
//! A commit and its copy always lie on parallel branches. So a range without a merge costs nothing, and of the released
//! history only the part beside the range is read. Where the evidence falls short, a commit has no copy.

mod contents;
mod edits;
mod hints;
mod net_changes;
mod reverts;
mod search;

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::commit_range::Node;
use crate::git::{Commit, Follow, Oid, Repo};
use crate::report::Result;
use crate::version::{CommitGraph, Copies};
use contents::Contents;
use edits::{ChangedFiles, FileEdits};
use hints::Hints;
use net_changes::NetChanges;
use reverts::RevertCheck;
use search::{CopySearch, Released};

/// The most commits on each side whose files are compared without a hint from their messages.
const MOST_COMPARED: usize = 5000;

pub struct CopyFinder<'a> {
    repo: &'a Repo,
    contents: Contents<'a>,
}

#[derive(Default)]
pub struct FoundCopies {
    pub copies: Copies,
    pub unchecked: Option<UncheckedCopies>,
}

/// Some commits may have a released copy that could not be seen.
pub struct UncheckedCopies {
    pub commits: FxHashSet<Oid>,
    /// The cause and the remedy.
    pub cause: String,
}

/// The unreleased commits, and then the released ones that lie beside any of them. Each is known by its index.
struct ComparedCommits<'a> {
    commits: Vec<&'a Commit>,
    first_released: usize,
    indexes: FxHashMap<Oid, usize>,
    graph: CommitGraph,
}

impl<'a> ComparedCommits<'a> {
    /// The commit that would be released.
    const TIP: usize = 0;

    fn new(unreleased: &[&'a Node], released: &'a [Commit]) -> Self {
        let commits: Vec<&Commit> = unreleased.iter().map(|node| &node.stored).chain(released).collect();
        let indexes: FxHashMap<Oid, usize> = commits.iter().enumerate().map(|(at, commit)| (commit.id, at)).collect();
        let parents_of = |commit: &&Commit| commit.parents.iter().filter_map(|id| indexes.get(id)).copied().collect();
        let graph = CommitGraph::new(&commits.iter().map(parents_of).collect::<Vec<_>>());
        Self { commits, first_released: unreleased.len(), indexes, graph }
    }

    fn unreleased(&self) -> Range<usize> {
        0..self.first_released
    }

    fn released(&self) -> Range<usize> {
        self.first_released..self.commits.len()
    }

    fn is_released(&self, commit: usize) -> bool {
        commit >= self.first_released
    }

    fn is_merge(&self, commit: usize) -> bool {
        self.commits[commit].parents.len() > 1
    }

    /// The unreleased commits that `merge` brought, itself among them.
    fn brought_by(&self, merge: usize) -> impl Iterator<Item = usize> {
        let before = self.index(self.commits[merge].parents[0]);
        self.unreleased().filter(move |&at| {
            self.graph.reaches(merge, at) && !before.is_some_and(|before| self.graph.reaches(before, at))
        })
    }

    fn index(&self, id: Oid) -> Option<usize> {
        self.indexes.get(&id).copied()
    }
}

impl<'a> CopyFinder<'a> {
    pub fn new(repo: &'a Repo) -> Self {
        Self { repo, contents: Contents::new(repo) }
    }

    /// `unreleased` are all the commits after `bases`, newest first, and the findings know them by their indexes.
    /// `is_wanted` tells whether one of them can matter to the package.
    pub fn find(
        &self,
        unreleased: &[&Node],
        bases: &[Oid],
        is_wanted: &dyn Fn(&Node) -> Result<bool>,
        is_release_commit: &dyn Fn(&Commit) -> bool,
    ) -> Result<FoundCopies> {
        if unreleased.iter().all(|node| node.stored.parents.len() < 2) {
            return Ok(FoundCopies::default());
        }
        let mut wanted = Vec::new();
        for (at, node) in unreleased.iter().enumerate() {
            if is_wanted(node)? {
                wanted.push(at);
            }
        }
        if wanted.is_empty() {
            return Ok(FoundCopies::default());
        }
        let (released, is_cut) = self.released_beside(unreleased, bases)?;
        let sides = ComparedCommits::new(unreleased, &released);
        let hints = Hints::new(self.repo, &sides, &wanted);
        let bases: Vec<usize> = bases.iter().filter_map(|&base| sides.index(base)).collect();
        let is_beside_release = |&at: &usize| bases.iter().any(|&base| !sides.graph.reaches(at, base));
        let beside: Vec<usize> = sides.unreleased().filter(is_beside_release).collect();
        let is_needed = wanted.iter().any(is_beside_release);

        self.contents.was_missing.set(false);
        let mut compared: Vec<usize> = hints.linked().collect();
        if is_needed {
            compared.extend(beside.iter().copied().take(MOST_COMPARED).chain(sides.released().take(MOST_COMPARED)));
        }
        for (&squash, &tip) in &hints.squashed_tips {
            let is_on_branch = |&at: &usize| sides.graph.reaches(tip, at) && !sides.graph.reaches(squash, at);
            compared.extend(sides.unreleased().filter(is_on_branch).chain([squash]));
        }
        let files = self.files(&sides, compared)?;
        let mut order: Vec<usize> =
            (0..files.len()).filter(|&at| !matches!(files[at], ChangedFiles::NotCompared)).collect();
        order.sort_unstable_by_key(|&at| sides.graph.place(at));
        let edits = FileEdits::new(&files, &order, &sides.graph);
        let is_latest = |&&base: &&usize| bases.iter().all(|&other| other == base || !sides.graph.reaches(other, base));
        let contents = &self.contents;
        let net_by_release =
            bases.iter().filter(is_latest).map(|&base| NetChanges::new(&sides, contents, base)).collect();
        let revert_check = RevertCheck {
            sides: &sides,
            hints: &hints,
            contents,
            files: &files,
            edits: &edits,
            net_by_release,
            is_release_commit,
        };
        let search = CopySearch::run(&revert_check, &order)?;
        let mut released = search.released()?;
        if contents.was_missing.get() {
            released.retain(|&at, &mut copy| !self.reverts_unseen(&sides, at, copy));
        }
        let duplicates = search.duplicates(&released)?;
        let id = |at: usize| Rc::from(sides.commits[at].id.to_string());
        let mut released_items: FxHashMap<usize, FxHashMap<_, _>> = FxHashMap::default();
        for &squash in beside.iter().filter(|at| !released.contains_key(at)) {
            let item = |part: usize| (hints::header(sides.commits[part]).to_owned(), id(part));
            let items: FxHashMap<String, Rc<str>> = search.released_parts(squash)?.into_iter().map(item).collect();
            if !items.is_empty() {
                released_items.insert(squash, items);
            }
        }
        for target in sides.unreleased().filter(|&at| hints.may_be_reverted(at)) {
            let undone = if sides.is_merge(target) { sides.brought_by(target).collect() } else { vec![target] };
            for at in undone {
                if !released.contains_key(&at) && revert_check.is_withdrawn(at)? {
                    released_items.entry(at).or_default();
                }
            }
        }
        add_merges(&sides, &mut released, is_release_commit);

        let unchecked = self.why_unchecked(is_cut, beside.len().max(sides.released().len())).filter(|_| is_needed);
        let unchecked = unchecked
            .map(|cause| UncheckedCopies { commits: beside.iter().map(|&at| sides.commits[at].id).collect(), cause });
        let released = released.into_iter().map(|(at, copy)| (at, id(copy))).collect();
        Ok(FoundCopies { copies: Copies { graph: sides.graph, released, released_items, duplicates }, unchecked })
    }

    /// The commits reachable from `bases` but not from some unreleased commit, and whether a shallow clone hides some.
    fn released_beside(&self, unreleased: &[&Node], bases: &[Oid]) -> Result<(Vec<Commit>, bool)> {
        let mut seen: FxHashSet<Oid> = unreleased.iter().map(|node| node.stored.id).collect();
        // Every other commit reaches all that one of the lowest does.
        let mut forks: Vec<&[Oid]> = unreleased.iter().map(|node| &node.stored.parents[..]).collect();
        forks.retain(|parents| !parents.iter().any(|parent| seen.contains(parent)));
        forks.retain(|parents| !bases.iter().all(|base| parents.contains(base)));
        forks.sort_unstable();
        forks.dedup();
        let (mut released, mut is_cut) = (Vec::new(), false);
        for fork in forks {
            is_cut |= self.repo.is_shallow() && self.repo.history().range(bases, fork, Follow::AllParents).is_err();
            for id in self.repo.history().visible_range(bases, fork)? {
                if seen.insert(id) {
                    released.push(self.repo.commit(id)?);
                }
            }
        }
        Ok((released, is_cut))
    }

    /// Whether `commit` reverts a released commit that is not reachable from its `copy`, and so cannot have undone.
    fn reverts_unseen(&self, sides: &ComparedCommits<'_>, commit: usize, copy: usize) -> bool {
        let Some(undone) = hints::reverted_by(sides.commits[commit]) else { return false };
        let reaches = |at: usize| self.repo.history().is_ancestor(undone, sides.commits[at].id).unwrap_or(false);
        sides.index(undone).is_none_or(|at| sides.is_released(at)) && reaches(commit) && !reaches(copy)
    }

    fn files(&self, sides: &ComparedCommits<'_>, mut compared: Vec<usize>) -> Result<Vec<ChangedFiles>> {
        // Neighbours share their trees, and the last few trees are still at hand.
        compared.sort_unstable();
        compared.dedup();
        let mut files = vec![ChangedFiles::NotCompared; sides.commits.len()];
        for at in compared.into_iter().filter(|&at| !sides.is_merge(at)) {
            files[at] = self.contents.changes(sides.commits[at])?.map_or(ChangedFiles::Missing, ChangedFiles::Known);
        }
        Ok(files)
    }

    fn why_unchecked(&self, is_cut: bool, longest_side: usize) -> Option<String> {
        let is_missing = self.contents.was_missing.get();
        if is_cut || is_missing && self.repo.is_shallow() {
            Some("this shallow clone lacks the history to compare; `git fetch --unshallow` gets it".to_owned())
        } else if is_missing {
            Some(
                "this partial clone lacks the files to compare; `git fetch --refetch --no-filter` gets them".to_owned(),
            )
        } else if longest_side > MOST_COMPARED {
            Some(format!("only {MOST_COMPARED} commits of each branch are compared; an `[[override]]` drops a commit"))
        } else {
            None
        }
    }
}

/// A merge's title tells nothing new if all that the merge brought was released.
fn add_merges(sides: &ComparedCommits<'_>, released: &mut Released, is_release_commit: &dyn Fn(&Commit) -> bool) {
    if released.is_empty() {
        return;
    }
    for merge in sides.unreleased().filter(|&at| sides.is_merge(at)) {
        let brought = sides.brought_by(merge).filter(|&at| !sides.is_merge(at));
        let brought = brought.filter(|&at| released.contains_key(&at) || !is_release_commit(sides.commits[at]));
        let copies: Option<Vec<usize>> = brought.map(|at| released.get(&at).copied()).collect();
        if let Some(&copy) = copies.iter().flatten().next() {
            released.insert(merge, copy);
        }
    }
}
