//! What a release and a release pull request both ask of the decisions.

use super::tags::made_by_relx;
use crate::git::Repo;
use crate::report::Result;
use crate::version::Decision;

pub fn is_any_due(decisions: &[Decision]) -> bool {
    decisions.iter().any(|decision| decision.next.is_some())
}

/// Fails with the first reason why a version must not be released from here.
pub fn check_allowed(repo: &Repo, decisions: &[Decision]) -> Result<()> {
    match decisions.iter().find_map(|decision| decision.refusal.clone()) {
        Some(refusal) => Err(refusal),
        None => decisions.iter().try_for_each(|decision| check_ascending(repo, decision)),
    }
}

/// A higher pre-release under another label may have been merged, or made on this branch. Only its tag says which.
fn check_ascending(repo: &Repo, decision: &Decision) -> Result<()> {
    let (Some(next), Some(highest)) = (&decision.next, &decision.current) else { return Ok(()) };
    if next >= highest {
        return Ok(());
    }
    let stamps = made_by_relx(repo)?.into_iter().map(|tag| tag.metadata);
    let here = stamps.filter(|it| it.package == decision.package && Some(&it.branch) == decision.branch.name.as_ref());
    let last = here.map(|it| it.version).filter(|it| it > next && it <= highest && it.stable() == next.stable()).max();
    match last.and_then(|last| decision.below(&last)) {
        Some(error) => Err(error),
        None => Ok(()),
    }
}

/// `decision` without its release, for a package that this run skips.
pub fn without_release(decision: Decision) -> Decision {
    Decision { next: None, tag: None, refusal: None, ..decision }
}
