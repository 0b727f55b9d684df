//! Which release is due, once the earlier ones are finished.

use std::collections::BTreeSet;

use super::{ExistingTags, Failures, Observation};
use crate::forge::Trust;
use crate::git::Oid;
use crate::project::Selection;
use crate::release::checkout::{Checkout, UncommittedFiles, past_releases};
use crate::release::context::Context;
use crate::release::decisions::{check_allowed, is_any_due, without_release};
use crate::release::local_plan::{LocalPlan, LocalPlanner};
use crate::release::plan::publishing;
use crate::release::pull_request::{self, Merged, UntaggedPullRequest};
use crate::release::state::NextRelease;
use crate::release::step::{Action, Task};
use crate::report::{Error, Result};
use crate::version::Decision;
use crate::worktree::{HeadFiles, Restored};

#[derive(Default)]
pub struct Next {
    pub release: NextRelease,
    pub decisions: Vec<Decision>,
    /// How many merged pull requests wait behind this release.
    pub later_pull_requests: usize,
}

pub fn read(context: &Context<'_>, observed: &Observation, tags: &ExistingTags) -> Result<Next> {
    let mut next = Next::default();
    // A pipeline for a tag has no branch to release from, only that tag to publish.
    if context.remote.is_some() && context.branch.name.is_none() && !tags.pushed.is_empty() {
        return Ok(next);
    }
    let mut merged = None;
    next.decisions = match untagged_pull_request(context, &observed.failures)? {
        Some(UntaggedPullRequest::Outdated(error)) if context.forge.is_some() => {
            return Ok(Next { release: NextRelease::Correction(error), ..next });
        }
        Some(UntaggedPullRequest::Outdated(error)) => return Err(error.hint(pull_request::CORRECT_BY_HAND)),
        Some(UntaggedPullRequest::Ready(Merged { commit, decisions }, later)) => {
            next.later_pull_requests = later;
            merged = Some(commit);
            decisions
        }
        None if context.options.if_merged || was_forced_already(context, observed, tags)? => {
            context.project.decide(&context.unforced())?.into_iter().map(without_release).collect()
        }
        None => decide(context)?,
    };
    check_allowed(context.repo, &next.decisions)?;
    if is_any_due(&next.decisions) {
        let restored = match observed.interrupted.as_ref() {
            Some(it) => it.restored(context.repo)?,
            None => Restored::new(),
        };
        let tree = HeadFiles::new(context.repo, restored)?;
        next.release = NextRelease::Release(local_plan(context, &next.decisions, merged, &tree)?);
    }
    Ok(next)
}

fn untagged_pull_request(context: &Context<'_>, failures: &Failures) -> Result<Option<UntaggedPullRequest>> {
    if !context.settings.release.publish {
        return Ok(None);
    }
    let inputs = context.pull_request_inputs();
    pull_request::find_untagged(&inputs, context.forge.as_deref()).or_else(|failure| {
        let without_forge = pull_request::find_untagged(&inputs, None)?;
        failures.push(failure);
        Ok(without_forge)
    })
}

/// Running a command again must not turn its `--as`, `--bump` or `--from` into a second release.
fn was_forced_already(context: &Context<'_>, observed: &Observation, tags: &ExistingTags) -> Result<bool> {
    let given = &context.options.selection;
    if let Some(version) = &given.version {
        let mut all = tags.pushed.iter().chain(&tags.unpushed);
        return Ok(context.remote.is_some() && all.any(|tag| tag.metadata.version == *version));
    }
    if given.bump.is_none() && given.from.is_none() || is_any_due(&context.project.decide(&context.unforced())?) {
        return Ok(false);
    }
    Ok(observed.state.continues_earlier_run() || !tags.unpushed.is_empty() || is_any_unfinished(context, observed)?)
}

fn is_any_unfinished(context: &Context<'_>, observed: &Observation) -> Result<bool> {
    for (place, batch) in observed.state.batches.iter().enumerate() {
        for step in publishing(place, batch, context.forge_options()) {
            let (Action::Publish(_, Task::UploadIfMissing(at)), Some(commit)) = (&step.action, batch.commit) else {
                if step.advanced_batch().is_some() {
                    return Ok(true);
                }
                continue;
            };
            // The one place where the list of steps hangs on the answer of a command.
            let state = &batch.uploads[*at];
            if context.settings.project.trust == Trust::Environment {
                context
                    .reporter
                    .warn(&format!("a real run makes no new release if it must still {}", step.description));
                continue;
            }
            let releases = past_releases(context, batch)?;
            let checkout =
                Checkout::open(context, (batch, commit), releases, UncommittedFiles::Elsewhere, &observed.progress)?;
            if !context.registries[state.table].is_done(&state.upload, &checkout)? {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

fn decide(context: &Context<'_>) -> Result<Vec<Decision>> {
    let selection = Selection { releasing: true, ..context.options.selection.clone() };
    let decisions = context.project.decide(&selection)?;
    // A pre-release that has only its commit counts as released, unless it is the last thing here to tag.
    let is_untagged = |decision: &Decision| decision.previous.as_ref().is_some_and(|last| last.tag.is_none());
    if context.settings.release.tag && !is_any_due(&decisions) && decisions.iter().any(is_untagged) {
        return context.project.decide(&Selection { tags_only: true, ..selection });
    }
    Ok(decisions)
}

/// `merged` is the commit of the release pull request that the decisions are about.
fn local_plan(
    context: &Context<'_>,
    decisions: &[Decision],
    merged: Option<Oid>,
    tree: &HeadFiles<'_>,
) -> Result<LocalPlan> {
    let Context { project, repo, settings, reporter, .. } = *context;
    let planner = LocalPlanner { project, settings: settings.release, tree, reporter };
    let local = match merged {
        Some(commit) => planner.plan_tags(decisions, commit)?,
        None => planner.plan(decisions, &|_, _, notes| notes)?,
    };
    let new: BTreeSet<_> = local.tags.iter().map(|tag| &tag.name).collect();
    match repo.tags()?.iter().find(|tag| new.contains(&tag.name)) {
        Some(tag) => Err(Error::new(format!("the tag {} already exists", tag.name))
            .hint("delete it if it is a mistake, or name another version with `--as`")),
        None => Ok(local),
    }
}
