//! `relx man`: one manual page that covers every command.

use std::io::{self, Write};

use clap::{Arg, Command, CommandFactory};
use clap_mangen::Man;

use super::args::Cli;
use super::{Context, Exit, help};
use crate::report::Result;

const CLOSING: &str = "\
.SH \"EXIT STATUS\"
.TP\n0\nSuccess, or there is nothing to release.
.TP\n1\nA message or a commit failed a check, or a hook will not run.
.TP\n2\nAn error in the arguments, the config, the repository, a file or the network.
.TP\n3\nThere is nothing to release, and \\fB\\-\\-require\\-release\\fR was given.
.SH FILES
.TP\n\\&.relx.toml\nThe settings, at the repository's root. \\fBrelx schema\\fR describes every key.
";

#[derive(clap::Args)]
#[command(after_help = help::MAN)]
pub struct Args {}

pub fn run(context: &Context) -> Result<Exit> {
    let mut root = <Cli>::command().disable_help_subcommand(true);
    root.build();
    let mut page = Vec::new();
    let man = Man::new(root.clone());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    man.render_synopsis_section(&mut page)?;
    write_examples(&root, ".SH \"GET STARTED\"", &mut page)?;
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
        // The flags that all commands take are listed once, at the top.
        let is_shared = |flag: &Arg| flag.is_global_set() || flag.get_id() == "help";
        let own = command.get_arguments().filter(|flag| !is_shared(flag)).cloned();
        let about = command.get_long_about().or(command.get_about()).cloned().unwrap_or_default();
        let man = Man::new(Command::new("relx").bin_name(&words).about(about).args(own).disable_help_flag(true));
        let mut sections = Vec::new();
        man.render_synopsis_section(&mut sections)?;
        man.render_description_section(&mut sections)?;
        man.render_options_section(&mut sections)?;
        writeln!(page, ".SS \"{words}\"")?;
        // Each was rendered as a page of its own; here its sections are paragraphs.
        for line in String::from_utf8_lossy(&sections).lines() {
            match line.strip_prefix(".SH ") {
                Some("SYNOPSIS" | "DESCRIPTION" | "OPTIONS") => writeln!(page, ".PP")?,
                Some(heading) => writeln!(page, ".PP\n.I {heading}")?,
                None => writeln!(page, "{line}")?,
            }
        }
        write_examples(command, ".PP\n.I EXAMPLES", page)?;
        describe_commands(command, &words, page)?;
    }
    Ok(())
}

/// Writes the examples of the command's help in no-fill mode, so that each command stays on its own line.
fn write_examples(command: &Command, heading: &str, page: &mut Vec<u8>) -> io::Result<()> {
    let Some(examples) = command.get_after_help() else { return Ok(()) };
    writeln!(page, "{heading}\n.RS 4\n.nf")?;
    // The first line is the heading of the help.
    for line in examples.to_string().lines().skip(1) {
        // roff would print these characters in typographic forms, which a shell does not understand.
        let escapes = [("\\", r"\e"), ("-", r"\-"), ("'", r"\(aq"), ("`", r"\(ga"), ("~", r"\(ti")];
        let line = escapes.iter().fold(line.trim().to_owned(), |line, (from, to)| line.replace(from, to));
        writeln!(page, r"\&{line}")?;
    }
    writeln!(page, ".fi\n.RE")
}
