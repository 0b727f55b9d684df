//! `act` and `gitlab-ci-local`, set to run jobs on this machine and to fetch nothing.

use std::process::Command;

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

use super::{Downloads, Project};
use crate::support::forge::{Kind, REPOSITORY, TOKEN};
use crate::support::{Outcome, Run};

/// The reference by which a workflow uses relx's action.
pub fn action() -> String {
    env!("CARGO_PKG_REPOSITORY").replace("https://github.com/", "") + "@v" + env!("CARGO_PKG_VERSION_MAJOR")
}

impl Project {
    pub fn act(&self, event: &str, payload: &Value) -> Command {
        let runner = self.repo.beside("runner");
        runner.write("event.json", payload.to_string());
        let own = runner.within("relx");
        Downloads::copy_sources(&own, &["action.yml", "packaging", "Cargo.toml", "Cargo.lock", "hooks", "src/main.rs"]);
        for half in ["restore", "save"] {
            runner.write(&format!("cache/{half}/action.yml"), composite("echo 'the cache is empty'"));
        }
        let mut act = self.downloads.command(&self.repo, "act");
        act.env("ACT_DISABLE_VERSION_CHECK", "1")
            .args([event, "--action-offline-mode", "--no-cache-server", "--container-daemon-socket=-"])
            .args(["--cache-server-addr=127.0.0.1", "--artifact-server-addr=127.0.0.1"])
            .args(["--platform=ubuntu-latest=-self-hosted", "--eventpath"])
            .arg(runner.path("event.json"))
            .arg(format!("--local-repository={}={}", action(), own.root.display()))
            .arg(format!("--local-repository=actions/cache@v5={}", runner.path("cache").display()))
            .arg(format!("--secret=GITHUB_TOKEN={TOKEN}"))
            .arg(format!("--env=GITHUB_API_URL={}", self.forge.api_url()))
            .arg(format!("--env=GITHUB_REPOSITORY={REPOSITORY}"));
        if self.forge.kind == Kind::Gitea {
            act.args(["--env=GITEA_ACTIONS=true", "--workflows=.gitea/workflows"]);
        }
        act
    }

    pub fn act_on_push(&self) -> Command {
        self.act("push", &json!({"ref": "refs/heads/main", "after": self.repo.head()}))
    }

    pub fn act_on_pull_request(&self, title: &str) -> Outcome {
        let base = json!({"ref": "main", "sha": self.repo.git(&["rev-parse", "main"])});
        let head = json!({"ref": "paging", "sha": self.repo.head()});
        let pull = json!({"number": 1, "title": title, "base": base, "head": head});
        self.act("pull_request", &json!({"action": "opened", "number": 1, "pull_request": pull})).run()
    }

    pub fn gitlab_on_push(&self) -> Command {
        let mut engine = self.downloads.command(&self.repo, "gitlab-ci-local");
        engine.args(["--force-shell-executor", "--shell-isolation", "--no-artifacts-to-source"]);
        let variables = [
            "GITLAB_CI=true".to_owned(),
            format!("GITLAB_TOKEN={TOKEN}"),
            format!("CI_SERVER_URL={}", self.downloads.url()),
            format!("CI_API_V4_URL={}", self.forge.api_url()),
            format!("CI_PROJECT_PATH={REPOSITORY}"),
        ];
        engine.args(variables.map(|variable| format!("--variable={variable}")));
        engine
    }

    pub fn gitlab_on_merge_request(&self, title: &str) -> Outcome {
        let variables = [
            "CI_PIPELINE_SOURCE=merge_request_event".to_owned(),
            "CI_MERGE_REQUEST_IID=1".to_owned(),
            "CI_MERGE_REQUEST_TARGET_BRANCH_NAME=main".to_owned(),
            format!("CI_MERGE_REQUEST_TITLE={title}"),
            format!("CI_MERGE_REQUEST_DIFF_BASE_SHA={}", self.repo.git(&["rev-parse", "main"])),
        ];
        self.gitlab_on_push().args(variables.map(|variable| format!("--variable={variable}"))).run()
    }
}

/// An action that stands in for one of GitHub's. `script` is one line.
pub fn composite(script: &str) -> String {
    format!("name: stand-in\nruns:\n  using: composite\n  steps:\n    - shell: bash\n      run: |\n        {script}\n")
}

/// The engine ended with `code`, compiled nothing and did not show the token.
///
/// `act` writes all of a job's output to stdout. `gitlab-ci-local` keeps the job's two streams apart.
#[track_caller]
pub fn assert_job(run: Outcome, code: i32) -> Outcome {
    for text in ["cargo was started", "the wrong binary ran", TOKEN] {
        run.assert().stdout(contains(text).not()).stderr(contains(text).not());
    }
    run.code(code)
}
