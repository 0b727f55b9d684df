//! Completions and the manual page.

use crate::support::Repo;

#[test]
fn every_shell_gets_completions_that_know_the_flags() {
    let folder = Repo::folder();
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        folder.relx(&["completions", shell]).succeeds().says("release-pr").says("require-release");
    }
}

#[test]
fn the_manual_page_covers_nested_commands_and_exit_codes() {
    let page = Repo::folder().relx(&["man"]).succeeds();
    page.says(".TH relx 1").says(".SS \"relx hooks install\"").says(r"\-\-dry\-run").says("EXIT STATUS");
}
