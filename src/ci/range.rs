//! The commits that a CI run brings, found in the clone from what its event names.

use super::{Base, CiValue, Event};
use crate::git::{Follow, Oid, Repo};
use crate::report::{Error, Result};
use crate::version::MAIN_NAMES;

pub struct Range {
    /// Newest first.
    pub commits: Vec<Oid>,
    /// For people: which commits these are, and what said so.
    pub origin: String,
}

/// A commit of the clone, and how to tell a reader where it came from.
struct NamedCommit {
    id: Oid,
    name: String,
}

/// Where the run's commits begin in the clone.
enum RangeStart {
    /// `moved_on` is the present tip of the branch that the commits are meant for.
    After { base: NamedCommit, moved_on: Option<NamedCommit> },
    /// With the reason.
    Unknown(String),
}

const MANUAL_RANGE_HINT: &str = "or set RELX_BASE to the branch or commit that the run's commits come after";

/// `branch` is the one that is being built.
pub fn commit_range(event: &Event, repo: &Repo, branch: Option<&str>) -> Result<Range> {
    let start = match &event.base {
        Base::Deleted => return Ok(Range { commits: Vec::new(), origin: "the push deleted a ref".to_owned() }),
        Base::Target { commit: None, branch: None } => {
            RangeStart::Unknown("the CI system does not report the target branch".to_owned())
        }
        Base::Target { commit, branch } => target(repo, commit.as_ref(), branch.as_ref())?,
        Base::Given(revision) => RangeStart::After { base: given(repo, revision)?, moved_on: None },
        Base::Before(None) => RangeStart::Unknown("the CI system does not report the commit before it".to_owned()),
        Base::Before(Some(before)) => before_push(event, repo, before, branch)?,
    };
    let head = named_head(event, repo)?;
    let (base, moved_on) = match start {
        RangeStart::After { base, moved_on } => (base, moved_on),
        RangeStart::Unknown(reason) => return off_default_branch(event, repo, branch, &head, &reason),
    };
    // What was merged or rebased in from there is not the run's own. But once that branch has the head, as
    // after the merge, it would hide everything; and in a shallow clone it may only raise doubts.
    let helps =
        |tip: &NamedCommit| tip.id != base.id && matches!(repo.history().is_ancestor(head.id, tip.id), Ok(false));
    let narrower = moved_on.filter(helps).and_then(|tip| between(repo, &head, &[&base, &tip]).ok());
    narrower.map_or_else(|| between(repo, &head, &[&base]), Ok)
}

/// The branch that a pull request is to be merged into, and its tip. Where none is told, the default branch.
pub fn target_tip(event: &Event, repo: &Repo) -> Result<(String, Oid)> {
    let (base, given_branch) = match &event.base {
        Base::Target { commit: Some(base_commit), .. } => (commit(repo, base_commit)?, None),
        Base::Given(revision) => {
            let is_branch = branch_tip(repo, &revision.value)?.is_some();
            (Some(given(repo, revision)?), is_branch.then(|| super::short_branch(&revision.value)))
        }
        _ => (None, None),
    };
    if let Some(name) = event.target_branch().or(given_branch) {
        let tip = branch_tip(repo, &name)?.or(base.map(|base| base.id));
        let tip = tip.ok_or_else(|| missing(repo, &format!("the branch {name}"), Some(fetch_hint(&name))))?;
        return Ok((name, tip));
    }
    let default = default_branch(event, repo)?.map(|(name, tip)| (name, tip.id));
    default.ok_or_else(|| Error::new("the target branch is not known").hint("set RELX_BASE to its name"))
}

/// The last of the run's commits.
pub fn head_commit(event: &Event, repo: &Repo) -> Result<Oid> {
    Ok(named_head(event, repo)?.id)
}

fn named_head(event: &Event, repo: &Repo) -> Result<NamedCommit> {
    let Some(head) = &event.head else {
        return Ok(NamedCommit { id: repo.head()?, name: "HEAD".to_owned() });
    };
    commit(repo, head)?.ok_or_else(|| {
        let remedy = "under `pull_request_target`, first run `git fetch origin refs/pull/NUMBER/head`";
        let remedy = head.source.starts_with("pull_request").then(|| remedy.to_owned());
        missing(repo, &format!("the commit {head}"), remedy)
    })
}

fn before_push(event: &Event, repo: &Repo, before: &CiValue, branch: Option<&str>) -> Result<RangeStart> {
    let unknown = |fault: &str| Ok(RangeStart::Unknown(format!("`{}` {fault}", before.source)));
    if is_zeros(before) {
        return unknown("is all zeros");
    }
    let Some(base) = commit(repo, before)? else {
        return unknown("names a commit that this clone lacks, for example after a force push");
    };
    let default = default_branch(event, repo)?.filter(|(name, _)| Some(name.as_str()) != branch);
    Ok(RangeStart::After { base, moved_on: default.map(|(_, tip)| tip) })
}

