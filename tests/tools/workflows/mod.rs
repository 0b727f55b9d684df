//! Workflows beside their checker, and the action's inputs. `pipelines` runs them.

use std::process::Command;

use predicates::str::contains;

use crate::pipelines::action;
use crate::support::forge::{FakeForge, Kind, TOKEN};
use crate::support::manual::{self, Page, ROOT};
use crate::support::{Repo, Run};

#[test]
fn actionlint_accepts_the_project_s_the_manual_s_and_the_generated_workflows() {
    let repo = Repo::new();
    repo.write("action/action.yml", Page::read("action.yml").text);
    for name in [".github/workflows/ci.yml", ".github/workflows/binaries.yml", ".github/workflows/release.yml"] {
        repo.write(name, Page::read(name).text);
    }
    let workflows: Vec<_> =
        manual::examples(&["yaml"]).into_iter().filter(|example| example.text.contains("runs-on:")).collect();
    assert!(workflows.len() >= 2);
    for example in workflows {
        // As a local action, its inputs and outputs are checked too.
        let name = example.place.replace(['/', ':', '.'], "-");
        repo.write(&format!(".github/workflows/{name}.yml"), example.text.replace(&action(), "./action"));
    }
    let configs = ["", "[[publish]]\nkind = 'npm'\n[[publish]]\nkind = 'cargo'\n[[publish]]\nkind = 'pypi'"];
    for (index, (config, flags)) in configs.into_iter().zip([&[][..], &["--release-pr"]]).enumerate() {
        let project = Repo::new();
        project.config(config);
        project.write("package.json", "{}");
        project.relx(&[&["init", "--ci", "github"], flags].concat()).success();
        for job in ["lint", "release"] {
            let text = project.read(&format!(".github/workflows/relx-{job}.yml"));
            repo.write(&format!(".github/workflows/{job}-{index}.yml"), text.replace(&action(), "./action"));
        }
    }
    repo.command("actionlint").run().success();
}

/// A pushed repository with an unreleased feature, and its forge.
fn project(kind: Kind) -> (Repo, FakeForge) {
    let repo = Repo::new();
    repo.commit("feat: start");
    repo.tag("v1.2.0");
    repo.commit("feat: add paging");
    let forge = FakeForge::start(kind, &repo.add_remote());
    repo.git(&["push", "--quiet", "--follow-tags", "origin", "main"]);
    repo.config(&forge.config());
    (repo, forge)
}

fn action_step(repo: &Repo) -> Command {
    let mut step = repo.command("bash");
    step.arg(format!("{ROOT}/packaging/action/run.sh"))
        .envs([("INPUT_ARGS", ""), ("INPUT_TOKEN", TOKEN)])
        .env("GITHUB_OUTPUT", repo.beside("runner").path("output"));
    step
}

#[test]
fn the_action_releases_as_the_workflow_s_bot() {
    let (repo, forge) = project(Kind::Github);
    let runner = repo.beside("runner");
    repo.git(&["config", "--global", "--remove-section", "user"]);

    action_step(&repo).env("INPUT_COMMAND", "release").env("INPUT_ARGS", "--bump\nmajor").run().success();
    let output = runner.read("output");
    for line in ["released=true", "version=2.0.0", "tag=v2.0.0"] {
        assert!(output.lines().any(|written| written == line), "{output}");
    }
    assert_eq!(forge.releases().len(), 1);
    assert_eq!(repo.git(&["log", "-1", "--format=%an"]), "github-actions[bot]");
}

#[test]
fn the_action_s_token_input_wins_over_the_workflow_s_own_token() {
    let (repo, forge) = project(Kind::Github);
    repo.config(&(forge.config() + "[[publish]]\ncommand = 'echo \"$RELX_PREFER_TOKEN\" > \"$HOME/prefers\"'"));
    let mut step = action_step(&repo);
    step.envs([("INPUT_COMMAND", "release"), ("WORKFLOW_TOKEN", "ghs_workflow"), ("GH_TOKEN", "ghs_workflow")]);
    step.run().success();
    assert_eq!((forge.releases().len(), repo.beside("home").read("prefers").as_str()), (1, "true\n"));
}

#[test]
fn the_action_s_inputs_are_never_shell_text() {
    let (repo, _forge) = project(Kind::Github);
    action_step(&repo)
        .env("INPUT_COMMAND", "next")
        .env("INPUT_ARGS", "$(touch ran); *")
        .run()
        .code(2)
        .stderr(contains("$(touch"));
    action_step(&repo).env("INPUT_COMMAND", "next; touch ran").run().code(2).stdout(contains("must be lint"));
    assert!(!repo.path("ran").exists());
}
