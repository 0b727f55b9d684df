//! `relx hooks install`, `uninstall` and `status`.

use std::env;

use crate::cli::Exit;
use crate::cli::output::Console;
use crate::git::Repo;
use crate::hooks::{self, Health, Hook, Setup};
use crate::report::{Reporter, Result};

pub fn install(console: &Console) -> Result<Exit> {
    let event = env::var("npm_lifecycle_event");
    if matches!(event.as_deref(), Ok("prepare" | "postinstall" | "install" | "preinstall")) {
        install_with_packages(console);
        return Ok(Exit::Done);
    }
    let repo = Repo::discover()?;
    let setup = Setup::of(&repo)?;
    setup.install(console)?;
    console.note(&report(&health(&setup)));
    Ok(Exit::Done)
}

/// From a script of `npm install`, which also runs in containers, on tarballs and in other projects'
/// `node_modules`. There a failure would stop the whole install, and standard output is npm's.
fn install_with_packages(console: &Console) {
    let is_dependency = env::current_dir().is_ok_and(|folder| folder.iter().any(|part| part == "node_modules"));
    if is_dependency || hooks::is_skipped() {
        return;
    }
    let installed = Repo::find().and_then(|repo| repo.map(|repo| Setup::of(&repo)?.install(console)).transpose());
    match installed {
        Ok(Some(())) => console.note("relx: the git hooks are installed"),
        Ok(None) => console.note("relx: this is not a git repository, so no hooks were installed"),
        Err(error) => console.warn(&format!("relx could not install its hooks: {error}\n{}", error.hints.join("\n"))),
    }
}

pub fn uninstall(console: &Console) -> Result<Exit> {
    let repo = Repo::discover()?;
    let removed: Vec<&str> = Setup::of(&repo)?.uninstall(console)?.into_iter().map(Hook::name).collect();
    match removed[..] {
        [] => console.note("no hook of relx was installed"),
        _ => console.note(&format!("uninstalled {}", removed.join(", "))),
    }
    Ok(Exit::Done)
}

pub fn status(console: &Console) -> Result<Exit> {
    let repo = Repo::discover()?;
    let health = health(&Setup::of(&repo)?);
    console.result(&report(&health));
    if hooks::is_skipped() {
        console.warn("RELX_SKIP is set, so git commands that are started from here are not checked");
    }
    let all_run = health.iter().all(|(_, health)| matches!(health, Health::Runs(_)));
    Ok(if all_run { Exit::Done } else { Exit::Rejected })
}

fn health(setup: &Setup<'_>) -> [(Hook, Health); 3] {
    Hook::ALL.map(|hook| (hook, setup.health(hook)))
}

/// A line for each hook, and then each remedy once.
fn report(health: &[(Hook, Health)]) -> String {
    let (mut text, mut remedies) = (String::new(), Vec::new());
    for (hook, health) in health {
        text += &match health {
            Health::Runs(route) => format!("{hook:<18}  installed: {route}\n"),
            Health::WillNotRun(fault) => {
                let new: Vec<&String> = fault.hints.iter().filter(|hint| !remedies.contains(hint)).collect();
                remedies.extend(new);
                format!("{hook:<18}  will not run: {}\n", fault.message)
            }
        };
    }
    text.extend(remedies.iter().map(|remedy| format!("help: {remedy}\n")));
    text
}
