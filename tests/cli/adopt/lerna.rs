//! `lerna.json`.

use predicates::str::contains;

use super::{init, left, next_after_touching, npm, release, tags_at_head, with_files};
use crate::support::Repo;

fn workspace(config: &str) -> Repo {
    with_files(&[
        ("lerna.json", config),
        ("package.json", r#"{"name": "root", "private": true}"#),
        ("packages/a/package.json", &npm("a", "1.2.0", "")),
        ("packages/b/package.json", &npm("b", "1.0.0", "")),
        ("packages/site/package.json", &npm("site", "0.0.0", r#", "private": true"#)),
    ])
}

#[test]
fn under_one_version_a_member_that_lags_takes_it_once_it_changes() {
    let repo = workspace(
        r#"{"version": "1.2.0", "npmClient": "pnpm", "command": {"version": {"conventionalCommits": true}}}"#,
    );
    repo.tag("v1.2.0");
    assert_eq!(left(&init(&repo).1), [""; 0]);
    repo.write("packages/b/a.js", "");
    repo.commit("fix: trim the buffer");
    let changed = release(&repo);
    assert!(repo.read("packages/b/package.json").contains("1.2.1") && repo.read("lerna.json").contains("1.2.1"));
    assert!(repo.read("packages/b/CHANGELOG.md").contains("trim the buffer"));
    assert!(changed.contains(&"CHANGELOG.md".to_owned()), "{changed:?}");
    assert_eq!(repo.git(&["log", "-1", "--format=%s"]), "v1.2.1");
}

#[test]
fn independent_packages_get_a_patch_for_any_change_that_is_not_ignored() {
    let repo = workspace(
        r#"{"version": "independent", "ignoreChanges": ["*.md"], "message": "overridden", "conventionalCommits": true,
        "command": {"publish": {"message": "chore: publish", "allowBranch": ["main", "lts/*"], "preid": "next"}, "run": {"a": 1}}}"#,
    );
    repo.tag("a@1.2.0");
    repo.tag("b@1.0.0");
    assert_eq!(left(&init(&repo).1), ["lerna.json: command.publish.preid"]);
    assert_eq!(next_after_touching(&repo, "packages/a/docs/a.md", "feat: a"), "");
    assert_eq!(next_after_touching(&repo, "packages/site/a.js", "feat: a"), "");

    repo.git(&["switch", "--quiet", "--create", "lts/one"]);
    repo.write("packages/a/a.js", "");
    repo.commit("chore: tidy");
    assert_eq!(release(&repo), ["packages/a/CHANGELOG.md", "packages/a/package.json"]);
    assert_eq!(tags_at_head(&repo), ["a@1.2.1"]);
    assert_eq!(repo.git(&["log", "-1", "--format=%s"]), "chore: publish");
}

#[test]
fn without_conventional_commits_there_is_no_changelog_and_the_difference_is_named() {
    let repo = workspace(r#"{"version": "1.2.0"}"#);
    repo.tag("v1.2.0");
    let (config, outcome) = init(&repo);
    assert_eq!(config["release"]["changelog"].as_bool(), Some(false));
    outcome.assert().stderr(contains("Lerna asked for each version"));
}
