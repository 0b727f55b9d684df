//! The changes that a body lists.

use super::outline;

const MULTIPLE: &str = "multiple-changes = true";

#[test]
fn a_squash_list_counts_only_under_a_header_that_matches_nothing() {
    assert_eq!(outline("", "Topic (#7)\n\n* feat: a\n* wip\n* Note: x\n* fix: b"), "feat||a Minor\nfix||b Patch");
    assert_eq!(outline("", "fix: c (#8)\n\n* feat!: draft"), "fix||c Patch");
    assert_eq!(outline("", "Topic\n\n* docs: a\n\nBREAKING CHANGE: x\n\n* docs: b"), "docs||a !\ndocs||b");
}

#[test]
fn a_list_right_under_a_forges_header_counts_whole() {
    for header in
        ["Merged in topic (pull request #7)", "Merge pull request #7 from a/b", "Merge branch 'a' into 'main'"]
    {
        for gap in ["\n", "\n\n", "\r\n\r\n"] {
            assert_eq!(outline("", &format!("{header}{gap}* feat: a\n\n* fix: b")), "feat||a Minor\nfix||b Patch");
        }
        assert_eq!(outline("", &format!("{header}\n\nfix: c\n\n* feat: a")), "fix||c Patch");
    }
}

#[test]
fn gits_own_squash_list_is_read_with_each_commits_footers() {
    let commit = |message| format!("commit 1a2b3c4d\nAuthor: Test <dev@example.com>\nDate:   today\n\n    {message}\n");
    let commits =
        [commit("fix: b\n    \n    feat: prose"), commit("wip"), commit("docs: a\n    \n    BREAKING CHANGE: x")];
    let text = format!("Squashed commit of the following:\n\n{}", commits.join("\n"));
    assert_eq!(outline("", &text), "fix||b Patch\ndocs||a !");
}

#[test]
fn a_breaking_footer_counts_even_under_a_squashed_commit_that_matches_nothing() {
    let text =
        "Squashed commit of the following:\n\ncommit 1a2b3c4d\nAuthor: Test\n\n    wip\n\n    BREAKING CHANGE: x";
    assert_eq!(outline("", text), "||wip !");
}

#[test]
fn a_listed_change_and_its_listed_revert_cancel() {
    assert_eq!(outline("", "Topic\n\n* feat!: a\n* fix: b\n* Revert \"feat!: a\""), "fix||b Patch");
    let again = "Topic\n\n* feat: a\n* Revert \"feat: a\"\n* Reapply \"feat: a\"";
    assert_eq!(outline("", again), "feat||a Minor");
}

#[test]
fn further_headers_count_only_with_multiple_changes() {
    let text =
        "fix: a\n\nprose\nfeat: not first\n\ndocs(io): b\nBREAKING CHANGE: x\n\nTest: by hand\n\n- perf: c\n- plain";
    assert_eq!(outline("", text), "fix||a ! Patch");
    assert_eq!(outline(MULTIPLE, text), "fix||a Patch\ndocs|io|b !\nperf||c Patch");
}

#[test]
fn a_list_may_start_on_the_first_line_and_take_the_default_type() {
    let text = "- fix: a\n- Add b";
    assert_eq!(outline(&format!("{MULTIPLE}\ndefault-type = 'feat'"), text), "fix||a Patch\nfeat||Add b Minor");
    assert_eq!(outline(MULTIPLE, text), "fix||a Patch");
}

#[test]
fn an_override_block_replaces_the_message() {
    let block = "BEGIN_COMMIT_OVERRIDE\r\nfix: b\r\ndocs: c\r\nEND_COMMIT_OVERRIDE";
    assert_eq!(outline("", &format!("feat!: a\n\n{block}\n\nBREAKING CHANGE: x")), "fix||b Patch\ndocs||c");
    assert_eq!(outline("", &format!("feat: a\n\n```\n{block}\n```")), "feat||a Minor");
}
