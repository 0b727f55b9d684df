//! Takes the hooks over from husky and simple-git-hooks, once `[hooks.run]` has their commands or they are removed.

use std::path::Path;

use super::direct::Direct;
use super::folder::HooksFolder;
use super::husky::Husky;
use super::shim::back_up;
use crate::git::Repo;
use crate::hooks::{Hook, HookCommands, commands_in, file, first_line};
use crate::report::{Reporter, Result};

const HOOKS_PATH: &str = "core.hooksPath";

/// Returns git's new hooks folder, if husky is no longer needed. `allowed` has the config's commands, if they may run.
///
/// husky leaves `core.hooksPath` set when it is removed, and git then runs no hook at all.
pub fn from_husky(
    repo: &Repo,
    folder: &HooksFolder,
    allowed: Option<&HookCommands>,
    reporter: &dyn Reporter,
) -> Result<Option<HooksFolder>> {
    // Before version 9, git ran the scripts in `.husky` itself.
    if folder.refusal.is_some() || !(Husky::is_active(folder) || folder.path.ends_with(".husky")) {
        return Ok(None);
    }
    let husky = Husky::of(folder);
    let is_removed = is_removed(repo, folder, &husky);
    if !is_removed && !allowed.is_some_and(|commands| has_all_of(&husky, folder, commands, reporter)) {
        return Ok(None);
    }
    let setting = repo.git(["config", "--local", "--get", HOOKS_PATH]).output()?.text();
    if setting.is_empty() {
        return Ok(None);
    }
    repo.git(["config", "--local", "--unset-all", HOOKS_PATH]).run()?;
    let own = HooksFolder::of(repo)?;
    if own.refusal.is_some() {
        repo.git(["config", "--local", HOOKS_PATH, &setting]).run()?;
        return Ok(None);
    }
    if is_removed {
        reporter.note(&format!("husky is removed, so relx unset the `{HOOKS_PATH}` that it left ({setting})"));
    } else {
        reporter.warn(&format!(
            "relx now runs the hooks instead of husky and commitlint, and has unset `{HOOKS_PATH}`.\nDelete {} and \
             remove husky from package.json, or it will install its own hooks again",
            folder.shown(husky.scripts())
        ));
    }
    Ok(Some(own))
}

/// Its hooks would otherwise be chained, and run each command twice.
pub fn from_simple_git_hooks(folder: &HooksFolder, allowed: &HookCommands, reporter: &dyn Reporter) -> Result<()> {
    let mut took_any = false;
    for hook in Hook::client() {
        for path in [folder.file(hook), Direct(folder).chained(hook)] {
            let script = file::peek(&path);
            if script.contains("SKIP_SIMPLE_GIT_HOOKS") && missing(&script, allowed.of(hook)).is_none() {
                back_up(&path, reporter)?;
                took_any = true;
            }
        }
    }
    if took_any {
        reporter.warn(
            "relx now runs the hooks instead of simple-git-hooks and commitlint.\nRemove simple-git-hooks from \
             package.json, or it will install its own hooks again",
        );
    }
    Ok(())
}

fn is_removed(repo: &Repo, folder: &HooksFolder, husky: &Husky<'_>) -> bool {
    if Hook::client().any(|hook| file::exists(&husky.script(hook))) {
        return false;
    }
    let folders = husky.scripts().parent().into_iter().chain([folder.root.as_path()]);
    let manifests: Vec<String> = folders.map(|folder| file::peek(&folder.join("package.json"))).collect();
    if manifests.iter().any(|manifest| !manifest.is_empty()) {
        return !manifests.iter().any(|manifest| manifest.contains("husky")) && is_in_main_work_tree(repo, folder);
    }
    !husky.scripts().exists() && is_in_main_work_tree(repo, folder)
}

/// The setting serves all work trees, and a linked one may be on a branch from before husky.
fn is_in_main_work_tree(repo: &Repo, folder: &HooksFolder) -> bool {
    let has_husky = |main: &Path| folder.path.strip_prefix(&folder.root).is_ok_and(|path| main.join(path).exists());
    repo.git_dir() == repo.common_dir() || !repo.common_dir().parent().is_some_and(has_husky)
}

fn has_all_of(husky: &Husky<'_>, folder: &HooksFolder, commands: &HookCommands, reporter: &dyn Reporter) -> bool {
    let script = |hook| file::peek(&husky.script(hook));
    let Some((hook, command)) =
        Hook::client().find_map(|hook| Some((hook, missing(&script(hook), commands.of(hook))?)))
    else {
        return true;
    };
    let is_doubled = |hook| commands_in(&script(hook)).iter().any(|command| commands.of(hook).contains(command));
    if Hook::client().any(is_doubled) {
        reporter.warn(&format!(
            "husky keeps the hooks, because `[hooks.run]` lacks `{}` of {}. The commands that both have run twice.\n\
             Add that command to the config, or delete it, and then install again",
            first_line(&command),
            folder.shown(&husky.script(hook))
        ));
    }
    false
}

/// The first command of `script` that is not among `commands`.
fn missing(script: &str, commands: &[String]) -> Option<String> {
    let is_among = |command: &str| commands.iter().any(|own| own.trim().lines().eq(command.lines()));
    commands_in(script).into_iter().find(|command| !is_among(command))
}
