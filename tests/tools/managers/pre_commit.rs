//! pre-commit, and prek, which reads the same config.

use predicates::str::contains;

use super::{Stream, assert_guarded, assert_guarded_with_push_on, assert_unguarded, tool, with_remote};
use crate::pipelines::Downloads;
use crate::support::{Repo, Run};

const MANAGERS: [&str; 2] = ["pre-commit", "prek"];

const TYPES: &str = "default_install_hook_types: [prepare-commit-msg, commit-msg, pre-push]\n";

fn with_config(repos: &str) -> Repo {
    let repo = with_remote();
    repo.write(".pre-commit-config.yaml", format!("{TYPES}repos:\n{repos}"));
    repo.commit("chore: add a config");
    repo
}

fn with_their_hook() -> Repo {
    with_config(
        "- repo: local\n  hooks:\n  - {id: theirs, name: theirs, language: system, always_run: true, \
         entry: \"sh -c 'echo theirs >> ../ran'\"}\n",
    )
}

#[test]
fn relx_runs_before_their_hooks_and_outlives_their_reinstall() {
    for manager in MANAGERS {
        let repo = with_their_hook();
        tool(&repo, manager, &["install"]);
        let theirs = repo.read(".git/hooks/commit-msg");
        repo.relx(&["hooks", "install"]).success().stderr(contains(format!("through {manager}")));
        tool(&repo, manager, &["install"]);
        assert_guarded(&repo);
        assert!(repo.read("../ran").contains("theirs"));
        repo.relx(&["hooks", "uninstall"]).success();
        assert_eq!(repo.read(".git/hooks/commit-msg"), theirs);
        assert_unguarded(&repo);
    }
}

#[test]
fn they_may_come_and_go_after_relx_and_an_earlier_hook_runs_throughout() {
    for manager in MANAGERS {
        let repo = with_their_hook();
        repo.script(".git/hooks/commit-msg", "basename \"$0\" >> ../earlier");
        repo.relx(&["hooks", "install"]).success();
        tool(&repo, manager, &["install"]);
        assert_guarded(&repo);
        tool(&repo, manager, &["uninstall"]);
        assert_guarded(&repo);
        assert_eq!(repo.read("../earlier"), "commit-msg\n".repeat(4));
    }
}

#[test]
fn a_forced_reinstall_is_noticed_and_mended() {
    for manager in MANAGERS {
        let repo = with_their_hook();
        repo.relx(&["hooks", "install"]).success();
        tool(&repo, manager, &["install", "-f"]);
        assert_unguarded(&repo);
        repo.relx(&["hooks", "install"]).success();
        assert_guarded(&repo);
    }
}

fn with_the_published_hooks() -> Repo {
    let repo = with_remote();
    let source = repo.beside("source");
    source.git(&["init", "--quiet"]);
    Downloads::copy_sources(&source, &[".pre-commit-hooks.yaml", "relx", "packaging/install.sh"]);
    let revision = source.commit("chore: publish");
    let hooks = "[{id: relx-prepare-commit-msg}, {id: relx-commit-msg}, {id: relx-pre-push}]";
    let config = format!("{TYPES}repos:\n- repo: {}\n  rev: '{revision}'\n  hooks: {hooks}\n", source.url());
    repo.write(".pre-commit-config.yaml", config);
    repo.commit("chore: add a config");
    repo
}

#[test]
fn with_no_relx_on_path_the_published_hooks_download_it_once() {
    for manager in MANAGERS {
        let repo = with_the_published_hooks();
        let downloads = Downloads::start(&repo);
        tool(&repo, manager, &["install"]);
        let commit = |message| downloads.command(&repo, "git").args(["commit", "--allow-empty", "-m", message]).run();
        commit("added stuff").code(1).stderr(contains("error[header-format]"));
        downloads.corrupt();
        commit("feat: add paging").success();
        downloads.command(&repo, "git").arg("push").run().success().stdout(contains("next version 1.1.0"));
    }
}

#[test]
fn the_published_hooks_work_and_are_not_doubled_by_an_install() {
    for manager in MANAGERS {
        let repo = with_the_published_hooks();
        tool(&repo, manager, &["install"]);
        // The manager copies the output of its own hooks to stdout.
        assert_guarded_with_push_on(Stream::Stdout, &repo);
        repo.relx(&["hooks", "install"]).success().stderr(contains(".pre-commit-config.yaml"));
        assert_guarded_with_push_on(Stream::Stdout, &repo);
    }
}

#[test]
fn the_configs_commands_run_before_their_pre_commit_hooks() {
    for manager in MANAGERS {
        let repo = with_their_hook();
        tool(&repo, manager, &["install", "--hook-type", "pre-commit"]);
        repo.config("[hooks.run]\npre-commit = ['echo ours >> ../ran']");
        repo.relx(&["hooks", "install", "--allow-commands"]).success();
        repo.git(&["commit", "--allow-empty", "-m", "fix: a"]);
        assert_eq!(repo.read("../ran"), "ours\ntheirs\n");
    }
}
