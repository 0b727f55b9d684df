//! Hooks that were there before relx.

use predicates::str::contains;

use super::{assert_guarded, commit, installed, last_message, names_in};
use crate::support::{Repo, Run};

fn mode(repo: &Repo, path: &str) -> String {
    repo.command("ls").args(["-l", path]).run().success().line()[..10].to_owned()
}

#[test]
#[cfg_attr(windows, ignore = "needs file modes")]
fn an_earlier_hook_runs_once_and_comes_back_as_it_was() {
    let repo = Repo::new();
    repo.script(".git/hooks/commit-msg", "echo \"$# $1\" >> ../ran");
    repo.command("chmod").args(["750", ".git/hooks/commit-msg"]).run().success();
    let state =
        || (repo.read(".git/hooks/commit-msg"), mode(&repo, ".git/hooks/commit-msg"), names_in(&repo, ".git/hooks"));
    let before = state();
    commit(&installed(installed(repo.clone())), "fix: a").success();
    assert_eq!(repo.read("../ran"), "1 .git/COMMIT_EDITMSG\n");
    repo.relx(&["hooks", "uninstall"]).success();
    assert_eq!(state(), before);
}

#[test]
fn its_exit_status_is_kept_and_it_runs_even_when_relx_is_skipped() {
    let repo = Repo::new();
    repo.script(".git/hooks/commit-msg", "exit 7");
    repo.script(".git/hooks/pre-push", "exit 9");
    installed(repo.clone()).write("../message", "fix: a");
    repo.script_command(".git/hooks/commit-msg").arg("../message").run().code(7);
    repo.script_command(".git/hooks/pre-push").env("RELX_SKIP", "1").run().code(9);
}

#[test]
fn relx_checks_the_message_as_the_earlier_hook_left_it() {
    let repo = Repo::new();
    repo.script(".git/hooks/commit-msg", "echo \"fix: $(cat \"$1\")\" > \"$1\"");
    commit(&installed(repo.clone()), "trim").success();
    assert_eq!(last_message(&repo), "fix: trim");
}

#[test]
fn it_keeps_its_name_and_the_files_around_it() {
    for (folder, up) in [(".git/hooks", "../.."), (".githooks", "..")] {
        let repo = Repo::new();
        repo.git(&["config", "core.hooksPath", folder]);
        repo.write("top.sh", "top=above");
        repo.write(&format!("{folder}/lib.sh"), "lib=beside");
        repo.script(&format!("{folder}/commit-msg.d/part"), "echo part");
        let body = format!(
            "here=$(dirname \"$0\")\n. \"$here/lib.sh\"\n. \"$here/{up}/top.sh\"\n\
             echo \"$(basename \"$0\") $lib $top $(\"$0.d/part\")\" >> \"$here/log\"\ngit add --all"
        );
        repo.script(&format!("{folder}/commit-msg"), &body);
        installed(repo.clone());
        commit(&repo, "fix: a").success();
        commit(&repo, "fix: b").success();
        assert_eq!(repo.read(&format!("{folder}/log")), "commit-msg beside above part\n".repeat(2));
        let left = [names_in(&repo, "."), names_in(&repo, ".git"), vec![repo.git(&["ls-files"])]].concat();
        assert!(!left.iter().any(|name| name.contains(".relx-")), "{left:?}");
    }
}

#[test]
fn it_has_its_name_even_if_it_resolves_its_own_path() {
    let repo = Repo::new();
    repo.script(".git/hooks/commit-msg", "basename \"$(realpath \"$0\")\" >> ../ran");
    assert_guarded(&installed(repo.clone()));
    assert_eq!(repo.read("../ran"), "commit-msg\n".repeat(2));
}

#[test]
#[cfg_attr(windows, ignore = "needs symbolic links")]
fn a_relative_link_to_a_dispatcher_still_works_and_is_a_link_again_afterwards() {
    let repo = Repo::new();
    repo.script("scripts/dispatch", "basename \"$0\" >> ../ran");
    repo.command("ln").args(["-s", "../../scripts/dispatch", ".git/hooks/commit-msg"]).run().success();
    commit(&installed(repo.clone()), "fix: a").success();
    assert_eq!(repo.read("../ran"), "commit-msg\n");
    repo.relx(&["hooks", "uninstall"]).success();
    assert_eq!(
        std::fs::read_link(repo.path(".git/hooks/commit-msg")).unwrap().to_str(),
        Some("../../scripts/dispatch")
    );
}

#[test]
#[cfg_attr(windows, ignore = "needs symbolic links")]
fn hooks_that_are_links_to_it_run_it_once_each_under_their_own_names() {
    let repo = Repo::new();
    repo.add_remote();
    repo.script(".git/hooks/commit-msg", "echo \"$(basename \"$0\") $# $(cut -d' ' -f3)\" >> ../ran");
    for name in ["pre-commit", "prepare-commit-msg", "pre-push"] {
        repo.command("ln").args(["-s", "commit-msg", &format!(".git/hooks/{name}")]).run().success();
    }
    let before = names_in(&repo, ".git/hooks");
    commit(&installed(installed(repo.clone())), "fix: a").success();
    repo.try_git(&["push", "origin", "main"]).success().stderr(contains("next version"));
    assert_eq!(
        repo.read("../ran"),
        "pre-commit 0 \nprepare-commit-msg 2 \ncommit-msg 1 \npre-push 2 refs/heads/main\n"
    );
    assert_guarded(&repo);
    repo.relx(&["hooks", "uninstall"]).success();
    assert_eq!(names_in(&repo, ".git/hooks"), before);
    assert!(repo.path(".git/hooks/pre-push").is_symlink());
}

