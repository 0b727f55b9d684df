//! Takes the steps: the only part of a release that writes.

mod checks;
mod publish;
mod push;

use std::collections::BTreeSet;

use super::checkout::{UncommittedFiles, past_releases};
use super::context::Context;
use super::local_plan::{LocalPlan, Release};
use super::observe::Observation;
use super::progress::Progress;
use super::state::{Batch, NextRelease};
use super::step::{Action, Phase, Step};
use super::transaction::{ReleaseCommits, Transaction};
use super::{pull_request, tags};
use crate::backmerge::{Backmerge, Branches, Hop, Source};
use crate::git::Oid;
use crate::remote::{PushHints, Update};
use crate::report::{Error, Kind, Result};
use crate::version::Decision;
use crate::worktree::scratch::Scratch;
use crate::worktree::{Status, fast_forward};
use publish::Publisher;

/// A dry run's stand-in for [`execute`]. It goes on past what depends on this machine and this moment.
pub fn dry_run(context: &Context<'_>, observed: &Observation, steps: &[Step]) -> Result<()> {
    let refusal = match &observed.state.next {
        NextRelease::Refused(error) => Some(error.clone()),
        NextRelease::Correction(error) => Some(error.clone().hint(pull_request::CORRECT_BY_HAND)),
        NextRelease::Nothing | NextRelease::Release(_) => None,
    };
    if let Some(error) = refusal {
        let taken: String = steps.iter().map(|step| format!("\n{}", step.description)).collect();
        return Err(if taken.is_empty() {
            error
        } else {
            error.hint(format!("before it stops, a real run would:{taken}"))
        });
    }
    let mut warned = BTreeSet::new();
    let mut warn = |checked: Result<()>| {
        if let Some(error) = checked.err().filter(|error| warned.insert(error.message.clone())) {
            let hints: String = error.hints.iter().map(|hint| format!("; {hint}")).collect();
            let lead = if error.kind == Kind::Untrusted { "not checked" } else { "a real run would stop here" };
            context.reporter.warn(&format!("{lead}: {error}{hints}"));
        }
        Ok(())
    };
    observed.failures.all().into_iter().try_for_each(|failure| warn(Err(failure)))?;
    checks::before_release(context, observed, steps, &mut warn)
}

/// Returns the batches that it brought further.
pub fn execute(context: &Context<'_>, observed: &Observation, steps: &[Step]) -> Result<BTreeSet<usize>> {
    context.repo.forget_assumptions();
    Scratch::remove_stale(context.repo)?;
    let mut executor = Executor {
        context,
        observed,
        progress: observed.progress.clone(),
        made: None,
        uncommitted: UncommittedFiles::Elsewhere,
        transaction: None,
        backmerge: None,
        deprecation_failure: None,
        advanced: BTreeSet::new(),
    };
    executor.take_phase(steps, Phase::Recover)?;
    if let Some(failure) = observed.failures.all().into_iter().next() {
        return Err(failure);
    }
    executor.take_phase(steps, Phase::Resume)?;
    if let NextRelease::Refused(error) = &observed.state.next {
        return Err(error.clone());
    }
    checks::before_release(context, observed, steps, &mut |checked| checked)?;
    executor.take_phase(steps, Phase::Release)?;
    executor.finish()
}

struct Executor<'a> {
    context: &'a Context<'a>,
    observed: &'a Observation,
    progress: Progress,
    made: Option<ReleaseCommits>,
    /// Those of the new release.
    uncommitted: UncommittedFiles,
    /// Open from the commit to the push, which decides whether the release is kept.
    transaction: Option<Transaction<'a>>,
    backmerge: Option<(Backmerge<'a>, Oid, Release)>,
    /// It does not hold up the back-merge.
    deprecation_failure: Option<Error>,
    advanced: BTreeSet<usize>,
}

impl<'a> Executor<'a> {
    fn take_phase(&mut self, steps: &[Step], phase: Phase) -> Result<()> {
        let steps: Vec<_> = steps.iter().filter(|step| step.phase == phase).collect();
        let pushes = steps.iter().any(|step| matches!(step.action, Action::Push(_)));
        for group in steps.chunk_by(|a, b| a.batch().is_some() && a.batch() == b.batch()) {
            self.take(group, pushes)?;
        }
        Ok(())
    }

