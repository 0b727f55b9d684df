//! A workspace with one tag: which members take the version.

use super::*;

const SHELL: File = ("package.json", r#"{"private": true, "version": "0.0.0"}"#);

#[test]
fn the_members_under_a_private_root_are_bumped_though_nothing_lists_them() {
    let member = ("packages/a/package.json", r#"{"name": "a", "version": "«»"}"#);
    bumps(&[SHELL, member]);
    bumps(&[
        SHELL,
        member,
        ("nx.json", "{}"),
        ("libs/ui/b/package.json", r#"{"name": "b", "version": "«»", "dependencies": {"a": "«»"}}"#),
        ("libs/ui/b/generator/package.json", "{<%= name %>}"),
        ("examples/c/package.json", r#"{"name": "c", "version": "1.2.0"}"#),
    ]);
}

/// A Lerna workspace at 1.2.0, with a fix in `lagging`, `ahead` and `secret`.
fn lerna(config: &str, lagging: &str, user: &str) -> (Repo, Outcome) {
    let user = format!(r#"{{"name": "user", "version": "{user}", "dependencies": {{"lagging": "^{lagging}"}}}}"#);
    let lagging = format!(r#"{{"name": "lagging", "version": "{lagging}"}}"#);
    let files = [
        (".relx.toml", config),
        SHELL,
        ("lerna.json", r#"{"version": "«»"}"#),
        ("packages/current/package.json", r#"{"name": "current", "version": "«»"}"#),
        ("packages/lagging/package.json", &lagging),
        ("packages/user/package.json", &user),
        ("packages/idle/package.json", r#"{"name": "idle", "version": "1.0.0"}"#),
        ("packages/ahead/package.json", r#"{"name": "ahead", "version": "5.0.0"}"#),
        ("packages/secret/package.json", r#"{"name": "secret", "version": "1.0.0", "private": true}"#),
    ];
    let repo = project(&files);
    for member in ["lagging", "ahead", "secret"] {
        repo.write(&format!("packages/{member}/change.txt"), "");
    }
    repo.commit("fix: count from one");
    let outcome = assert_release(&repo, &[], &files);
    (repo, outcome)
}

#[test]
fn a_member_that_lags_stays_behind_and_relx_names_lockstep() {
    let (_, outcome) = lerna("", "1.1.0", "1.0.0");
    assert_warns(&outcome, "4 members");
    assert_warns(&outcome, "lockstep = true");
}

#[test]
fn with_lockstep_a_member_that_changed_catches_up_and_so_do_those_that_need_it() {
    let (_, outcome) = lerna("[version]\nlockstep = true\n", "«1.1.0|1.3.0»", "«1.0.0|1.3.0»");
    assert_warns(&outcome, "2 members");
}
