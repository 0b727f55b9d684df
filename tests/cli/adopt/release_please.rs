//! release-please's config and manifest.

use predicates::str::contains;

use super::{init, left, next_after, next_after_touching, npm, release, table, with_files};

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
    repo.relx(&["release"]).success();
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
    let (config, outcome) = init(&repo);
    assert_eq!(left(&outcome), [format!(r#"{CONFIG}: plugins["sentence-case"]"#)]);
    assert_eq!(config["release"]["separate-pull-requests"].as_bool(), Some(true));
    repo.relx(&["current"]).success().stdout("core 1.2.0\nui 1.2.0\ntool 3.0.0\n");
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
    repo.relx(&["changelog"]).success().stdout(contains("1.0.1")).stdout(contains("Manual"));
}

#[test]
fn a_version_in_the_manifest_that_no_tag_has_comes_with_the_command_to_tag_it() {
    let repo =
        with_files(&[(CONFIG, r#"{"packages": {".": {"release-type": "simple"}}}"#), (MANIFEST, r#"{".": "2.1.0"}"#)]);
    init(&repo).1.stderr(contains("git tag v2.1.0"));
}

#[test]
fn each_package_keeps_its_own_settings() {
    let config = r#"{"release-type": "simple", "packages": {
        "a": {"component": "a", "changelog-path": "A.md", "bump-minor-pre-major": true},
        "b": {"component": "b", "changelog-path": "/docs/B.md", "release-type": "python"}}}"#;
    let repo = with_files(&[(CONFIG, config), ("a/a.c", ""), ("b/b.c", "")]);
    repo.tag("a-v0.1.0");
    repo.tag("b-v0.1.0");
    assert_eq!(left(&init(&repo).1), [""; 0]);
    assert_eq!(next_after_touching(&repo, "a/a.c", "docs: a"), "");
    assert_eq!(next_after_touching(&repo, "b/b.c", "docs: b"), "b 0.1.1");
    repo.write("a/a.c", "x");
    assert_eq!(next_after_touching(&repo, "b/b.c", "feat!: both"), "a 0.2.0\nb 1.0.0");

    repo.write("a/a.c", "x");
    repo.write("b/b.c", "x");
    repo.commit("fix: both");
    assert_eq!(release(&repo), ["a/A.md", "docs/B.md"]);
}

#[test]
fn the_root_gets_every_commit_but_those_in_its_excluded_paths() {
    let config = r#"{"release-type": "simple", "packages": {".": {"component": "cli", "exclude-paths": ["libs/a", "smoke"]},
        "libs/a": {"component": "a"}, "libs/b": {"component": "b"}}}"#;
    let repo = with_files(&[(CONFIG, config), ("libs/a/a.c", ""), ("libs/b/b.c", "")]);
    ["cli-v10.8.0", "a-v1.0.0", "b-v1.0.0"].into_iter().for_each(|tag| repo.tag(tag));
    assert_eq!(left(&init(&repo).1), [""; 0]);
    assert_eq!(next_after_touching(&repo, "libs/a/a.c", "feat!: a"), "a 2.0.0");
    assert_eq!(next_after_touching(&repo, "libs/b/b.c", "feat: b"), "cli 10.9.0\nb 1.1.0");
    assert_eq!(next_after_touching(&repo, "smoke/test.c", "feat!: c"), "");
}

#[test]
fn dependants_are_released_only_with_a_workspace_plugin() {
    for (plugins, next) in [("", "core 1.1.0"), (r#""node-workspace""#, "core 1.1.0\napp 1.0.1")] {
        let repo = with_files(&[
            (CONFIG, &format!(r#"{{"plugins": [{plugins}], "packages": {{"core": {{}}, "app": {{}}}}}}"#)),
            ("core/package.json", &npm("core", "1.0.0", "")),
            ("app/package.json", &npm("app", "1.0.0", r#", "dependencies": {"core": "^1.0.0"}"#)),
        ]);
        repo.tag("core-v1.0.0");
        repo.tag("app-v1.0.0");
        init(&repo);
        assert_eq!(next_after_touching(&repo, "core/a.js", "feat: a"), next);
    }
}

#[test]
fn the_github_apps_settings_are_those_of_a_single_package() {
    let app = "releaseType: python\nhandleGHRelease: true\nbumpMinorPreMajor: true\nextraFiles: [docs/conf.py]\nnovel: 1\n\
        branches:\n  - branch: legacy\n  - branch: 1.2.x\n";
    let repo = with_files(&[
        (".github/release-please.yml", app),
        ("docs/conf.py", "release = '0.4.0'  # x-release-please-version\n"),
    ]);
    repo.tag("v0.4.0");
    let (config, outcome) = init(&repo);
    assert_eq!(left(&outcome), [".github/release-please.yml: novel"]);
    assert_eq!(config["branch"], table("branch = [{ name = 'legacy' }]")["branch"]);
    assert_eq!(next_after(&repo, "feat!: a"), "0.5.0");
    repo.commit("docs: a");
    assert_eq!(release(&repo), ["CHANGELOG.md", "docs/conf.py"]);
}

#[test]
fn the_action_names_the_config_or_holds_the_settings() {
    let workflow = |inputs| {
        format!("jobs:\n  a:\n    steps:\n      - uses: googleapis/release-please-action@v4\n        with: {inputs}\n")
    };
    let package = npm("app", "0.4.0", "");
    let alone = workflow("{ release-type: node, token: x }");
    let repo = with_files(&[(".github/workflows/release.yml", &alone), ("package.json", &package)]);
    repo.tag("v0.4.0");
    assert_eq!(left(&init(&repo).1), [""; 0]);
    assert_eq!(next_after(&repo, "feat!: a"), "1.0.0");

    let repo = with_files(&[
        (
            ".github/workflows/release.yml",
            &workflow("{ config-file: ci/releases.json, manifest-file: ci/versions.json }"),
        ),
        ("ci/releases.json", r#"{"packages": {".": {"bump-minor-pre-major": true}}}"#),
        ("ci/versions.json", r#"{".": "0.4.0"}"#),
        ("package.json", &package),
    ]);
    repo.tag("app-v0.4.0");
    assert_eq!(left(&init(&repo).1), [""; 0]);
    assert_eq!(next_after(&repo, "feat!: a"), "0.5.0");
}
