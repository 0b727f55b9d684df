//! The part of a pass that runs what is missing of each `[[publish]]` table.

use super::finish::Pass;
use super::step::{Files, Step, steps};
use crate::registry::settings::{PublishSettings, Target};
use crate::report::Result;

impl Pass<'_> {
    pub fn publish_all(&self) -> Result<()> {
        self.publisher.settings.publish.iter().enumerate().try_for_each(|(place, table)| self.publish(place, table))
    }

    fn publish(&self, place: usize, table: &PublishSettings) -> Result<()> {
        let items: Vec<_> = self.batch.items.iter().filter(|item| self.is_current || !self.is_public(item)).collect();
        if items.iter().all(|item| !table.applies_to(item.package())) {
            return Ok(());
        }
        let source = self.checkout()?.source();
        if source.files != Files::Built {
            // Asking is cheaper than building. A build folder's package may be known only once it is built.
            let steps = steps(table, &items, source)?;
            let is_unknown = steps.is_empty() && matches!(table.target, Target::Npm { path: Some(_), .. });
            let first_missing =
                steps.iter().map(|step| self.is_done(place, &**step)).find(|done| !matches!(done, Ok(true)));
            if first_missing.transpose()?.is_none() && !is_unknown {
                return Ok(());
            }
        }

        let checkout = self.built()?;
        for step in steps(table, &items, checkout.source())? {
            if self.is_done(place, &*step)? {
                if self.batch.is_new {
                    self.publisher.reporter.note(&format!("no need to {step}: it is there already"));
                }
                continue;
            }
            step.run(checkout).map_err(|error| error.context(format_args!("cannot {step}")))?;
            self.progress.borrow_mut().note_done(self.publisher.project.repo(), place, step.to_string())?;
            self.did(&format!("done: {step}"));
        }
        Ok(())
    }

    fn is_done(&self, place: usize, step: &dyn Step) -> Result<bool> {
        if self.progress.borrow().has_done(place, step.to_string()) {
            return Ok(true);
        }
        let forge_tells = self.publisher.forge().is_some() && !self.publisher.settings.project.forge.draft;
        // With nothing to ask, a command is repeated only for the release that the run is about.
        Ok(step.is_done()?.unwrap_or_else(|| self.is_public(step.item()) || !forge_tells && !self.is_current))
    }
}
