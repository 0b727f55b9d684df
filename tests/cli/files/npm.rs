//! npm and the other JavaScript tools.

use predicates::prelude::*;
use predicates::str::contains;

use super::{assert_release, bumps, monorepo, refuses};
use crate::support::Repo;

#[test]
fn only_the_projects_own_entries_change() {
    let manifest = r#"{"config": {"version": "1.2.0"}, "name": "app", "version": "«»",
        "dependencies": {"other": "1.2.0"}, "devDependencies": {"app": "^1.2.0"}}"#;
    let lock = r#"{"name": "app", "version": "«»", "lockfileVersion": 2,
        "packages": {
            "": {"name": "app", "version": "«»", "devDependencies": {"app": "^1.2.0"}},
            "node_modules/app": {"version": "1.2.0"},
            "node_modules/other": {"version": "1.2.0"},
            "vendor/linked": {"version": "1.2.0"}},
        "dependencies": {"other": {"version": "1.2.0"}}}"#;
    bumps(&[("package.json", manifest), ("package-lock.json", lock), ("npm-shrinkwrap.json", lock)]);
}

#[test]
fn a_stale_lock_file_catches_up() {
    bumps(&[("package.json", r#"{"version": "«»"}"#), ("package-lock.json", r#"{"version": "«0.9.0|1.3.0»"}"#)]);
}

#[test]
fn a_placeholder_is_filled_in_and_names_no_first_version() {
    let files = [("package.json", r#"{"version": "«0.0.0-development|0.1.0»"}"#)];
    let repo = Repo::new();
    repo.write("package.json", super::before(files[0].1));
    repo.commit("feat: start");
    assert_release(&repo, &[], &files);
}

#[test]
fn a_private_manifest_for_tools_stays_at_its_placeholder() {
    bumps(&[("package.json", r#"{"private": true, "version": "0.0.0"}"#), ("version.txt", "«»\n")]);
}

#[test]
fn a_manifest_that_a_template_or_npm_init_left_blocks_nothing() {
    let untouched = ("package.json", r#"{"version": "1.0.0"}"#);
    bumps(&[("package.json", r#"{"private": true, "version": "1.0.0"}"#), ("VERSION", "«»")]);
    bumps(&[("package.json", r#"{"private": true, "version": "0.3.0"}"#), ("lerna.json", r#"{"version": "«»"}"#)]);
    bumps(&[untouched, ("app.json", r#"{"expo": {"version": "«»"}}"#)]);
    refuses(&[untouched, ("VERSION", "1.2.0")]).stderr(contains("disagree"));
    refuses(&[("package.json", r#"{"private": true, "version": "0.3.0"}"#), ("VERSION", "1.2.0")])
        .stderr(contains("path = \"package.json\""));
}

#[test]
fn a_workspace_that_shares_a_version_moves_together() {
    let app = r#"{"name": "app", "version": "«»", "dependencies": {"@a/lib": "^«»"},
        "peerDependencies": {"@a/lib": ">=1.0.0 <3"}, "devDependencies": {"@a/lib": "workspace:~«»"}}"#;
    let lock = r#"{"packages": {"": {}, "node_modules/@a/lib": {"link": true},
        "packages/app": {"version": "«»", "dependencies": {"@a/lib": "^«»"}}, "packages/lib": {"version": "«»"}},
        "dependencies": {"app": {"version": "file:packages/app", "requires": {"@a/lib": "^«»"}}}}"#;
    bumps(&[
        ("package.json", r#"{"private": true, "workspaces": ["./packages/*", "!packages/left"]}"#),
        ("package-lock.json", lock),
        ("lerna.json", r#"{"version": "«»"}"#),
        ("packages/app/package.json", app),
        ("packages/lib/package.json", r#"{"name": "@a/lib", "version": "«»"}"#),
        ("packages/left/package.json", r#"{"name": "left", "version": "1.2.0"}"#),
        ("packages/site/package.json", r#"{"private": true, "version": "0.0.1", "dependencies": {"app": "0.9.0"}}"#),
    ])
    .stderr(contains("warning").not());
}

#[test]
fn pnpm_yarn_and_bun_lock_files_follow_the_requirements() {
    let pnpm = "importers:\n  app:\n    dependencies:\n      lib:\n        specifier: workspace:^«1.2.0|2.0.0»\n        \
                version: link:../lib\n      other:\n        specifier: ^1.2.0\n        version: 1.2.0\n";
    let yarn = r#"__metadata:
  version: 8

"app@workspace:app":
  resolution: "app@workspace:app"
  dependencies:
    lib: "workspace:^«1.2.0|2.0.0»"

"lib@workspace:^«1.2.0|2.0.0», lib@workspace:lib":
  version: 0.0.0-use.local
  resolution: "lib@workspace:lib"
"#;
    let bun = r#"{"workspaces": {"lib": {"version": "«1.2.0|2.0.0»",},
        "app": {"version": "«1.2.0|1.2.1»", "dependencies": {"lib": "workspace:^«1.2.0|2.0.0»",},},},}"#;
    let app = r#"{"name": "app", "version": "«1.2.0|1.2.1»", "dependencies": {"lib": "workspace:^«1.2.0|2.0.0»"},
        "peerDependencies": {"lib": "«1.x|2.x»"}, "devDependencies": {"lib": "workspace:*"},
        "optionalDependencies": {"lib": "«1.0.0 - 1.9.0|^2.0.0»"}}"#;
    let files = [
        ("package.json", "{}"),
        ("pnpm-workspace.yaml", "packages:\n  - '*'\n"),
        ("pnpm-lock.yaml", pnpm),
        ("yarn.lock", yarn),
        ("bun.lock", bun),
        ("app/package.json", app),
        ("lib/package.json", r#"{"name": "lib", "version": "«1.2.0|2.0.0»"}"#),
    ];
    assert_release(&monorepo(&[("app", "app"), ("lib", "lib")], &files, "lib", "feat!: drop v1"), &[], &files);
}

#[test]
fn deno_workspaces_take_comments_and_imports() {
    let app = r#"{"name": "@a/app", "version": "«»", "imports": {"lib": "jsr:@a/lib@^«»/x", "o": "jsr:@b/o@^1.2.0"}}"#;
    bumps(&[
        ("deno.jsonc", "{\n  // \"version\": \"1.2.0\"\n  \"workspace\": [\"./app\", \"./lib\"],\n}\n"),
        ("app/deno.json", app),
        ("lib/jsr.json", r#"{"name": "@a/lib", "version": "«»"}"#),
    ]);
}

#[test]
fn expo_store_numbers_move_only_if_they_spell_the_version() {
    let spelled = r#"{"expo": {"version": "«»", "sdkVersion": "1.2.0",
        "ios": {"buildNumber": "«»"}, "android": {"versionCode": «440010200|440010300»}}}"#;
    bumps(&[("app.json", spelled), ("package.json", r#"{"version": "«»"}"#)]);
    bumps(&[(
        "app.json",
        r#"{"expo": {"version": "«»", "ios": {"buildNumber": "7"}, "android": {"versionCode": 7}}}"#,
    )]);
    bumps(&[("app.json", r#"{"name": "not that kind of app", "version": "1.2.0"}"#)]);
}
