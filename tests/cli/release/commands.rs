//! `prepare`: what its commands are told, and what becomes of their work.

use predicates::prelude::*;
use predicates::str::contains;

use super::{committed, logged, project, status};
use crate::support::{RELX, Run};

#[test]
fn changed_tracked_files_and_staged_new_ones_join_the_commit() {
    let repo = project("[release]\nprepare = ['cat version.txt >> docs.md', 'touch staged built && git add staged']\n");
    repo.within("elsewhere").relx(&["release"]).success();
    assert_eq!(committed(&repo), "CHANGELOG.md docs.md staged version.txt");
    assert_eq!(repo.read("docs.md"), "one\ntwo\nthree\n1.3.0\n");
    assert_eq!(status(&repo), "?? built");
}

#[test]
#[cfg_attr(windows, ignore = "Windows allows no such file name")]
fn a_deleted_file_and_one_with_an_odd_name_join_too() {
    let repo = project("[release]\nprepare = [\"rm docs.md; touch -- '-*: é' && git add --all\"]\n");
    repo.relx(&["release"]).success();
    assert_eq!(repo.git(&["ls-tree", "-z", "--name-only", "HEAD"]), "-*: é\0.relx.toml\0CHANGELOG.md\0version.txt\0");
    assert_eq!(status(&repo), "");
}

#[test]
fn values_come_through_the_environment_and_commit_text_is_never_run() {
    let script = r#"echo "$RELX_VERSION $RELX_PREVIOUS_VERSION $RELX_TAG [$RELX_PACKAGE] $RELX_CHANNEL {version}" | cat - "$RELX_NOTES_FILE" > "$HOME/told""#;
    let repo = project(&format!("[release]\nprepare = ['{script}']\n"));
    repo.commit("fix: quote `$(touch run)` well");
    repo.git(&["switch", "--quiet", "--create", "beta"]);
    repo.relx(&["release"]).success();
    let told = logged(&repo, "told");
    assert!(told.starts_with("1.3.0-beta.1 1.2.0 v1.3.0-beta.1 [] beta {version}\n"), "{told}");
    assert!(told.contains("`$(touch run)`") && !repo.path("run").exists());
}

#[test]
fn output_goes_to_standard_error_with_secrets_masked_and_forge_tokens_are_withheld() {
    let repo = project("[release]\nprepare = ['echo \"npm $NPM_TOKEN, forge ${GITHUB_TOKEN-unset}\"']\n");
    let mut relx = repo.command(RELX);
    relx.arg("release").env("NPM_TOKEN", "npm-secret-value").env("GITHUB_TOKEN", "forge-secret-value");
    relx.run().success().stdout("v1.3.0\n").stderr(contains("npm ***, forge unset"));
}

#[test]
fn a_failure_gives_its_reason_even_when_quiet() {
    let repo = project("[release]\nprepare = ['printf \"out of %s\" ink >&2; exit 7']\n");
    repo.relx(&["release", "--quiet"]).code(2).stderr(contains("exit code 7: out of ink"));
}

#[test]
fn the_reason_has_no_colour_codes_and_is_more_than_a_code_from_npm() {
    let repo = project("[release]\nprepare = ['cat \"$HOME/said\"; exit 1']\n");
    let said = "npm error code E405\nnpm \u{1b}[31merror\u{1b}[39m 405 Method Not Allowed\nnpm error See the log\n";
    repo.beside("home").write("said", said);
    repo.relx(&["release"])
        .code(2)
        .stderr(contains("exit code 1: npm error 405 Method Not Allowed\n"))
        .stderr(contains("[31m").not());
}

#[test]
#[cfg_attr(windows, ignore = "needs a FIFO")]
fn a_daemon_that_keeps_the_output_open_does_not_hold_up_the_release() {
    let daemon = r#"mkfifo "$HOME/stop"; cat "$HOME/stop" &"#;
    let repo = project(&format!("[release]\nprepare = ['{daemon}']\n"));
    repo.relx(&["release"]).success();
    std::fs::write(repo.beside("home").path("stop"), "").unwrap();
}

#[test]
fn a_command_that_commits_by_itself_is_refused_and_undone() {
    // With `--all`, relx is left nothing to commit.
    for (stage, is_dirty) in [("--update", false), ("--all", false), ("--all", true)] {
        let repo =
            project(&format!("[release]\nprepare = ['git add {stage}; git commit --message \"chore: mine\"']\n"));
        if is_dirty {
            repo.write("docs.md", "not ready\n");
        }
        let before = super::snapshot(&repo);
        repo.relx(if is_dirty { &["release", "--allow-dirty"] } else { &["release"] })
            .code(2)
            .stderr(contains("`prepare` must not commit"));
        assert_eq!(super::snapshot(&repo), before);
    }
}
