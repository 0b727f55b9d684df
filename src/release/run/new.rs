//! Makes the release that is due: check everything, write, push, publish.

use super::Run;
use super::push::Push;
use super::resume::{Pushed, Resumed, unfinished};
use crate::git::Oid;
use crate::process::interrupt;
use crate::release::decisions::{check_allowed, is_any_due};
use crate::release::plan::{Plan, Planner};
use crate::release::publish::{Batch, Item};
use crate::release::tags::Stamped;
use crate::release::transaction;
use crate::release::transaction::{Made, Transaction};
use crate::report::{Error, Result};
use crate::version::Decision;
use crate::worktree::{Committed, Status};

impl Run<'_> {
    /// Returns what it published of the new release. Tags that were never pushed go along.
    pub(super) fn release_new(
        &self,
        decisions: &[Decision],
        merged: Option<Oid>,
        resumed: &mut Resumed,
    ) -> Result<Option<Batch>> {
        check_allowed(decisions)?;
        if !is_any_due(decisions) {
            return self.release_nothing(decisions, resumed).map(|()| None);
        }
        let repo = self.project.repo();
        let status = Status::read(repo)?;
        let plan = self.plan(decisions, merged, &status)?;
        let items = self.survey.map(|survey| Item::planned(self.project, &plan.releases, survey.refs));
        let items = items.unwrap_or_default();
        let new_tags: Vec<_> = plan.tags.iter().map(|tag| tag.name.clone()).collect();
        let push = self.push(resumed, &new_tags, plan.commits())?;
        self.check(&plan, &status, push.as_ref(), &items)?;
        let (arriving, unclaimed) = self.earlier_to_publish(decisions, resumed);
        let summaries = decisions.iter().filter_map(Decision::summary);

        if self.options.dry_run {
            summaries.for_each(|summary| self.would(format_args!("release {summary}")));
            self.would(&plan);
            push.inspect(|push| self.would(format_args!("push {push}")));
            self.finish(&[unclaimed, arriving].concat(), Pushed::Earlier, resumed)?;
            return self.describe_publishing(&items).map(|()| None);
        }

        let is_in_work_tree = status.changed.is_empty();
        let mut transaction = Transaction::begin(repo, status, self.reporter)?;
        let made = match self.apply(&mut transaction, &plan, &items) {
            Ok(made) => made,
            Err(error) => return Err(transaction.roll_back(error)),
        };
        match push {
            Some(push) => push.conclude(transaction, &made, new_tags)?,
            None => transaction.finish()?,
        }
        let is_marked = plan.message.is_some() || !plan.tags.is_empty();
        let done = if is_marked { "released" } else { "prepared" };
        summaries.for_each(|summary| self.reporter.note(&format!("{done} {summary}")));
        if self.survey.is_none() && plan.message.is_some() && !repo.remotes()?.is_empty() {
            self.reporter.note("nothing is pushed yet; `relx release --push` does that");
        }

        resumed.finished.extend(self.past(&resumed.unpushed));
        self.finish(&unclaimed, Pushed::Earlier, resumed)?;
        self.finish(&arriving, Pushed::Now, resumed)?;
        let Some(publisher) = self.publisher else {
            return Ok(None);
        };
        let batch = Batch { commit: made.tagged, items, is_new: true, is_in_work_tree, selection: self.unforced() };
        interrupt::check().and_then(|()| publisher.finish(&batch)).map_err(|error| unfinished(error, &batch))?;
        Ok(Some(batch))
    }

    /// With no new release, an earlier one may still have to be pushed or published.
    fn release_nothing(&self, decisions: &[Decision], resumed: &mut Resumed) -> Result<()> {
        let (arriving, unclaimed) = self.earlier_to_publish(decisions, resumed);
        let is_due = !resumed.unpushed.is_empty() || self.has_unpushed_release_commit(decisions)?;
        if let Some(push) = self.push(resumed, &[], false)?.filter(|_| is_due) {
            self.vet(push.check())?;
            if let Some((publisher, survey)) = self.publisher.zip(self.survey) {
                for batch in self.batches(&arriving, survey.refs)? {
                    self.vet(publisher.check_access(&batch.items))?;
                }
            }
            if self.options.dry_run {
                self.would(format_args!("push {push}"))
            } else {
                push.send()?
            }
            resumed.finished.extend(self.past(&resumed.unpushed));
        }
        self.finish(&unclaimed, Pushed::Earlier, resumed)?;
        self.finish(&arriving, Pushed::Now, resumed)
    }

    fn plan(&self, decisions: &[Decision], merged: Option<Oid>, status: &Status) -> Result<Plan> {
        let tree = Committed::new(self.project.repo(), status)?;
        let planner =
            Planner { project: self.project, settings: self.settings.release, tree: &tree, reporter: self.reporter };
        merged.map_or_else(|| planner.plan(decisions, &|_, notes| notes), |commit| planner.plan_tags(decisions, commit))
    }

    fn push(&self, resumed: &Resumed, new_tags: &[String], commits: bool) -> Result<Option<Push<'_>>> {
        let Some((survey, branch)) = self.survey.and_then(|survey| Some((survey, survey.branch?))) else {
            return Ok(None);
        };
        Push::new(survey, branch, &resumed.unpushed, new_tags, commits)
    }

    fn check(&self, plan: &Plan, status: &Status, push: Option<&Push<'_>>, items: &[Item]) -> Result<()> {
        let repo = self.project.repo();
        if let Some(tag) = repo.tags()?.iter().find(|tag| plan.tags.iter().any(|new| new.name == tag.name)) {
            return Err(Error::new(format!("the tag {} already exists", tag.name))
                .hint("delete it if it is a mistake, or name another version with `--as`"));
        }
        for obstacle in transaction::obstacles(repo, plan, status, self.options.allow_dirty) {
            self.vet::<()>(Err(obstacle))?;
        }
        if let Some(push) = push {
            self.vet(push.check())?;
        }
        if let Some(publisher) = self.publisher {
            self.vet(publisher.check_access(items))?;
            self.vet(self.check_afterwards())?;
        }
        Ok(())
    }

    fn apply(&self, transaction: &mut Transaction<'_>, plan: &Plan, items: &[Item]) -> Result<Made> {
        // A merged pull request was prepared elsewhere, so what it builds is made only when it is published.
        let head = self.project.repo().head()?;
        let is_built = plan.tag_at.is_none_or(|commit| commit == head && self.settings.release.prepare.is_empty());
        let verify = || self.publisher.filter(|_| is_built).map_or(Ok(()), |publisher| publisher.check_files(items));
        let made =
            transaction.apply(plan, self.settings.release.shell(self.reporter), self.options.allow_dirty, &verify)?;
        if let Some(publisher) = self.publisher {
            publisher.begin(made.tagged, is_built)?;
        }
        if plan.message.is_none() && !plan.files.is_empty() && !plan.tags.is_empty() {
            self.reporter.warn("the changed files are not committed, so the tag does not hold them");
        }
        Ok(made)
    }

    /// Of the earlier tags, those to publish once they are pushed, and those to publish that are pushed already.
    /// One that was not made under `--publish` counts only as long as it is its package's last.
    fn earlier_to_publish(&self, decisions: &[Decision], resumed: &Resumed) -> (Vec<Stamped>, Vec<Stamped>) {
        let is_last = |tag: &Stamped| {
            let mut decisions = decisions.iter().filter(|decision| decision.package == tag.stamp.package);
            decisions.any(|decision| decision.next.is_none() && decision.current.as_ref() == Some(&tag.stamp.version))
        };
        let due = |tags: &[Stamped]| tags.iter().filter(|tag| tag.stamp.publish || is_last(tag)).cloned().collect();
        (due(&resumed.unpushed), due(&resumed.unclaimed))
    }

    /// A pre-release without a tag has only its commit to show for it.
    fn has_unpushed_release_commit(&self, decisions: &[Decision]) -> Result<bool> {
        let Some(survey) = self.survey else {
            return Ok(false);
        };
        for release in decisions.iter().filter_map(|decision| decision.previous.as_ref()) {
            if release.tag.is_none() && !survey.is_on_remote(self.project.repo().resolve(&release.commit)?)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
