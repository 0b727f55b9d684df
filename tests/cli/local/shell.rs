//! `[release] shell`, and `RELX_BUMP`.
#![cfg(unix)]

use predicates::str::contains;

use super::{project, status};
use crate::support::Repo;

/// Works in bash only: it logs its name, the shell's, and the bump.
fn logging(name: &str) -> String {
    format!(r#"'[[ $BASH ]] && echo "{name} ${{0##*/}} $RELX_BUMP" >>"$HOME/log"'"#)
}

fn log(repo: &Repo) -> String {
    repo.beside("home").read("log")
}

#[test]
fn each_command_of_a_release_runs_in_the_shell_and_knows_the_bump() {
    let [prepare, publish, backmerge] = ["prepare", "publish", "backmerge"].map(logging);
    let done_if = logging("done-if").replace("log\"'", "log\" && grep -q ^publish \"$HOME/log\"'");
    let repo = project(&format!(
        "[release]\nshell = 'bash'\nprepare = [{prepare}]\n\
         [[publish]]\ncommand = {publish}\ndone-if = {done_if}\n\
         [backmerge]\nbranches = ['develop']\nprepare = [{backmerge}]\n"
    ));
    let remote = repo.add_remote();
    repo.git(&["push", "--quiet", "--tags", "origin", "main", "main:develop"]);
    repo.relx(&["release", "--publish"]).success();
    let lines: std::collections::BTreeSet<_> = log(&repo).lines().map(str::to_owned).collect();
    assert_eq!(
        Vec::from_iter(lines),
        ["backmerge", "done-if", "prepare", "publish"].map(|name| format!("{name} bash minor"))
    );

    remote.git(&["branch", "--force", "develop", "v1.2.0"]);
    repo.beside("home").write("log", "");
    repo.relx(&["backmerge"]).success();
    assert_eq!(log(&repo), "backmerge bash minor\n");
}

#[test]
fn upstreams_commands_run_in_the_shell_and_know_the_bump() {
    let regenerate = logging("regenerate");
    let repo = project(&format!(
        "[release]\nshell = 'bash'\n[[upstream]]\nname = 'api'\ncommand = '[[ $BASH ]] && echo 4.0.0'\nregenerate = [{regenerate}]\n"
    ));
    repo.write(".relx-upstream.toml", "format = 1\n[versions]\napi = '3.1.0'\n");
    repo.relx(&["upstream", "--commit"]).success();
    assert_eq!(log(&repo), "regenerate bash major\n");
}

#[test]
fn a_shell_is_found_by_its_path_and_gets_the_flags_of_its_kind() {
    for (name, arguments) in [
        ("zsh", "-c|build|"),
        ("cmd.exe", "/d|/s|/c|build|"),
        ("pwsh", "-NoProfile|-NonInteractive|-Command|$ErrorActionPreference = 'Stop'\nbuild\nexit $LASTEXITCODE|"),
    ] {
        let repo = project(&format!("[release]\nshell = 'tools/{name}'\nprepare = ['build']\n"));
        repo.script(&format!("tools/{name}"), r#"printf '%s|' "$@" >"$HOME/log""#);
        repo.within("src").relx(&["release"]).success();
        assert_eq!(log(&repo), arguments);
    }
}

#[test]
fn a_command_for_another_kind_of_shell_gets_one_warning_even_in_a_dry_run() {
    let repo = project("[release]\nshell = 'tools/cmd'\nprepare = ['echo $RELX_VERSION > v', 'echo %RELX_TAG%']\n");
    repo.script("tools/cmd", "");
    for args in [&["release", "--quiet", "--dry-run"][..], &["release", "--quiet"]] {
        repo.relx(args).success().stderr(
            "warning: cmd does not expand `$RELX_VERSION` in `echo $RELX_VERSION > v`; \
             set `shell = \"sh\"` under `[release]`, or write `%RELX_VERSION%`\n",
        );
    }
}

#[test]
fn a_program_that_cmd_cannot_find_is_no_answer_to_done_if() {
    let repo = project("[release]\nshell = '../cmd'\n[[publish]]\ncommand = 'upload'\ndone-if = 'gone'\n");
    let missing = "echo \"'gone' is not recognized as an internal or external command,\" >&2; exit 1";
    repo.script("../cmd", &format!(r#"echo "$4" >>"$HOME/log"; {missing}"#));
    repo.add_remote();
    repo.git(&["push", "--quiet", "--tags", "origin", "main"]);
    repo.relx(&["release", "--publish"]).code(2).stderr(contains("`gone` failed"));
    assert_eq!(log(&repo), "gone\n");
}

#[test]
fn a_missing_or_empty_shell_is_refused_before_any_write() {
    for (shell, reason) in [("no-such-shell", "cannot find the shell"), ("bash -e", "no arguments"), (" ", "is empty")]
    {
        let repo = project(&format!(
            "[release]\nshell = '{shell}'\n[[publish]]\ncommand = 'true'\n[backmerge]\nbranches = ['develop']\n"
        ));
        let remote = repo.add_remote();
        repo.git(&["push", "--quiet", "--tags", "origin", "main", "main~:refs/heads/develop"]);
        let before = remote.git(&["show-ref"]);
        for args in [&["release", "--publish"][..], &["backmerge"]] {
            repo.relx(args).code(2).stderr(contains(reason));
        }
        assert_eq!([status(&repo), repo.git(&["tag"]), remote.git(&["show-ref"])], ["", "v1.2.0", &before]);
    }
}
