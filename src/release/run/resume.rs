//! Finishes the releases that an earlier run left unfinished.

use super::Run;
use crate::git::Oid;
use crate::project::Selection;
use crate::release::publish::Batch;
use crate::release::survey::Fetch;
use crate::release::tags::Stamped;
use crate::release::transaction::Recovered;
use crate::remote::Refs;
use crate::report::{Error, Result};
use crate::version::Decision;

#[derive(Default)]
pub struct Resumed {
    /// Tags that go with this run's push.
    pub unpushed: Vec<Stamped>,
    /// Pushed without `--publish`: they are published only if no later release takes their place.
    pub unclaimed: Vec<Stamped>,
    /// What this run has published, and then the newest release even if that was complete.
    pub batches: Vec<Batch>,
    /// The releases that this run brought further.
    pub finished: Vec<Decision>,
    /// The versions that the branch released last.
    pub last: Vec<semver::Version>,
    /// Whether this run is another try at an earlier one.
    pub is_retry: bool,
    /// Whether there can be no new release after these.
    pub is_all: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Pushed {
    /// By another run, which may have published some of it.
    Earlier,
    Now,
}

impl Run<'_> {
    pub(super) fn resume(&self, recovered: Recovered) -> Result<Resumed> {
        let mut resumed = Resumed { is_retry: recovered == Recovered::Release, ..Resumed::default() };
        let Some(survey) = self.survey else {
            return Ok(resumed);
        };
        if !self.options.dry_run {
            resumed.is_retry |= survey.catch_up()?;
        } else if let Some(tag) = survey.release_on_head(Fetch::Never)? {
            self.would(format_args!("move on to {}, which was released from this commit, and finish it", tag.name));
            return Ok(Resumed { is_all: true, ..resumed });
        }

        let chosen = self.project.chosen(&self.options.selection)?;
        let names: Vec<_> = chosen.into_iter().map(|index| self.project.packages()[index].name).collect();
        let earlier = survey.earlier(&names)?;
        let head = self.project.repo().head()?;
        resumed.last = earlier.pushed.iter().chain(&earlier.unpushed).map(|tag| tag.stamp.version.clone()).collect();
        // A pipeline for a tag has no branch to release from, only that tag to publish.
        resumed.is_all = survey.branch.is_none() && !earlier.pushed.is_empty();
        if resumed.is_retry {
            resumed.finished = self.past(earlier.pushed.iter().filter(|tag| self.is_at(tag.commit)));
        }
        resumed.unpushed = earlier.unpushed;
        let claimed: Vec<_>;
        (claimed, resumed.unclaimed) =
            earlier.pushed.into_iter().partition(|tag| tag.stamp.publish || tag.commit == head);
        self.finish(&claimed, Pushed::Earlier, &mut resumed)?;
        Ok(resumed)
    }

    /// Publishes what is missing of `tags`, commit by commit.
    pub(super) fn finish(&self, tags: &[Stamped], pushed: Pushed, resumed: &mut Resumed) -> Result<()> {
        let (Some(publisher), Some(survey)) = (self.publisher, self.survey) else {
            return Ok(());
        };
        let batches = self.batches(tags, survey.refs)?;
        let newest = batches.last().map(|batch| batch.commit);
        for batch in batches {
            let batch = Batch { is_new: pushed == Pushed::Now, ..batch };
            if self.options.dry_run {
                self.would(format_args!("publish what is missing of {}", batch.tags()));
                continue;
            }
            let passed_over = "to leave it unfinished, make the next release with `relx release --push`, then publish";
            let did_something = publisher.finish(&batch).map_err(|error| match self.is_at(batch.commit) {
                true => unfinished(error, &batch),
                false => unfinished(error, &batch).hint(passed_over),
            })?;
            if did_something {
                resumed.is_retry = true;
                resumed.finished.extend(self.past(tags.iter().filter(|tag| tag.commit == batch.commit)));
            }
            if did_something || Some(batch.commit) == newest {
                resumed.batches.push(batch);
            }
        }
        Ok(())
    }

    /// `tags` by their commits, oldest first.
    pub(super) fn batches(&self, tags: &[Stamped], refs: &Refs) -> Result<Vec<Batch>> {
        let repo = self.project.repo();
        let mut commits: Vec<Oid> = Vec::new();
        for tag in tags {
            if !commits.contains(&tag.commit) {
                let is_before = |&other: &Oid| repo.is_ancestor(other, tag.commit).unwrap_or(true);
                commits.insert(commits.iter().rposition(is_before).map_or(0, |last| last + 1), tag.commit);
            }
        }
        let batch = |commit| {
            let tags: Vec<_> = tags.iter().filter(|tag| tag.commit == commit).collect();
            Batch::of_tags(self.project, commit, &tags, refs, &self.unforced(), self.reporter)
        };
        commits.into_iter().map(batch).collect()
    }

    /// The decisions that made `tags`; without their changes where a shallow clone hides those.
    pub(super) fn past<'t>(&self, tags: impl IntoIterator<Item = &'t Stamped>) -> Vec<Decision> {
        let past = |tag: &Stamped| {
            let index = tag.stamp.index_in(self.project)?;
            Some(self.project.past(index, &tag.stamp.version, &self.unforced()).unwrap_or_else(|_| tag.decision(index)))
        };
        tags.into_iter().filter_map(past).collect()
    }

    pub(super) fn unforced(&self) -> Selection {
        Selection { bump: None, version: None, from: None, ..self.options.selection.clone() }
    }

    fn is_at(&self, commit: Oid) -> bool {
        self.project.repo().head().is_ok_and(|head| head == commit)
    }
}

/// Says where a release stands whose publishing failed.
pub fn unfinished(error: Error, batch: &Batch) -> Error {
    error.hint(format!(
        "the push of {} stands; run the same command again, here or in a fresh clone, to finish publishing",
        batch.tags()
    ))
}
