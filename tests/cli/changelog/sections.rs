//! Which changes are listed, and under which heading.

use predicates::str::contains;

use super::{notes, since_release};

#[test]
fn breaking_changes_come_first_and_chores_are_left_out() {
    let repo = since_release(&[
        "perf: cache",
        "Fix(io, ui): trim",
        "chore: tidy",
        "refactor!: drop v1\n\nBREAKING CHANGE: call v2",
        "feat: a",
        "feat!: b",
    ]);
    assert_eq!(
        notes(&repo, &[]),
        "## 2.0.0 (2024-01-15)\n\n### BREAKING CHANGES\n\n- b\n- drop v1\n\n  call v2\n\n### Features\n\n- b\n- a\n\n\
         ### Bug Fixes\n\n- **io, ui:** trim\n\n### Performance Improvements\n\n- cache\n"
    );
}

#[test]
fn plain_text_has_no_markup_and_no_escapes() {
    let repo = since_release(&["feat(api)!: take <T> from @a (#3)\n\nBREAKING CHANGE: one\ntwo\nCloses #4"]);
    repo.git(&["remote", "add", "origin", "git@github.com:o/r.git"]);
    let entry = "- api: take <T> from @a (#3), closes #4";
    repo.relx(&["changelog", "--plain"])
        .success()
        .stdout(format!("2.0.0 (2024-01-15)\n\nBREAKING CHANGES\n{entry}\n  one\n  two\n\nFeatures\n{entry}\n"));
}

#[test]
fn with_nothing_to_release_nothing_is_printed() {
    let repo = since_release(&["chore: tidy"]);
    repo.relx(&["changelog"]).success().stdout("").stderr(contains("nothing to release"));
    repo.relx(&["changelog", "--require-release"]).code(3);
    assert!(repo.relx(&["changelog", "--format", "json"]).json()["releases"][0]["version"].is_null());
}

#[test]
fn configured_sections_keep_their_order_and_the_other_defaults() {
    let repo = since_release(&["feat: a", "fix: b", "perf: c", "docs: d", "sec: e", "deps: f", "deps!: g", "hack: h"]);
    repo.config(
        r#"[changelog]
        section = [
            { type = "sec", title = "Urgent" }, { type = "hack", title = "Urgent" }, { type = "FIX", title = "Repairs" },
            { type = "feat" }, { type = "docs" }, { type = "deps", hidden = true },
        ]"#,
    );
    assert_eq!(
        notes(&repo, &["--plain"]),
        "2.0.0 (2024-01-15)\n\nBREAKING CHANGES\n- g\n\nUrgent\n- h\n- e\n\nRepairs\n- b\n\nFeatures\n- a\n\n\
         Performance Improvements\n- c\n\nDocumentation\n- d\n"
    );
}

#[test]
fn all_commits_lists_the_rest_under_other_but_no_hidden_type() {
    let repo = since_release(&["chore: tidy", "some words", "ci: hide", "chore(release): 0.9.0", ""]);
    repo.config("[changelog]\nall-commits = true\nsection = [{ type = 'ci', hidden = true }]");
    assert_eq!(notes(&repo, &[]), "## Unreleased\n\n### Other\n\n- (no message)\n- some words\n- tidy\n");
}

#[test]
fn a_change_that_a_rule_releases_is_listed_and_one_that_it_skips_is_not() {
    let repo = since_release(&["docs: a", "feat(wip): b", "chore: c"]);
    repo.config(
        "[version]\nrule = [{ type = 'docs', bump = 'patch' }, { scope = 'wip', bump = 'skip' }]\n\
         [changelog]\nsection = [{ type = '*', title = 'Also' }]",
    );
    assert_eq!(notes(&repo, &[]), "## 1.0.1 (2024-01-15)\n\n### Also\n\n- a\n");
}

#[test]
fn a_revert_is_listed_unless_it_cancels_and_a_reapplied_feature_is_a_feature() {
    let repo = since_release(&[]);
    repo.write("a", "a");
    repo.commit("feat: a");
    repo.tag("v1.1.0");
    repo.git(&["revert", "--no-edit", "HEAD"]);
    assert_eq!(notes(&repo, &[]), "## 1.1.1 (2024-01-15)\n\n### Reverts\n\n- feat: a\n");
    repo.git(&["revert", "--no-edit", "HEAD"]);
    assert_eq!(notes(&repo, &[]), "");
    repo.git(&["tag", "v1.1.1", "HEAD~1"]);
    assert_eq!(notes(&repo, &[]), "## 1.2.0 (2024-01-15)\n\n### Features\n\n- a\n");
}

