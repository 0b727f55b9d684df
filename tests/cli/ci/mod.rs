//! `relx lint --ci` on each system, the formats that CI systems read, and results for pipelines.

mod formats;
mod github;
mod outputs;
mod policy;
mod preview;
mod systems;

use serde_json::{Value, json};

use crate::support::{Outcome, RELX, Repo, Run};

const ZEROS: &str = "0000000000000000000000000000000000000000";

/// A CI checkout: a detached HEAD at the end of a topic branch, and a `main` with junk in its past.
struct Checkout {
    repo: Repo,
    base: String,
    head: String,
}

impl Checkout {
    fn new(messages: &[&str]) -> Self {
        let repo = Repo::new();
        repo.commit("old junk");
        let base = repo.commit("feat: begin");
        repo.git(&["update-ref", "refs/remotes/origin/main", "HEAD"]);
        repo.git(&["switch", "--quiet", "--detach"]);
        repo.git(&["branch", "--delete", "main"]);
        let head = messages.iter().fold(base.clone(), |_, message| repo.commit(message));
        Self { repo, base, head }
    }

    fn lint(&self, variables: &[(&str, &str)], flags: &[&str]) -> Outcome {
        self.repo.command(RELX).args(["lint", "--ci"]).args(flags).envs(variables.iter().copied()).run()
    }

    /// Runs as GitHub Actions would on this event.
    fn github(&self, name: &str, event: &Value, variables: &[(&str, &str)], flags: &[&str]) -> Outcome {
        let runner = self.repo.beside("runner");
        runner.write("event.json", event.to_string());
        let [path, summary] = ["event.json", "summary.md"].map(|file| runner.path(file).display().to_string());
        let own = [
            ("GITHUB_ACTIONS", "true"),
            ("GITHUB_EVENT_NAME", name),
            ("GITHUB_EVENT_PATH", &path),
            ("GITHUB_STEP_SUMMARY", &summary),
        ];
        self.lint(&[&own, variables].concat(), flags)
    }

    fn pull_request_event(&self, title: &str) -> Value {
        json!({"pull_request": {"number": 7, "title": title, "base": {"sha": self.base, "ref": "main"}, "head": {"sha": self.head}}})
    }

    fn pull_request(&self, title: &str, flags: &[&str]) -> Outcome {
        self.github("pull_request", &self.pull_request_event(title), &[], flags)
    }

    fn push(&self, branch: &str, before: &str) -> Outcome {
        let event = json!({"before": before, "after": self.head, "repository": {"default_branch": "main"}});
        self.github("push", &event, &[("GITHUB_REF", &format!("refs/heads/{branch}"))], &[])
    }

    /// The same run in a clone that has only the last commit.
    fn shallow(&self) -> Self {
        Self { repo: self.repo.clone_as("shallow", &["--depth=1"]), base: self.base.clone(), head: self.head.clone() }
    }
}
