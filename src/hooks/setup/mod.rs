//! Installing, removing and checking the hooks, each in the way of whoever owns it.

mod direct;
mod folder;
mod husky;
mod interpreter;
mod lefthook;
mod pre_commit;
mod shim;
mod takeover;

use std::path::{Path, PathBuf};

use super::script::needs_commitlint;
use super::state::{Consent, State};
use super::{Hook, HookCommands, file};
use crate::git::Repo;
use crate::report::{Error, Reporter, Result};
use direct::Direct;
use folder::HooksFolder;
use husky::Husky;
use lefthook::Lefthook;
use shim::Shim;

/// Whether git will run relx for a hook.
pub enum HookStatus {
    /// By this route.
    Runs(String),
    /// The cause, with the remedy.
    WillNotRun(Error),
}

/// One way to get git to run relx: directly, or through a hook manager.
trait Installer {
    /// Does what can be done; [`health`](Self::health) tells whether that was enough.
    fn install(&self, hook: Hook, reporter: &dyn Reporter) -> Result<()>;

    /// Takes out what `install` put in, and says whether there was any.
    fn uninstall(&self, hook: Hook, reporter: &dyn Reporter) -> Result<bool>;

    fn health(&self, hook: Hook) -> HookStatus;
}

pub struct Setup<'a> {
    repo: &'a Repo,
    folder: HooksFolder,
    commands: HookCommands,
}

impl<'a> Setup<'a> {
    /// `commands` are those of the config, for which more hooks are needed.
    pub fn of(repo: &'a Repo, commands: &HookCommands) -> Result<Self> {
        Ok(Self { repo, folder: HooksFolder::of(repo)?, commands: commands.clone() })
    }

    /// The hooks that have `commands`, and for which git will not start relx.
    pub fn missing_hooks(repo: &Repo, commands: &HookCommands) -> Result<Vec<Hook>> {
        let mut hooks: Vec<Hook> = commands.hooks().collect();
        // The usual case, for which a commit need not wait for git's own account of the hooks folder.
        if repo.config()?.get("core.hooksPath").is_none() {
            hooks.retain(|hook| !Shim::is_at(&repo.common_dir().join("hooks").join(hook.name())));
        }
        if !hooks.is_empty() {
            let setup = Setup::of(repo, commands)?;
            hooks.retain(|&hook| !setup.is_installed(hook));
        }
        Ok(hooks)
    }

    /// The hooks that relx needs here.
    pub fn hooks(&self) -> Vec<Hook> {
        let is_needed = |hook: &Hook| {
            own_hooks(self.repo).contains(hook)
                || self.repo.work_tree().is_some() && !self.commands.of(*hook).is_empty()
        };
        Hook::ALL.into_iter().filter(is_needed).collect()
    }