    /// `group` is one step, or all those of one batch.
    fn take(&mut self, group: &[&Step], pushes: bool) -> Result<()> {
        let (context, state) = (self.context, &self.observed.state);
        let Context { repo, reporter, .. } = *context;
        log::debug!("step {}", group.iter().map(|step| step.id.as_str()).collect::<Vec<_>>().join(", "));
        match &group[0].action {
            Action::Recover => match &self.observed.interrupted {
                Some(interrupted) => interrupted.recover(repo, reporter),
                None => Ok(()),
            },
            Action::FastForward => {
                let Some(tag) = &state.release_ahead else { return Ok(()) };
                reporter.note(&format!("{} was released from this commit; moving on to its release commit", tag.name));
                fast_forward(repo, tag.commit)
            }
            Action::FetchTags => tags::set(repo, state.missing_tags.iter().map(|(name, id)| (name.clone(), Some(*id)))),
            Action::CorrectPullRequest => match (&state.next, &context.remote, context.forge.as_deref()) {
                (NextRelease::Correction(error), Some(remote), Some(forge)) => {
                    Err(pull_request::correct(&context.pull_request_inputs(), remote, forge, error.clone()))
                }
                _ => Ok(()),
            },
            Action::Commit => {
                if let Some(local) = state.next.release() {
                    self.commit(local)?;
                }
                if pushes { Ok(()) } else { self.conclude() }
            }
            Action::Push(push) => {
                push::send(context, push, self.observed, &mut self.transaction, self.made.as_ref())?;
                self.conclude()
            }
            Action::Publish(place, _) => self.publish(*place, group),
            Action::MoveFloatingTags => self.move_floating_tags(),
            Action::Deprecate(index) => {
                if self.deprecation_failure.is_none() {
                    self.deprecation_failure = context.deprecator.and_then(|deprecator| deprecator.run(*index).err());
                }
                Ok(())
            }
            Action::Backmerge(hop) => self.merge_back(hop),
        }
    }

    fn commit(&mut self, local: &LocalPlan) -> Result<()> {
        let Context { repo, reporter, .. } = *self.context;
        if Some(repo.head()?) != self.observed.head {
            return Err(Error::new("HEAD moved while the release was being planned").hint("run the command again"));
        }
        // The checks have read the status too, but then waited for the forge and the registries. A rollback must keep
        // whatever the user saved meanwhile.
        let status = Status::read(repo)?;
        if status.changed.is_empty() {
            self.uncommitted = UncommittedFiles::InWorkTree;
        }
        let mut transaction = Transaction::begin(repo, status, reporter)?;
        match self.apply(&mut transaction, local) {
            Ok(made) => (self.made, self.transaction) = (Some(made), Some(transaction)),
            Err(error) => return Err(transaction.roll_back(error)),
        }
        if local.message.is_none() && !local.files.is_empty() && !local.tags.is_empty() {
            reporter.warn("the changed files are not committed, so the tag does not include them");
        }
        Ok(())
    }

    fn apply(&mut self, transaction: &mut Transaction<'_>, local: &LocalPlan) -> Result<ReleaseCommits> {
        let Context { repo, shell, options, .. } = *self.context;
        // A merged pull request was prepared elsewhere, so what it builds is made only when it is published.
        let has_prepare = local.releases.iter().any(|release| !release.prepare.is_empty());
        let is_built = local.tag_at.is_none() || local.tag_at == self.observed.head && !has_prepare;
        let new = self.observed.state.batches.iter().find(|batch| batch.commit.is_none());
        let verify = || match new {
            Some(batch) if is_built => checks::before_commit(self.context, batch),
            _ => Ok(()),
        };
        let since = std::time::SystemTime::now();
        let made = transaction.apply(local, shell, options.allow_dirty, &verify)?;
        if new.is_some() {
            self.progress.update(repo, made.tagged, |record| record.is_open = true)?;
            if is_built {
                self.progress.note_build(repo, made.tagged, since)?;
            }
        }
        Ok(made)
    }

    /// Ends the transaction, if one is open: the new release is kept.
    fn conclude(&mut self) -> Result<()> {
        let (Some(transaction), Some(local)) = (self.transaction.take(), self.observed.state.next.release()) else {
            return Ok(());
        };
        transaction.finish()?;
        let Context { repo, reporter, settings, .. } = *self.context;
        let done = if local.message.is_some() || !local.tags.is_empty() { "released" } else { "prepared" };
        for summary in self.observed.decisions.iter().filter_map(Decision::summary) {
            reporter.note(&format!("{done} {summary}"));
        }
        if self.context.remote.is_none() && local.message.is_some() && !repo.remotes()?.is_empty() {
            reporter.note("nothing is pushed yet; `relx release --push` does that");
        } else if settings.release.publish && self.context.forge.is_none() {
            reporter.note(
                "the remote is not a forge that relx knows, so no release is created there; set `[forge] kind` \
                     if it is one",
            );
        }
        Ok(())
    }

