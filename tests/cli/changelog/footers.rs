//! `Changelog: skip`, `Changelog-Note`, and footers as data.

use serde_json::json;

use super::{notes, since_release};

fn body(notes: &str) -> &str {
    notes.split_once("\n\n").map_or("", |(_, body)| body)
}

#[test]
fn a_skipped_change_keeps_its_bump_and_a_note_replaces_the_subject() {
    let repo = since_release(&[
        "feat: hidden\n\nChangelog: skip",
        "fix: hidden too\n\nWhy.\nchangelog: Skip",
        "fix(io): off by one\n\nChangelog-Note: Reading stops at\n  the <last> page\nRefs: #4",
        "fix: listed\n\nChangelog: added",
        "Topic (#7)\n\n* fix: a\n\nChangelog: skip\n\n* fix: b",
    ]);
    let notes = notes(&repo, &[]);
    assert!(notes.starts_with("## 1.1.0 "), "{notes}");
    assert_eq!(
        body(&notes),
        "### Bug Fixes\n\n- b (#7)\n- listed\n- **io:** Reading stops at the &lt;last&gt; page, refs #4\n"
    );
}

#[test]
fn a_breaking_change_cannot_be_skipped() {
    let repo = since_release(&["feat: a\n\nBREAKING CHANGE: b is gone\nChangelog: skip\nChangelog-Note: better"]);
    assert_eq!(body(&notes(&repo, &[])), "### BREAKING CHANGES\n\n- better\n\n  b is gone\n");
}

#[test]
fn lint_accepts_both_footers() {
    let repo = since_release(&["fix: a\n\nChangelog: skip", "fix: b\n\nWhy.\n\nChangelog-Note: Better words"]);
    repo.relx(&["lint", "--range", "v1.0.0..HEAD"]).success().stderr("checked 2 commits: 0 errors, 0 warnings\n");
}

#[test]
fn entries_have_their_footers_and_co_authors() {
    let repo = since_release(&["fix: a\n\nCloses #3\nCo-authored-by: Second <second@example.com>"]);
    let json = repo.relx(&["changelog", "--format", "json"]).success().json();
    let entry = &json["releases"][0]["sections"][0]["entries"][0];
    assert_eq!(entry["co_authors"], json!(["Second"]));
    assert_eq!(
        entry["footers"],
        json!([{"token": "Closes", "value": "#3"}, {"token": "Co-authored-by", "value": "Second <second@example.com>"}])
    );
    repo.config("[changelog]\ntemplate = 'notes.md'");
    repo.write("notes.md", "{% set e = sections[0].entries[0] %}{{ e.co_authors[0] }}: {{ e.footers[0].token }}");
    repo.relx(&["changelog"]).success().stdout("Second: Closes\n");
}

#[test]
fn a_list_right_under_a_forges_squash_header_is_released() {
    let repo = since_release(&["Merged in topic (pull request #7)\n\n* feat: a\n\n* fix: b"]);
    assert_eq!(body(&notes(&repo, &[])), "### Features\n\n- a (#7)\n\n### Bug Fixes\n\n- b (#7)\n");
}