    /// Succeeds only if git will then run all the hooks. Without a `consent`, the clone's earlier choice stays.
    pub fn install(&mut self, consent: Option<bool>, reporter: &dyn Reporter) -> Result<()> {
        let (state, hooks) = (State::of(self.repo), self.hooks());
        // Withdrawn first, so that it holds even if the rest fails.
        if consent == Some(false) {
            state.set_consent(false)?;
        }
        if let Some(refusal) = &self.folder.refusal
            && !own_hooks(self.repo).iter().all(|&hook| self.is_installed(hook))
        {
            return Err(refusal.clone());
        }
        state.record(self.repo)?;
        if consent == Some(true) {
            state.set_consent(true)?;
        }
        let allowed = Consent::of(self.repo).map(|_| &self.commands);
        if let Some(folder) = takeover::from_husky(self.repo, &self.folder, allowed, reporter)? {
            self.folder = folder;
        } else if let Some(warning) = Husky::takeover_warning(&self.folder).filter(|_| self.folder.refusal.is_none()) {
            reporter.warn(warning);
        }
        if self.folder.refusal.is_none() {
            if let Some(commands) = allowed {
                takeover::from_simple_git_hooks(&self.folder, commands, reporter)?;
            }
            hooks.iter().try_for_each(|&hook| self.installer(hook).install(hook, reporter))?;
        }
        let faults = hooks.into_iter().filter_map(|hook| match self.health(hook) {
            HookStatus::Runs(_) => None,
            HookStatus::WillNotRun(fault) => Some(fault.context(format!("git will not run relx for {hook}"))),
        });
        match faults.reduce(joined) {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }

    /// Returns the hooks that relx was taken out of.
    pub fn uninstall(&self, reporter: &dyn Reporter) -> Result<Vec<Hook>> {
        // A manager that came later may have pointed git away from the folder that relx was put in.
        let default =
            HooksFolder { path: self.repo.common_dir().join("hooks"), root: self.folder.root.clone(), refusal: None };
        let mut installers: Vec<Box<dyn Installer>> =
            vec![Box::new(Husky::of(&self.folder)), Box::new(self.lefthook())];
        let is_own = self.folder.refusal.is_none();
        if is_own {
            installers.push(Box::new(Direct(&self.folder)));
        }
        if is_own || !default.path.is_symlink() {
            installers.push(Box::new(Direct(&default)));
        }
        let mut removed = Vec::new();
        for hook in Hook::ALL {
            let outcomes =
                installers.iter().map(|installer| installer.uninstall(hook, reporter)).collect::<Result<Vec<_>>>()?;
            removed.extend(outcomes.contains(&true).then_some(hook));
            if let HookStatus::Runs(route) = self.installer(hook).health(hook) {
                reporter.warn(&format!("{hook} still runs relx, through lines that relx did not write: {route}"));
            }
        }
        State::of(self.repo).forget()?;
        Ok(removed)
    }

    /// Whether `install` has run in this clone.
    pub fn was_installed(&self) -> bool {
        State::of(self.repo).is_recorded()
    }

    pub fn health(&self, hook: Hook) -> HookStatus {
        match (self.installer(hook).health(hook), &self.folder.refusal) {
            (HookStatus::WillNotRun(_), Some(refusal)) if own_hooks(self.repo).contains(&hook) => {
                HookStatus::WillNotRun(refusal.clone())
            }
            (HookStatus::WillNotRun(_), Some(refusal)) => {
                let remedy = format!("add this line to {}: {}", self.folder.file(hook).display(), hook.command());
                HookStatus::WillNotRun(Error::new(refusal.message.clone()).hint(remedy))
            }
            (HookStatus::Runs(_), _) if !self.can_find_relx() => {
                repairable(hook, "relx is neither on PATH nor at the path that was recorded".to_owned())
            }
            (health, _) => health,
        }
    }

    /// Why a work tree from `git worktree add` starts with no checks, if it does, and the remedy.
    pub fn worktree_warning(&self) -> Result<Option<String>> {
        let lefthook = self.lefthook();
        let cause = if Husky::is_active(&self.folder) {
            "husky's hooks are not in it. Run `npx husky` there".to_owned()
        } else if self.hooks().into_iter().any(|hook| lefthook.is_personal(hook)) {
            "lefthook's local config is not in it. Run `relx hooks install` there".to_owned()
        } else if self.is_folder_uncommitted()? {
            format!("{} is not committed. Commit it", self.folder.shown(&self.folder.path))
        } else {
            return Ok(None);
        };
        Ok(Some(format!("a new work tree from `git worktree add` is not checked, because {cause}")))
    }

    /// The clone's other work trees in which git does not run relx.
    pub fn unchecked_worktrees(&self) -> Result<Vec<PathBuf>> {
        let mut unchecked = Vec::new();
        if self.repo.work_tree().is_none() || !self.repo.common_dir().join("worktrees").exists() {
            return Ok(unchecked);
        }
        let list = self.repo.git(["worktree", "list", "--porcelain"]).run()?;
        for path in list.lines().filter_map(|line| line.strip_prefix("worktree ")).map(Path::new) {
            // One that was deleted, or is on a disk that is not there, has no commits to check.
            let Some(other) = Repo::open(path).ok().filter(|other| other.work_tree() == Some(path)) else { continue };
            let setup = Setup::of(&other, &HookCommands::default())?;
            if other.work_tree() != self.repo.work_tree()
                && !Hook::BUILT_IN.into_iter().all(|hook| setup.is_installed(hook))
            {
                unchecked.push(path.to_owned());
            }
        }
        Ok(unchecked)
    }

    /// The hook scripts and the settings that call commitlint, if there is none on `PATH` or in `node_modules`.
    pub fn callers_of_uninstalled_commitlint(&self) -> Vec<String> {
        let mut callers = Vec::new();
        if file::is_on_path("commitlint") || self.folder.root.join("node_modules/.bin/commitlint").exists() {
            return callers;
        }
        for hook in Hook::client() {
            let mut scripts = vec![self.folder.file(hook), Direct(&self.folder).chained(hook)];
            scripts.retain(|script| file::is_executable(script));
            if Husky::is_active(&self.folder) {
                scripts.push(Husky::of(&self.folder).script(hook));
            }
            scripts.retain(|script| needs_commitlint(&file::peek(script)));
            scripts.extend(self.lefthook().commitlint_callers(hook));
            callers.extend(scripts.iter().map(|path| self.folder.shown(path)));
            if self.commands.of(hook).iter().any(|command| needs_commitlint(command)) {
                callers.push(format!("`hooks.run.{hook}`"));
            }
        }
        callers.sort();
        callers.dedup();
        callers
    }

    /// Git looks for a relative `core.hooksPath` in each work tree anew.
    fn is_folder_uncommitted(&self) -> Result<bool> {
        let setting = self.repo.git(["config", "--type=path", "--get", "core.hooksPath"]).output()?.text();
        if setting.is_empty()
            || Path::new(&setting).is_absolute()
            || self.folder.path.starts_with(self.repo.common_dir())
        {
            return Ok(false);
        }
        let Some(head) = self.repo.try_resolve("HEAD")? else { return Ok(true) };
        let hook = self.folder.shown(&self.folder.file(Hook::CommitMsg));
        Ok(self.folder.refusal.is_none()
            && self.repo.work_tree().is_some()
            && self.repo.trees().entry_at(head, &hook)?.is_none())
    }

    fn is_installed(&self, hook: Hook) -> bool {
        matches!(self.installer(hook).health(hook), HookStatus::Runs(_))
    }

    fn installer(&self, hook: Hook) -> Box<dyn Installer + '_> {
        let lefthook = self.lefthook();
        if Husky::is_active(&self.folder) {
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
        !State::of(self.repo).binaries().is_empty() || file::is_on_path("relx")
    }
}

/// The hooks in which relx has work of its own.
fn own_hooks(repo: &Repo) -> &'static [Hook] {
    if repo.work_tree().is_some() { &Hook::BUILT_IN } else { &[Hook::PreReceive] }
}

/// A fault that installing again fixes.
fn repairable(hook: Hook, cause: String) -> HookStatus {
    let flag = if hook == Hook::PreReceive { " --server" } else { "" };
    HookStatus::WillNotRun(Error::new(cause).hint(format!("run `relx hooks install{flag}`")))
}

fn joined(mut all: Error, next: Error) -> Error {
    all.message = format!("{}\n{}", all.message, next.message);
    let new: Vec<String> = next.hints.into_iter().filter(|hint| !all.hints.contains(hint)).collect();
    all.hints.extend(new);
    all
}
