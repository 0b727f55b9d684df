//! semantic-release's plugins, as the tables that do their work in relx.

use predicates::str::contains;

use super::{init, left, table, with_files};
use crate::support::Repo;

fn released(config: &str) -> Repo {
    let repo = with_files(&[(".releaserc.json", config), ("package.json", r#"{"name": "a", "version": "1.0.0"}"#)]);
    repo.tag("v1.0.0");
    repo
}

/// The table `name` of the config for these plugins, and the settings that were left.
fn imported(plugins: &str, name: &str) -> (toml::Value, Vec<String>) {
    let (config, outcome) = init(&released(&format!(r#"{{"plugins": [{plugins}]}}"#)));
    let last_part = |setting: &&str| setting.rsplit_once("\"].").map_or(*setting, |(_, last)| last).to_owned();
    (config.get(name).cloned().unwrap_or(false.into()), left(&outcome).iter().map(last_part).collect())
}

fn value(text: &str) -> toml::Value {
    table(&format!("it = {text}"))["it"].clone()
}

#[test]
fn the_default_plugins_publish_to_npm_and_commit_nothing() {
    let expected =
        "release = { changelog = false, commit = false }\nforge.comment = true\npublish = [{ kind = 'npm' }]";
    assert_eq!(init(&released("{}")).0, table(expected));
}

#[test]
fn a_release_writes_runs_and_commits_what_the_plugins_did() {
    let repo = released(
        r#"{"plugins": [["@semantic-release/changelog", {"changelogFile": "docs/NEWS.md", "changelogTitle": "News"}],
            ["@semantic-release/exec", {"prepareCmd": "echo 'from ${lastRelease.version}' to ${nextRelease.version} > stamp"}],
            ["@semantic-release/git", {"message": "build: ship ${nextRelease.gitTag} [skip ci]"}]]}"#,
    );
    repo.write("stamp", "");
    init(&repo);
    repo.commit("feat: add paging");
    repo.relx(&["release"]).success();
    assert_eq!(repo.git(&["log", "-1", "--format=%s"]), "build: ship v1.1.0 [skip ci]");
    assert_eq!(repo.git(&["show", "v1.1.0:stamp"]), "from 1.0.0 to 1.1.0");
    assert!(repo.read("docs/NEWS.md").starts_with("News\n"));
}

#[test]
fn commands_that_relx_has_no_step_or_value_for_are_listed() {
    let exec = r#"["@semantic-release/exec", {"execCwd": "app", "publishCmd": "./ship ${nextRelease.version}", "prepareCmd": "x ${commits.length}", "failCmd": "y"}]"#;
    let (publish, left) = imported(exec, "publish");
    assert_eq!(publish, value(r#"[{ command = "cd 'app' && ./ship ${RELX_VERSION}" }]"#));
    assert_eq!(left, ["prepareCmd", "failCmd"]);
}

#[test]
fn npm_publishes_from_its_folder_unless_told_not_to() {
    assert_eq!(
        imported(r#"["@semantic-release/npm", {"pkgRoot": "./dist"}]"#, "publish").0,
        value("[{ kind = 'npm', path = 'dist' }]")
    );
    assert_eq!(imported(r#"["@semantic-release/npm", {"npmPublish": false}]"#, "publish"), (false.into(), Vec::new()));
}

#[test]
fn the_forge_plugins_give_the_address_assets_and_comments() {
    let github = r#"["@semantic-release/github", {"githubUrl": "https://git.example.com/", "draftRelease": true, "successComment": false,
        "failComment": false, "assets": ["dist/*.zip", {"path": "a-${nextRelease.version}.tgz", "label": "A"}], "assignees": ["a"]}]"#;
    let (forge, left) = imported(github, "forge");
    let expected = "{ kind = 'github', api-url = 'https://git.example.com/api/v3', draft = true, assets = ['dist/*.zip', 'a-*.tgz'] }";
    assert_eq!((forge, left), (value(expected), vec!["assets[1].label".to_owned(), "assignees".to_owned()]));

    let (forge, left) = imported(
        r#"["@semantic-release/gitlab", {"gitlabUrl": "https://git.example.com", "milestones": ["a"]}]"#,
        "forge",
    );
    assert_eq!(forge, value("{ kind = 'gitlab', api-url = 'https://git.example.com/api/v4', comment = true }"));
    assert_eq!(left, ["milestones"]);
}

#[test]
fn gitmoji_releases_for_the_plugins_emojis_only() {
    let repo = released(
        r#"{"plugins": [["semantic-release-gitmoji", {"releaseRules": {"patch": {"include": [":bento:"], "exclude": ["🔒"]}}}]]}"#,
    );
    init(&repo);
    for (message, next) in [("✨ Add a", "1.1.0"), ("🍱 Add b", "1.0.1"), (":lock: Fix c", ""), ("💄 Restyle d", "")]
    {
        assert_eq!(super::next_after(&repo, message), next, "{message}");
    }
}

#[test]
fn backmerge_keeps_the_plugins_defaults_and_routes() {
    assert_eq!(
        imported(r#""@saithodev/semantic-release-backmerge""#, "backmerge").0,
        value("{ branches = ['develop'], strategy = 'rebase' }")
    );
    let plugin = r#"["@saithodev/semantic-release-backmerge", {"backmergeBranches": ["${branch.name}-dev", {"from": "next", "to": "staging"}],
        "backmergeStrategy": "merge", "mergeMode": "theirs", "fastForwardMode": "no-ff", "forcePush": true, "clearWorkspace": true,
        "plugins": [["@semantic-release/exec", {"successCmd": "./dev.sh"}]]}]"#;
    let expected = "{ branches = ['{branch}-dev', { from = 'next', to = 'staging' }], conflicts = 'theirs', fast-forward = 'no-ff', \
        force-push = true, prepare = ['./dev.sh'] }";
    assert_eq!(imported(plugin, "backmerge"), (value(expected), Vec::new()));
}

#[test]
fn deprecation_rules_come_over_all_or_none() {
    const NAME: &str = r#""semantic-release-npm-deprecate-old-versions""#;
    assert_eq!(imported(NAME, "deprecate").0, value("{}"));
    let rules = r#"{"rule": "supportLatest", "options": {"numberOfMajorReleases": 2, "numberOfMinorReleases": "all"}}, "deprecateAll""#;
    let expected = "{ rules = [{ rule = 'support-latest', majors = 2, minors = 'all' }, 'deprecate-all'] }";
    assert_eq!(imported(&format!(r#"[{NAME}, {{"rules": [{rules}]}}]"#), "deprecate").0, value(expected));

    let repo = with_files(&[(
        "release.config.js",
        &format!("export default {{ plugins: [[{NAME}, {{ rules: [keepFour, 'deprecateAll'] }}]] }}"),
    )]);
    let (config, outcome) = init(&repo);
    assert!(config.get("deprecate").is_none());
    outcome.stderr(contains("stays off"));
}

#[test]
fn the_older_keys_for_single_steps_replace_the_default_plugins() {
    let repo = released(
        r#"{"verifyConditions": ["@semantic-release/git"], "analyzeCommits": {"preset": "jshint"}, "publish": ["@semantic-release/github", "other"],
            "prepare": ["@semantic-release/changelog", {"path": "@semantic-release/git", "message": "chore: ${nextRelease.version}"}]}"#,
    );
    let (mut config, outcome) = init(&repo);
    // The message is no jshint header, so it is exempt.
    assert_eq!(config.remove("lint"), table(r"lint.ignore = ['^chore: \S*\d\.\d\S*(?: \(#\d+\))?$']").remove("lint"));
    assert_eq!(
        config,
        table("commit.conventions = ['jshint']\nrelease.message = 'chore: {version}'\nforge.comment = true")
    );
    assert_eq!(left(&outcome), [r#".releaserc.json: publish["other"]"#]);
}

#[test]
fn the_git_plugins_own_message_passes_the_hooks_whatever_the_notes_hold() {
    let repo = released(
        r#"{"plugins": ["semantic-release-gitmoji", "@semantic-release/changelog", "@semantic-release/git"]}"#,
    );
    init(&repo);
    repo.relx(&["hooks", "install"]).success();
    repo.commit(&format!("🐛 {}", "Trim the buffer ".repeat(8)));
    repo.relx(&["release"]).success();
    assert_eq!(repo.git(&["log", "-1", "--format=%s"]), "chore(release): 1.0.1 [skip ci]");
    repo.relx(&["lint"]).success();
}
