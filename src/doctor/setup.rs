//! The hooks, and the config files that relx does not read.

use serde_json::Value;

use super::{Check, Level, Problem};
use crate::adopt::{self, Role, ToolConfig};
use crate::config::{self, Config, FILE_NAME};
use crate::git::Repo;
use crate::hooks::{self, Consent, HookCommands, HookStatus, Setup};
use crate::manifest::Tree;
use crate::project::files::WorkTree;
use crate::report::Result;
use crate::text::TextFile;

/// A clone need not have hooks, as in CI. Hooks that were installed and no longer run are an error.
pub fn hooks(repo: &Repo, commands: &HookCommands) -> Result<Vec<Problem>> {
    let setup = Setup::of(repo, commands)?;
    let mut problems = Vec::new();
    for hook in setup.hooks() {
        if let HookStatus::WillNotRun(fault) = setup.health(hook) {
            problems
                .push(Problem::from_error(Check::Hooks, &fault.context(format!("git will not run relx for {hook}"))));
        }
    }
    if !setup.was_installed() && problems.len() == setup.hooks().len() {
        let message = "the git hooks are not installed, so git checks no messages here";
        return Ok(problems.drain(..1).map(|first| Problem::warning(Check::Hooks, message, first.fix)).collect());
    }
    if !setup.was_installed() {
        problems.iter_mut().for_each(|problem| problem.level = Level::Warning);
    }
    if !commands.is_empty() && repo.work_tree().is_some() && Consent::of(repo).is_none() {
        let message = "this clone skips the commands of `[hooks.run]`";
        problems.push(Problem::warning(Check::Hooks, message, "run `relx hooks install --allow-commands`"));
    }
    for path in setup.unchecked_worktrees()? {
        let message = format!("the work tree {} is not checked", path.display());
        problems.push(Problem::warning(Check::Hooks, message, "run `relx hooks status` there"));
    }
    if hooks::is_skipped() {
        let message = "RELX_SKIP is set, so git commands that are started from here are not checked";
        problems.push(Problem::warning(Check::Hooks, message, "unset it"));
    }
    Ok(problems)
}

/// A call that outlived commitlint fails each commit, or makes it wait for `npx`.
pub fn leftover_commitlint(repo: &Repo, tree: &WorkTree<'_>, commands: &HookCommands) -> Result<Vec<Problem>> {
    let callers = Setup::of(repo, commands)?.callers_of_uninstalled_commitlint();
    if callers.is_empty() || depends_on_commitlint(tree)? {
        return Ok(Vec::new());
    }
    let problem = |caller| {
        let message = format!("{caller} calls commitlint, which this project does not have, so git may fail or hang");
        Problem::warning(Check::Hooks, message, "remove that call; relx checks the messages")
    };
    Ok(callers.into_iter().map(problem).collect())
}

/// A fresh clone has no `node_modules` yet, and a hook may run in any package's folder.
fn depends_on_commitlint(tree: &WorkTree<'_>) -> Result<bool> {
    let lists_it = |path: &String| {
        let bytes = tree.read(path).ok().flatten().unwrap_or_default();
        let manifest: Value = serde_json::from_str(&TextFile::read(&bytes).text).unwrap_or_default();
        ["dependencies", "devDependencies", "optionalDependencies"]
            .iter()
            .any(|table| ["commitlint", "@commitlint/cli"].iter().any(|name| manifest[table].get(name).is_some()))
    };
    Ok(tree.list()?.iter().filter(|path| path.rsplit('/').next() == Some("package.json")).any(lists_it))
}

pub fn unread_configs(repo: &Repo, config: &Config) -> Result<Vec<Problem>> {
    let unread = config::unread_tracked(config, repo)?;
    let problem = |path| {
        let message = format!("{path} is not read: relx reads only the {FILE_NAME} at the repository's root");
        Problem::warning(Check::Config, message, "move its settings there, or name it under `extends`")
    };
    Ok(unread.into_iter().map(problem).collect())
}

pub fn other_tools(tree: &WorkTree<'_>, config: &Config) -> Vec<Problem> {
    let has_config = config.layers.names().next().is_some();
    let problem = |ToolConfig { tool, role, file, has_importer }| {
        let message = format!("{file} configures {tool}, and relx does not read it");
        match (has_config, has_importer) {
            (false, true) => {
                let level = if role == Role::Releases { Level::Error } else { Level::Warning };
                Problem { level, ..Problem::error(Check::OtherTool, message, "run `relx init` to import it") }
            }
            (true, true) => {
                let fix =
                    format!("compare {FILE_NAME} with `relx init --dry-run`, and remove {tool} once you have switched");
                Problem::warning(Check::OtherTool, message, fix)
            }
            (_, false) => {
                let fix = format!("copy what you need into {FILE_NAME}, and remove {tool} once you have switched");
                Problem::warning(Check::OtherTool, message, fix)
            }
        }
    };
    adopt::other_tools(tree).into_iter().map(problem).collect()
}
