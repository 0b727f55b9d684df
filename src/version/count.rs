//! Which changes of a range count: merge titles stand in for their commits, reverts cancel, and a copy counts once.

use std::rc::Rc;

use super::change::{Source, Status};
use super::commit::ParsedChange;
use super::revert;
use super::rule::BumpReason;
use super::{Change, Commit, Copies, Role, RulesId};
use crate::report::Result;

/// A commit in a range that is listed newest first.
pub struct RangeCommit<'a> {
    pub commit: &'a Rc<Commit>,
    /// Its index in the range's [`Copies`].
    pub node: usize,
    /// For a merge, how many of the commits that follow in the list it brought in.
    pub brings: usize,
    /// Whether it is a merge of commits that were all there or released already.
    pub brings_nothing: bool,
}

/// What a change has to do with a package.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relevance {
    Unrelated,
    /// It would belong to the package, but for `exclude`.
    Excluded,
    Belongs,
}

/// One package's changes in `range`, newest first. `relevance` is given the commit's position and the change's scopes.
///
/// Unrelated commits still cancel and are cancelled. `is_released` tells whether an id names a commit before the range.
pub fn count(
    range: &[RangeCommit<'_>],
    copies: &Copies,
    rules: RulesId,
    is_released: &dyn Fn(&str) -> Result<bool>,
    relevance: impl Fn(usize, &[String]) -> Relevance,
) -> Result<Vec<Change>> {
    let statuses = statuses(range, copies, rules);
    let mut cancelled = revert::find(range, &statuses, copies, is_released)?;
    copies.extend_reverts(range, &mut cancelled);
    let mut changes = Vec::new();
    // Where the changes of each commit begin.
    let mut starts = Vec::new();
    for (position, (&RangeCommit { commit, node, .. }, status)) in range.iter().zip(statuses).enumerate() {
        starts.push(changes.len());
        let listed = if matches!(status, Status::Counts | Status::ReleasedAs(_)) { commit.changes.len() } else { 1 };
        for (index, parsed) in commit.changes.iter().take(listed).enumerate() {
            let relevance = relevance(position, &parsed.scopes);
            if relevance == Relevance::Unrelated {
                continue;
            }
            let verdict = parsed.verdict(rules);
            let items = copies.released_items.get(&node).filter(|_| listed > 1);
            let status = match items.and_then(|items| items.get(&parsed.header)) {
                Some(copy) => Status::ReleasedAs(Rc::clone(copy)),
                None => status.clone(),
            };
            let status = match (cancelled.commits.get(&position), cancelled.reverts.get(&(position, index)), &status) {
                (.., Status::ReleasedAs(_)) => status.clone(),
                (Some(&revert), ..) => Status::RevertedBy(Rc::clone(range[revert].commit)),
                (_, Some(&undone), _) => Status::Reverts(Rc::clone(range[undone].commit)),
                (.., Status::Counts) if matches!(verdict.reason, BumpReason::Skipped(_)) => Status::Skipped,
                (.., Status::Counts) if relevance == Relevance::Excluded => Status::Excluded,
                _ => status.clone(),
            };
            let source = Source::Commit { commit: Rc::clone(commit), index, reason: verdict.reason };
            changes.push(Change { source, requested: verdict.bump, status });
        }
    }
    starts.push(changes.len());
    copies.keep_one(range, &cancelled, &mut changes, &starts);
    Ok(changes)
}

/// Goes oldest first, so that a merge is looked at after the merges that it brings.
fn statuses(range: &[RangeCommit<'_>], copies: &Copies, rules: RulesId) -> Vec<Status> {
    let mut statuses = vec![Status::Counts; range.len()];
    let is_conventional =
        |change: &ParsedChange| change.matches || change.verdict(rules).reason == BumpReason::Breaking;
    // The nearest position, further down the list, of a commit that tells what it changes.
    let mut telling = usize::MAX;
    for (position, placed) in range.iter().enumerate().rev() {
        let commit = placed.commit;
        let matches = commit.changes.iter().any(is_conventional);
        let repeats =
            || range[position + 1..].iter().take(placed.brings).any(|other| other.commit.header == commit.header);
        statuses[position] = match commit.role {
            Role::Release | Role::Autosquash | Role::Dropped(_) => Status::Ignored,
            Role::MergeTitle if placed.brings_nothing || telling <= position + placed.brings => {
                Status::CountedByCommits
            }
            Role::MergeTitle if !matches && placed.brings > 0 => Status::CountedByCommits,
            Role::Merge if repeats() => Status::CountedByCommits,
            Role::MergeTitle | Role::Merge | Role::Ordinary => Status::Counts,
        };
        if let (Status::Counts, Some(copy)) = (&statuses[position], copies.released.get(&placed.node)) {
            statuses[position] = Status::ReleasedAs(Rc::clone(copy));
        }
        if matches && matches!(statuses[position], Status::Counts) {
            telling = position;
        }
    }
    statuses
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::message::{CommitSettings, Parser};
    use crate::version::{Bump, Duplicate, RawCommit, Reader, ReleaseHeader, VersionSettings};

    /// Counts `log` (newest first: a message, and how many commits it merges) once under each `[version]` table.
    fn counted(log: &[(&str, usize)], tables: &[&str], relevance: Relevance) -> Vec<Vec<Change>> {
        counted_with(log, tables, relevance, &Copies::default())
    }

    fn counted_with(log: &[(&str, usize)], tables: &[&str], relevance: Relevance, copies: &Copies) -> Vec<Vec<Change>> {
        let commit = CommitSettings::default();
        let tables: Vec<VersionSettings> = tables.iter().map(|table| toml::from_str(table).unwrap()).collect();
        let mut reader = Reader::new(Parser::new(&commit), ReleaseHeader::new("chore(release): {version}"));
        let rules: Vec<RulesId> = tables.iter().map(|table| reader.add_rules(table)).collect();
        let read = |(at, &(message, brings)): (usize, &(&str, usize))| {
            let id = at.to_string().repeat(40);
            Rc::new(reader.read(RawCommit { id, author: "", message, is_merge: brings > 0, oversized: false }, None))
        };
        let commits: Vec<_> = log.iter().enumerate().map(read).collect();
        let place = |(node, (commit, &(_, brings)))| RangeCommit { commit, node, brings, brings_nothing: false };
        let range: Vec<_> = commits.iter().zip(log).enumerate().map(place).collect();
        rules.into_iter().map(|rules| count(&range, copies, rules, &|_| Ok(false), |_, _| relevance).unwrap()).collect()
    }

    fn bumps(changes: &[Change]) -> Vec<Bump> {
        changes.iter().map(Change::bump).collect()
    }

    #[test]
    fn one_reading_of_a_commit_serves_every_set_of_rules() {
        let own = "rule = [{ type = 'docs', bump = 'minor' }, { type = 'fix', bump = 'skip' }]";
        let all = counted(&[("docs: a", 0), ("fix: b", 0)], &["", own, "strict = true"], Relevance::Belongs);
        assert_eq!(bumps(&all[0]), [Bump::None, Bump::Patch]);
        assert_eq!(bumps(&all[1]), [Bump::Minor, Bump::None]);
        assert_eq!(bumps(&all[2]), bumps(&all[0]));
        assert!(all[0][0].counts() && !all[1][1].counts());
    }

    #[test]
    fn a_merge_title_counts_only_if_its_commits_say_nothing() {
        let title = "Merge pull request #1 from a/b\n\nfeat: a";
        assert_eq!(bumps(&counted(&[(title, 1), ("wip", 0)], &[""], Relevance::Belongs)[0]), [Bump::Minor, Bump::None]);
        let told = counted(&[(title, 1), ("fix: b", 0)], &[""], Relevance::Belongs);
        assert_eq!(bumps(&told[0]), [Bump::None, Bump::Patch]);
    }

    #[test]
    fn a_revert_cancels_its_commit() {
        let log = [("Revert \"feat: a\"", 0), ("fix: b", 0), ("feat: a", 0)];
        let changes = counted(&log, &[""], Relevance::Belongs).remove(0);
        assert_eq!(bumps(&changes), [Bump::None, Bump::Patch, Bump::None]);
        assert_eq!(changes[2].reason(), "reverted by 0000000");
    }

    #[test]
    fn the_revert_of_a_commit_whose_copy_was_released_counts() {
        let copies = Copies { released: [(1, "a".repeat(40).into())].into_iter().collect(), ..Copies::default() };
        let log = [("Revert \"feat: a\"", 0), ("feat: a", 0)];
        let changes = counted_with(&log, &[""], Relevance::Belongs, &copies).remove(0);
        assert_eq!(bumps(&changes), [Bump::Patch, Bump::None]);
        assert_eq!(changes[1].reason(), "already released, as its copy aaaaaaa");
    }

    #[test]
    fn of_a_squash_and_its_originals_the_side_with_the_larger_bump_counts() {
        let copies = Copies { duplicates: vec![Duplicate { copy: 0, originals: vec![1, 2] }], ..Copies::default() };
        let under = |title| {
            bumps(&counted_with(&[(title, 0), ("fix: b", 0), ("feat: a", 0)], &[""], Relevance::Belongs, &copies)[0])
        };
        assert_eq!(under("feat: all"), [Bump::None, Bump::Patch, Bump::Minor]);
        assert_eq!(under("feat!: all"), [Bump::Major, Bump::None, Bump::None]);
    }

    #[test]
    fn an_excluded_change_is_listed_without_a_bump_and_an_unrelated_one_is_not_listed() {
        let log = [("feat!: a", 0), ("no convention", 0)];
        let changes = counted(&log, &[""], Relevance::Excluded).remove(0);
        assert_eq!(bumps(&changes), [Bump::None, Bump::None]);
        assert!(!changes[1].is_unknown());
        assert!(counted(&log, &[""], Relevance::Unrelated)[0].is_empty());
    }
}
