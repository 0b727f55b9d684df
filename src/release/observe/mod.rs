//! Reads the clone, the remote, the forge and the registries. It may fetch objects, and changes no ref and no file.
//!
//! Where steps will first move refs (a rollback, a fast-forward, fetched tags), the clone is read as it will be
//! after them. That is how a dry run and a real run come to the same list.

mod batches;
mod existing_tags;
mod next_release;

use std::cell::RefCell;

use super::catch_up;
use super::context::Context;
use super::progress::Progress;
use super::state::{Deprecation, FloatingTag, NextRelease, ReleaseState, RemoteBranch, Stage};
use super::step::Phase;
use super::tags::ReleaseTag;
use super::transaction::Interrupted;
use crate::backmerge::{self, Branches};
use crate::git::Oid;
use crate::remote::Refs;
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::version::Decision;
use batches::BatchReader;
use existing_tags::ExistingTags;

#[derive(Default)]
pub struct Observation {
    pub state: ReleaseState,
    pub decisions: Vec<Decision>,
    /// The commit that the new release is planned on.
    pub head: Option<Oid>,
    pub interrupted: Option<Interrupted>,
    /// Unset without `--push`, or if the remote did not answer.
    pub refs: Option<Refs>,
    pub progress: Progress,
    /// How many merged pull requests wait behind the one that is due.
    pub later_pull_requests: usize,
    pub failures: Failures,
}

/// What could not be read. A real run stops at these; a dry run shows its plan all the same.
#[derive(Default)]
pub struct Failures(RefCell<Vec<Error>>);

impl Failures {
    pub fn all(&self) -> Vec<Error> {
        self.0.borrow().clone()
    }

    fn push(&self, failure: Error) {
        self.0.borrow_mut().push(failure);
    }

    fn keep<T>(&self, read: Result<T>) -> Option<T> {
        read.map_err(|error| self.push(error)).ok()
    }
}

pub fn observe(context: &Context<'_>) -> Result<Observation> {
    let Context { repo, settings, reporter, .. } = *context;
    let mut observed = Observation { progress: Progress::load(repo, settings.publish), ..Observation::default() };
    let mut recovered_tags = Vec::new();
    if let Some(interrupted) = Interrupted::find(repo, settings.project.forge, reporter)? {
        recovered_tags = interrupted.assume_recovered(repo)?;
        observed.state.recovery = Some(interrupted.recovery);
        observed.interrupted = Some(interrupted);
    }
    observed.read_remote(context)?;
    let head = *observed.head.insert(repo.head()?);

    let tags = ExistingTags::find(context, observed.refs.as_ref(), recovered_tags)?;
    if observed.state.continues_earlier_run() && context.remote.is_some() {
        observed.state.adopted = tags.pushed.iter().filter(|tag| tag.commit == head).cloned().collect();
    }
    observed.state.unpushed.clone_from(&tags.unpushed);

    let (refs, progress, failures) = (observed.refs.as_ref(), &observed.progress, &observed.failures);
    let reader = BatchReader { context, head, refs, progress, failures };
    // One that was not made under `--publish` is published only as long as it is its package's last.
    let (claimed, unclaimed): (Vec<_>, Vec<_>) =
        tags.pushed.iter().partition(|tag| tag.metadata.publish || tag.commit == head);
    observed.state.batches = reader.pushed(&claimed, Phase::Resume)?;
    match next_release::read(context, &observed, &tags) {
        Ok(next) => {
            observed.state.next = next.release;
            observed.decisions = next.decisions;
            observed.later_pull_requests = next.later_pull_requests;
        }
        Err(error) => observed.state.next = NextRelease::Refused(error),
    }
    if matches!(observed.state.next, NextRelease::Refused(_) | NextRelease::Correction(_)) {
        return Ok(observed);
    }
    let unclaimed: Vec<_> = unclaimed.into_iter().filter(|tag| observed.is_last(tag)).collect();
    let arriving: Vec<_> = tags.unpushed.iter().filter(|tag| tag.metadata.publish || observed.is_last(tag)).collect();
    observed.state.batches.extend(reader.pushed(&unclaimed, Phase::Release)?);
    observed.state.batches.extend(reader.unpushed(&arriving, observed.state.next.release())?);
    observed.read_follow_ups(context)?;
    observed.read_branch(context)?;
    observed.read_floating_tags(context, &tags)?;
    Ok(observed)
}

impl Observation {
    /// Lists the remote's refs, and finds what an earlier run from this very commit pushed.
    fn read_remote(&mut self, context: &Context<'_>) -> Result<()> {
        let Some(remote) = &context.remote else { return Ok(()) };
        let Some(refs) = self.failures.keep(remote.refs()) else { return Ok(()) };
        if let Some(branch) = &context.branch.name {
            while let Some(tag) = catch_up::release_after_head(context.project, remote, &refs, branch)? {
                context.repo.assume_head(tag.commit);
                self.state.release_ahead = Some(tag);
            }
        }
        self.state.missing_tags = catch_up::missing_tags(context.project, remote, &refs)?;
        for (name, target) in &self.state.missing_tags {
            context.repo.assume_tag(name, Some(*target));
        }
        self.refs = Some(refs);
        Ok(())
    }

