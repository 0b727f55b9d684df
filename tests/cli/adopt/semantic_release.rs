//! After importing semantic-release's config, `next` names the version that it would have.

use super::{init, left, next_after, table, with_files};
use crate::support::Repo;

/// A repository that was released as `tag` under `.releaserc.json`.
fn released(config: &str, tag: &str) -> Repo {
    let repo = with_files(&[(".releaserc.json", config)]);
    repo.tag(tag);
    repo
}

fn analyzer(options: &str) -> Repo {
    released(&format!(r#"{{"plugins": [["@semantic-release/commit-analyzer", {options}]]}}"#), "v1.0.0")
}

#[test]
fn the_tag_format_names_the_last_release() {
    let repo = released(r#"{"tagFormat": "app@${version}"}"#, "app@2.3.0");
    repo.tag("v9.0.0");
    init(&repo);
    repo.relx(&["current"]).success().stdout("2.3.0\n");
}

#[test]
fn a_plain_tag_format_that_no_tag_has_does_not_hide_the_releases() {
    let repo = released(r#"{"tagFormat": "${version}"}"#, "v2.3.0");
    assert_eq!(left(&init(&repo).1), [".releaserc.json: tagFormat"]);
    repo.relx(&["current"]).success().stdout("2.3.0\n");
}

#[test]
fn versions_start_at_one_and_a_breaking_change_ends_zero() {
    let fresh = with_files(&[(
        "package.json",
        r#"{"version": "0.0.0-development", "devDependencies": {"semantic-release": "24"}}"#,
    )]);
    init(&fresh);
    assert_eq!(next_after(&fresh, "fix: a"), "1.0.0");
    let young = released("{}", "v0.3.0");
    init(&young);
    assert_eq!(next_after(&young, "fix!: a"), "1.0.0");
}

#[test]
fn release_rules_decide_the_bump() {
    let repo = analyzer(
        r#"{"releaseRules": [{"type": "docs", "scope": "(README|guide)", "release": "patch"}, {"type": "hotfix", "release": "minor"},
            {"type": "chore", "release": false}, {"type": "chore", "scope": "deps", "release": "patch"},
            {"scope": "no-release", "release": false}], "parserOpts": {"noteKeywords": ["BREAKING CHANGE", "BREAKS"]}}"#,
    );
    assert!(left(&init(&repo).1).is_empty());
    for (message, next) in [
        ("docs(guide): a", "1.0.1"),
        ("docs: a", ""),
        ("hotfix: a", "1.1.0"),
        ("hotfix(no-release): a", ""),
        ("chore(deps): a", "1.0.1"),
        ("fix: a\n\nBREAKS: b", "2.0.0"),
    ] {
        assert_eq!(next_after(&repo, message), next, "{message}");
    }
    super::lints(&repo, "hotfix: a", 0);
}

#[test]
fn a_rule_comes_over_whole_or_not_at_all() {
    let repo = analyzer(
        r#"{"releaseRules": [{"type": "docs", "body": "*x*", "release": "major"}, {"type": "docs", "scope": null, "release": "major"},
            {"type": "!(docs)", "release": "major"}, {"type": "docs", "release": "premajor"}, {"odd": "x", "release": "major"}]}"#,
    );
    let (config, outcome) = init(&repo);
    assert_eq!(left(&outcome).len(), 5);
    assert!(config.get("version").is_none(), "{config}");
}

#[test]
fn a_preset_and_rules_from_a_module_are_carried_over() {
    let repo = analyzer(r#"{"preset": "eslint", "releaseRules": "./rules.cjs"}"#);
    repo.write("rules.cjs", "module.exports = [{ tag: 'Docs', release: 'patch' }]");
    init(&repo);
    assert_eq!(next_after(&repo, "New: Add paging"), "1.1.0");
    assert_eq!(next_after(&repo, "Docs: Explain paging"), "1.0.1");
}

#[test]
fn rules_may_match_the_fields_of_a_header_pattern() {
    let repo = analyzer(
        r#"{"parserOpts": {"headerPattern": "^(\\w+) / (.*)$", "headerCorrespondence": ["size", "message"]},
            "releaseRules": [{"size": "big", "release": "minor"}]}"#,
    );
    init(&repo);
    assert_eq!(next_after(&repo, "big / add paging"), "1.1.0");
}

#[test]
fn only_branches_that_differ_from_the_defaults_are_written() {
    let repo = released(
        r#"{"branches": ["+([0-9])?(.{+([0-9]),x}).x", "main", "next", {"name": "beta", "prerelease": true},
            {"name": "develop", "prerelease": "dev", "channel": false}, {"name": "old", "range": "0.x"},
            {"name": "test/*", "prerelease": "${name.replace(/\\//g, '-')}"}, {"name": "!(x)"}]}"#,
        "v1.0.0",
    );
    let (config, outcome) = init(&repo);
    let expected = table(
        r#"branch = [{ name = "next", channel = "next" }, { name = "develop", prerelease = "dev", channel = "latest" },
            { name = "old", range = "0.x" }, { name = "test/*", prerelease = "{branch}" }]"#,
    );
    assert_eq!(config["branch"], expected["branch"]);
    assert_eq!(left(&outcome), [".releaserc.json: branches[7]"]);
    for (branch, next) in [("next", "1.1.0"), ("develop", "1.1.0-dev.1"), ("test/a", "1.1.0-test-a.1")] {
        repo.git(&["switch", "--quiet", "--create", branch]);
        assert_eq!(next_after(&repo, "feat: a"), next);
    }
}

#[test]
fn the_ethima_config_is_known_with_its_own_file() {
    let repo = released(r#"{"extends": "@ethima/semantic-release-configuration"}"#, "v1.0.0");
    repo.write(".ethimarc", "changelog_filename: NEWS.md\nprerelease_branch_prefix: soon\nfiles_with_versioned_templates: [README.md, docs/a.md]\nodd: 1");
    let (config, outcome) = init(&repo);
    assert_eq!(config["changelog"]["path"].as_str(), Some("NEWS.md"));
    assert_eq!(config["file"], table(r#"file = [{ path = "docs/a.md" }]"#)["file"]);
    assert_eq!(left(&outcome), [".ethimarc: odd"]);
    repo.git(&["switch", "--quiet", "--create", "soon-2"]);
    assert_eq!(next_after(&repo, "feat!: a"), "2.0.0-rc.1");
}
