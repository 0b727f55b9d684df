//! Pairs each revert with what it undoes in the same range.

use rustc_hash::FxHashMap;

use super::change::Status;
use super::commit::{RevertTarget, short_id};
use super::{Commit, Copies, RangeCommit};
use crate::report::Result;

#[derive(Default)]
pub struct Cancelled {
    /// The position of each undone commit, and that of its revert.
    pub commits: FxHashMap<usize, usize>,
    /// The position and the change of each revert that has nothing left to do, and the position of what it undid.
    pub reverts: FxHashMap<(usize, usize), usize>,
}

/// Goes from the newest back, so that a revert that is itself reverted undoes nothing.
///
/// A commit whose copy was released is not cancelled: users have it, so its revert is a change.
pub fn find(
    range: &[RangeCommit<'_>],
    statuses: &[Status],
    copies: &Copies,
    is_released: &dyn Fn(&str) -> Result<bool>,
) -> Result<Cancelled> {
    let mut cancelled = Cancelled::default();
    let mut index = None;
    let has_shipped = |position: usize| matches!(statuses[position], Status::ReleasedAs(_));
    for (position, &RangeCommit { commit, .. }) in range.iter().enumerate() {
        if !matches!(statuses[position], Status::Counts | Status::ReleasedAs(_))
            || cancelled.commits.contains_key(&position)
        {
            continue;
        }
        for (change, parsed) in commit.changes.iter().enumerate() {
            let Some(undone) = &parsed.undoes else { continue };
            let index = index.get_or_insert_with(|| Index::new(range));
            let is_open = |target: usize| target > position && !cancelled.commits.contains_key(&target);
            let targets = index.targets(undone, &is_open, is_released)?;
            // To revert a merge is to revert all that it brought.
            let all_undone = || targets.iter().flat_map(|&target| target..=target + range[target].brings);
            for undone in all_undone().filter(|&undone| !has_shipped(undone)) {
                cancelled.commits.entry(undone).or_insert(position);
            }
            let is_known = |at: usize| has_shipped(at) || copies.released_items.contains_key(&range[at].node);
            let is_spent = targets.len() >= undone.commits.len() && !all_undone().any(is_known);
            if let Some(&first) = targets.first().filter(|_| is_spent) {
                cancelled.reverts.insert((position, change), first);
            }
        }
    }
    Ok(cancelled)
}

#[derive(PartialEq, Eq, Hash)]
enum Key<'a> {
    ShortId(&'a str),
    PullRequest(u64),
    Header(&'a str),
}

/// The positions of a range's commits, by each name that a revert may know them under.
struct Index<'a> {
    range: &'a [RangeCommit<'a>],
    positions: FxHashMap<Key<'a>, Vec<usize>>,
}

impl<'a> Index<'a> {
    fn new(range: &'a [RangeCommit<'a>]) -> Self {
        let keys_of = |commit: &'a Commit| {
            let title = commit.changes.first().filter(|_| commit.changes.len() == 1).map(|change| &change.header);
            let title = title.filter(|title| **title != commit.header).map(|title| Key::Header(title));
            let number = commit.pull_request.map(Key::PullRequest);
            [Some(Key::ShortId(commit.short_id())), Some(Key::Header(&commit.header)), title, number]
        };
        // Only the names that some revert asks for are kept: most ranges have few reverts and many commits.
        let mut positions: FxHashMap<Key<'a>, Vec<usize>> = FxHashMap::default();
        for undone in range.iter().flat_map(|placed| &placed.commit.changes).filter_map(|change| change.undoes.as_ref())
        {
            let ids = undone.commits.iter().map(|id| Key::ShortId(short_id(id)));
            let keys = ids.chain(undone.pull_request.map(Key::PullRequest)).chain([Key::Header(&undone.header)]);
            positions.extend(keys.map(|key| (key, Vec::new())));
        }
        for (position, placed) in range.iter().enumerate() {
            for key in keys_of(placed.commit).into_iter().flatten() {
                if let Some(found) = positions.get_mut(&key) {
                    found.push(position);
                }
            }
        }
        Self { range, positions }
    }

    fn targets(
        &self,
        undone: &'a RevertTarget,
        is_open: &dyn Fn(usize) -> bool,
        is_released: &dyn Fn(&str) -> Result<bool>,
    ) -> Result<Vec<usize>> {
        let under = |key| self.positions.get(&key).into_iter().flatten().copied();
        let with_id =
            |id: &'a String| under(Key::ShortId(short_id(id))).find(|&at| self.range[at].commit.id.starts_with(id));
        let named: Vec<usize> = undone.commits.iter().filter_map(with_id).collect();
        if !named.is_empty() {
            return Ok(named.into_iter().filter(|&at| is_open(at)).collect());
        }
        // A forge's revert button names no commit, and a rebase changes the id of the one that git named.
        let numbered = undone.pull_request.and_then(|number| under(Key::PullRequest(number)).find(|&at| is_open(at)));
        let is_other_request =
            |at: usize| undone.pull_request.is_some() && self.range[at].commit.pull_request.is_some();
        let alike = || under(Key::Header(&undone.header)).find(|&at| is_open(at) && !is_other_request(at));
        let Some(target) = numbered.or_else(alike) else {
            return Ok(Vec::new());
        };
        for id in &undone.commits {
            if is_released(id)? {
                return Ok(Vec::new());
            }
        }
        Ok(vec![target])
    }
}
