//! `relx man`: one manual page that covers every command.

use std::io::{self, Write};

use clap::{Arg, Command, CommandFactory};
use clap_mangen::Man;

use super::args::Cli;
use super::{Context, Exit};
use crate::report::Result;

const CLOSING: &str = "\
.SH \"EXIT STATUS\"
.TP\n0\nDone; also nothing to release.
.TP\n1\nA message or history failed its check, or a hook will not run.
.TP\n2\nrelx could not do its job: usage, config, repository, file or network.
.TP\n3\nNothing to release, under \\fB\\-\\-require\\-release\\fR.
.SH FILES
.TP\n\\&.relx.toml\nThe settings, at the repository's root. \\fBrelx schema\\fR describes every key.
";

pub fn run(context: &Context) -> Result<Exit> {
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    let mut page = Vec::new();
    let man = Man::new(root.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    man.render_options_section(&mut page)?;
    writeln!(page, ".SH COMMANDS")?;
    describe_commands(&root, "relx", &mut page)?;
    page.extend(CLOSING.as_bytes());
    context.console.verbatim(&String::from_utf8_lossy(&page));
    Ok(Exit::Done)
}

fn describe_commands(parent: &Command, parent_words: &str, page: &mut Vec<u8>) -> io::Result<()> {
    for command in parent.get_subcommands().filter(|command| !command.is_hide_set()) {
        let words = format!("{parent_words} {}", command.get_name());
        // The flags that all commands take stand once, at the top.
        let is_shared = |flag: &Arg| flag.is_global_set() || flag.get_id() == "help";
        let own = command.get_arguments().filter(|flag| !is_shared(flag)).cloned();
        let about = command.get_about().cloned().unwrap_or_default();
        let man = Man::new(Command::new("relx").bin_name(&words).about(about).args(own).disable_help_flag(true));
        let mut sections = Vec::new();
        man.render_synopsis_section(&mut sections)?;
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        writeln!(page, ".SS \"{words}\"")?;
        // Each was rendered as a page of its own; here its sections are paragraphs.
        for line in String::from_utf8_lossy(&sections).lines() {
            writeln!(page, "{}", if line.starts_with(".SH") { ".PP" } else { line })?;
        }
        describe_commands(command, &words, page)?;
    }
    Ok(())
}
