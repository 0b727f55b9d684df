//! Workflows, the action, the GitLab template and the shell scripts, beside their checkers.

use std::process::Command;

use crate::support::forge::{FakeForge, Kind, TOKEN};
use crate::support::manual::{self, Page, ROOT};
use crate::support::{RELX, Repo, Run};

fn in_checkout(program: &str) -> Command {
    let mut command = Command::new(program);
    command.current_dir(ROOT);
    command
}

#[test]
fn shellcheck_accepts_the_shims_and_scripts() {
    in_checkout("sh").args(["-c", "shellcheck .ci/* hooks/* packaging/action/*.sh"]).run().succeeds();
}

#[test]
fn actionlint_accepts_the_workflows_and_the_manual_s_use_of_the_action() {
    let repo = Repo::new();
    repo.write("action/action.yml", Page::read("action.yml").text);
    for name in [".github/workflows/ci.yml", ".github/workflows/binaries.yml"] {
        repo.write(name, Page::read(name).text);
    }
    let workflows: Vec<_> =
        manual::examples(&["yaml"]).into_iter().filter(|example| example.text.contains("runs-on:")).collect();
    assert!(workflows.len() >= 4);
    for example in workflows {
        // As a local action, its inputs and outputs are checked too.
        let name = example.place.replace(['/', ':', '.'], "-");
        repo.write(&format!(".github/workflows/{name}.yml"), example.text.replace("OWNER/relx@v0", "./action"));
    }
    repo.command("actionlint").run().succeeds();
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

fn action_step(repo: &Repo, script: &str) -> Command {
    let runner = repo.beside("runner");
    let mut step = repo.command("bash");
    step.arg(format!("{ROOT}/packaging/action/{script}.sh"))
        .envs([("GITHUB_ACTION_PATH", ROOT), ("INPUT_ARGS", ""), ("INPUT_TOKEN", TOKEN)])
        .envs([
            ("RUNNER_TEMP", runner.root.clone()),
            ("GITHUB_OUTPUT", runner.path("output")),
            ("GITHUB_PATH", runner.path("path")),
        ]);
    step
}

#[test]
fn the_action_takes_a_cached_binary_and_releases_as_the_workflow_s_bot() {
    let (repo, forge) = project(Kind::Github);
    let runner = repo.beside("runner");
    runner.script("relx/bin/relx", &format!("exec '{RELX}' \"$@\""));
    repo.git(&["config", "--global", "--remove-section", "user"]);

    action_step(&repo, "cache-key").run().succeeds();
    action_step(&repo, "install").run().succeeds();
    assert_eq!(runner.read("path"), format!("{}\n", runner.path("relx/bin").display()));

    action_step(&repo, "run").env("INPUT_COMMAND", "release").env("INPUT_ARGS", "--bump\nmajor").run().succeeds();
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
    let mut step = action_step(&repo, "run");
    step.envs([("INPUT_COMMAND", "release"), ("WORKFLOW_TOKEN", "ghs_workflow"), ("GH_TOKEN", "ghs_workflow")]);
    step.run().succeeds();
    assert_eq!((forge.releases().len(), repo.beside("home").read("prefers").as_str()), (1, "true\n"));
}

#[test]
fn the_action_s_inputs_are_never_shell_text() {
    let (repo, _forge) = project(Kind::Github);
    action_step(&repo, "run")
        .env("INPUT_COMMAND", "next")
        .env("INPUT_ARGS", "$(touch ran); *")
        .run()
        .exits(2)
        .says("$(touch");
    action_step(&repo, "run").env("INPUT_COMMAND", "next; touch ran").run().exits(2).says("must be lint");
    assert!(!repo.path("ran").exists());
}

/// The lines of a job's `script` in the GitLab template.
fn gitlab_job(repo: &Repo, name: &str) -> Command {
    let template = Page::read("packaging/gitlab/relx.gitlab-ci.yml").text;
    let lines = template.lines().skip_while(|line| *line != format!("{name}:")).skip_while(|line| *line != "  script:");
    let script: Vec<&str> = lines.skip(1).map_while(|line| line.strip_prefix("    - ")).collect();
    let mut job = repo.command("sh");
    job.args(["-ec", &script.join("\n")]).env("GITLAB_CI", "true").env("CI_COMMIT_SHA", repo.head());
    job
}

#[test]
fn the_gitlab_template_lints_a_merge_request_and_releases() {
    let (repo, forge) = project(Kind::Gitlab);
    repo.git(&["checkout", "--quiet", "--detach"]);
    let mut lint = gitlab_job(&repo, ".relx-lint");
    lint.envs([("CI_MERGE_REQUEST_IID", "1"), ("CI_MERGE_REQUEST_TITLE", "added stuff")]);
    lint.env("CI_MERGE_REQUEST_DIFF_BASE_SHA", repo.git(&["rev-parse", "HEAD^"])).run().exits(1);
    assert!(repo.read("gl-code-quality-report.json").contains("header-format"));

    let mut release = gitlab_job(&repo, ".relx-release");
    release.envs([("GITLAB_USER_NAME", "Dev"), ("GITLAB_USER_EMAIL", "dev@example.com"), ("CI_COMMIT_BRANCH", "main")]);
    release.env("GITLAB_TOKEN", TOKEN).run().succeeds();
    assert!(repo.read("relx.env").contains("RELX_VERSION=1.3.0\n"));
    assert_eq!(forge.releases().len(), 1);
}
