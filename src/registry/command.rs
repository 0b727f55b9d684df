//! `[[publish]]` with a `command`.

use std::rc::Rc;

use super::{Checkout, Files, Presence, Published, Registry, ReleasedPackage, Upload, step_id};
use crate::process::shell::Shell;
use crate::report::Result;

pub struct CommandRegistry<'a> {
    pub command: &'a str,
    pub done_if: Option<&'a str>,
    pub shell: Shell<'a>,
}

impl Registry for CommandRegistry<'_> {
    fn uploads(&self, packages: &[Rc<ReleasedPackage>], _: Files<'_>) -> Result<Vec<Upload>> {
        let unless = self.done_if.map(|test| format!(", unless `{test}` succeeds")).unwrap_or_default();
        let upload = |package: &Rc<ReleasedPackage>| Upload {
            id: step_id::of_command(&package.tag, self.command),
            description: format!("publish {} with `{}`{unless}", package.tag, self.command),
            name: package.tag.clone(),
            folder: package.folder.clone(),
            lacks_manifest: false,
            package: Rc::clone(package),
        };
        Ok(packages.iter().map(upload).collect())
    }

    /// `done-if` is a command of the config, so it is part of the step: a dry run must not run it.
    fn look_up(&self, _: &Upload) -> Result<Presence> {
        Ok(if self.done_if.is_some() { Presence::Undecided } else { Presence::Unknowable })
    }

    fn is_done(&self, upload: &Upload, checkout: &dyn Checkout) -> Result<bool> {
        let Some(test) = self.done_if else { return Ok(false) };
        self.shell.session(checkout.repo(), &checkout.variables(&upload.package))?.with_forge_tokens().succeeds(test)
    }

    fn publish(&self, upload: &Upload, checkout: &dyn Checkout) -> Result<Published> {
        let variables = checkout.variables(&upload.package);
        self.shell.session(checkout.repo(), &variables)?.with_forge_tokens().run(self.command)?;
        Ok(Published::Now)
    }
}
