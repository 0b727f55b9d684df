//! What commits say about their copies before any file is read.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ComparedCommits;
use crate::git::{Commit, Oid, Repo};
use crate::message::CHERRY_PICKED;

/// A header or a tree that more commits share tells nothing, and pairing them all would take long.
const COMMON: usize = 200;

const REVERTS: &str = "This reverts commit ";

/// How a possible copy points to an original, from the weakest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CopyHint {
    SameHeader,
    /// It has the header in a list, as a squash does.
    Listed,
    /// It has the author, the author's date and the header, which a cherry-pick and a rebase keep.
    SameOrigin,
    /// It has the id, from `cherry-pick -x` or `merge --squash`.
    Named,
}

#[derive(Default)]
pub struct Hints {
    /// By the possible copy, and then the unreleased commit that it points to.
    links: BTreeMap<(usize, usize), CopyHint>,
    /// For a commit that looks like the squash of a whole branch, since it has the tree of the branch's tip: that tip.
    pub squashed_tips: FxHashMap<usize, usize>,
    /// The commits that say that they revert a commit, by that commit.
    pub reverts: FxHashMap<usize, Vec<usize>>,
    /// The unreleased commits whose header a revert quotes. After a rebase, the id in its message is out of date.
    quoted: FxHashSet<usize>,
}

impl Hints {
    /// Among the released commits, and the unreleased ones that are `wanted`.
    pub fn new(repo: &Repo, sides: &ComparedCommits<'_>, wanted: &[usize]) -> Self {
        let mut by_header: FxHashMap<&str, Vec<usize>> = FxHashMap::default();
        for &at in wanted.iter().filter(|&&at| !sides.is_merge(at)) {
            by_header.entry(header(sides.commits[at])).or_default().push(at);
        }
        let mut by_tree: FxHashMap<Oid, Vec<usize>> = FxHashMap::default();
        for at in sides.unreleased() {
            by_tree.entry(sides.commits[at].tree).or_default().push(at);
        }
        by_header.retain(|_, commits| commits.len() <= COMMON);
        by_tree.retain(|_, commits| commits.len() <= COMMON);
        let mut hints = Self::default();
        for at in wanted.iter().copied().chain(sides.released()).filter(|&at| !sides.is_merge(at)) {
            hints.read_message(sides, at, &by_header);
            let tree_before = |at: usize| Some(repo.commit(*sides.commits[at].parents.first()?).ok()?.tree);
            let tree = sides.commits[at].tree;
            let tips = by_tree.get(&tree).into_iter().flatten().filter(|&&tip| sides.graph.are_parallel(at, tip));
            // The oldest. If it made the same step, this is a copy of that one commit.
            if let Some(&tip) = tips.min_by_key(|&&tip| sides.graph.place(tip))
                && tree_before(at).is_some_and(|before| before != tree)
                && (sides.is_merge(tip) || tree_before(tip) != tree_before(at))
                && is_alone_beside(sides, at, tip)
                && (sides.is_released(at) || !has_more_released(sides, tip, at))
            {
                hints.squashed_tips.insert(at, tip);
            }
        }
        hints
    }

    pub fn link(&self, copy: usize, original: usize) -> Option<CopyHint> {
        self.links.get(&(copy, original)).copied()
    }

    pub fn links_of(&self, copy: usize) -> impl Iterator<Item = (usize, CopyHint)> {
        self.links.range((copy, 0)..(copy + 1, 0)).map(|(&(_, original), &link)| (original, link))
    }

    /// Whether an unreleased revert names `commit`, and is not reverted itself.
    pub fn is_cancelled(&self, sides: &ComparedCommits<'_>, commit: usize) -> bool {
        let mut reverts = self.reverts.get(&commit).into_iter().flatten();
        reverts.any(|&revert| !sides.is_released(revert) && !self.is_cancelled(sides, revert))
    }

    pub fn may_be_reverted(&self, commit: usize) -> bool {
        self.reverts.contains_key(&commit) || self.quoted.contains(&commit)
    }

