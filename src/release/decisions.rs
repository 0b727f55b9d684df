//! What a release and a release pull request both ask of the decisions.

use crate::report::Result;
use crate::version::Decision;

pub fn is_any_due(decisions: &[Decision]) -> bool {
    decisions.iter().any(|decision| decision.next.is_some())
}

/// Fails with the first reason why a version must not be released from here.
pub fn check_allowed(decisions: &[Decision]) -> Result<()> {
    decisions.iter().find_map(|decision| decision.refusal.clone()).map_or(Ok(()), Err)
}

/// `decision` without its release, for a package that this run passes over.
pub fn withheld(decision: Decision) -> Decision {
    Decision { next: None, tag: None, refusal: None, ..decision }
}
