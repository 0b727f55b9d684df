//! `relx completions`: a shell's completion script.

use clap::CommandFactory;
use clap_complete::Shell;

use super::args::Cli;
use super::{Context, Exit, help};

#[derive(clap::Args)]
#[command(after_help = help::COMPLETIONS)]
pub struct Args {
    /// The shell that you use
    shell: Shell,
}

pub fn run(args: Args, context: &Context) -> Exit {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut <Cli>::command(), "relx", &mut script);
    context.console.verbatim(&String::from_utf8_lossy(&script));
    Exit::Done
}
