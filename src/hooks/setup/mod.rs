//! Installing, removing and checking the hooks, each in the way of whoever owns it.

mod direct;
mod folder;
mod husky;
mod lefthook;
mod pre_commit;
mod shim;

use std::path::Path;

use super::state::State;
use super::{Hook, file};
use crate::git::Repo;
use crate::report::{Error, Reporter, Result};
use direct::Direct;
use folder::Folder;
use husky::Husky;
use lefthook::Lefthook;

/// Whether git will run relx for a hook.
pub enum Health {
    /// By this route.
    Runs(String),
    /// The cause, with the remedy.
    WillNotRun(Error),
}

/// One way to get git to run relx.
trait Wiring {
    /// Does what can be done; [`health`](Self::health) tells whether that was enough.
    fn install(&self, hook: Hook, reporter: &dyn Reporter) -> Result<()>;

    /// Takes out what `install` put in, and says whether there was any.
    fn uninstall(&self, hook: Hook, reporter: &dyn Reporter) -> Result<bool>;

    fn health(&self, hook: Hook) -> Health;
}

pub struct Setup<'a> {
    repo: &'a Repo,
    folder: Folder,
}

impl<'a> Setup<'a> {
    pub fn of(repo: &'a Repo) -> Result<Self> {
        Ok(Self { repo, folder: Folder::of(repo)? })
    }

    /// Succeeds only if git will then run all three hooks.
    pub fn install(&self, reporter: &dyn Reporter) -> Result<()> {
        let runs = |hook| matches!(self.wiring(hook).health(hook), Health::Runs(_));
        match &self.folder.refusal {
            Some(refusal) if !Hook::ALL.into_iter().all(runs) => return Err(refusal.clone()),
            Some(_) => return State::of(self.repo).record(self.repo),
            None => State::of(self.repo).record(self.repo)?,
        }
        Hook::ALL.into_iter().try_for_each(|hook| self.wiring(hook).install(hook, reporter))?;
        if let Some(warning) = Husky::takeover_warning(&self.folder) {
            reporter.warn(warning);
        }
        let faults = Hook::ALL.into_iter().filter_map(|hook| match self.health(hook) {
            Health::Runs(_) => None,
            Health::WillNotRun(fault) => Some(fault.context(format!("git will not run relx for {hook}"))),
        });
        faults.reduce(joined).map_or(Ok(()), Err)
    }

    /// Returns the hooks that relx was taken out of.
    pub fn uninstall(&self, reporter: &dyn Reporter) -> Result<Vec<Hook>> {
        // A manager that came later may have pointed git away from the folder that relx was put in.
        let default =
            Folder { path: self.repo.common_dir().join("hooks"), root: self.folder.root.clone(), refusal: None };
        let mut wirings: Vec<Box<dyn Wiring>> = vec![Box::new(Husky::of(&self.folder)), Box::new(self.lefthook())];
        let is_own = self.folder.refusal.is_none();
        if is_own {
            wirings.push(Box::new(Direct(&self.folder)));
        }
        if is_own || !default.path.is_symlink() {
            wirings.push(Box::new(Direct(&default)));
        }
        let mut removed = Vec::new();
        for hook in Hook::ALL {
            let outcomes = wirings.iter().map(|wiring| wiring.uninstall(hook, reporter)).collect::<Result<Vec<_>>>()?;
            removed.extend(outcomes.contains(&true).then_some(hook));
            if let Health::Runs(route) = self.wiring(hook).health(hook) {
                reporter.warn(&format!("{hook} still runs relx, by lines that relx did not write: {route}"));
            }
        }
        State::of(self.repo).forget()?;
        Ok(removed)
    }

    pub fn health(&self, hook: Hook) -> Health {
        match (self.wiring(hook).health(hook), &self.folder.refusal) {
            (Health::WillNotRun(_), Some(refusal)) => Health::WillNotRun(refusal.clone()),
            (Health::Runs(_), _) if !self.can_find_relx() => {
                repairable("relx is neither on PATH nor at the path that was recorded".to_owned())
            }
            (health, _) => health,
        }
    }

    fn wiring(&self, hook: Hook) -> Box<dyn Wiring + '_> {
        let lefthook = self.lefthook();
        if Husky::is_in_charge(&self.folder) {
            Box::new(Husky::of(&self.folder))
        } else if lefthook.claims(hook) {
            Box::new(lefthook)
        } else {
            Box::new(Direct(&self.folder))
        }
    }

    fn lefthook(&self) -> Lefthook<'_> {
        Lefthook::of(&self.folder, self.repo.common_dir())
    }

    fn can_find_relx(&self) -> bool {
        let name = format!("relx{}", std::env::consts::EXE_SUFFIX);
        let holds_relx = |folder: &Path| file::is_executable(&folder.join(&name));
        !State::of(self.repo).binaries().is_empty()
            || std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).any(|folder| holds_relx(&folder))
    }
}

/// A fault that installing again mends.
fn repairable(cause: String) -> Health {
    Health::WillNotRun(Error::new(cause).hint("run `relx hooks install`"))
}

fn joined(mut all: Error, next: Error) -> Error {
    all.message = format!("{}\n{}", all.message, next.message);
    let new: Vec<String> = next.hints.into_iter().filter(|hint| !all.hints.contains(hint)).collect();
    all.hints.extend(new);
    all
}
