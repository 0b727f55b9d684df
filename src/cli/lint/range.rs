//! The commits that `--range` names.

use super::destination::Destination;
use crate::git::{Commit, Oid, Repo};
use crate::report::{Error, Reporter, Result};
use crate::version::MAIN_NAMES;

/// An end that is left out is `HEAD`.
pub enum CommitRange<'a> {
    /// `A..B`.
    Between(&'a str, &'a str),
    /// `A...B`.
    BothSides(&'a str, &'a str),
    /// `B`.
    History(&'a str),
    /// `000…..B`, as git and CI systems tell a new branch.
    NewBranch(&'a str),
    /// `A..000…`, as they tell a deleted one.
    DeletedBranch,
}

impl<'a> CommitRange<'a> {
    pub fn parse(range: &'a str) -> Result<Self> {
        if range.is_empty() {
            return Err(Error::new("the range is empty").hint("give it as `A..B`, such as `origin/main..HEAD`"));
        }
        let end = |end: &'a str| if end.is_empty() { "HEAD" } else { end };
        let is_zeros = |end: &str| Oid::parse(end).is_some_and(|id| id.is_zero());
        Ok(match range.split_once("...").or_else(|| range.split_once("..")) {
            Some((_, tip)) if is_zeros(tip) => Self::DeletedBranch,
            Some((base, tip)) if is_zeros(base) => Self::NewBranch(end(tip)),
            Some((left, right)) if range.contains("...") => Self::BothSides(end(left), end(right)),
            Some((base, tip)) => Self::Between(end(base), end(tip)),
            None => Self::History(range),
        })
    }

    /// The branch that the range ends at; `None` if it ends at the commit that is checked out.
    pub fn destination(&self, repo: &Repo) -> Result<Option<Destination>> {
        let (Self::Between(_, tip) | Self::BothSides(_, tip) | Self::History(tip) | Self::NewBranch(tip)) = *self
        else {
            return Ok(None);
        };
        let short = ["refs/heads/", "refs/remotes/"].iter().find_map(|prefix| tip.strip_prefix(prefix)).unwrap_or(tip);
        if let Some(branch) = branches(repo)?.into_iter().find(|branch| branch.written == short) {
            return Ok(Some(Destination::branch(Some(&branch.name))));
        }
        let is_checked_out = repo.try_resolve(tip)? == repo.try_resolve("HEAD")?;
        Ok(if is_checked_out { None } else { Some(Destination::default()) })
    }

    /// Leaves out what is reachable from `since`. `preview` may see a commit before the whole range is known.
    pub fn commits(
        &self,
        repo: &Repo,
        since: Option<Oid>,
        preview: &mut dyn FnMut(Commit),
        reporter: &dyn Reporter,
    ) -> Result<Vec<Oid>> {
        if let Self::Between(base, _) | Self::BothSides(base, _) = self {
            repo.stream_steps(base, preview)?;
        }
        let mut between = |bases: &[Oid], tip| {
            repo.history().stream_range(&[tip], &bases.iter().copied().chain(since).collect::<Vec<_>>(), preview)
        };
        match *self {
            Self::Between(base, tip) => between(&[repo.resolve(base)?], repo.resolve(tip)?),
            Self::BothSides(left, right) => {
                let (left, right) = (repo.resolve(left)?, repo.resolve(right)?);
                Ok([between(&[left], right)?, between(&[right], left)?].concat())
            }
            Self::History(tip) => between(&[], repo.resolve(tip)?),
            Self::NewBranch(tip) => {
                reporter.note("the range starts at all zeros, so it is the commits that no other branch has");
                let tip = repo.resolve(tip)?;
                between(&other_branches(repo, tip)?, tip)
            }
            Self::DeletedBranch => {
                reporter.note("the range ends at all zeros, so it has no commits");
                Ok(Vec::new())
            }
        }
    }
}

/// A local or a remote-tracking branch.
struct BranchTip {
    /// With the remote's name.
    written: String,
    name: String,
    tip: Oid,
}

fn branches(repo: &Repo) -> Result<Vec<BranchTip>> {
    let mut branches = Vec::new();
    for local in repo.refs("refs/heads/")? {
        branches.push(BranchTip { written: local.name.clone(), name: local.name, tip: local.target });
    }
    for remote in repo.refs("refs/remotes/")? {
        if let Some((_, name)) = remote.name.split_once('/').filter(|&(_, name)| name != "HEAD") {
            branches.push(BranchTip { written: remote.name.clone(), name: name.to_owned(), tip: remote.target });
        }
    }
    Ok(branches)
}

/// The tips of all branches but the new one, which may already exist here.
fn other_branches(repo: &Repo, tip: Oid) -> Result<Vec<Oid>> {
    let recorded = repo.recorded_default_branch()?;
    let is_default = |name: &str| recorded.as_deref().map_or(MAIN_NAMES.contains(&name), |default| default == name);
    let branches = branches(repo)?;
    let mut at_tip = branches.iter().filter(|branch| branch.tip == tip);
    // A new branch that is still at the default branch's tip brings nothing.
    if at_tip.clone().any(|branch| is_default(&branch.name)) && at_tip.any(|branch| !is_default(&branch.name)) {
        return Ok(vec![tip]);
    }
    Ok(branches.iter().map(|branch| branch.tip).filter(|&other| other != tip).collect())
}
