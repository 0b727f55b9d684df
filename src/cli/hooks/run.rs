//! `relx hooks run`: relx's own work in a hook, and the config's commands.

use std::ffi::OsString;
use std::io::{IsTerminal, Read};
use std::path::Path;

use super::{commands, commit_msg, pre_push, pre_receive, prepare_commit_msg};
use crate::cli::{Context, Exit, help};
use crate::hooks::{self, Hook};
use crate::report::{Error, Reporter, Result};

#[derive(clap::Args)]
#[command(after_help = help::HOOKS_RUN)]
pub struct Args {
    /// The hook to run: any client-side git hook, or pre-receive
    #[arg(hide_possible_values = true)]
    pub hook: Hook,
    /// The arguments that git passed to the hook
    #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
    pub args: Vec<OsString>,
}

pub fn run(hook: Hook, args: &[OsString], context: &Context) -> Result<Exit> {
    // A push to a repository on the same machine hands the pusher's variables on to pre-receive.
    if hooks::is_skipped() && hook != Hook::PreReceive {
        return Ok(Exit::Done);
    }
    let file = || {
        args.first().map(Path::new).ok_or_else(|| {
            Error::new(format!("{hook} needs the file that contains the message"))
                .hint(format!("pass on git's arguments: {}", hook.command()))
        })
    };
    let input = if hook.has_input() { Some(read_input()?) } else { None };
    let lines = || String::from_utf8_lossy(input.as_deref().unwrap_or_default());
    let run_commands = || commands::run(hook, args, input.as_deref(), context);
    match hook {
        // The commands may change the message, so relx comes after them.
        Hook::PrepareCommitMsg => {
            let file = file()?;
            run_commands()?;
            // Help with writing a message is no reason to stop a commit.
            if let Err(error) = prepare_commit_msg::run(file, args.get(1), context) {
                context.console.warn(&format!("relx could not add its guide: {error}"));
            }
            Ok(Exit::Done)
        }
        Hook::CommitMsg => commit_msg::run(file()?, run_commands(), context),
        // The commands may take minutes, which a rejected push is spared.
        Hook::PrePush => match pre_push::run(args.get(1), &lines(), context)? {
            Exit::Done => run_commands().map(|()| Exit::Done),
            rejected => Ok(rejected),
        },
        Hook::PreReceive => pre_receive::run(&lines(), context),
        Hook::Other(_) => run_commands().map(|()| Exit::Done),
    }
}

fn read_input() -> Result<Vec<u8>> {
    let mut input = Vec::new();
    if !std::io::stdin().is_terminal() {
        std::io::stdin()
            .read_to_end(&mut input)
            .map_err(|error| Error::from(error).context("cannot read git's input"))?;
    }
    Ok(input)
}
