//! Reads the clone, the remote, the forge and the registries. It may fetch objects, and changes no ref and no file.
//!
//! Where steps will first move refs (a rollback, a fast-forward, fetched tags), the clone is read as it will be
//! after them. That is how a dry run and a real run come to the same list.

mod batches;
mod due;
mod earlier;

use super::catch_up;
use super::context::Context;
use super::progress::Progress;
use super::state::FloatingTag;
use super::state::{Due, ReleaseState, RemoteBranch};
use super::transaction::{Interrupted, Recovery};
use crate::backmerge::{self, Backmerge, Branches};
use crate::git::Oid;
use crate::remote::Refs;
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::version::Decision;
use earlier::Earlier;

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
    /// What could not be read. A real run stops at these; a dry run shows its plan all the same.
    pub failures: Vec<Error>,
}

pub fn observe(context: &Context<'_>) -> Result<Observation> {
    let Context { repo, settings, reporter, .. } = *context;
    let mut seen = Observation { progress: Progress::load(repo, settings.publish), ..Observation::default() };
    let mut recovered_tags = Vec::new();
    if let Some(interrupted) = Interrupted::find(repo, settings.project.forge, reporter)? {
        recovered_tags = interrupted.assume_recovered(repo)?;
        seen.state.recovery = Some(interrupted.recovery);
        seen.interrupted = Some(interrupted);
    }
    seen.read_remote(context)?;
    let head = *seen.head.insert(repo.head()?);

    let earlier = Earlier::find(context, seen.refs.as_ref(), recovered_tags)?;
    let is_taken_up = seen.state.release_ahead.is_some()
        || seen.state.recovery.is_some_and(|recovery| recovery != Recovery::RollBack);
    if is_taken_up && context.remote.is_some() {
        seen.state.taken_up = earlier.settled.iter().filter(|tag| tag.commit == head).cloned().collect();
    }
    seen.state.unpushed.clone_from(&earlier.unpushed);

    // One that was not made under `--publish` is published only as long as it is its package's last.
    let (claimed, unclaimed): (Vec<_>, Vec<_>) =
        earlier.settled.iter().partition(|tag| tag.stamp.publish || tag.commit == head);
    seen.add_pushed(context, &claimed, true)?;
    if let Err(error) = seen.read_due(context, &earlier, is_taken_up) {
        seen.state.due = Due::Refused(error);
    }
    if matches!(seen.state.due, Due::Refused(_) | Due::Correction(_)) {
        return Ok(seen);
    }
    let unclaimed: Vec<_> = unclaimed.into_iter().filter(|tag| seen.is_last(tag)).collect();
    let arriving: Vec<_> = earlier.unpushed.iter().filter(|tag| tag.stamp.publish || seen.is_last(tag)).collect();
    seen.add_pushed(context, &unclaimed, false)?;
    seen.add_unpushed(context, &arriving)?;
    seen.read_follow_ups(context)?;
    seen.read_branch(context)?;
    seen.read_floating_tags(context, &earlier)?;
    Ok(seen)
}

impl Observation {
    /// Lists the remote's refs, and finds what an earlier run from this very commit pushed.
    fn read_remote(&mut self, context: &Context<'_>) -> Result<()> {
        let Some(remote) = &context.remote else { return Ok(()) };
        let Some(refs) = self.note(remote.refs()) else { return Ok(()) };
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
        let has = |commit| self.refs.as_ref().map_or(Ok(false), |refs| refs.branch_has(context.repo, branch, commit));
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
            (Some(one), Some(other)) => context.repo.is_ancestor(one, other).unwrap_or(true),
            (_, new) => new.is_none(),
        };
        self.state.newest = (0..batches.len()).reduce(|one, other| if is_before(&one, &other) { other } else { one });
        let Some(newest) = self.state.newest else { return Ok(()) };
        self.read_deprecations(context, newest);

        let batch = &self.state.batches[newest];
        let (Some(remote), Some(refs), Some(item)) = (&context.remote, &self.refs, batch.items.last()) else {
            return Ok(());
        };
        let branches = Branches::of_remote(context.repo, remote, refs);
        let backmerge = Backmerge::new(context.project, context.settings.backmerge, branches, context.shell);
        let commit = match batch.commit {
            Some(commit) => Some(context.with_follow_up(commit)?),
            None => None,
        };
        for hop in backmerge::hops(context.settings.backmerge, &item.stamp.branch).iter().filter(|_| commit.is_some()) {
            remote.fetched_tip(refs, &hop.to)?;
        }
        let hops = backmerge.hops(&item.stamp.branch, commit)?;
        self.state.backmerges = hops.into_iter().filter(|(_, is_done)| !is_done).map(|(hop, _)| hop).collect();
        Ok(())
    }

    fn read_floating_tags(&mut self, context: &Context<'_>, earlier: &Earlier) -> Result<()> {
        let (repo, settings) = (context.repo, context.settings.release);
        if !context.has_floating_tags() || context.remote.is_some() && self.refs.is_none() {
            return Ok(());
        }
        // A release that was made under `--publish` may not be ready for use until that has ended.
        let old = earlier.settled.iter().chain(&earlier.unpushed).filter(|tag| settings.publish || !tag.stamp.publish);
        let new = self
            .state
            .due
            .release()
            .iter()
            .filter(|_| settings.tag)
            .flat_map(|local| &local.releases)
            .collect::<Vec<_>>();
        let releases = old.map(|tag| (&tag.name, &tag.stamp, Some(tag.commit)));
        let releases = releases.chain(new.iter().map(|release| (&release.tag, &release.stamp, None)));

        let local = repo.tags()?;
        let mut names: Vec<_> =
            local.iter().map(|tag| &tag.name).chain(new.iter().map(|release| &release.tag)).collect();
        names.extend(self.refs.iter().flat_map(|refs| refs.tags.keys()));
        for (release, stamp, commit) in releases {
            let Some(index) = stamp.index_in(context.project) else { continue };
            let package = &context.project.packages()[index];
            let all: Vec<Version> = package.tags.versions(names.iter().copied()).collect();
            for name in package.floating_tags.iter().filter_map(|it| it.name_for(package.name, &stamp.version, &all)) {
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

    /// Keeps a failure to read for later.
    fn note<T>(&mut self, read: Result<T>) -> Option<T> {
        read.map_err(|error| self.failures.push(error)).ok()
    }
}
