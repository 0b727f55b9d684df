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

use std::ffi::OsString;

use clap::builder::PossibleValue;

use super::{Context, Exit};
use crate::hooks::Hook;
use crate::report::Result;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Install the hooks, keeping any that are there running
    Install(setup::InstallArgs),
    /// Remove the hooks, and put back those from before
    Uninstall,
    /// Say whether git will run each hook, and the config's commands; exit 1 if one will not
    Status,
    /// Run one hook: what the installed hooks and hook managers call
    Run {
        /// The hook to run: any client hook of git, or pre-receive
        #[arg(hide_possible_values = true)]
        hook: Hook,
        /// The arguments that git gave the hook
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        args: Vec<OsString>,
    },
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
        Action::Uninstall => setup::uninstall(&context.console),
        Action::Status => setup::status(context),
        Action::Run { hook, args } => run::run(hook, &args, context),
    }
}
