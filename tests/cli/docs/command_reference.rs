//! Writes `docs/commands.md` from the help texts.

use crate::support::{Repo, assert_generated};

const INTRODUCTION: &str = "\
# Commands

<!-- Generated from the code by `RELX_BLESS=1 cargo test`. -->

Results go to standard output, and all else to standard error.

| Exit code | Meaning |
|---|---|
| 0 | Done; also nothing to release |
| 1 | A message or history failed its check, or a hook will not run |
| 2 | relx could not do its job: usage, config, repository, file or network |
| 3 | Nothing to release, under `--require-release` |
";

#[test]
fn the_command_reference_is_fresh() {
    let mut page = INTRODUCTION.to_owned();
    describe(&Repo::folder(), &[], &mut page);
    assert_generated("docs/commands.md", &page);
}

fn describe(folder: &Repo, words: &[&str], page: &mut String) {
    let help = folder.relx(&[words, &["--help"]].concat()).succeeds().stdout;
    // The global options stand once, under `relx` itself.
    let own = if words.is_empty() { &help } else { help.split("\nGlobal options:").next().unwrap() };
    let own: Vec<&str> = own.trim_end().lines().map(str::trim_end).collect();
    *page += &format!("\n## {}\n\n```text\n{}\n```\n", [&["relx"], words].concat().join(" "), own.join("\n"));

    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    for name in listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help") {
        describe(folder, &[words, &[name]].concat(), page);
    }
}
