//! lefthook.

use predicates::str::contains;

use super::{assert_guarded, assert_unguarded, tool, with_remote};
use crate::support::{Repo, Run};

fn with_config(hooks: &[&str]) -> Repo {
    let repo = with_remote();
    let section = |hook| format!("{hook}:\n  commands:\n    theirs:\n      run: echo {hook} >> ../ran\n");
    repo.write("lefthook.yml", hooks.iter().map(section).collect::<String>());
    repo.commit("chore: add lefthook");
    repo
}

#[test]
fn relx_runs_under_lefthook_and_outlives_its_reinstall() {
    for hooks in [&["pre-commit"][..], &["commit-msg"], &["prepare-commit-msg", "commit-msg", "pre-push"]] {
        let repo = with_config(hooks);
        tool(&repo, "lefthook", &["install"]);
        repo.relx(&["hooks", "install"]).success();
        repo.relx(&["hooks", "install"]).success();
        assert_eq!(repo.git(&["status", "--porcelain"]), "");
        assert_guarded(&repo);
        tool(&repo, "lefthook", &["install", "--force"]);
        assert_guarded(&repo);
        repo.relx(&["hooks", "uninstall"]).success();
        assert_eq!(repo.git(&["status", "--porcelain", "--ignored"]), "");
        assert_unguarded(&repo);
    }
}

#[test]
fn both_run_and_relx_is_found_on_a_short_path() {
    let repo = with_config(&["commit-msg"]);
    tool(&repo, "lefthook", &["install"]);
    repo.relx(&["hooks", "install"]).success().stderr(contains("through lefthook"));
    repo.command("git")
        .args(["commit", "--allow-empty", "-m", "junk"])
        .env("PATH", "/usr/bin:/bin")
        .run()
        .code(1)
        .stderr(contains("junk"));
    assert_eq!(repo.read("../ran"), "commit-msg\n");
}

#[test]
fn relx_may_be_installed_before_lefthook_is() {
    let repo = with_config(&["commit-msg", "pre-push"]);
    repo.relx(&["hooks", "install"]).success();
    assert_guarded(&repo);
    tool(&repo, "lefthook", &["install"]);
    assert_guarded(&repo);
    repo.relx(&["hooks", "uninstall"]).success();
    assert!(!repo.path(".git/hooks/commit-msg.old").exists());
}

#[test]
fn when_lefthook_takes_a_hook_later_status_says_so_and_install_follows_it() {
    let repo = with_remote();
    repo.relx(&["hooks", "install"]).success();
    repo.write("lefthook.toml", "[commit-msg.commands.theirs]\nrun = 'true'\n");
    tool(&repo, "lefthook", &["install"]);
    repo.relx(&["hooks", "status"]).code(1).stdout(contains("lefthook has taken over"));
    repo.relx(&["hooks", "install"]).success();
    assert_guarded(&repo);
}

#[test]
fn a_personal_config_is_not_touched_and_the_printed_lines_work() {
    let repo = with_config(&["commit-msg", "pre-push"]);
    repo.write("lefthook-local.yml", "colors: false\n");
    tool(&repo, "lefthook", &["install"]);
    let refusal =
        repo.relx(&["hooks", "install"]).code(2).stderr(contains("add these lines to lefthook-local.yml")).stderr;
    assert_eq!(repo.read("lefthook-local.yml"), "colors: false\n");
    let lines: Vec<&str> = refusal.lines().skip_while(|line| !line.contains("add these lines")).collect();
    let indent = lines[1].len() - lines[1].trim_start().len();
    let pasted: String =
        lines.iter().filter(|line| !line.contains("add these")).map(|line| format!("{}\n", &line[indent..])).collect();
    repo.write("lefthook-local.yml", format!("colors: false\n{pasted}"));
    assert_guarded(&repo);
}

#[test]
fn a_team_can_run_relx_from_the_shared_config() {
    let repo = with_remote();
    let mut config = String::new();
    for hook in ["prepare-commit-msg", "commit-msg", "pre-push"] {
        let stdin = hook == "pre-push";
        config += &format!("{hook}:\n  scripts:\n    relx.sh:\n      runner: sh\n      use_stdin: {stdin}\n");
        repo.script(&format!(".lefthook/{hook}/relx.sh"), &format!("relx hooks run {hook} \"$@\""));
    }
    repo.write("lefthook.yml", config);
    tool(&repo, "lefthook", &["install"]);
    repo.relx(&["hooks", "install"]).success();
    assert!(!repo.path("lefthook-local.yml").exists());
    assert_guarded(&repo);
}

#[test]
fn install_warns_of_new_work_trees_and_its_remedy_works() {
    let repo = with_config(&["commit-msg"]);
    tool(&repo, "lefthook", &["install"]);
    repo.relx(&["hooks", "install"]).success().stderr(contains("`git worktree add` is not checked"));
    repo.git(&["worktree", "add", "-q", "../linked"]);
    repo.relx(&["hooks", "status"]).success().stderr(contains("linked is not checked"));
    repo.beside("linked").relx(&["hooks", "install"]).success();
    repo.beside("linked").try_git(&["commit", "--allow-empty", "-m", "junk"]).code(1);
    repo.relx(&["hooks", "status"]).success().stderr("");
}

#[test]
fn the_configs_commands_run_in_a_hook_that_lefthook_has() {
    let repo = with_config(&["pre-commit"]);
    tool(&repo, "lefthook", &["install"]);
    repo.config("[hooks.run]\npre-commit = ['echo ours >> ../ran']");
    repo.relx(&["hooks", "install", "--allow-commands"]).success();
    repo.write("a", "");
    repo.git(&["add", "a"]);
    repo.git(&["commit", "-m", "feat: a"]);
    assert_eq!(repo.read("../ran").lines().collect::<std::collections::BTreeSet<_>>(), ["ours", "pre-commit"].into());
}
