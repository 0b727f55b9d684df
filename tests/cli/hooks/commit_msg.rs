//! The message is checked as git will store it, and a rejected one is kept.

use predicates::prelude::*;
use predicates::str::contains;

use super::{commit, installed, last_message, shown, typing, with_editor};
use crate::git::in_every_format;
use crate::support::{RELX, Repo, Run};

const COMMIT: [&str; 2] = ["commit", "--allow-empty"];

#[test]
fn a_good_message_passes_in_silence_and_is_stored_as_given() {
    let repo = installed(Repo::new());
    commit(&repo, "fix: a").success().stderr("");
    assert_eq!(last_message(&repo), "fix: a");
}

#[test]
fn without_an_editor_a_hash_line_is_text() {
    let repo = installed(Repo::new());
    commit(&repo, "#7 stuff").code(1).stderr(contains("#7 stuff"));
    commit(&repo, "# note\n\nfix: a").code(1);
    repo.git(&["-c", "commit.cleanup=strip", "commit", "--allow-empty", "-m", "# note\n\nfix: a"]);
}

#[test]
fn comments_and_the_diff_are_not_checked() {
    in_every_format(|repo| {
        let repo = installed(repo);
        with_editor(&repo, &COMMIT, r#"printf '# hint\n\nfix: a\n\n# more' > "$1""#).success();
        repo.write("long", [&b"x".repeat(200)[..], b"\xE9\n"].concat());
        repo.git(&["add", "long"]);
        with_editor(&repo, &["commit", "-v"], &typing("fix: убрать кэш")).success();
        assert_eq!(last_message(&repo), "fix: убрать кэш");
        with_editor(&repo, &["-c", "core.commentChar=;", "commit", "--allow-empty"], &typing("; hint\nfix: b"))
            .success();
        assert_eq!(last_message(&repo), "fix: b");
    });
}

#[test]
fn a_diff_of_any_size_is_skipped_but_a_message_has_its_limit() {
    let repo = installed(Repo::new());
    let big = "a line of the file\n".repeat(500_000);
    repo.write("big", &big);
    repo.git(&["add", "big"]);
    with_editor(&repo, &["commit", "-v"], &typing("fix: a")).success();
    for body in [&big[..2_000_000], &big] {
        repo.write("../message", format!("fix: a\n\n{body}"));
        repo.relx(&["hooks", "run", "commit-msg", "../message"]).code(2).stderr(contains("1 MiB"));
    }
}

#[test]
fn relx_is_silent_when_git_aborts_by_itself() {
    let repo = installed(Repo::new());
    repo.write("../template", "type: subject\n# say why\n");
    for flag in ["--quiet", "--signoff", "--template=../template"] {
        repo.git(&["config", "commit.template", if flag.contains("template") { "../template" } else { "/dev/null" }]);
        with_editor(&repo, &["commit", "--allow-empty", flag], "")
            .code(1)
            .stderr(contains("Aborting commit"))
            .stdout(contains("relx").not())
            .stderr(contains("relx").not());
    }
}

#[test]
fn a_rejected_message_comes_back_until_a_good_one_is_committed() {
    in_every_format(|repo| {
        let repo = installed(repo);
        let draft = "added stuff\n\nFirst paragraph.\n\nSecond paragraph.";
        commit(&repo, draft).code(1).stderr(contains("draft")).stderr(contains("git commit"));
        with_editor(&repo, &COMMIT, r#"sed '1s/.*/feat: add stuff/' "$1" > "$1.new" && mv "$1.new" "$1""#).success();
        assert!(shown(&repo).starts_with(draft), "{}", shown(&repo));
        assert_eq!(last_message(&repo), draft.replace("added stuff", "feat: add stuff"));
        with_editor(&repo, &COMMIT, &typing("fix: b")).success();
        assert!(!shown(&repo).contains("paragraph"));
    });
}

#[test]
fn a_draft_keeps_its_hash_lines_and_its_code_page() {
    let repo = installed(Repo::new());
    repo.git(&["config", "i18n.commitEncoding", "ISO-8859-1"]);
    repo.write("../message", b"caf\xE9\n\n#7 is related\n");
    repo.try_git(&["commit", "--allow-empty", "-F", "../message"]).code(1).stderr(contains("café"));
    with_editor(&repo, &COMMIT, &typing("fix: ")).success();
    assert_eq!(repo.git(&["log", "-1", "--format=%B", "--encoding=UTF-8"]), "fix: café\n\n #7 is related");
}

#[test]
fn a_draft_outlives_a_merge_but_not_its_own_commit_past_the_hooks() {
    let repo = installed(Repo::new());
    repo.commit("feat: a");
    commit(&repo, "my draft").code(1);
    let side = repo.git(&["commit-tree", "-p", "HEAD", "-m", "fix: on the side", "HEAD^{tree}"]);
    repo.git(&["merge", "--no-ff", "--no-edit", &side]);
    with_editor(&repo, &COMMIT, "").code(1).stderr(contains("my draft"));
    repo.commit("my draft");
    with_editor(&repo, &COMMIT, &typing("fix: b")).success();
    assert_eq!(last_message(&repo), "fix: b");
}

#[test]
fn a_broken_config_stops_the_commit_and_loses_no_message() {
    let repo = installed(Repo::new());
    repo.config("[lint]\nstrikt = true");
    commit(&repo, "fix: worth keeping").code(1).stderr(contains("strikt"));
    with_editor(&repo, &COMMIT, "rm .relx.toml").success();
    assert_eq!(last_message(&repo), "fix: worth keeping");
}

#[test]
fn a_script_that_names_the_null_editor_still_has_its_comments_stripped() {
    let repo = installed(Repo::new());
    ["feat: a", "fix: b", "squash! fix: b"].iter().for_each(|message| drop(repo.commit(message)));
    let mut rebase = repo.command("git");
    rebase.args(["rebase", "-i", "--autosquash", "--keep-empty", "HEAD~2"]).env("GIT_EDITOR", ":").run().success();
    repo.write("../message", "# This is a combination of 2 commits.\nfix: b\n\n# Please enter\n#\n# On branch main\n");
    let mut hook = repo.script_command(".git/hooks/commit-msg");
    hook.arg("../message").env("GIT_EDITOR", ":").run().success();
}

#[test]
fn an_editors_byte_order_mark_or_utf16_is_undone() {
    let repo = installed(Repo::new());
    let text = "\u{FEFF}# hint\r\nfix: 修正缓存\r\n\r\n# relx> Types: feat\r\n";
    for saved in [text.as_bytes().to_vec(), text.encode_utf16().flat_map(u16::to_le_bytes).collect()] {
        repo.write("../saved", saved);
        with_editor(&repo, &COMMIT, r#"cp ../saved "$1""#).success();
        assert_eq!(last_message(&repo), "fix: 修正缓存");
    }
}

#[test]
fn the_diff_stays_out_of_history_when_an_editor_saves_crlf() {
    let repo = installed(Repo::new());
    let verbose = ["commit", "--verbose"];
    for (name, is_utf16) in [("a", false), ("b", true)] {
        repo.write(name, "text\n");
        repo.git(&["add", name]);
        with_editor(&repo, &verbose, "true").code(1);
        let text = format!("fix: café\n{}", shown(&repo)).replace('\n', "\r\n");
        assert!(text.contains("+text\r\n"));
        let utf16 = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
        repo.write("../saved", if is_utf16 { utf16 } else { text.into_bytes() });
        with_editor(&repo, &verbose, r#"cp ../saved "$1""#).success();
        assert_eq!(last_message(&repo), "fix: café");
    }
}

#[test]
fn an_ignored_author_is_not_checked() {
    let repo = installed(Repo::new());
    repo.config("[lint]\nignore-authors = ['bot@*']");
    repo.git(&["commit", "--allow-empty", "-m", "junk", "--author", "Test <bot@example.com>"]);
    commit(&repo, "junk").code(1);
}

#[test]
fn the_conflicts_that_git_lists_under_a_picked_message_are_not_checked() {
    let repo = installed(Repo::new());
    let path = "a".repeat(120);
    repo.commit("feat: a");
    for branch in ["side", "other"] {
        repo.git(&["switch", "-c", branch, "main"]);
        repo.write(&path, branch);
        repo.git(&["add", "--all"]);
        commit(&repo, &format!("fix: on {branch}")).success();
    }
    repo.try_git(&["cherry-pick", "side"]).code(1);
    repo.git(&["add", "--all"]);
    repo.command(RELX).args(["lint", ".git/MERGE_MSG"]).env("GIT_EDITOR", ":").run().success();
    repo.git(&["cherry-pick", "--continue"]);
    assert_eq!(last_message(&repo), "fix: on side");
}

#[test]
fn a_utf16_file_is_committed_unless_git_has_damaged_it() {
    let repo = installed(Repo::new());
    let commit_utf16 = |text: &str| {
        let units = "\u{FEFF}".encode_utf16().chain(text.encode_utf16());
        repo.write("../message", units.flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        repo.try_git(&["commit", "--allow-empty", "--file", "../message"])
    };
    commit_utf16("fix: café\r\n\r\nWhy.\r\n").success().stderr("");
    assert_eq!(last_message(&repo), "fix: café\n\nWhy.");
    // In UTF-16 the first two characters of the body hold the bytes of a space and a line feed.
    commit_utf16("fix: a\r\n\r\n“上”\r\n").code(1).stderr(contains("save it as UTF-8"));
}

#[test]
fn settings_count_however_they_are_included() {
    let repo = installed(Repo::new());
    repo.write("../included", "[core]\ncommentChar = \";\"\n");
    let included = repo.path("../included").display().to_string();
    let setting = format!("include.path={included}");
    with_editor(&repo, &["-c", &setting, "commit", "--allow-empty"], &typing("; hint\nfix: a")).success();
    repo.git(&["remote", "add", "origin", "https://example.com/a/b"]);
    repo.git(&["config", "includeIf.hasconfig:remote.*.url:https://example.com/**.path", &included]);
    with_editor(&repo, &COMMIT, &typing("; hint\nfix: b")).success();
    assert_eq!(last_message(&repo), "fix: b");
}

#[test]
fn a_line_that_only_starts_like_the_scissors_hides_nothing() {
    let line = "# ------------------------ >8 ------------------------ and more";
    commit(&installed(Repo::new()), line).code(1).stderr(contains("header-format"));
}

#[test]
fn a_draft_that_cannot_be_removed_stops_no_good_commit() {
    let repo = installed(Repo::new());
    repo.within(".git/relx/draft");
    commit(&repo, "fix: a").success().stderr(contains("could not discard its draft"));
}
