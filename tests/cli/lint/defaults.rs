//! What passes and fails with no config.

use predicates::prelude::*;
use predicates::str::contains;

use super::{accepts, finds, report};
use crate::support::Repo;

#[test]
fn urls_and_trailers_are_exempt_from_line_length_but_prose_is_not() {
    let (folder, long) = (Repo::folder(), "x".repeat(120));
    accepts(&folder, &[&format!("fix: a\n\nhttps://example.com/{long}"), &format!("fix: a\n\nCo-authored-by: {long}")]);
    finds(&folder, &[&format!("fix: a\n\n{long}\n{long}")], &["body-max-line-length"]);
    finds(&folder, &[&format!("fix: a\n\nBREAKING CHANGE: {long}")], &["footer-max-line-length"]);
}

#[test]
fn lengths_count_characters_and_leave_out_what_a_forge_adds() {
    let (folder, header) = (Repo::folder(), format!("fix: {}", "修".repeat(95)));
    accepts(&folder, &[&header, &format!("Merged PR 12: {header} (#12)")]);
    finds(&folder, &[&format!("{header}x")], &["header-max-length"]);
}

#[test]
fn caseless_scripts_digits_acronyms_names_and_code_may_open_a_subject() {
    let folder = Repo::folder();
    let subjects =
        ["修正缓存", "убрать кэш", "TLS retry", "2FA codes", "`Vec` grows", "GitHub links", "README", "URLs, again"];
    for subject in subjects {
        accepts(&folder, &[&format!("fix: {subject}")]);
    }
    finds(
        &folder,
        &["fix: Убрать кэш", "fix: Retry TLS", "fix: ADD PAGING", "fix: AddPaging", "fix: A bug"],
        &["subject-case"],
    );
}

#[test]
fn an_issue_named_in_a_sentence_starts_no_footer() {
    let message = "fix: a\n\nThe cache grew\nas noted in #8 last week.";
    accepts(&Repo::folder(), &[message]);
    accepts(&super::configured("[lint.rules]\nreferences-empty = 'error'\nfooter-empty.when = 'always'"), &[message]);
}

#[test]
fn an_emoji_may_stand_before_the_type_or_the_subject() {
    let repo = Repo::new();
    repo.commit("feat: a");
    for (number, header) in ["🐛 fix(io): a", ":bug: fix: a", "fix: 🐛 a"].into_iter().enumerate() {
        repo.tag(&format!("v1.0.{number}"));
        repo.commit(header);
        accepts(&repo, &[header]);
        repo.relx(&["next"]).success().stdout(format!("1.0.{}\n", number + 1));
    }
}

#[test]
fn a_footer_after_mixed_line_ends_still_breaks() {
    let (repo, message) = (Repo::new(), "fix: a\n\nRefs: 4\r\n\r\nBREAKING CHANGE: drops v1");
    repo.commit("feat: a");
    repo.tag("v1.0.0");
    repo.commit(message);
    accepts(&repo, &[message]);
    repo.relx(&["next"]).success().stdout("2.0.0\n");
}

#[test]
fn a_character_before_the_type_is_named_and_the_fix_still_counts() {
    for (before, name) in [("\u{FEFF}", "U+FEFF"), (" ", "a space")] {
        let repo = Repo::new();
        repo.commit("feat: a");
        repo.tag("v1.0.0");
        repo.commit(&format!("{before}fix: a"));
        repo.relx(&["lint"])
            .code(1)
            .stdout(contains("error[header-trim]"))
            .stdout(contains(name))
            .stdout(contains("= try: fix: a"));
        repo.relx(&["next"]).success().stdout("1.0.1\n");
    }
}

