//! Writes `docs/commands.md` from the help texts.

use super::cell;
use super::help_text::{self, Entry, Help, Section};
use crate::support::assert_generated;

const INTRODUCTION: &str = "\
# Commands

<!-- Generated from the code by `RELX_BLESS=1 cargo test`. -->

`relx COMMAND --help` shows the same information in the terminal. Every command also takes the
[global options](#relx), and ends with one of the [exit codes](#exit-codes).

| Command | What it does |
|---|---|
";

const EXIT_CODES: &str = "
## Exit codes

relx prints results to standard output, and everything else to standard error.

| Exit code | Meaning |
|---|---|
| 0 | Success, or there is nothing to release |
| 1 | A message or a commit failed a check, or a hook will not run |
| 2 | An error in the arguments, the config, the repository, a file or the network |
| 3 | There is nothing to release, and `--require-release` was given |
";

#[test]
fn the_command_reference_is_fresh() {
    let commands = help_text::all();
    let mut page = INTRODUCTION.to_owned();
    for Help { command, description, .. } in &commands[1..] {
        let summary = cell(description.lines().next().unwrap());
        page += &format!("| [`{command}`](#{}) | {summary} |\n", command.replace(' ', "-"));
    }
    for help in &commands {
        page += &describe(help);
    }
    assert_generated("docs/commands.md", &(page + EXIT_CODES));
}

fn describe(help: &Help) -> String {
    let Help { command, description, usage, .. } = help;
    let examples = help.examples.iter().map(|example| format!("# {}\n{}\n", example.comment, example.command));
    let examples = examples.collect::<Vec<_>>().join("\n");
    let description = description.trim_end_matches('.');
    let mut text = format!("\n## {command}\n\n{description}.\n\nUsage: `{usage}`\n\n```sh\n{examples}```\n");

    // The table at the top lists the commands. The options of all commands are listed once, under `relx` itself.
    let is_root = command == "relx";
    for Section { heading, entries } in &help.sections {
        if heading == "Commands" || (heading == "Global options" && !is_root) {
            continue;
        }
        let rows: String = entries.iter().filter(|entry| is_root || entry.name != "-h, --help").map(row).collect();
        if !rows.is_empty() {
            text += &format!("\n| {heading} | Meaning |\n|---|---|\n{rows}");
        }
    }
    text
}

fn row(entry: &Entry) -> String {
    let line = |line: &String| match line.strip_prefix("- ") {
        Some(value) => match value.split_once(": ") {
            Some((value, meaning)) => cell(&format!("`{value}`: {meaning}")),
            None => format!("`{value}`"),
        },
        None => cell(line),
    };
    format!("| `{}` | {} |\n", entry.name, entry.lines.iter().map(line).collect::<Vec<_>>().join("<br>"))
}
