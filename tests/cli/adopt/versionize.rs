//! versionize's `.versionize`.

use predicates::str::contains;

use super::{init, left, next_after, table, with_files};

#[test]
fn keys_are_read_in_any_case_and_flags_are_pointed_out() {
    let repo = with_files(&[(
        ".versionize",
        r#"{"SkipChangelog": true, "skipDirty": true, "silent": false, "commitSuffix": "[skip ci]", "tagTemplate": "rel-{version}",
            "IgnoreInsignificantCommits": true, "commitParser": {"headerPatterns": ["^PR (?<type>\\w+): (?<subject>.*)$"]},
            "Changelog": {"IncludeAllCommits": true, "Sections": [{"Type": "feat", "Section": "New"}],
                          "linkTemplates": {"issueLink": "https://example.com/{issue}"}}}"#,
    )]);
    repo.tag("rel-1.0.0");
    let (config, outcome) = init(&repo);
    let expected = r#"
        commit.patterns = ['^PR (?<type>\w+): (?<subject>.*)$']
        version.tag = "rel-{version}"
        changelog = { all-commits = true, issue-url = "https://example.com/{id}", section = [{ type = "feat", title = "New" }] }
        release = { changelog = false, message = "chore(release): {version} [skip ci]" }"#;
    assert_eq!(config, table(expected));
    assert_eq!(left(&outcome), [".versionize: skipDirty"]);
    outcome.stderr(contains("--allow-dirty"));
    assert_eq!(next_after(&repo, "PR feat: a"), "1.1.0");
}

#[test]
fn any_commit_is_a_patch_unless_versionize_was_told_otherwise() {
    let repo = with_files(&[(".versionize", "{}")]);
    repo.tag("v1.0.0");
    init(&repo);
    repo.relx(&["next"]).success().stdout("1.0.1\n");
}

#[test]
fn projects_become_packages_under_their_own_tags() {
    let projects = r#"{"projects": [{"name": "Api", "path": "src\\Api"}, {"name": "Web", "path": "src/Web", "tagTemplate": "web-{version}"}]}"#;
    let repo = with_files(&[(".versionize", projects), ("src/Api/a.cs", ""), ("src/Web/b.cs", "")]);
    repo.tag("Api/v1.4.0");
    repo.tag("web-2.0.0");
    init(&repo);
    repo.relx(&["current"]).success().stdout("Api 1.4.0\nWeb 2.0.0\n");
}
