//! Windows only: commands in `cmd`, and what else differs there.
#![cfg(windows)]

use predicates::prelude::*;
use predicates::str::contains;

use super::{project, status};
use crate::support::Repo;

/// A project with one `prepare` command and no `shell`. The quoted key keeps the sandbox from adding one.
fn preparing(command: &str) -> Repo {
    project(&format!("[release]\n'prepare' = ['{command}']\n"))
}

#[test]
fn a_command_runs_in_cmd_with_its_quotes_and_variables() {
    let repo = preparing(r#"echo %RELX_VERSION%> "new file.txt" && git add "new file.txt""#);
    repo.relx(&["release"]).success().stderr(contains("warning").not());
    assert_eq!(repo.git(&["show", "v1.3.0:new file.txt"]).trim_end(), "1.3.0");
}

#[test]
fn a_variable_of_sh_gets_a_warning_in_cmd_and_works_in_sh() {
    let command = "echo $RELX_VERSION > generated.txt";
    preparing(command).relx(&["release"]).success().stderr(contains("cmd does not expand `$RELX_VERSION`"));

    let repo = project(&format!("[release]\nshell = 'sh'\nprepare = ['{command}']\n"));
    repo.relx(&["release"]).success().stderr(contains("does not expand").not());
    assert_eq!(repo.git(&["show", "v1.3.0:generated.txt"]), "1.3.0");
}

#[test]
fn a_batch_file_that_fails_is_rolled_back() {
    let repo = preparing(r"tools\build.cmd");
    repo.write("tools/build.cmd", "@echo half> generated.txt\r\n@echo out of ink\r\n@exit 7\r\n");
    let head = repo.commit("build: add a script");
    repo.relx(&["release"]).code(2).stderr(contains("exit code 7: out of ink")).stderr(contains("rolled back"));
    assert_eq!([status(&repo), repo.head(), repo.read("version.txt")], ["", &head, "1.2.0\n"]);
}

#[test]
fn a_second_run_finds_the_clone_locked() {
    preparing("relx release").relx(&["release"]).code(2).stderr(contains("another run of relx holds the lock"));
}

#[test]
fn a_missing_program_is_not_taken_for_a_no() {
    let repo = project("[[publish]]\n'command' = 'echo yes> ..\\published'\ndone-if = 'no-such-program'\n");
    repo.add_remote();
    repo.git(&["push", "--quiet", "--tags", "origin", "main"]);
    repo.relx(&["release", "--publish"]).code(2).stderr(contains("`no-such-program` failed"));
    assert!(!repo.path("../published").exists());
}

#[test]
fn a_folder_with_the_read_only_attribute_takes_a_new_changelog() {
    let repo = project("");
    let mut permissions = repo.root.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(&repo.root, permissions).unwrap();
    repo.relx(&["release"]).success();
    assert!(repo.read("CHANGELOG.md").contains("add paging"));
}
