//! `relx lint --fix`.

use predicates::prelude::*;
use predicates::str::contains;

use super::{configured, report};
use crate::support::{RELX, Repo, Run};

#[test]
fn spacing_case_stops_blank_lines_and_invisible_characters_are_corrected() {
    let folder = Repo::folder();
    for (written, corrected) in [
        ("Fix : Trim it.", "fix: trim it"),
        ("\u{200B}fix(io):trim ", "fix(io): trim"),
        ("FEAT!:  Drop `Vec` for TLS. (#7)", "feat!: drop `Vec` for TLS (#7)"),
        ("fix: a\nIt grew.\nCloses #8", "fix: a\n\nIt grew.\n\nCloses #8"),
        ("fix: a", "fix: a"),
    ] {
        folder.relx(&["lint", "--fix", "-m", written]).success().stdout(format!("{corrected}\n"));
    }
    folder.command(RELX).args(["lint", "--fix", "-"]).run_with("Fix: a\n").success().stdout("fix: a\n");
    assert_eq!(report(&folder, &["--fix", "--pr-title", "Draft: Fix: a"])["fixed"], "Draft: fix: a");
}

#[test]
fn what_could_change_the_meaning_is_left_and_still_reported() {
    let folder = Repo::folder();
    for written in
        ["feta: a", "fix the thing", "BREAKING CHANGE: drop v1", "fix: run git add .", "fix: Cargo.toml path"]
    {
        folder
            .relx(&["lint", "--fix", "-m", written])
            .code(1)
            .stdout(format!("{written}\n"))
            .stderr(contains("error["));
    }
    let near_miss = "feat: a\n\nbreaking change: b";
    folder
        .relx(&["lint", "--fix", "-m", near_miss])
        .success()
        .stdout(format!("{near_miss}\n"))
        .stderr(contains("warning["));
}

#[test]
fn a_correction_that_the_version_rules_would_notice_is_not_made() {
    let folder = configured("[[version.rule]]\nsubject = '*.'\nbump = 'minor'");
    folder.relx(&["lint", "--fix", "-m", "Docs: a."]).code(1).stdout("docs: a.\n");
}

#[test]
fn rules_that_contradict_each_other_leave_the_message_alone() {
    let folder = configured("lint.rules.header-full-stop.when = 'always'");
    folder.relx(&["lint", "--fix", "-m", "fix: a"]).code(1).stdout("fix: a\n");
}

#[test]
fn a_file_is_corrected_in_place_with_its_comments_line_ends_and_diff() {
    let folder = Repo::folder();
    let tail = b"# more\r\n# ------------------------ >8 ------------------------\r\n+caf\xE9.\n";
    folder.write("message", [&b"\xEF\xBB\xBF# hint\r\nFix: Trim.\r\nIt grew.\r\n"[..], tail].concat());
    folder.relx(&["lint", "--fix", "message"]).success().stdout("").stderr(contains("corrected message"));
    let expected = [&b"\xEF\xBB\xBF# hint\r\nfix: trim\r\n\r\nIt grew.\r\n"[..], tail].concat();
    assert_eq!(std::fs::read(folder.path("message")).unwrap(), expected);
    folder.relx(&["lint", "--fix", "message"]).success().stderr(contains("corrected").not());
}

#[test]
fn utf16_stays_utf16_and_an_unknown_code_page_is_not_touched() {
    let folder = Repo::folder();
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_be_bytes).collect::<Vec<_>>();
    folder.write("message", utf16("\u{FEFF}Fix: é"));
    folder.relx(&["lint", "--fix", "message"]).success();
    assert_eq!(std::fs::read(folder.path("message")).unwrap(), utf16("\u{FEFF}fix: é"));
    folder.write("message", b"Fix: caf\xE9");
    folder.relx(&["lint", "--fix", "message"]).code(2).stderr(contains("save it as UTF-8"));
    assert_eq!(std::fs::read(folder.path("message")).unwrap(), b"Fix: caf\xE9");
}