#[test]
fn only_the_header_shapes_of_git_and_the_forges_are_skipped() {
    let folder = Repo::folder();
    for (header, reason) in [
        ("Merge branch 'a' into b", "merge"),
        ("Merge tag 'v1.0.0'", "merge"),
        ("Merge branches 'a', 'it's' and 'c', remote-tracking branch 'o/d'; commit '1a2b3c4' into e", "merge"),
        ("Merge branch 'a' (early part) into 'b' [skip ci]", "merge"),
        ("Merge branch 'a' of ../my clone into b", "merge"),
        ("Merge ../clone", "merge"),
        ("Merge branch 'main' of example.com:a/b", "merge"),
        ("Merge https://example.com/a/b into c", "merge"),
        ("Merge pull request #7 from a/b", "merge"),
        ("Merge 1a2b3c4d into 5e6f7a8b", "merge"),
        ("Revert \"anything\" (#9)", "revert"),
        ("Reapply \"feat: a\"", "revert"),
        ("v1.2.3-rc.1", "version"),
        ("amend! feat: a", "autosquash"),
    ] {
        assert_eq!(report(&folder, &["-m", header])["messages"][0]["skipped"], reason, "{header}");
    }
    folder.relx(&["lint", "-m", "1.2.3"]).success().stderr(contains("skipped (a bare version): 1.2.3"));
    let others =
        ["Revert whatever I like", "junk\n\nMerge branch 'a' into b", "Merge utils into core", "1.2", "#7 stuff", ""];
    finds(&folder, &others, &["header-format"]);
    let lookalikes = [
        "Merge branch 'a' and drop the cache",
        "Merge branch 'a' into b to get the fix",
        "Merge .env into config",
        "Merge std::io into core",
    ];
    finds(&folder, &lookalikes, &["header-format"]);
}

#[test]
fn a_title_may_be_a_draft_but_a_commit_may_not() {
    let folder = Repo::folder();
    for title in ["Draft: feat: a", "[WIP] feat: a", "(draft) WIP: feat: a", "Revert \"feat: a\""] {
        folder.relx(&["lint", "--pr-title", title]).success();
    }
    folder.relx(&["lint", "--pr-title", "Draft: feta: a"]).code(1).stdout(contains("= try: Draft: feat: a"));
    finds(&folder, &["Draft: feat: a"], &["type-enum"]);
}

#[test]
fn near_misses_that_would_lose_a_release_are_warned_of() {
    let folder = Repo::folder();
    for line in [
        "breaking change: x",
        "Breaking Changes: x",
        "BREAKING CHANGE drops v1",
        "BREAKING_CHANGE: x",
        "BRAKING CHANGE: x",
        "BREAKING: x",
        "**BREAKING CHANGE:** x",
        "It is gone. BREAKING CHANGE: x",
        "```\ncode\n\nBREAKING CHANGE: x",
    ] {
        finds(&folder, &[&format!("feat: a\n\n{line}")], &["(breaking-change-format)"]);
    }
    finds(&folder, &["feat: ! drop v1", "feat: BREAKING CHANGE: drop v1"], &["(breaking-change-format)"]);
    accepts(&folder, &["feat: a\n\n**Breaking changes:** none"]);
    finds(&folder, &["feat: a\n\nRelease as: 2.0.0"], &["(release-as-format)"]);
    for line in
        ["we avoided a\nbreaking change in the API", "write `BREAKING CHANGE: x`", "```\nBREAKING CHANGE: x\n```"]
    {
        accepts(&folder, &[&format!("feat: a\n\n{line}")]);
    }
}

#[test]
fn warnings_pass_unless_they_are_denied() {
    let folder = Repo::folder();
    folder.relx(&["lint", "-m", "fix: a\nb"]).success().stdout(contains("warning[body-leading-blank]"));
    folder.relx(&["lint", "-m", "fix: a\nb", "--deny-warnings"]).code(1).stderr(contains("--deny-warnings"));
}

#[test]
fn a_mark_inside_the_scope_is_a_near_miss() {
    finds(&Repo::folder(), &["feat(api!): a", "feat(!api): a", "feat(!): a"], &["(breaking-change-format)"]);
}

#[test]
fn a_subject_may_open_with_the_name_of_a_language() {
    accepts(&Repo::folder(), &["fix: C++ build", "fix: C# bindings", "fix: F#"]);
}

#[test]
fn a_gitmoji_header_is_told_how_to_turn_that_convention_on() {
    let folder = Repo::folder();
    folder.relx(&["lint", "-m", "✨ Add paging"]).code(1).stdout(contains("add \"gitmoji\" to `conventions`"));
    folder.relx(&["lint", "-m", "🦊 Add paging"]).code(1).stdout(contains("gitmoji").not());
}

#[test]
fn release_as_needs_its_version() {
    Repo::folder()
        .relx(&["lint", "-m", "fix: a\n\nRelease-As:"])
        .code(1)
        .stdout(contains("`Release-As` names no version"));
}
