//! release-please's config and manifest.

use super::{init, left, next_after, table, with_files};

const CONFIG: &str = "release-please-config.json";
const MANIFEST: &str = ".release-please-manifest.json";

#[test]
fn a_root_package_is_the_repository_itself() {
    let repo = with_files(&[
        (
            CONFIG,
            r#"{"bump-minor-pre-major": true, "bump-patch-for-minor-pre-major": true, "signoff": "Test <dev@example.com>",
            "pull-request-title-pattern": "chore${scope}: ship${component} ${version}", "packages": {".": {"changelog-path": "NEWS.md",
            "extra-files": ["src/a.js", "b.json", {"type": "yaml", "path": "c.yml", "jsonpath": "$.app.tag"}, "gone.txt"]}}}"#,
        ),
        (MANIFEST, r#"{".": "0.4.0"}"#),
        ("package.json", r#"{"name": "@acme/app", "version": "0.4.0"}"#),
        ("src/a.js", "v = '0.4.0' // x-release-please-version\n"),
        ("b.json", r#"{"version": "0.4.0"}"#),
        ("c.yml", "app:\n  tag: 0.4.0\n"),
    ]);
    repo.tag("app-v0.4.0");
    let (config, outcome) = init(&repo);
    assert!(config.get("package").is_none());
    assert_eq!(left(&outcome), [r#"release-please-config.json: packages["."].extra-files["gone.txt"]"#]);
    assert_eq!(next_after(&repo, "feat!: a"), "0.5.0");

    repo.commit("feat: a");
    repo.relx(&["release"]).succeeds();
    assert_eq!(
        repo.git(&["log", "-1", "--format=%B", "app-v0.4.1"]),
        "chore: ship 0.4.1\n\nSigned-off-by: Test <dev@example.com>"
    );
    for file in ["src/a.js", "b.json", "c.yml", "NEWS.md"] {
        assert!(repo.read(file).contains("0.4.1"), "{file}");
    }
}

#[test]
fn packages_keep_their_components_tags_and_links() {
    let repo = with_files(&[
        (
            CONFIG,
            r#"{"tag-separator": "/", "separate-pull-requests": true,
            "plugins": ["node-workspace", "sentence-case", {"type": "linked-versions", "groupName": "web", "components": ["core", "ui"]}],
            "packages": {"packages/core": {}, "packages/view": {"component": "ui", "include-v-in-tag": false}, "tool": {"release-type": "go"}}}"#,
        ),
        (MANIFEST, r#"{"packages/core": "1.2.0", "packages/view": "1.2.0", "tool": "3.0.0"}"#),
        ("packages/core/package.json", r#"{"name": "@acme/core", "version": "1.2.0"}"#),
        ("packages/view/package.json", r#"{"name": "view", "version": "1.2.0"}"#),
        ("tool/go.mod", "module example.com/tool/v3\n"),
    ]);
    for tag in ["core/v1.2.0", "ui/1.2.0", "v3.0.0"] {
        repo.tag(tag);
    }
    let (_, outcome) = init(&repo);
    assert_eq!(
        left(&outcome),
        ["separate-pull-requests", r#"plugins["sentence-case"]"#].map(|setting| format!("{CONFIG}: {setting}"))
    );
    repo.relx(&["current"]).prints("core 1.2.0\nui 1.2.0\ntool 3.0.0");
    repo.write("packages/core/a.js", "");
    assert_eq!(next_after(&repo, "feat: a"), "core 1.3.0\nui 1.3.0");
}

#[test]
fn a_type_that_shows_in_the_notes_makes_a_release() {
    let sections = r#"{"changelog-sections": [{"type": "docs", "section": "Manual"}, {"type": "perf", "section": "Speed", "hidden": true}],
        "packages": {".": {"release-type": "simple"}}}"#;
    let repo = with_files(&[(CONFIG, sections)]);
    repo.tag("v1.0.0");
    init(&repo);
    assert_eq!(next_after(&repo, "perf: a"), "");
    repo.commit("docs: explain paging");
    repo.relx(&["changelog"]).says("1.0.1").says("Manual");
}

#[test]
fn a_version_in_the_manifest_that_no_tag_has_comes_with_the_command_to_tag_it() {
    let repo =
        with_files(&[(CONFIG, r#"{"packages": {".": {"release-type": "simple"}}}"#), (MANIFEST, r#"{".": "2.1.0"}"#)]);
    init(&repo).1.says("git tag v2.1.0");
}

#[test]
fn where_packages_disagree_on_what_relx_has_once_the_loser_is_listed() {
    let config = r#"{"release-type": "go", "packages": {"a": {"component": "a", "changelog-path": "A.md", "bump-minor-pre-major": true},
        "b": {"component": "b", "changelog-path": "B.md"}}}"#;
    let repo = with_files(&[(CONFIG, config), ("a/a.go", ""), ("b/b.go", "")]);
    repo.tag("a-v0.1.0");
    let (config, outcome) = init(&repo);
    assert_eq!(config["changelog"], table("changelog.path = 'A.md'")["changelog"]);
    assert_eq!(
        left(&outcome),
        ["packages.b", "packages.b.changelog-path"].map(|setting| format!("{CONFIG}: {setting}"))
    );
}
