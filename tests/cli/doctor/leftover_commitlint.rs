//! A hook that still calls commitlint after the project has removed it.

use super::{doctor, text};
use crate::support::Repo;

const CALL: &str = "npx --no -- commitlint --edit $1\n";

/// A clone as husky 9 leaves it, with this commit-msg script.
fn with_husky(script: &str) -> Repo {
    let repo = Repo::new();
    repo.write(".husky/_/h", "");
    repo.write(".husky/commit-msg", script);
    repo.git(&["config", "core.hooksPath", ".husky/_"]);
    repo
}

#[track_caller]
fn callers(repo: &Repo) -> Vec<String> {
    let report = doctor(repo, 0);
    let messages = report["problems"].as_array().unwrap().iter().map(|problem| text(&problem["message"]));
    messages.filter_map(|it| Some(it.split_once(" calls commitlint")?.0.replace('\\', "/"))).collect()
}

#[test]
fn the_call_is_a_warning_once_no_package_depends_on_commitlint() {
    let repo = with_husky(CALL);
    repo.write("web/package.json", r#"{"devDependencies": {"@commitlint/cli": "20"}}"#);
    repo.git(&["add", "web"]);
    assert_eq!(callers(&repo), [""; 0]);

    repo.write("web/package.json", r#"{"devDependencies": {"@commitlint/config-conventional": "20"}}"#);
    assert_eq!(callers(&repo), [".husky/commit-msg"]);

    repo.write("node_modules/.bin/commitlint", "");
    assert_eq!(callers(&repo), [""; 0]);
}

#[test]
fn only_a_call_that_needs_the_package_counts() {
    for script in ["# npx commitlint", "echo commitlint", "npx --yes commitlint -e", "./scripts/commitlint $1"] {
        assert_eq!(callers(&with_husky(script)), [""; 0], "{script}");
    }
    for script in ["if true; then pnpm exec commitlint -e; fi", "cat $1 | ./node_modules/.bin/commitlint"] {
        assert_eq!(callers(&with_husky(script)), [".husky/commit-msg"], "{script}");
    }
}

#[test]
fn the_commands_of_lefthook_and_of_the_config_count_too() {
    let repo = Repo::new();
    repo.write("lefthook.yml", "commit-msg:\n  commands:\n    commitlint:\n      run: echo done\n");
    assert_eq!(callers(&repo), [""; 0]);

    repo.write("lefthook.yml", "commit-msg:\n  jobs:\n    - run: yarn commitlint --edit {1}\n");
    repo.config("hooks.run.pre-push = ['commitlint --last']");
    assert_eq!(callers(&repo), ["`hooks.run.pre-push`", "lefthook.yml"]);
}
