//! Which release is due, once the earlier ones are finished.

use super::Run;
use super::resume::Resumed;
use crate::git::Oid;
use crate::project::Selection;
use crate::release::decisions::{is_any_due, withheld};
use crate::release::pull_request::{self, Job, Merged};
use crate::report::Result;
use crate::version::Decision;

impl Run<'_> {
    /// A decision for each package, and the commit of the merged release pull request that they are about, if any.
    pub(super) fn decide(&self, resumed: &Resumed) -> Result<(Vec<Decision>, Option<Oid>)> {
        if resumed.is_all {
            return Ok((Vec::new(), None));
        }
        if let Some(Merged { commit, decisions }) = self.merged()? {
            return Ok((decisions, Some(commit)));
        }
        if self.options.if_merged || self.is_forcing_spent(resumed)? {
            return Ok((self.project.decide(&self.unforced())?.into_iter().map(withheld).collect(), None));
        }

        let selection = Selection { releasing: true, ..self.options.selection.clone() };
        let decisions = self.project.decide(&selection)?;
        // A pre-release that has only its commit counts as released, unless it is the last thing here to tag.
        let is_untagged = |decision: &Decision| decision.previous.as_ref().is_some_and(|last| last.tag.is_none());
        if self.settings.release.tag && !is_any_due(&decisions) && decisions.iter().any(is_untagged) {
            return Ok((self.project.decide(&Selection { tags_only: true, ..selection })?, None));
        }
        Ok((decisions, None))
    }

    fn merged(&self) -> Result<Option<Merged>> {
        let Some((publisher, survey)) = self.publisher.zip(self.survey) else {
            return Ok(None);
        };
        let Self { project, settings, reporter, .. } = *self;
        let job = Job { project, settings, selection: &self.options.selection, reporter };
        pull_request::merged(&job, survey.remote, publisher.forge().filter(|_| !self.options.dry_run))
    }

    /// Running a command again must not turn its `--as`, `--bump` or `--from` into a second release.
    fn is_forcing_spent(&self, resumed: &Resumed) -> Result<bool> {
        let given = &self.options.selection;
        if let Some(version) = &given.version {
            return Ok(resumed.last.contains(version));
        }
        let is_forced = given.bump.is_some() || given.from.is_some();
        let is_repeated = resumed.is_retry || !resumed.unpushed.is_empty();
        Ok(is_forced && is_repeated && !is_any_due(&self.project.decide(&self.unforced())?))
    }
}
