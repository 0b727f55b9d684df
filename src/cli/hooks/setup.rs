//! `relx hooks install`, `uninstall` and `status`.

use std::env;

use crate::cli::config::warn_of_unread;
use crate::cli::output::Console;
use crate::cli::{Context, Exit, help};
use crate::git::Repo;
use crate::hooks::{self, Consent, Hook, HookCommands, HookStatus, Setup};
use crate::report::{Error, Reporter, Result};

#[derive(clap::Args)]
#[command(after_help = help::HOOKS_INSTALL)]
pub struct InstallArgs {
    /// Allow the commands in `[hooks.run]` in this clone, on every branch that you check out
    #[arg(long)]
    allow_commands: bool,
    /// Undo `--allow-commands`
    #[arg(long, conflicts_with = "allow_commands")]
    deny_commands: bool,
    /// Install the pre-receive hook in a bare repository, to check every push
    #[arg(long, conflicts_with_all = ["allow_commands", "deny_commands"])]
    server: bool,
}

#[derive(clap::Args)]
#[command(after_help = help::HOOKS_UNINSTALL)]
pub struct UninstallArgs {}

#[derive(clap::Args)]
#[command(after_help = help::HOOKS_STATUS)]
pub struct StatusArgs {}

pub fn install(args: &InstallArgs, context: &Context) -> Result<Exit> {
    let event = env::var("npm_lifecycle_event");
    if !args.server && matches!(event.as_deref(), Ok("prepare" | "postinstall" | "install" | "preinstall")) {
        install_with_packages(args, context);
        return Ok(Exit::Done);
    }
    let repo = Repo::discover()?;
    let (setup, commands) = install_in(&repo, args, context)?;
    context.console.note(&report(&repo, &setup, &commands));
    if let Some(warning) = setup.worktree_warning()? {
        context.console.warn(&warning);
    }
    warn_of_gaps(&setup, context)?;
    Ok(Exit::Done)
}

fn install_in<'a>(repo: &'a Repo, args: &InstallArgs, context: &Context) -> Result<(Setup<'a>, HookCommands)> {
    match (repo.work_tree().is_none(), args.server) {
        (true, false) => {
            return Err(Error::new("this is a bare repository, where no one commits")
                .hint("to check what is pushed to it, run `relx hooks install --server`"));
        }
        (false, true) => {
            return Err(Error::new("`--server` is for a bare repository, and this one has a work tree")
                .hint("run it on the server, in the repository that people push to"));
        }
        (true, true) if context.config_file().is_some() => {
            return Err(Error::new("the installed hook would not use `--config`")
                .hint("for a policy that no push can change, save it as .relx.toml in the bare repository's folder"));
        }
        _ => {}
    }
    // Consent is not given for commands that cannot be shown, and a server with a broken config refuses pushes.
    if args.allow_commands || args.server {
        context.config()?;
    }
    let commands = commands(repo, context);
    let mut setup = Setup::of(repo, &commands)?;
    let consent = if args.allow_commands || args.deny_commands { Some(args.allow_commands) } else { None };
    setup.install(consent, &context.console)?;
    Ok((setup, commands))
}

/// From a script of `npm install`, which also runs in containers, on tarballs and in other projects'
/// `node_modules`. There a failure would stop the whole install, and standard output is npm's.
fn install_with_packages(args: &InstallArgs, context: &Context) {
    let is_dependency = env::current_dir().is_ok_and(|folder| folder.iter().any(|part| part == "node_modules"));
    if is_dependency || hooks::is_skipped() {
        return;
    }
    let console = &context.console;
    let installed = match Repo::find() {
        Ok(Some(repo)) => install_in(&repo, args, context).map(|_| Some(())),
        Ok(None) => Ok(None),
        Err(error) => Err(error),
    };
    match installed {
        Ok(Some(())) => console.note("relx: the git hooks are installed"),
        Ok(None) => console.note("relx: this is not a git repository, so no hooks were installed"),
        Err(error) => console.warn(&format!("relx could not install its hooks: {error}\n{}", error.hints.join("\n"))),
    }
}

pub fn uninstall(console: &Console) -> Result<Exit> {
    let repo = Repo::discover()?;
    let removed = Setup::of(&repo, &HookCommands::default())?.uninstall(console)?;
    match &removed.into_iter().map(Hook::name).collect::<Vec<_>>()[..] {
        [] => console.note("no hook of relx was installed"),
        names => console.note(&format!("uninstalled {}", names.join(", "))),
    }
    Ok(Exit::Done)
}

pub fn status(context: &Context) -> Result<Exit> {
    let repo = Repo::discover()?;
    let commands = commands(&repo, context);
    let setup = Setup::of(&repo, &commands)?;
    context.console.result(&report(&repo, &setup, &commands));
    if hooks::is_skipped() && repo.work_tree().is_some() {
        context.console.warn("RELX_SKIP is set, so git commands that are started from here are not checked");
    }
    warn_of_gaps(&setup, context)?;
    let all_run = setup.hooks().into_iter().all(|hook| matches!(setup.health(hook), HookStatus::Runs(_)));
    Ok(if all_run { Exit::Done } else { Exit::Rejected })
}

/// The hooks are worth having even while the config has a mistake.
fn commands(repo: &Repo, context: &Context) -> HookCommands {
    match context.config() {
        Ok(config) if repo.work_tree().is_some() => config.hooks.run.clone(),
        Ok(_) => HookCommands::default(),
        Err(error) => {
            context.console.warn(&format!("the hooks will fail until the config is fixed: {error}"));
            HookCommands::default()
        }
    }
}

/// Of what the user may take to be checked, and is not.
fn warn_of_gaps(setup: &Setup<'_>, context: &Context) -> Result<()> {
    for path in setup.unchecked_worktrees()? {
        let path = path.display();
        context.console.warn(&format!("the work tree {path} is not checked; run `relx hooks status` there"));
    }
    match context.config() {
        Ok(config) => warn_of_unread(context, config),
        Err(_) => Ok(()),
    }
}

/// A line for each hook and each command, and then each remedy once.
fn report(repo: &Repo, setup: &Setup<'_>, commands: &HookCommands) -> String {
    let is_allowed = Consent::of(repo).is_some();
    let (mut text, mut remedies) = (String::new(), Vec::new());
    for hook in setup.hooks() {
        match setup.health(hook) {
            HookStatus::Runs(route) => text += &format!("{hook:<18}  installed: {route}\n"),
            HookStatus::WillNotRun(fault) => {
                text += &format!("{hook:<18}  will not run: {}\n", fault.message);
                let new: Vec<String> = fault.hints.into_iter().filter(|hint| !remedies.contains(hint)).collect();
                remedies.extend(new);
            }
        }
        for command in commands.of(hook) {
            // Whole, since the user decides by it.
            let command = command.trim().lines().collect::<Vec<_>>().join(&format!("\n{:27}", ""));
            text += &format!("{:18}  {} {command}\n", "", if is_allowed { "runs: " } else { "skips:" });
        }
    }
    if is_allowed {
        text += "this clone allows the config's commands; `relx hooks install --deny-commands` undoes that\n";
    } else if !commands.is_empty() {
        remedies.push("to run the commands in this clone, run `relx hooks install --allow-commands`".to_owned());
    }
    text.extend(remedies.iter().map(|remedy| format!("help: {remedy}\n")));
    text
}
