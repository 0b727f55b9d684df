//! The last steps of a published release: deprecation and the back-merge.

use super::Run;
use crate::git::{Commit, Oid};
use crate::release::publish::{Batch, Item};
use crate::report::Result;
use crate::{backmerge, deprecate};

impl Run<'_> {
    pub(super) fn check_afterwards(&self) -> Result<()> {
        let branch = self.survey.and_then(|survey| survey.branch);
        branch.map_or(Ok(()), |branch| backmerge::check(self.project, self.settings.backmerge, branch, self.reporter))
    }

    /// Both steps find what is done and leave it, so every run that gets here makes them. `last` is the branch's
    /// newest release.
    pub(super) fn afterwards(&self, last: &Batch, earlier: &[Batch]) -> Result<()> {
        let mut items: Vec<&Item> = last.items.iter().chain(earlier.iter().flat_map(|batch| &batch.items)).collect();
        items.sort_by_key(|item| item.index);
        items.dedup_by_key(|item| item.index);
        // The back-merge does not wait on the registry.
        let deprecated = items.iter().try_for_each(|item| self.deprecate(item));
        if let Some(item) = last.items.last() {
            let (branch, values) = (&item.release.stamp.branch, &item.release.values());
            let source = backmerge::Source { branch, commit: self.with_follow_up(last)?, values };
            if let Err(mut error) = backmerge::run(
                self.project,
                self.settings.backmerge,
                &source,
                self.settings.release.shell(self.reporter),
            ) {
                deprecated.unwrap_or_else(|error| self.reporter.warn(&format!("deprecation pending: {error}")));
                error.message = format!("{} released, {}", last.tags(), error.message);
                return Err(error);
            }
        }
        deprecated.map_err(|error| error.context(format_args!("{} released, deprecation pending", last.tags())))
    }

    /// Adds all that follows the push to a dry run's plan.
    pub(super) fn describe_publishing(&self, items: &[Item]) -> Result<()> {
        let (Some(publisher), Some(item)) = (self.publisher, items.first()) else {
            return Ok(());
        };
        self.vet(publisher.describe(items))?.into_iter().flatten().for_each(|line| self.would(line));
        if self.settings.deprecate.is_some() {
            self.would("deprecate the npm versions that are no longer supported");
        }
        backmerge::plan(self.settings.backmerge, &item.release.stamp.branch).iter().for_each(|line| self.would(line));
        Ok(())
    }

    fn deprecate(&self, item: &Item) -> Result<()> {
        if self.settings.deprecate.is_none() {
            return Ok(());
        }
        match deprecate::Plan::make(
            self.project,
            item.index,
            self.settings.deprecate,
            self.settings.publish,
            false,
            self.settings.release.shell(self.reporter),
        )? {
            Some(plan) => plan.apply(self.reporter)?,
            // In a monorepo, the packages of other ecosystems are passed over.
            None if item.package().is_some() => {}
            None => self.reporter.warn("there is no public package.json here, so nothing is deprecated"),
        }
        Ok(())
    }

    /// The commit to merge back: the release's own, or the one after it that sets the next snapshot.
    fn with_follow_up(&self, batch: &Batch) -> Result<Oid> {
        let repo = self.project.repo();
        let since = repo.visible_range(&[repo.head()?], &[batch.commit])?;
        let next = since.last().map(|&id| repo.commit(id)).transpose()?;
        let is_follow_up = |commit: &Commit| {
            commit.parents == [batch.commit] && self.settings.release.message.names_a_snapshot(&commit.message)
        };
        Ok(next.filter(is_follow_up).map_or(batch.commit, |commit| commit.id))
    }
}
