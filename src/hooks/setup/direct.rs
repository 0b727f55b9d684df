//! The shim in git's own hooks folder, chained to the hook that was there before.

use std::path::PathBuf;

use super::folder::HooksFolder;
use super::shim::{Shim, ShimStatus, back_up};
use super::{HookStatus, Installer, interpreter, pre_commit, repairable};
use crate::disk;
use crate::hooks::{Hook, file};
use crate::report::{Error, Reporter, Result};

pub struct Direct<'a>(pub &'a HooksFolder);

impl Direct<'_> {
    /// Where the shim belongs: the hook's own file, unless that is a manager's which runs another first.
    fn slot(&self, hook: Hook) -> PathBuf {
        let own = self.0.file(hook);
        if pre_commit::owner(&own).is_some() { disk::with_suffix(&own, pre_commit::LEGACY) } else { own }
    }

    /// Where the earlier hook is kept. The shim knows this name too.
    pub fn chained(&self, hook: Hook) -> PathBuf {
        disk::with_suffix(&self.0.file(hook), ".pre-relx")
    }

    /// The file by which the user runs relx already, so that a shim would run it twice.
    fn set_up_by_hand(&self, hook: Hook) -> Option<PathBuf> {
        let slot = self.slot(hook);
        let by_script = !Shim::is_at(&slot) && hook.is_run_by(&file::peek(&slot));
        let by_config =
            pre_commit::owner(&self.0.file(hook)).and_then(|_| pre_commit::config_running(&self.0.root, hook));
        by_config.or(by_script.then_some(slot))
    }
}

impl Installer for Direct<'_> {
    fn install(&self, hook: Hook, reporter: &dyn Reporter) -> Result<()> {
        if self.set_up_by_hand(hook).is_some() {
            return self.uninstall(hook, reporter).map(drop);
        }
        let (shim, slot, chained) = (Shim::for_git(hook), self.slot(hook), self.chained(hook));
        if shim.condition(&slot) != ShimStatus::Foreign {
            return shim.write(&slot, reporter);
        }
        // Another tool has written over the shim; its new hook takes the place of the one kept before.
        if file::exists(&chained) && disk::read_if_there(&chained)? != disk::read_if_there(&slot)? {
            back_up(&chained, reporter)?;
        }
        fs_err::rename(&slot, &chained)?;
        let written = shim.write(&slot, reporter);
        if written.is_err() {
            let _ = std::fs::rename(&chained, &slot);
        }
        written
    }

    fn uninstall(&self, hook: Hook, reporter: &dyn Reporter) -> Result<bool> {
        let (own, chained) = (self.0.file(hook), self.chained(hook));
        let mut vacated = None;
        // A manager that was installed later has moved the shim aside, as it would have the earlier hook.
        for suffix in [".old", pre_commit::LEGACY, ""] {
            let slot = disk::with_suffix(&own, suffix);
            if Shim::for_git(hook).remove(&slot, reporter)? {
                vacated = Some(slot);
            }
        }
        if file::exists(&chained) {
            match vacated.clone().or(Some(self.slot(hook)).filter(|slot| !file::exists(slot))) {
                Some(slot) => fs_err::rename(&chained, slot)?,
                None => reporter.warn(&format!(
                    "another tool has replaced {}; the previous hook is kept in {}",
                    self.0.shown(&own),
                    self.0.shown(&chained)
                )),
            }
        }
        Ok(vacated.is_some())
    }

    fn health(&self, hook: Hook) -> HookStatus {
        let (own, slot, chained) = (self.0.file(hook), self.slot(hook), self.chained(hook));
        let by_hand = self.set_up_by_hand(hook);
        if (own != slot || by_hand.is_some()) && !file::is_executable(&own) {
            let own = self.0.shown(&own);
            return HookStatus::WillNotRun(
                Error::new(format!("{own} is not executable")).hint(format!("run `chmod +x {own}`")),
            );
        }
        let mut route = self.0.shown(by_hand.as_ref().unwrap_or(&slot));
        if let Some(fault) = Shim::for_git(hook).condition(&slot).fault().filter(|_| by_hand.is_none()) {
            return repairable(hook, format!("{route} {fault}"));
        }
        let script = if by_hand.is_some() { &slot } else { &chained };
        if let Some(fault) = interpreter::fault(script, &self.0.shown(script)) {
            return HookStatus::WillNotRun(fault);
        }
        if let Some(manager) = pre_commit::owner(&own) {
            route += &format!(", through {manager}");
        }
        if by_hand.is_none() && file::is_executable(&chained) {
            route += &format!(", after the earlier hook {}", self.0.shown(&chained));
        }
        HookStatus::Runs(route)
    }
}
