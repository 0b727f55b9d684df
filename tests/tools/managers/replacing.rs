//! A project with real lint-staged and commitlint moves from husky or simple-git-hooks to relx.

use std::fs;

use predicates::str::contains;
use serde_json::json;

use super::{assert_guarded, tool, with_remote};
use crate::support::{Outcome, Repo, Run, tools};

const COMMITLINT: &str = "npx --no -- commitlint --edit \"$1\"";

/// `manager` is installed, and lint-staged makes each staged `.txt` file upper case.
fn project(manager: &str, settings: serde_json::Value) -> Repo {
    let repo = with_remote();
    repo.write(".gitignore", "node_modules\n");
    repo.script(
        "shout",
        "for file; do tr a-z A-Z < \"$file\" > \"$file.new\"; mv \"$file.new\" \"$file\"; done; echo >> ../runs",
    );
    repo.write(".lintstagedrc.json", json!({"*.txt": "./shout"}).to_string());
    let rules = json!({"type-empty": [2, "never"], "type-enum": [2, "always", ["feat", "fix", "chore"]]});
    repo.write(".commitlintrc.json", json!({"rules": rules}).to_string());
    let mut manifest = settings;
    manifest["scripts"] = json!({"prepare": manager});
    manifest["devDependencies"] = json!({manager: "*", "lint-staged": "*", "@commitlint/cli": "*"});
    repo.write("package.json", manifest.to_string());
    for program in [manager, "lint-staged", "commitlint"] {
        let installed = tools().join("node_modules/.bin").join(program);
        repo.script(&format!("node_modules/.bin/{program}"), &format!("exec '{}' \"$@\"", installed.display()));
    }
    repo
}

fn husky_project() -> Repo {
    let repo = project("husky", json!({}));
    tool(&repo, "husky", &[]);
    repo.write(".husky/pre-commit", "npx lint-staged\n");
    repo.write(".husky/commit-msg", format!("{COMMITLINT}\n"));
    repo.commit("chore: add the tools");
    repo
}

/// Commits a file in lower case, with none of the second suite's tools on PATH.
fn commit_text(repo: &Repo, message: &str) -> Outcome {
    repo.write("a.txt", message);
    repo.write("../runs", "");
    repo.git(&["add", "a.txt"]);
    let path = std::env::var_os("PATH").unwrap();
    let path =
        std::env::join_paths(std::env::split_paths(&path).filter(|folder| !folder.starts_with(tools()))).unwrap();
    repo.command("git").args(["commit", "-m", message]).env("PATH", path).run()
}

#[track_caller]
fn assert_relx_does_it_all(repo: &Repo, subject: &str) {
    commit_text(repo, &format!("docs: {subject}")).code(1).stderr(contains("error[type-enum]"));
    commit_text(repo, &format!("fix: {subject}")).success();
    assert_eq!(repo.git(&["show", "HEAD:a.txt"]), format!("FIX: {}", subject.to_uppercase()));
    assert_eq!(repo.read("../runs"), "\n", "lint-staged runs once");
}

fn remove_the_old_tools(repo: &Repo, manager: &str) {
    let manifest = json!({"scripts": {"prepare": "relx hooks install"}, "devDependencies": {"lint-staged": "*"}});
    repo.write("package.json", manifest.to_string());
    for file in [".commitlintrc.json", "node_modules/.bin/commitlint", &format!("node_modules/.bin/{manager}")] {
        fs::remove_file(repo.path(file)).unwrap();
    }
    let _ = fs::remove_dir_all(repo.path(".husky"));
    repo.commit("chore: move to relx");
}

#[test]
fn husky_and_commitlint_can_go_and_a_teammate_follows() {
    let repo = husky_project();
    commit_text(&repo, "docs: not for commitlint").code(1).stderr(contains("husky - commit-msg script failed"));
    let teammate = repo.clone_as("teammate", &[]);
    tool(&teammate, "husky", &[]);

    repo.relx(&["init"]).success();
    let told = repo.relx(&["hooks", "install", "--allow-commands"]).success().stderr;
    assert!(told.contains("Delete .husky and remove husky from package.json"), "{told}");
    // As `"prepare": "husky && relx hooks install"` would do at the next `npm install`.
    tool(&repo, "husky", &[]);
    repo.relx(&["hooks", "install"]).success();
    assert_relx_does_it_all(&repo, "beside husky");
    remove_the_old_tools(&repo, "husky");
    assert_relx_does_it_all(&repo, "after husky");

    // The teammate's clone still has husky's setting and its untracked files, and has given no consent.
    teammate.git(&["pull", "-q"]);
    tool(&teammate, "npm", &["run", "prepare"]);
    assert_eq!(teammate.git(&["status", "--porcelain"]), "");
    commit_text(&teammate, "fix: a").success().stderr(contains("skipped the config's commands for pre-commit"));
    assert_eq!((teammate.git(&["show", "HEAD:a.txt"]), teammate.read("../runs")), ("fix: a".to_owned(), String::new()));
    commit_text(&teammate, "junk").code(1);
}

#[test]
fn husky_may_also_go_before_the_install() {
    let repo = husky_project();
    repo.relx(&["init"]).success();
    remove_the_old_tools(&repo, "husky");
    repo.relx(&["hooks", "install", "--allow-commands"]).success().stderr(contains("husky is removed"));
    assert_relx_does_it_all(&repo, "after husky");
}

#[test]
fn husky_keeps_the_hooks_while_it_has_a_command_that_the_config_lacks() {
    let repo = with_remote();
    tool(&repo, "husky", &[]);
    repo.write(".husky/pre-commit", "true\necho theirs >> ../ran\n");
    repo.config("[hooks.run]\npre-commit = ['true', 'echo ours >> ../ran']");
    let told = repo.relx(&["hooks", "install", "--allow-commands"]).success().stderr;
    assert!(told.contains("lacks `echo theirs >> ../ran` of .husky/pre-commit"), "{told}");
    repo.git(&["commit", "--allow-empty", "-m", "docs: a"]);
    assert_eq!(repo.read("../ran"), "ours\ntheirs\n");
    assert_guarded(&repo);
}

#[test]
fn simple_git_hooks_can_go() {
    let hooks = json!({"simple-git-hooks": {"pre-commit": "npx lint-staged", "commit-msg": COMMITLINT}});
    let repo = project("simple-git-hooks", hooks);
    tool(&repo, "simple-git-hooks", &[]);
    repo.commit("chore: add the tools");
    assert!(repo.read(".git/hooks/pre-commit").contains("lint-staged"));
    repo.relx(&["init"]).success();
    repo.relx(&["hooks", "install", "--allow-commands"]).success();
    remove_the_old_tools(&repo, "simple-git-hooks");
    assert_relx_does_it_all(&repo, "after it");
}
