//! Where a single message comes from, and the ways in which people save one.

use predicates::str::contains;

use super::{report, rules_in};
use crate::support::{RELX, Repo, Run};

fn utf16(text: &str) -> Vec<u8> {
    text.encode_utf16().flat_map(u16::to_le_bytes).collect()
}

#[test]
fn with_no_source_the_last_commit_is_checked_and_stdin_is_left_alone() {
    let repo = Repo::new();
    repo.commit("junk");
    repo.commit("fix: a");
    repo.command(RELX).arg("lint").run_with("junk").success();
    let id = repo.commit("feta: a");
    assert_eq!(report(&repo, &[])["messages"][0]["commit"], id);
}

#[test]
fn with_no_commit_to_check_the_other_sources_are_named() {
    Repo::folder().relx(&["lint"]).code(2).stderr(contains("not a git repository")).stderr(contains("`-m TEXT`"));
    Repo::new().relx(&["lint"]).code(2);
    Repo::folder().relx(&["lint", "fix: a"]).code(2).stderr(contains("does not exist")).stderr(contains("`-m TEXT`"));
    Repo::folder().relx(&["lint", "-m", "fix: a", "--pr-title", "fix: a"]).code(2);
}

#[test]
fn several_texts_are_paragraphs() {
    assert_eq!(
        report(&Repo::folder(), &["-m", "fix: a", "-m", "breaking change: b"])["messages"][0]["findings"][0]["line"],
        3
    );
}

#[test]
fn a_file_loses_its_comments_and_its_diff_but_keeps_its_line_numbers() {
    let folder = Repo::folder();
    let diff = format!("# ------------------------ >8 ------------------------\n+{}\n", "x".repeat(200));
    folder.write("message", format!("# hint\n\nfix: a \n\n# more\n{diff}"));
    folder.relx(&["lint", "message"]).success().stdout("");
    folder.write("message", "# hint\n\nfeta: a\n");
    folder.relx(&["lint", "message"]).code(1).stdout(contains("--> message:3:1"));
}

#[test]
fn a_file_is_cleaned_as_this_repository_tells_git_to() {
    let repo = Repo::new();
    repo.write("message", "; hint\nfix: a\n");
    repo.relx(&["lint", "message"]).code(1);
    repo.git(&["config", "core.commentChar", ";"]);
    repo.relx(&["lint", "message"]).success();
    repo.command(RELX).env("GIT_EDITOR", ":").args(["lint", "message"]).run().code(1);
    repo.write("other", "REM hint\nREM\nfix: a\n");
    repo.command(RELX).env("GIT_CONFIG_PARAMETERS", "'core.commentString=REM'").args(["lint", "other"]).run().success();
    repo.git(&["config", "commit.cleanup", "whitespace"]);
    repo.relx(&["lint", "message"]).code(1);
}

#[test]
fn on_standard_input_a_hash_starts_no_comment() {
    let outcome = Repo::folder().command(RELX).args(["lint", "-"]).run_with("#7 stuff\n\nfix: a\n");
    outcome.code(1).stdout(contains("1 | #7 stuff"));
}

#[test]
fn a_message_reads_the_same_however_it_was_saved() {
    let (repo, text) = (Repo::new(), "fix: Évite le cache\n\nIt grew.\n");
    repo.git(&["config", "i18n.commitEncoding", "ISO-8859-1"]);
    let latin1 = text.chars().map(|c| c as u8).collect();
    let marked = format!("\u{FEFF}{text}");
    for bytes in
        [text.replace('\n', "\r\n").into(), text.trim_end().into(), utf16(&marked), utf16(text), marked.into(), latin1]
    {
        repo.write("message", &bytes);
        let from_file = report(&repo, &["message"]);
        assert_eq!(rules_in(&from_file), ["subject-case"], "{bytes:?}");
        assert_eq!(from_file["messages"][0]["findings"][0]["fix"], "fix: évite le cache");
        assert_eq!(repo.command(RELX).args(["lint", "-", "--format", "json"]).run_with(bytes).json(), from_file);
    }
}

#[test]
fn a_code_page_that_nothing_declares_is_named() {
    let folder = Repo::folder();
    folder.write("message", b"fix: \xC9vite le cache");
    folder
        .relx(&["lint", "message"])
        .success()
        .stdout(contains("warning[message-encoding]"))
        .stdout(contains("message:1:6"));
}

#[test]
fn line_ends_that_git_does_not_know_are_named() {
    let folder = Repo::folder();
    folder.write("message", "fix: a\r\rBREAKING CHANGE: b\r");
    folder.relx(&["lint", "message"]).code(1).stdout(contains("U+000D")).stdout(contains("LF or CRLF"));
}

#[test]
fn a_comment_string_of_letters_is_honoured() {
    let repo = Repo::new();
    for mark in ["JJ:", "rem"] {
        repo.git(&["config", "core.commentString", mark]);
        repo.write("message", format!("{mark} describe the change\nfix: a\n{mark} This commit contains:\n"));
        repo.relx(&["lint", "message"]).success().stdout("");
    }
    repo.git(&["config", "core.commentString", "JJ:"]);
    repo.config("lint.rules.body-empty = 'error'");
    repo.write("message", "fix: a\n\nJJ: This commit contains:\n");
    repo.relx(&["lint", "message"]).code(1);
}

#[test]
fn the_message_that_an_amend_commit_brings_is_checked() {
    let repo = Repo::new();
    let bad = "amend! fix: z\n\nTotally bad";
    let finding = &report(&repo, &["-m", bad])["messages"][0]["findings"][0];
    assert_eq!((&finding["rule"], &finding["line"]), (&"header-format".into(), &3.into()));
    for good in ["amend! fix: z\n\nfix: y\n\nWhy.", "amend! fix: z\n\nRevert \"fix: y\"", "squash! fix: z\n\nMore."] {
        assert_eq!(report(&repo, &["-m", good])["messages"][0]["skipped"], "autosquash");
    }
    repo.relx(&["lint", "--fix", "-m", "amend! fix: z\n\nFix: Y it."]).success().stdout("amend! fix: z\n\nfix: y it\n");
    repo.commit(bad);
    assert_eq!(rules_in(&report(&repo, &[])), ["(autosquash)", "header-format"]);
}