#[test]
fn history_is_never_rewritten() {
    let repo = Repo::new();
    let id = repo.commit("Fix: a");
    repo.relx(&["lint", "--fix"]).success().stdout("fix: a\n");
    repo.relx(&["lint", "--fix", "--range", "HEAD"]).code(2);
    assert_eq!(repo.head(), id);
}

#[test]
fn names_stay_and_the_stops_of_other_scripts_are_found() {
    let folder = Repo::folder();
    let fine = [
        "fix: Redis 连接超时",
        "fix: Redis连接超时",
        "fix: Redis Cluster не отвечает",
        "fix: I'm back",
        "fix: 等等。。。",
    ];
    for written in fine {
        folder.relx(&["lint", "--fix", "-m", written]).success().stdout(format!("{written}\n"));
    }
    for unsure in [
        "fix: Redis key 过期",
        "fix: İşlem hatası",
        "fix: Redis times out",
        "fix: Windows' paths break",
        "fix: Acme times out\n\nThe link to Acme is slow.",
        "fix: Яндекс не отвечает\n\nЗапрос в Яндекс слишком долгий.",
    ] {
        folder.relx(&["lint", "--fix", "-m", unsure]).code(1).stdout(format!("{unsure}\n"));
    }
    for (written, corrected) in
        [("fix: 修正缓存。", "fix: 修正缓存"), ("fix: सुधार।", "fix: सुधार"), ("fix: Убрать Redis.", "fix: убрать Redis")]
    {
        folder.relx(&["lint", "-m", written]).code(1);
        folder.relx(&["lint", "--fix", "-m", written]).success().stdout(format!("{corrected}\n"));
    }
    folder.relx(&["lint", "--fix", "-m", "fix: Trim it\n\nSo. Trim it."]).stdout("fix: trim it\n\nSo. Trim it.\n");
    folder.config("[lint.rules]\nsubject-case = { when = 'always', value = 'lower-case' }\nbody-full-stop = 'error'");
    folder.relx(&["lint", "--fix", "-m", "fix: Now I know\n\n好。"]).success().stdout("fix: now I know\n\n好。\n");
}

const NARROW: &str = "[lint.rules]\nbody-max-line-length.value = 20\nfooter-max-line-length.value = 30";

#[test]
fn long_lines_are_wrapped_and_code_links_and_trailers_are_not() {
    let folder = configured(NARROW);
    let kept = "\n\nSee https://example.com/a/long/address\n\n";
    let trailer = "\n\nReviewed-by: Test with a long name <dev@example.com>";
    let written = format!(
        "fix: a\n\nIt grew and grew without any end.\n- one two three four five six{kept}\
         BREAKING CHANGE: the buffer is no longer kept{trailer}"
    );
    let wrapped = format!(
        "fix: a\n\nIt grew and grew\nwithout any end.\n- one two three four\n  five six{kept}\
         BREAKING CHANGE: the buffer is\nno longer kept{trailer}"
    );
    folder.relx(&["lint", "--fix", "-m", &written]).success().stdout(format!("{wrapped}\n"));

    let code = "\n```\nlet a = one + two + three;\n```";
    folder
        .relx(&["lint", "--fix", "-m", &format!("fix: a\n\nIt grew and grew without any end.{code}")])
        .code(1)
        .stdout(format!("fix: a\n\nIt grew and grew\nwithout any end.{code}\n"));
}

#[test]
fn wrapping_never_cuts_a_listed_change_or_makes_a_comment() {
    let repo = Repo::new();
    repo.config(&format!("commit.multiple-changes = true\n{NARROW}"));
    let listed = "fix: a\n\n- feat: one two three four five";
    repo.relx(&["lint", "--fix", "-m", listed]).code(1).stdout(format!("{listed}\n"));
    repo.git(&["config", "core.commentChar", ";"]);
    let file = "fix: a\n\none two three four ;five six\n";
    repo.write("message", file);
    repo.relx(&["lint", "--fix", "message"]).code(1);
    assert_eq!(repo.read("message"), file);
}
