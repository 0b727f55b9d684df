//! standard-version and commit-and-tag-version.

use super::{init, left, next_after, npm, release, with_files};

#[test]
fn with_no_config_any_commit_is_a_patch_and_bumps_are_smaller_at_zero() {
    let package = npm("app", "0.4.0", r#", "devDependencies": {"commit-and-tag-version": "12"}"#);
    let repo = with_files(&[("package.json", &package), ("manifest.json", r#"{"version": "0.4.0"}"#)]);
    repo.tag("v0.4.0");
    assert_eq!(left(&init(&repo).1), [""; 0]);
    assert_eq!(next_after(&repo, "feat: a"), "0.4.1");
    assert_eq!(next_after(&repo, "feat!: a"), "0.5.0");
    assert_eq!(release(&repo), ["CHANGELOG.md", "manifest.json", "package.json"]);
    assert!(!repo.read("CHANGELOG.md").contains("adopt relx"));
}

#[test]
fn its_files_scripts_and_sections_are_carried_over() {
    let config = r#"{"tag-prefix": "app-", "infile": "NEWS.md", "releaseCommitMessageFormat": "chore: ship {{currentTag}}",
        "types": [{"type": "docs", "section": "Manual"}], "scripts": {"postbump": "echo built > stamp", "posttag": "notify"},
        "bumpFiles": ["package.json", {"filename": "RELEASE", "type": "plain-text"}, {"filename": "api/openapi.yaml"},
            {"filename": "a.h", "updater": "update.js"}]}"#;
    let repo = with_files(&[
        (".versionrc", config),
        ("package.json", &npm("app", "1.0.0", "")),
        ("RELEASE", "1.0.0\n"),
        ("api/openapi.yaml", "info:\n  version: 1.0.0\n"),
        ("stamp", ""),
    ]);
    repo.tag("app-1.0.0");
    let (config, outcome) = init(&repo);
    assert_eq!(left(&outcome), [".versionrc: scripts.posttag", ".versionrc: bumpFiles[3]"]);
    assert_eq!(config["file"].as_array().unwrap().len(), 2, "package.json needs no table");
    repo.commit("docs: explain paging");
    assert_eq!(release(&repo), ["NEWS.md", "RELEASE", "api/openapi.yaml", "package.json", "stamp"]);
    assert_eq!(repo.git(&["log", "-1", "--format=%s", "app-1.0.1"]), "chore: ship 1.0.1");
    assert!(repo.read("NEWS.md").contains("Manual"));
}
