//! The last steps of a published release.

use super::Run;
use crate::release::publish::Item;
use crate::report::Result;

impl Run<'_> {
    /// Adds all that follows the push to a dry run's plan.
    pub(super) fn describe_publishing(&self, items: &[Item]) -> Result<()> {
        if let Some(publisher) = self.publisher {
            self.vet(publisher.describe(items))?.into_iter().flatten().for_each(|line| self.would(line));
        }
        Ok(())
    }
}
