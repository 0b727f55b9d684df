//! No known tool's config is ignored in silence: it is imported, or named as not imported.

use predicates::str::contains;

use super::{init, left, lints, next_after, npm, release, with_files};

#[test]
fn the_config_of_a_tool_with_no_importer_is_named() {
    let workflow = "jobs:\n  a:\n    steps:\n      - uses: amannn/action-semantic-pull-request@v5\n";
    let repo = with_files(&[
        (".github/workflows/title.yml", workflow),
        ("cliff.toml", "not even TOML"),
        ("committed.toml", ""),
        ("pyproject.toml", "[tool.bumpversion]\ncommit = true\n"),
    ]);
    let (_, outcome) = init(&repo);
    assert_eq!(left(&outcome), [".github/workflows/title.yml", "pyproject.toml", "committed.toml", "cliff.toml"]);
    outcome.assert().stderr(contains("relx does not import git-cliff's config"));
}

#[test]
fn a_config_that_is_all_code_is_not_called_imported_and_the_tags_are_still_read() {
    for file in [".release-it.js", ".versionrc.js", "release.config.js", "commitlint.config.js"] {
        let repo = with_files(&[(file, "module.exports = require('./make')();")]);
        repo.tag("app-1.0.0");
        let (_, outcome) = init(&repo);
        assert_eq!(left(&outcome), [file]);
        assert!(!outcome.stderr.replace("not imported:", "").contains("imported"), "{outcome:?}");
        assert_eq!(next_after(&repo, "fix: a"), "1.0.1");
    }
}

#[test]
fn an_imported_release_message_passes_the_hook_and_lets_nothing_else_pass() {
    for (file, config, header) in [
        (".release-it.json", "{}", "Release 1.0.1"),
        ("nx.json", r#"{"release": {"git": {"commitMessage": "Ship (v{version})"}}}"#, "Ship (v1.0.1)"),
    ] {
        let repo = with_files(&[(file, config), ("package.json", &npm("app", "1.0.0", ""))]);
        repo.tag("v1.0.0");
        init(&repo);
        repo.commit("fix: a");
        repo.relx(&["hooks", "install"]).success();
        release(&repo);
        assert_eq!(repo.git(&["log", "-1", "--format=%s"]), header);
        lints(&repo, &format!("{header} (#12)"), 0);
        lints(&repo, &header.replace("1.0.1", "the lock"), 1);
    }
}

#[test]
fn of_two_release_tools_one_is_imported_and_the_other_is_named() {
    let package = npm("app", "1.0.0", r#", "devDependencies": {"semantic-release": "24"}"#);
    let repo = with_files(&[("package.json", &package), ("cog.toml", "tag_prefix = 'v'")]);
    repo.tag("v1.0.0");
    let (_, outcome) = init(&repo);
    assert_eq!(left(&outcome), ["package.json"]);
    outcome.assert().stderr(contains("cocogitto is imported instead of semantic-release"));
}

#[test]
fn a_tool_that_ran_in_each_members_folder_leaves_the_packages_to_their_tags() {
    let root = r#"{"private": true, "workspaces": ["a", "b"], "devDependencies": {"standard-version": "9"}}"#;
    let repo = with_files(&[
        ("package.json", root),
        ("a/package.json", &npm("a", "1.0.0", "")),
        ("b/package.json", &npm("b", "2.0.0", "")),
    ]);
    repo.tag("a@1.0.0");
    repo.tag("b@2.0.0");
    init(&repo);
    repo.relx(&["current"]).success().stdout("a 1.0.0\nb 2.0.0\n");
}
