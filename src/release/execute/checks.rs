//! What would stop a release, found while that still costs nothing.

use super::push;
use crate::backmerge::Branches;
use crate::forge::Need;
use crate::registry::Upload;
use crate::release::context::Context;
use crate::release::observe::Observation;
use crate::release::state::{Batch, Stage};
use crate::release::step::{Action, Phase, Step};
use crate::release::transaction;
use crate::release::{assets, checkout};
use crate::report::{Error, Result};
use crate::worktree::Status;

/// Before the first write of a new release, or the push of an earlier one. `take` gets the result of each check.
pub fn before_release(
    context: &Context<'_>,
    observed: &Observation,
    steps: &[Step],
    take: &mut dyn FnMut(Result<()>) -> Result<()>,
) -> Result<()> {
    let (repo, state) = (context.repo, &observed.state);
    let actions = || steps.iter().filter(|step| step.phase == Phase::Release).map(|step| &step.action);
    // Until a killed release is put right, its changes would count as the user's.
    if let Some(local) = state.next.release().filter(|_| !transaction::is_interrupted(repo)) {
        for obstacle in transaction::obstacles(repo, local, &Status::read(repo)?, context.options.allow_dirty) {
            take(Err(obstacle))?;
        }
    }
    for action in actions() {
        if let (Action::Push(push), Some(refs)) = (action, &observed.refs) {
            take(push::check(repo, push, refs))?;
        }
    }

    let unpushed: Vec<_> = state.batches.iter().filter(|batch| batch.stage == Stage::Unpushed).collect();
    if unpushed.is_empty() {
        return Ok(());
    }
    for batch in &unpushed {
        if let Some(path) = checkout::hidden_file(context, batch)? {
            take(Err(Error::new(format!("the sparse checkout hides {path}, which the published package may need"))
                .hint(
                    "add the package's folder with `git sparse-checkout add`, or run `git sparse-checkout disable`",
                )))?;
        }
    }
    // Asked anew: the comments of an earlier release may have used up a rate limit in silence.
    if let Some(forge) = &context.forge {
        take(forge.check_access(Need::Releases))?;
    }
    for (table, registry) in context.registries.iter().enumerate() {
        let uploads: Vec<_> = unpushed.iter().flat_map(|batch| uploads_of(batch, table)).collect();
        let settings = &context.settings.publish[table];
        let packages = || unpushed.iter().flat_map(|batch| &batch.items).map(|item| &item.package);
        let is_whole_repository = settings.applies_to(None) && packages().any(|package| package.name.is_none());
        if uploads.is_empty() && is_whole_repository {
            take(registry.explain_no_uploads())?;
        } else {
            take(registry.check_access(&uploads))?;
        }
        for package in packages() {
            if let Some(name) = package.name.as_ref().filter(|name| settings.names(name))
                && !uploads.iter().any(|upload| upload.package.tag == package.tag)
            {
                let kind = settings.target.label();
                context.reporter.warn(&format!(
                    "the `[[publish]]` for `{kind}` names {name}, which has no public package of that kind"
                ));
            }
        }
    }
    for action in actions() {
        match (action, &context.deprecator, context.remote.as_ref().zip(observed.refs.as_ref())) {
            (Action::Deprecate(index), Some(deprecator), _) => take(deprecator.check_access(*index))?,
            (Action::Backmerge(hop), _, Some((remote, refs))) => {
                take(context.backmerge(Branches::of_remote(repo, remote, refs)).check(hop))?;
            }
            _ => {}
        }
    }
    Ok(())
}

/// After `prepare`: fails if something that is to be published is not there, or would be refused.
pub fn before_commit(context: &Context<'_>, batch: &Batch) -> Result<()> {
    let root = context.repo.root()?;
    for (table, registry) in context.registries.iter().enumerate() {
        registry.check_built(&uploads_of(batch, table).collect::<Vec<_>>())?;
    }
    let Some(forge) = &context.forge else { return Ok(()) };
    for item in &batch.items {
        let mut all = Vec::new();
        for pattern in &item.missing_assets {
            let found = pattern.find(root, &item.package)?;
            if found.is_empty() && pattern.is_required(&item.package) {
                return Err(pattern
                    .unmatched()
                    .hint("build it before the release or in `prepare`, or correct the path"));
            }
            all.extend(found);
        }
        assets::checked(all, forge.limits())?;
    }
    Ok(())
}

fn uploads_of(batch: &Batch, table: usize) -> impl Iterator<Item = &Upload> {
    batch.uploads.iter().filter(move |state| state.table == table).map(|state| &state.upload)
}