#[test]
fn a_merge_that_repeats_its_one_commit_gives_one_entry_and_a_squash_list_several() {
    let repo = since_release(&["Topic (#7)\n\n* feat: b\n* fix: c"]);
    repo.git(&["switch", "--quiet", "--create", "topic"]);
    repo.commit("feat: a");
    repo.git(&["switch", "--quiet", "main"]);
    repo.git(&["merge", "--no-ff", "topic", "-m", "Merge pull request #8 from o/topic\n\nfeat: a"]);
    let notes = notes(&repo, &[]);
    assert_eq!(notes.matches("\n- a").count(), 1, "{notes}");
    assert!(notes.ends_with("- b (#7)\n\n### Bug Fixes\n\n- c (#7)\n"), "{notes}");
}

#[test]
fn gitmoji_have_sections_and_work_in_progress_goes_under_its_final_commit() {
    let repo = since_release(&[
        "🚧 Index #4",
        ":construction: Rank\n\nwip#rank",
        "🚧 Stray",
        ":sparkles: Search\n\nCloses #4",
        "⚡ (db): Rank faster\n\nwip#rank",
        "🚑️ Stop the crash",
        "🔥 Drop cruft",
        "🔧 Set a default",
        "📝 Explain",
        "💥 Drop v1",
    ]);
    repo.config("[commit]\nconventions = ['gitmoji']\n[[changelog.section]]\ntype = ':fire:'\ntitle = 'Removals'");
    assert_eq!(
        notes(&repo, &["--plain"]),
        "2.0.0 (2024-01-15)\n\nBREAKING CHANGES\n- 💥 Drop v1\n\nFeatures\n- ✨ Search, closes #4\n  - 🚧 Index #4\n\n\
         Bug Fixes\n- 🚑️ Stop the crash\n\nPerformance Improvements\n- ⚡️ db: Rank faster\n  - 🚧 Rank\n\n\
         Removals\n- 🔥 Drop cruft\n\nOther\n- 🔧 Set a default\n"
    );
}

#[test]
fn each_other_convention_has_its_sections() {
    for (convention, header, listed) in [
        ("angular", "feat(core): a", "Features\n- core: a"),
        ("atom", ":racehorse: A", "Performance Improvements\n- 🐎 A"),
        ("codemirror", "[vim bindings] A", "Other\n- vim: A"),
        ("ember", "[SECURITY beta] A", "Security\n- beta: A"),
        ("eslint", "Update: A", "Updates\n- A"),
        ("express", "deps: qs@6", "Dependencies\n- qs@6"),
        ("jquery", "UI: A", "Other\n- UI: A"),
        ("jshint", "[[FIX]] A", "Bug Fixes\n- A"),
    ] {
        let repo = since_release(&[header]);
        repo.config(&format!("[commit]\nconventions = ['{convention}']"));
        let notes = notes(&repo, &["--plain"]);
        assert!(notes.ends_with(&format!("\n\n{listed}\n")), "{convention}: {notes}");
    }
}

#[test]
fn the_json_holds_each_part_as_typed() {
    let repo = since_release(&[]);
    repo.git(&["remote", "add", "origin", "https://github.com/o/r"]);
    repo.config(r"commit.patterns = ['^\[(?<ticket>\S+)\] (?<type>\w+)\((?<scope>\w+)\): (?<subject>.*)']");
    let id = repo.commit("[AB-1] fix(io): trim <b> (#3)\n\nWhy.\n\nFixes #4");
    let footers = serde_json::json!([{"token": "Fixes", "value": "#4"}]);
    let entry = serde_json::json!({
        "commit": id, "commit_url": format!("https://github.com/o/r/commit/{id}"), "author": "Test", "co_authors": [],
        "type": "fix", "emoji": null, "scope": "io", "subject": "trim <b>", "body": "Why.", "footers": footers,
        "breaking": false, "breaking_notes": [], "fields": {"ticket": "AB-1"}, "wip": [],
        "pull_request": {"text": "#3", "url": "https://github.com/o/r/pull/3", "closes": false},
        "issues": [{"text": "#4", "url": "https://github.com/o/r/issues/4", "closes": true}],
    });
    let expected = serde_json::json!({"releases": [{
        "package": null, "version": "1.0.1", "tag": "v1.0.1", "date": "2024-01-15",
        "previous_version": "1.0.0", "previous_tag": "v1.0.0",
        "compare_url": "https://github.com/o/r/compare/v1.0.0...v1.0.1", "repository_url": "https://github.com/o/r",
        "breaking": [], "dependencies": [], "contributors": [],
        "sections": [{"type": "fix", "title": "Bug Fixes", "entries": [entry]}],
    }]});
    assert_eq!(repo.relx(&["changelog", "--format", "json"]).success().json(), expected);
}
