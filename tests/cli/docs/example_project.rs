//! Runs a command from the help or the manual, in a project that fits it.

use std::process::Command;

use predicates::str::contains;

use crate::support::forge::{Hosted, Kind};
use crate::support::{Repo, Run};

const MONOREPO: &str = "[[package]]\nname = 'core'\npath = 'core'\n[[package]]\nname = 'cli'\npath = 'cli'\n";
const CHANGE_FILES: &str = "[version]\nsources = ['change-files']\n";
const UPSTREAM: &str =
    "[[upstream]]\nname = 'api'\nfile = 'api.json'\nkey = 'version'\nregenerate = ['echo new > client.txt']\n";

/// The example must succeed, unless it needs what this suite does not have. Then it must stop for that reason.
#[track_caller]
pub fn assert_works(example: &str, place: &str) {
    let hosted = project();
    let ran = prepare(&hosted, example).run().assert().append_context("example", place.to_owned());
    let arguments: Vec<&str> = example.split(' ').skip(1).collect();
    match arguments[..] {
        // The prompts are tested in a terminal, under `commit/` and `change_files/`.
        ["commit" | "change"] => ran.code(2).stderr(contains("no terminal")),
        // The second suite tests this with npm and a registry.
        ["deprecate", ..] => ran.code(2).stderr(contains("no npm package")),
        _ => ran.success(),
    };
}

/// Version 1.2.0 is released, and a feature is pushed after it.
pub fn project() -> Hosted {
    let hosted = Hosted::with_files(Kind::Github, &[("version.txt", "1.2.0\n")], &["v1.2.0"]);
    hosted.repo.write("core/paging.txt", "paging\n");
    hosted.repo.write("cli/paging.txt", "paging\n");
    hosted.land("feat(api): add paging");
    hosted
}

/// Sets up what this kind of command takes for granted, and returns the command that runs the example.
fn prepare(hosted: &Hosted, example: &str) -> Command {
    let repo = &hosted.repo;
    let arguments: Vec<&str> = example.split(' ').skip(1).collect();
    let mut command = shell(hosted, repo, example);
    command.env("GITHUB_OUTPUT", repo.beside("runner").path("output"));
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
        ["lint", file] if !file.starts_with('-') => repo.write(file, "feat: add paging\n"),
        ["lint", "--ci", ..] => {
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
        [_, "--package", ..] => hosted.config(MONOREPO),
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
pub fn shell(hosted: &Hosted, folder: &Repo, line: &str) -> Command {
    let with_token = hosted.forge.command(folder);
    let mut command = folder.command("sh");
    command.args(["-c", line]).envs(with_token.get_envs().filter_map(|(name, value)| Some((name, value?))));
    command
}