    /// The commit and the releases of a batch, which may be the new one.
    fn resolve(&self, batch: &Batch) -> Result<(Oid, Vec<Release>)> {
        match (batch.commit, &self.made, self.observed.state.next.release()) {
            (Some(commit), ..) => Ok((commit, past_releases(self.context, batch)?)),
            (None, Some(made), Some(local)) => Ok((made.tagged, local.releases.clone())),
            (None, ..) => Err(Error::new("the release to publish has not been made").hint("run the command again")),
        }
    }

    fn publish(&mut self, place: usize, steps: &[&Step]) -> Result<()> {
        let batch = &self.observed.state.batches[place];
        let (commit, releases) = self.resolve(batch)?;
        let uncommitted = if batch.commit.is_none() { self.uncommitted } else { UncommittedFiles::Elsewhere };
        let publisher = Publisher::new(self.context, (batch, commit), releases, uncommitted, &mut self.progress);
        let has_advanced = publisher.take_all(steps).map_err(|error| {
            let error = error.hint(format!(
                "the push of {} is kept; run the same command again, here or in a fresh clone, to finish publishing",
                batch.tags()
            ));
            if batch.commit.is_none() || batch.commit == self.observed.head {
                return error;
            }
            error.hint("to leave it unfinished, make the next release with `relx release --push`, then publish")
        })?;
        if has_advanced {
            self.advanced.insert(place);
        }
        Ok(())
    }

    fn move_floating_tags(&self) -> Result<()> {
        let Context { repo, reporter, .. } = *self.context;
        let mut moves = Vec::new();
        for tag in &self.observed.state.floating_tags {
            moves.push((tag, repo.resolve(&format!("refs/tags/{}", tag.release))?));
        }
        if let Some(remote) = &self.context.remote {
            let updates: Vec<_> = moves
                .iter()
                .map(|(tag, commit)| Update::tag_at(&tag.name, *commit).with_lease(tag.on_remote))
                .collect();
            let hints = PushHints {
                overtaken: "someone else moved it meanwhile; run the command again",
                forbidden: "let this user force-push that tag, then run the command again",
            };
            let pushed = remote.push(&updates, &hints).map_err(Error::from);
            pushed.map_err(|error| error.context("the release is kept, but its floating tags are not moved"))?;
        }
        tags::set(repo, moves.iter().map(|(tag, commit)| (tag.name.clone(), Some(*commit))))?;
        moves.iter().for_each(|(tag, _)| reporter.note(&format!("moved {} to {}", tag.name, tag.release)));
        Ok(())
    }

    fn merge_back(&mut self, hop: &Hop) -> Result<()> {
        let (context, state) = (self.context, &self.observed.state);
        if let (None, Some(newest)) = (&self.backmerge, state.newest) {
            let (commit, mut releases) = self.resolve(&state.batches[newest])?;
            let Some(release) = releases.pop() else { return Ok(()) };
            let (commit, branches) =
                (context.with_follow_up(commit)?, Branches::read(context.repo, context.remote.as_ref())?);
            branches.check_is_pushed(&release.metadata.branch, commit)?;
            self.backmerge = Some((context.backmerge(branches), commit, release));
        }
        if let Some((backmerge, commit, release)) = &mut self.backmerge {
            backmerge
                .run(hop, &Source { branch: &release.metadata.branch, commit: *commit, values: &release.values() });
        }
        Ok(())
    }

    fn finish(mut self) -> Result<BTreeSet<usize>> {
        let (state, made) = (&self.observed.state, self.made.as_ref().map(|made| made.tagged));
        // A batch may have had no step left but this.
        for commit in state.batches.iter().filter_map(|batch| batch.commit.or(made)) {
            if self.progress.get(commit).is_some_and(|record| record.is_open) {
                self.progress.update(self.context.repo, commit, |record| record.is_open = false)?;
            }
        }
        let tags = || state.newest.map(|newest| state.batches[newest].tags()).unwrap_or_default();
        if let Some(mut error) = self.backmerge.and_then(|(backmerge, ..)| backmerge.finish().err()) {
            if let Some(failure) = self.deprecation_failure {
                self.context.reporter.warn(&format!("deprecation pending: {failure}"));
            }
            error.message = format!("{} released, {}", tags(), error.message);
            return Err(error);
        }
        match self.deprecation_failure {
            Some(failure) => Err(failure.context(format_args!("{} released, deprecation pending", tags()))),
            None => Ok(self.advanced),
        }
    }
}
