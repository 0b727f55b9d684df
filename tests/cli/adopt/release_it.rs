//! release-it's config.

use predicates::str::contains;

use super::{init, left, next_after, npm, release, table, with_files};

#[test]
fn without_plugins_it_wrote_no_changelog_and_a_person_chose_the_version() {
    let repo = with_files(&[("package.json", &npm("app", "1.0.0", r#", "release-it": {"npm": false}"#))]);
    repo.tag("1.0.0");
    let (config, outcome) = init(&repo);
    assert!(config.get("publish").is_none());
    outcome.assert().stderr(contains("release-it asked for each version"));
    assert_eq!(release(&repo), ["package.json"]);
    assert_eq!(repo.git(&["log", "-1", "--format=%s", "1.0.1"]), "Release 1.0.1");
}

#[test]
fn where_code_may_add_a_plugin_the_changelog_stays_on() {
    let repo = with_files(&[(".release-it.cjs", "module.exports = { ...require('base'), npm: false }")]);
    let (config, outcome) = init(&repo);
    assert_eq!(left(&outcome), [".release-it.cjs: ...require('base')"]);
    assert!(config["release"].get("changelog").is_none());
}

#[test]
fn its_plugins_hooks_and_forge_are_carried_over() {
    let config = r#"export default {
        git: { tagName: '${npm.name}-v${version}', commitMessage: 'chore: release v${version}', requireBranch: 'main' },
        npm: { publishPath: './dist' },
        github: { release: true, assets: ['out/app-${version}.zip'] },
        hooks: { 'before:init': 'npm test', 'after:bump': ["echo '${version}' > stamp"] },
        plugins: {
            '@release-it/conventional-changelog': { preset: { name: 'conventionalcommits' }, infile: 'NEWS.md' },
            '@release-it/bumper': { out: ['INSTALL.txt', { file: 'app.json', path: 'meta.version' }] },
            'release-it-slack': {},
        },
    }"#;
    let repo = with_files(&[
        (".release-it.ts", config),
        ("package.json", &npm("app", "0.4.0", "")),
        ("INSTALL.txt", "use 0.4.0 here\nuse 2.0.0 of the other\n"),
        ("app.json", r#"{"meta": {"version": "0.4.0"}}"#),
        ("stamp", ""),
    ]);
    repo.tag("app-v0.4.0");
    let (config, outcome) = init(&repo);
    assert_eq!(left(&outcome), [".release-it.ts: hooks.before:init", ".release-it.ts: plugins.release-it-slack"]);
    let expected = table("forge.assets = ['out/app-*.zip']\npublish = [{ kind = 'npm', path = 'dist' }]");
    assert_eq!((&config["forge"], &config["publish"]), (&expected["forge"], &expected["publish"]));
    assert_eq!(next_after(&repo, "feat!: a"), "1.0.0");

    repo.commit("feat: a");
    assert_eq!(release(&repo), ["INSTALL.txt", "NEWS.md", "app.json", "package.json", "stamp"]);
    assert_eq!(repo.read("INSTALL.txt"), "use 0.5.0 here\nuse 2.0.0 of the other\n");
    assert_eq!(repo.read("stamp"), "0.5.0\n");
    assert_eq!(repo.git(&["log", "-1", "--format=%s", "app-v0.5.0"]), "chore: release v0.5.0");
}