#[test]
#[cfg_attr(windows, ignore = "needs file modes")]
fn a_hook_that_git_did_not_run_is_not_woken() {
    let repo = Repo::new();
    repo.write(".git/hooks/commit-msg", "#!/bin/sh\nexit 1\n");
    assert_guarded(&installed(repo));
}

#[test]
fn an_earlier_pre_push_and_relx_each_get_every_ref() {
    let repo = Repo::new();
    repo.add_remote();
    repo.commit("feat: start");
    repo.git(&["push", "-q", "origin", "main:old"]);
    repo.script(".git/hooks/pre-push", "{ echo \"$1\"; cut -d' ' -f3; } > ../got");
    installed(repo.clone()).tag("v1");
    repo.git(&["branch", "a"]);
    repo.git(&["switch", "-qc", "b"]);
    repo.commit("junk on b");
    let push = ["push", "origin", "a", "b", "v1", ":old"];
    repo.try_git(&push).code(1).stderr(contains("junk on b"));
    let mut got: Vec<String> = repo.read("../got").lines().map(String::from).collect();
    got.sort();
    assert_eq!(got, ["origin", "refs/heads/a", "refs/heads/b", "refs/heads/old", "refs/tags/v1"]);
    repo.git(&["commit", "--amend", "--allow-empty", "-m", "fix: b"]);
    repo.try_git(&push).success().stderr(contains(" on a")).stderr(contains(" on b"));
    repo.git(&["push", "origin", "a"]);
    assert_eq!(repo.read("../got"), "origin\n");
}

#[test]
fn when_a_tool_writes_over_the_shim_neither_hook_is_lost() {
    let repo = Repo::new();
    repo.script(".git/hooks/commit-msg", "echo first");
    installed(repo.clone()).script(".git/hooks/commit-msg", "echo second");
    repo.relx(&["hooks", "status"]).code(1).stdout(contains("another hook"));
    repo.relx(&["hooks", "install"]).success().stderr(contains("commit-msg.pre-relx.saved-1"));
    commit(&repo, "junk").code(1).stderr(contains("second"));
    assert_eq!(repo.read(".git/hooks/commit-msg.pre-relx.saved-1"), "#!/bin/sh\necho first\n");
}

#[test]
fn a_hook_that_already_runs_relx_is_left_alone() {
    let repo = Repo::new();
    repo.script(".git/hooks/commit-msg", "exec relx hooks run commit-msg \"$@\"");
    let before = repo.read(".git/hooks/commit-msg");
    assert_guarded(&installed(repo.clone()));
    repo.relx(&["hooks", "uninstall"]).success().stderr(contains("commit-msg still runs relx"));
    assert_eq!(repo.read(".git/hooks/commit-msg"), before);
}

#[test]
#[cfg_attr(windows, ignore = "needs symbolic links")]
fn a_file_that_it_replaces_beside_itself_is_replaced() {
    let repo = Repo::new();
    repo.write(".git/hooks/count", "old\n");
    repo.script(".git/hooks/commit-msg", r#"cd "$(dirname "$0")" && echo new > count.new && mv count.new count"#);
    commit(&installed(repo.clone()), "fix: a").success();
    assert_eq!(repo.read(".git/hooks/count"), "new\n");
}

#[test]
#[cfg_attr(windows, ignore = "needs signals")]
fn an_interrupted_hook_stops_the_commit_and_leaves_nothing_behind() {
    let repo = Repo::new();
    repo.script(".git/hooks/commit-msg", "kill -TERM $PPID");
    commit(&installed(repo.clone()), "fix: a").code(1);
    assert!(!names_in(&repo, ".git").iter().any(|name| name.starts_with("hooks.")));
}

#[test]
#[cfg_attr(windows, ignore = "needs `ulimit`")]
fn on_a_full_disk_the_earlier_hook_stays_in_its_place() {
    let repo = Repo::new();
    repo.script(".git/hooks/prepare-commit-msg", "echo mine");
    let before = names_in(&repo, ".git/hooks");
    repo.command("sh")
        .args(["-c", "trap '' XFSZ; ulimit -f 1; relx hooks install"])
        .run()
        .code(2)
        .stderr(contains("disk space"));
    assert_eq!(names_in(&repo, ".git/hooks"), before);
    assert_eq!(repo.read(".git/hooks/prepare-commit-msg"), "#!/bin/sh\necho mine\n");
}

#[test]
#[cfg_attr(windows, ignore = "git starts scripts in its own way on Windows")]
fn status_names_a_chained_hook_that_cannot_start() {
    for (script, cause) in [
        ("#!/bin/sh\r\nexit 0\r\n", "it has CRLF line endings"),
        ("#!/usr/bin/env sh\r\nexit 0\r\n", "it has CRLF line endings"),
        ("#!/gone/python2\n", "its first line names `/gone/python2`"),
        ("#!/usr/bin/env gone-python\n", "its first line names `gone-python`"),
    ] {
        let repo = Repo::new();
        repo.script(".git/hooks/commit-msg", "");
        repo.relx(&["hooks", "install"]).success();
        repo.command("sh").args(["-c", "cat > .git/hooks/commit-msg.pre-relx"]).run_with(script).success();
        repo.try_git(&["commit", "--allow-empty", "-m", "feat: a"]).code(1);
        let fault = format!(".git/hooks/commit-msg.pre-relx cannot start: {cause}");
        repo.relx(&["hooks", "status"]).code(1).stdout(contains(&fault));
        repo.relx(&["hooks", "install"]).code(2).stderr(contains(&fault));
        assert_eq!(repo.read(".git/hooks/commit-msg.pre-relx"), script);
    }
}