    fn read_branch(&mut self, context: &Context<'_>) -> Result<()> {
        let Some((remote, branch)) = context.remote.as_ref().zip(context.branch.name.as_ref()) else { return Ok(()) };
        let has = |commit| match self.refs.as_ref() {
            Some(refs) => refs.branch_has(context.repo, branch, commit),
            None => Ok(false),
        };
        let mut lacks_release_commit = false;
        for release in self.decisions.iter().filter_map(|decision| decision.previous.as_ref()) {
            lacks_release_commit |= release.tag.is_none() && !has(context.repo.resolve(&release.commit)?)?;
        }
        let has_head = has(context.repo.head()?)?;
        self.state.remote =
            Some(RemoteBranch { remote: remote.name.clone(), branch: branch.clone(), has_head, lacks_release_commit });
        Ok(())
    }

    /// Deprecation and the back-merge, which follow the newest release.
    fn read_follow_ups(&mut self, context: &Context<'_>) -> Result<()> {
        let batches = &self.state.batches;
        let is_before = |&one: &usize, &other: &usize| match (batches[one].commit, batches[other].commit) {
            (Some(one), Some(other)) => context.repo.history().is_ancestor(one, other).unwrap_or(true),
            (_, new) => new.is_none(),
        };
        self.state.newest = (0..batches.len()).reduce(|one, other| if is_before(&one, &other) { other } else { one });
        let Some(newest) = self.state.newest else { return Ok(()) };
        let batch = &mut self.state.batches[newest];
        if let Some(deprecator) = context.deprecator.filter(|_| batch.stage != Stage::Unpushed) {
            for item in &mut batch.items {
                if item.deprecation == Deprecation::UpToDate && deprecator.is_pending(item.package_id) {
                    item.deprecation = Deprecation::Pending;
                }
            }
        }

        let (Some(remote), Some(refs), Some(item)) = (&context.remote, &self.refs, batch.items.last()) else {
            return Ok(());
        };
        let backmerge = context.backmerge(Branches::of_remote(context.repo, remote, refs));
        let commit = match batch.commit {
            Some(commit) => Some(context.with_follow_up(commit)?),
            None => None,
        };
        for hop in
            backmerge::hops(context.settings.backmerge, &item.metadata.branch).iter().filter(|_| commit.is_some())
        {
            remote.fetched_tip(refs, &hop.to)?;
        }
        let hops = backmerge.hops(&item.metadata.branch, commit)?;
        self.state.backmerges = hops.into_iter().filter(|(_, is_done)| !is_done).map(|(hop, _)| hop).collect();
        Ok(())
    }

    fn read_floating_tags(&mut self, context: &Context<'_>, tags: &ExistingTags) -> Result<()> {
        let (repo, settings) = (context.repo, context.settings.release);
        if !context.has_floating_tags() || context.remote.is_some() && self.refs.is_none() {
            return Ok(());
        }
        // A release that was made under `--publish` may not be ready for use until that has ended.
        let old = tags.pushed.iter().chain(&tags.unpushed).filter(|tag| settings.publish || !tag.metadata.publish);
        let new = self.state.next.release().filter(|_| settings.tag).map_or(&[][..], |local| &local.releases);
        let releases = old.map(|tag| (&tag.name, &tag.metadata, Some(tag.commit)));
        let releases = releases.chain(new.iter().map(|release| (&release.tag, &release.metadata, None)));

        let local = repo.tags()?;
        let mut names: Vec<_> =
            local.iter().map(|tag| &tag.name).chain(new.iter().map(|release| &release.tag)).collect();
        names.extend(self.refs.iter().flat_map(|refs| refs.tags.keys()));
        for (release, metadata, commit) in releases {
            let Some(index) = metadata.package_id_in(context.project) else { continue };
            let package = &context.project.packages()[index];
            let all: Vec<Version> = package.tags.versions(names.iter().copied()).collect();
            for name in package.floating_tags.iter().filter_map(|it| it.name_for(package.name, &metadata.version, &all))
            {
                if context.project.is_release_tag(package, &name)? {
                    context
                        .reporter
                        .warn(&format!("the floating tag {name} is not moved, since it is the only tag of a release"));
                    continue;
                }
                let on_remote = self.refs.as_ref().and_then(|refs| refs.tags.get(&name));
                let now = match context.remote {
                    Some(_) => on_remote.map(|tag| tag.commit),
                    None => repo.try_resolve(&format!("refs/tags/{name}"))?,
                };
                let is_listed = self.state.floating_tags.iter().any(|tag| tag.name == name);
                if (commit.is_none() || now != commit) && !is_listed {
                    let on_remote = on_remote.map(|tag| tag.target);
                    self.state.floating_tags.push(FloatingTag { name, release: release.clone(), on_remote });
                }
            }
        }
        Ok(())
    }

    /// Whether no later release, made or due, takes the place of `tag`.
    fn is_last(&self, tag: &ReleaseTag) -> bool {
        let mut decisions = self.decisions.iter().filter(|decision| decision.package == tag.metadata.package);
        decisions.any(|decision| decision.next.is_none() && decision.current.as_ref() == Some(&tag.metadata.version))
    }
}
