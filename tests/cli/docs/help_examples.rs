//! Every command's help has examples that work, and long lists of flags are grouped.

use std::process::Command;

use super::help_text::{self, Help};
use crate::support::forge::{Hosted, Kind};
use crate::support::{Repo, Run};

/// Examples that need what this suite does not have, and the error with which each must stop. The prompts are tested
/// in a terminal under `commit/` and `change_files/`, and `relx deprecate` with npm in the second suite.
const STOPPED: [(&str, &str); 4] = [
    ("relx commit", "terminal"),
    ("relx change", "terminal"),
    ("relx deprecate", "no npm package"),
    ("relx deprecate --apply", "no npm package"),
];

const MONOREPO: &str = "[[package]]\nname = 'core'\npath = 'core'\n[[package]]\nname = 'cli'\npath = 'cli'\n";
const CHANGE_FILES: &str = "[version]\nsources = ['change-files']\n";
const UPSTREAM: &str =
    "[[upstream]]\nname = 'api'\nfile = 'api.json'\nkey = 'version'\nregenerate = ['echo new > client.txt']\n";

#[test]
fn every_command_has_examples_of_itself() {
    let commands = help_text::all();
    assert!(commands.iter().any(|help| help.command == "relx hooks install"));
    for Help { command, examples, .. } in commands {
        assert!(examples.len() >= 2, "`{command}` has too few examples");
        assert!(examples[0].command.contains(&command), "the first example of `{command}` is of another command");
    }
}

#[test]
fn long_lists_of_flags_are_grouped_and_the_global_ones_come_last() {
    for Help { command, sections, .. } in help_text::all() {
        for section in sections.iter().filter(|section| section.heading != "Commands") {
            assert!(section.entries.len() <= 7, "`{command}` has too many flags under {:?}", section.heading);
        }
        assert_eq!(sections.last().unwrap().heading, "Global options", "in the help of `{command}`");
    }
}

#[test]
fn the_steps_of_get_started_work_in_their_order() {
    let hosted = project();
    std::fs::remove_file(hosted.repo.path(".relx.toml")).unwrap();
    for example in &help_text::all()[0].examples {
        shell(&hosted, &hosted.repo, &example.command).run().success();
    }
}

#[test]
fn every_example_works() {
    let mut stopped = 0;
    for help in &help_text::all()[1..] {
        for example in &help.examples {
            let hosted = project();
            let outcome = prepare(&hosted, &example.command).run();
            match STOPPED.iter().find(|(command, _)| *command == example.command) {
                Some((_, error)) => {
                    assert!(outcome.code == Some(2) && outcome.stderr.contains(error), "{outcome:?}");
                    stopped += 1;
                }
                None => assert_eq!(outcome.code, Some(0), "{outcome:?}"),
            }
        }
    }
    assert_eq!(stopped, STOPPED.len(), "an example in `STOPPED` is no longer in the help");
}

/// Version 1.2.0 is released, and a feature is pushed after it.
fn project() -> Hosted {
    let hosted = Hosted::with_files(Kind::Github, &[("version.txt", "1.2.0\n")], &["v1.2.0"]);
    hosted.repo.write("core/paging.txt", "paging\n");
    hosted.repo.write("cli/paging.txt", "paging\n");
    hosted.land("feat(api): add paging");
    hosted
}

/// Sets up what the example's comment takes for granted, and returns the command that runs the example.
fn prepare(hosted: &Hosted, example: &str) -> Command {
    let repo = &hosted.repo;
    let arguments: Vec<&str> = example.split(' ').skip(1).collect();
    let mut command = shell(hosted, repo, example);
    match arguments[..] {
        ["hooks", "install", "--server"] => return shell(hosted, &hosted.remote, example),
        ["hooks", "status" | "uninstall"] | ["doctor", ..] => {
            repo.relx(&["hooks", "install"]).success();
        }
        ["-C", "../other", ..] => {
            repo.clone_as("other", &[]).relx(&["hooks", "install"]).success();
        }
        ["hooks", "run", "pre-commit"] => {
            hosted.config("[hooks.run]\npre-commit = ['true']\n");
            repo.relx(&["hooks", "install", "--allow-commands"]).success();
        }
        ["lint", "--range", ..] => {
            repo.commit("fix: count pages from 1");
        }
        ["lint", "--fix", file] => repo.write(file, "Feat: add paging\n"),
        ["lint", "--ci"] => {
            let commits = [("CI_MERGE_REQUEST_DIFF_BASE_SHA", "v1.2.0"), ("CI_COMMIT_SHA", "main")];
            command
                .envs([("GITLAB_CI", "true"), ("CI_MERGE_REQUEST_IID", "7"), ("CI_MERGE_REQUEST_TITLE", "feat: page")])
                .envs(commits.map(|(variable, revision)| (variable, hosted.commit_of(revision))));
        }
        ["commit", ..] => {
            repo.write("core/paging.txt", "more paging\n");
            repo.git(&["add", "core"]);
        }
        ["change", "--package", ..] => hosted.config(&format!("{CHANGE_FILES}{MONOREPO}")),
        ["change", ..] => hosted.config(CHANGE_FILES),
        ["next", "--package", ..] => hosted.config(MONOREPO),
        ["next", "--output", "github"] => {
            command.env("GITHUB_OUTPUT", repo.beside("runner").path("output"));
        }
        ["backmerge", ..] => {
            hosted.config("[backmerge]\nbranches = ['develop']\n");
            repo.git(&["push", "--quiet", "origin", "v1.2.0^{commit}:refs/heads/develop"]);
        }
        ["upstream", ..] => {
            hosted.config(UPSTREAM);
            repo.write("api.json", r#"{"version": "1.1.0"}"#);
            repo.write(".relx-upstream.toml", "format = 1\n\n[versions]\napi = \"1.0.0\"\n");
            hosted.land("chore: add the API");
        }
        ["init", ..] => std::fs::remove_file(repo.path(".relx.toml")).unwrap(),
        ["completions", "fish", ..] => {
            repo.beside("home").within(".config/fish/completions");
        }
        _ => {}
    }
    command
}

/// Runs `line` in `folder`, with the token of the fake forge.
fn shell(hosted: &Hosted, folder: &Repo, line: &str) -> Command {
    let with_token = hosted.forge.command(folder);
    let mut command = folder.command("sh");
    command.args(["-c", line]).envs(with_token.get_envs().filter_map(|(name, value)| Some((name, value?))));
    command
}
