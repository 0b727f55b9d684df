//! The command line: a file per command. Only this folder prints or picks an exit code.

mod args;
mod context;
mod help;
mod output;
mod prompt;

mod backmerge;
mod change;
mod changelog;
mod commit;
mod completions;
mod config;
mod current;
mod deprecate;
mod doctor;
mod hooks;
mod init;
mod lint;
mod man;
mod next;
mod pipeline;
mod release;
mod release_pr;
mod rules;
mod schema;
mod selection;
mod upstream;

use std::process::ExitCode;

use crate::report::{Error, Kind, Result};
use args::{Cli, Command, HookCommand};
use context::Context;

/// How a command ended. The numbers are the exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Done = 0,
    /// A message or a history was checked and failed, or a hook will not run.
    Rejected = 1,
    Failed = 2,
    /// Only under `--require-release`.
    NothingToRelease = 3,
}

impl Exit {
    fn of(error: &Error) -> Self {
        match error.kind {
            Kind::Failed | Kind::Forbidden | Kind::NotFound | Kind::Untrusted => Self::Failed,
            Kind::Rejected => Self::Rejected,
        }
    }
}

pub fn main() -> ExitCode {
    let cli = Cli::from_env();
    let context = Context::new(&cli.global);
    let ended = context.enter(&cli.global).and_then(|()| run(cli.command, &context));
    let exit = ended.and_then(|exit| context.console.finish().map(|()| exit)).unwrap_or_else(|error| {
        context.console.error(&error);
        Exit::of(&error)
    });
    ExitCode::from(exit as u8)
}

fn run(command: Command, context: &Context) -> Result<Exit> {
    match command {
        Command::Hook(HookCommand::Hooks(args)) => hooks::run(args, context),
        Command::Hook(HookCommand::Lint(args)) => lint::run(args, context),
        Command::Rules(args) => rules::run(args, context),
        Command::Commit(args) => commit::run(args, context),
        Command::Change(args) => change::run(args, context),
        Command::Current(args) => current::run(args, context),
        Command::Next(args) => next::run(args, context),
        Command::Changelog(args) => changelog::run(args, context),
        Command::Release(args) => release::run(args, context),
        Command::ReleasePr(args) => release_pr::run(args, context),
        Command::Backmerge(args) => backmerge::run(args, context),
        Command::Deprecate(args) => deprecate::run(args, context),
        Command::Upstream(args) => upstream::run(args, context),
        Command::Init(args) => init::run(args, context),
        Command::Doctor(args) => doctor::run(args, context),
        Command::Config(args) => config::run(args, context),
        Command::Schema(args) => schema::run(args, context),
        Command::Completions(args) => Ok(completions::run(args, context)),
        Command::Man(_) => man::run(context),
    }
}
