//! `[version] dependants`, and peer ranges.

use predicates::prelude::*;
use predicates::str::contains;

use super::*;

/// After `message` in `lib`, which goes to `version`, the release changes `app`'s `needs` as they say.
/// Nothing is then left to release.
#[track_caller]
fn assert_app(policy: &str, (message, version): (&str, &str), needs: &str, is_released: bool) -> Outcome {
    let own = if is_released { "«1.2.0|1.2.1»" } else { "1.2.0" };
    let app = format!(r#"{{"name": "app", "version": "{own}", {needs}}}"#);
    let lib = format!(r#"{{"name": "lib", "version": "«1.2.0|{version}»"}}"#);
    let lock = format!(r#"{{"packages": {{"app": {app}, "lib": {lib}}}}}"#);
    let root = r#"{"workspaces": ["app", "lib"]}"#;
    let files =
        [("package.json", root), ("package-lock.json", &lock), ("app/package.json", &app), ("lib/package.json", &lib)];
    let settings = format!("[version]\ndependants = '{policy}'");
    let repo = monorepo_with(&settings, &[("app", "app"), ("lib", "lib")], &files, "lib", message);
    let outcome = assert_release(&repo, &[], &files);
    repo.relx(&["next"]).success().stdout("");
    outcome
}

const FIX: (&str, &str) = ("fix: count from one", "1.2.1");
const FEATURE: (&str, &str) = ("feat: add paging", "1.3.0");
const BREAK: (&str, &str) = ("feat!: drop v1", "2.0.0");

#[test]
fn a_peer_range_that_fits_is_left_alone_and_causes_no_release() {
    for range in ["^1.0.0", "1.x", "workspace:^"] {
        let needs = format!(r#""peerDependencies": {{"lib": "{range}"}}"#);
        assert_app("always", FIX, &needs, false).stderr(contains("warning").not());
    }
    let both = r#""peerDependencies": {"lib": "^1.0.0"}, "devDependencies": {"lib": "^«1.0.0|1.2.1»"}"#;
    assert_app("always", FIX, both, false);
}

#[test]
fn a_peer_range_that_is_outgrown_is_updated_with_a_warning() {
    for policy in ["always", "out-of-range"] {
        assert_app(policy, BREAK, r#""peerDependencies": {"lib": "^«1.0.0|2.0.0»"}"#, true)
            .stderr(contains("lib 2.0.0 is outside the peer range `^1.0.0` of `app`"));
    }
}

#[test]
fn out_of_range_releases_a_dependant_only_when_the_version_leaves_its_range() {
    for (change, range, is_released) in [
        (FEATURE, "^1.2.0", false),
        (FEATURE, "~«»", true),
        (BREAK, "*", false),
        (FIX, "workspace:*", true),
        (FIX, "workspace:~", false),
        (FEATURE, "workspace:~", true),
        (FEATURE, "workspace:^", false),
        (BREAK, "workspace:^", true),
        (FEATURE, "workspace:^1.0.0", false),
    ] {
        assert_app("out-of-range", change, &format!(r#""dependencies": {{"lib": "{range}"}}"#), is_released);
    }
    assert_app("out-of-range", FEATURE, r#""devDependencies": {"lib": "^1.2.0"}"#, false);
    assert_app("out-of-range", BREAK, r#""devDependencies": {"lib": "^«1.2.0|2.0.0»"}"#, false);
}

#[test]
fn never_leaves_a_dependant_alone_unless_the_workspace_would_break() {
    assert_app("never", FEATURE, r#""dependencies": {"lib": "^1.2.0"}"#, false).stderr(contains("warning").not());
    assert_app("never", BREAK, r#""dependencies": {"lib": "^1.2.0"}"#, false).stderr(contains("it is left as it is"));
    assert_app("never", BREAK, r#""dependencies": {"lib": "workspace:^«1.2.0|2.0.0»"}"#, false)
        .stderr(contains("so that the workspace still builds"));
}

#[test]
fn a_range_that_fits_is_raised_only_in_a_dependant_that_is_released_anyway() {
    let entry = |name: &str, range: &str| {
        format!(
            "\"{name}@workspace:{name}\":\n  resolution: \"{name}@workspace:{name}\"\n  dependencies:\n    lib: \"npm:^{range}\"\n"
        )
    };
    let key = "\"lib@npm:^1.2.0, «|lib@npm:^1.3.0, »lib@workspace:lib\":\n  resolution: \"lib@workspace:lib\"\n";
    let yarn = format!("__metadata:\n  version: 8\n{}{}{key}", entry("a", "«»"), entry("b", "1.2.0"));
    let files = [
        ("package.json", r#"{"workspaces": ["*"]}"#),
        ("yarn.lock", &yarn),
        ("a/package.json", r#"{"name": "a", "version": "«1.2.0|1.2.1»", "dependencies": {"lib": "^«»"}}"#),
        ("b/package.json", r#"{"name": "b", "version": "1.2.0", "dependencies": {"lib": "^1.2.0"}}"#),
        ("lib/package.json", r#"{"name": "lib", "version": "«»"}"#),
    ];
    let packages = [("a", "a"), ("b", "b"), ("lib", "lib")];
    let repo = monorepo_with("[version]\ndependants = 'out-of-range'", &packages, &files, "lib", FEATURE.0);
    repo.write("a/change.txt", "");
    repo.commit(FIX.0);
    assert_release(&repo, &[], &files);
}

#[test]
fn a_dependant_whose_range_was_updated_without_it_follows_in_the_next_release() {
    let files = [
        (
            "Cargo.toml",
            "[workspace]\nmembers = ['app', 'lib']\ndependencies.lib = { path = 'lib', version = '«1.2|2.0»' }",
        ),
        ("app/Cargo.toml", "[package]\nname = 'app'\nversion = '1.2.0'\n[dependencies]\nlib.workspace = true"),
        ("lib/Cargo.toml", "[package]\nname = 'lib'\nversion = '«1.2.0|2.0.0»'"),
    ];
    let packages = [("app", "app"), ("lib", "lib")];
    let repo = monorepo_with("[version]\ndependants = 'out-of-range'", &packages, &files, "lib", BREAK.0);
    assert_release(&repo, &["--package", "lib"], &files);
    repo.relx(&["next"]).success().stdout("app 1.2.1\n");
}

#[test]
fn the_notes_of_a_past_release_name_a_peer_only_if_its_range_was_outgrown() {
    let files = [
        ("package.json", r#"{"private": true, "workspaces": ["a", "b"]}"#),
        ("a/package.json", r#"{"name": "a", "version": "1.2.0"}"#),
        ("b/package.json", r#"{"name": "b", "version": "1.2.0", "peerDependencies": {"a": "1.x"}}"#),
    ];
    let repo = monorepo(&[("a", "a"), ("b", "b")], &files, "b", "fix: count from one");
    for message in ["fix: stop at the end", "feat!: drop v1"] {
        repo.write("a/change.txt", message);
        repo.commit(message);
        repo.relx(&["release"]).success();
    }
    let notes = |tag| repo.relx(&["changelog", tag]).success().stdout;
    assert!(!notes("b-v1.2.1").contains("update a"), "{}", notes("b-v1.2.1"));
    assert!(notes("b-v1.2.2").contains("- update a from 1.2.1 to 2.0.0"), "{}", notes("b-v1.2.2"));
}
