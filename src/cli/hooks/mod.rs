//! `relx hooks`.

mod commands;
mod commit_msg;
mod pre_push;
mod pre_receive;
mod prepare_commit_msg;
mod preview;
mod pushed_commits;
mod run;
mod setup;

use clap::builder::PossibleValue;

use super::{Context, Exit, help};
use crate::hooks::Hook;
use crate::report::Result;

#[derive(clap::Args)]
#[command(after_help = help::HOOKS)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
#[command(defer = true)]
enum Action {
    /// Install the hooks; existing hooks keep running
    Install(setup::InstallArgs),
    /// Remove the hooks, and restore the previous ones
    Uninstall(setup::UninstallArgs),
    /// Check that the hooks and their commands will run; exit with 1 if not
    Status(setup::StatusArgs),
    /// Run one hook; the installed hooks and hook managers call this
    Run(run::Args),
}

impl clap::ValueEnum for Hook {
    fn value_variants<'a>() -> &'a [Self] {
        &Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}

pub fn run(args: Args, context: &Context) -> Result<Exit> {
    match args.action {
        Action::Install(args) => setup::install(&args, context),
        Action::Uninstall(_) => setup::uninstall(&context.console),
        Action::Status(_) => setup::status(context),
        Action::Run(run::Args { hook, args }) => run::run(hook, &args, context),
    }
}