    /// The commits at either end of a link.
    pub fn linked(&self) -> impl Iterator<Item = usize> {
        self.links.keys().flat_map(|&(copy, original)| [copy, original])
    }

    fn read_message(&mut self, sides: &ComparedCommits<'_>, at: usize, by_header: &FxHashMap<&str, Vec<usize>>) {
        let commit = sides.commits[at];
        let with_header = |header: &str| by_header.get(header).into_iter().flatten().copied();
        for original in with_header(header(commit)) {
            let other = sides.commits[original];
            let is_same = (&other.author_email, other.authored) == (&commit.author_email, commit.authored);
            self.add(sides, at, original, if is_same { CopyHint::SameOrigin } else { CopyHint::SameHeader });
        }
        self.quoted.extend(reverted_header(header(commit)).into_iter().flat_map(with_header));
        for line in commit.message.lines().skip(1) {
            let named = |prefix: &str| {
                let id = line.trim_start().strip_prefix(prefix)?.split(|c: char| !c.is_ascii_hexdigit()).next()?;
                sides.index(Oid::parse(id)?)
            };
            if let Some(source) = named(CHERRY_PICKED) {
                self.add(sides, at, source, CopyHint::Named);
                // A backport may get a prefix. Under another header, it may be a squash that holds more.
                if header(commit).contains(header(sides.commits[source])) {
                    self.add(sides, source, at, CopyHint::SameOrigin);
                }
            } else if let Some(source) = named("commit ") {
                self.add(sides, at, source, CopyHint::Named);
            } else if let Some(undone) = named(REVERTS) {
                self.reverts.entry(undone).or_default().push(at);
            } else if let Some(item) = ["* ", "- ", "    "].iter().find_map(|mark| line.strip_prefix(mark)) {
                with_header(without_numbers(item)).for_each(|original| self.add(sides, at, original, CopyHint::Listed));
            }
        }
    }

    fn add(&mut self, sides: &ComparedCommits<'_>, copy: usize, original: usize, link: CopyHint) {
        if !sides.is_released(original) && !sides.is_merge(original) && sides.graph.are_parallel(copy, original) {
            let known = self.links.entry((copy, original)).or_insert(link);
            *known = link.max(*known);
        }
    }
}

/// Whether the parent of `commit` is reachable from `tip`. If not, `commit` has the same tree only with the help of
/// others, and `tip` may well be the squash.
fn is_alone_beside(sides: &ComparedCommits<'_>, commit: usize, tip: usize) -> bool {
    let mut parents = sides.commits[commit].parents.iter().filter_map(|&parent| sides.index(parent));
    parents.all(|parent| sides.graph.reaches(tip, parent))
}

/// Whether `tip` builds on released commits that `commit` lacks. Then it may undo them, which `commit` does not.
fn has_more_released(sides: &ComparedCommits<'_>, tip: usize, commit: usize) -> bool {
    sides.released().any(|at| sides.graph.reaches(tip, at) && !sides.graph.reaches(commit, at))
}

/// The commit that git says `commit` reverts.
pub fn reverted_by(commit: &Commit) -> Option<Oid> {
    let named = commit.message.lines().find_map(|line| line.strip_prefix(REVERTS))?;
    Oid::parse(named.split(|c: char| !c.is_ascii_hexdigit()).next()?)
}

fn reverted_header(header: &str) -> Option<&str> {
    let quoted = header.strip_prefix("Revert ").or_else(|| header.strip_prefix("revert: "))?;
    Some(without_numbers(quoted.strip_prefix('"').and_then(|open| open.strip_suffix('"')).unwrap_or(quoted)))
}

pub fn header(commit: &Commit) -> &str {
    without_numbers(commit.message.lines().next().unwrap_or_default())
}

/// A forge adds the number of each pull request that a commit goes through.
fn without_numbers(header: &str) -> &str {
    let mut header = header.trim();
    while let Some((rest, number)) = header.strip_suffix(')').and_then(|open| open.rsplit_once(" (#"))
        && number.parse::<u64>().is_ok()
    {
        header = rest;
    }
    header
}