fn off_default_branch(
    event: &Event,
    repo: &Repo,
    branch: Option<&str>,
    head: &NamedCommit,
    reason: &str,
) -> Result<Range> {
    let default = default_branch(event, repo)?;
    let default_name = default.as_ref().map(|(name, _)| name).or(event.default_branch.as_ref());
    let is_default = !event.is_pull_request && branch.is_some() && branch == default_name.map(String::as_str);
    if let Some((name, tip)) = &default {
        let Range { commits, .. } = between(repo, head, &[tip])?;
        // The default branch has all its own commits, so there an empty range proves nothing.
        if !commits.is_empty() || !is_default {
            return Ok(Range { commits, origin: format!("those not on the default branch, {name}, since {reason}") });
        }
    }
    if is_default && matches!(&event.base, Base::Before(Some(before)) if is_zeros(before)) {
        let commits = repo.history().range(&[head.id], &[], Follow::AllParents)?;
        return Ok(Range { commits, origin: format!("all of the new default branch, since {reason}") });
    }
    let problem =
        if is_default { "this is the default branch" } else { "this clone has no default branch to compare with" };
    let message = format!("cannot tell which commits to check: {reason}, and {problem}");
    let error = match is_default {
        _ if repo.is_shallow() && (!is_default || matches!(event.base, Base::Before(Some(_)))) => {
            repo.shallow_error(&message)
        }
        true => Error::new(message).hint("run this step for pull requests and other branches only"),
        false => Error::new(message).hint(fetch_hint(default_name.map_or("main", String::as_str))),
    };
    Err(error.hint(MANUAL_RANGE_HINT))
}

/// As the event or the remote names it, or else by the usual names.
fn default_branch(event: &Event, repo: &Repo) -> Result<Option<(String, NamedCommit)>> {
    let recorded = repo.recorded_default_branch()?;
    let usual = || MAIN_NAMES.map(str::to_owned).to_vec();
    for name in event.default_branch.clone().or(recorded).map_or_else(usual, |name| vec![name]) {
        if let Some(id) = branch_tip(repo, &name)? {
            return Ok(Some((name.clone(), NamedCommit { id, name: format!("the default branch {name}") })));
        }
    }
    Ok(None)
}

/// The base of a pull request, and its target branch as it is now if that is known too.
fn target(repo: &Repo, base_commit: Option<&CiValue>, branch: Option<&CiValue>) -> Result<RangeStart> {
    let base = match base_commit {
        Some(found) => commit(repo, found)?,
        None => None,
    };
    let tip = match branch {
        Some(branch) => branch_tip(repo, &branch.value)?,
        None => None,
    };
    match (base, tip.zip(branch).map(|(id, branch)| NamedCommit { id, name: branch.to_string() })) {
        (Some(base), moved_on) => Ok(RangeStart::After { base, moved_on }),
        (None, Some(base)) => Ok(RangeStart::After { base, moved_on: None }),
        (None, None) => Err(missing_base(repo, base_commit, branch)),
    }
}

/// What a pipeline passes by hand may be any revision, though a branch comes first.
fn given(repo: &Repo, revision: &CiValue) -> Result<NamedCommit> {
    let id = match branch_tip(repo, &revision.value)? {
        Some(tip) => tip,
        None => repo.try_resolve(&revision.value)?.ok_or_else(|| missing_base(repo, None, Some(revision)))?,
    };
    Ok(NamedCommit { id, name: revision.to_string() })
}

fn between(repo: &Repo, head: &NamedCommit, bases: &[&NamedCommit]) -> Result<Range> {
    let ids: Vec<Oid> = bases.iter().map(|base| base.id).collect();
    let names: Vec<&str> = bases.iter().map(|base| base.name.as_str()).collect();
    let origin = format!("from {} to {}", names.join(" and "), head.name);
    Ok(Range { commits: repo.history().range(&[head.id], &ids, Follow::AllParents)?, origin })
}

fn commit(repo: &Repo, found: &CiValue) -> Result<Option<NamedCommit>> {
    let id = found.value.trim();
    let is_id = !id.is_empty() && id.bytes().all(|byte| byte.is_ascii_hexdigit());
    let id = if is_id { repo.try_resolve(id)? } else { None };
    Ok(id.map(|id| NamedCommit { id, name: format!("{} ({})", id.short(), found.source) }))
}

/// The remote's copy comes first: CI systems leave local branches stale, or move them to what they build.
fn branch_tip(repo: &Repo, name: &str) -> Result<Option<Oid>> {
    let name = super::short_branch(name);
    if name.contains(['~', '^', ':', '{']) || name == "HEAD" {
        return Ok(None);
    }
    let remotes = repo.default_remote()?.into_iter().chain(["origin"]).map(|remote| format!("refs/remotes/{remote}/"));
    for prefix in remotes.chain(["refs/heads/".to_owned()]) {
        if let Some(id) = repo.try_resolve(&format!("{prefix}{name}"))? {
            return Ok(Some(id));
        }
    }
    Ok(None)
}

fn is_zeros(found: &CiValue) -> bool {
    found.value.bytes().all(|byte| byte == b'0')
}

fn missing_base(repo: &Repo, commit: Option<&CiValue>, branch: Option<&CiValue>) -> Error {
    let named: Vec<String> = commit.into_iter().chain(branch).map(CiValue::to_string).collect();
    missing(repo, &format!("the base, {}", named.join(" or ")), branch.map(|branch| fetch_hint(&branch.value)))
}

fn missing(repo: &Repo, what: &str, remedy: Option<String>) -> Error {
    if repo.is_shallow() {
        return remedy.into_iter().fold(repo.shallow_error(&format!("this shallow clone lacks {what}")), Error::hint);
    }
    let remedy = remedy.unwrap_or_else(|| "fetch it before this step, with `git fetch`".to_owned());
    Error::new(format!("this clone lacks {what}")).hint(remedy)
}

fn fetch_hint(branch: &str) -> String {
    let branch = super::short_branch(branch);
    let is_plain = branch.chars().all(|c| c.is_alphanumeric() || "/._-".contains(c));
    let branch = if is_plain { &branch } else { "BRANCH" };
    format!("fetch the branch: `git fetch origin +refs/heads/{branch}:refs/remotes/origin/{branch}`")
}
