//! changesets' config.

use predicates::str::contains;

use super::{init, left, next_after, npm, release, tags_at_head, with_files};
use crate::support::Repo;

const CONFIG: &str = ".changeset/config.json";

fn workspace(config: &str) -> Repo {
    let repo = with_files(&[
        (CONFIG, config),
        ("package.json", r#"{"name": "root", "private": true, "workspaces": ["packages/*"]}"#),
        ("packages/core/package.json", &npm("@acme/core", "0.3.0", "")),
        ("packages/cli/package.json", &npm("@acme/cli", "1.0.0", r#", "dependencies": {"@acme/core": "^0.3.0"}"#)),
        ("packages/site/package.json", &npm("site", "1.0.0", r#", "private": true"#)),
    ]);
    repo.tag("@acme/core@0.3.0");
    repo.tag("@acme/cli@1.0.0");
    repo
}

fn next_with_change(repo: &Repo, package: &str, bump: &str) -> String {
    repo.write(".changeset/a.md", format!("---\n\"{package}\": {bump}\n---\n\nA change.\n"));
    next_after(repo, "chore: add a change file")
}

#[test]
fn change_files_release_as_they_did_and_commits_do_not() {
    let repo =
        workspace(r#"{"changelog": ["@changesets/changelog-github", {"repo": "a/b"}], "linked": [], "commit": false}"#);
    assert_eq!(left(&init(&repo).1), [""; 0]);
    repo.write("packages/core/a.js", "");
    assert_eq!(next_after(&repo, "feat: a"), "");
    assert_eq!(next_with_change(&repo, "@acme/core", "patch"), "@acme/core 0.3.1");
    assert_eq!(next_with_change(&repo, "@acme/core", "major"), "@acme/core 1.0.0\n@acme/cli 1.0.1");

    repo.write(".changeset/a.md", "---\n'@acme/cli': minor\n---\n\nA change.\n");
    repo.commit("chore: add a change file");
    assert_eq!(release(&repo), [".changeset/a.md", "packages/cli/CHANGELOG.md", "packages/cli/package.json"]);
    assert_eq!(tags_at_head(&repo), ["@acme/cli@1.1.0"]);
}

#[test]
fn fixed_packages_become_a_group_and_linked_ones_are_named() {
    let repo = workspace(r#"{"fixed": [["@acme/*"]], "linked": [["a", "b"]], "changelog": "./mine.js"}"#);
    assert_eq!(left(&init(&repo).1), ["linked", "changelog"].map(|key| format!("{CONFIG}: {key}")));
    assert_eq!(next_with_change(&repo, "@acme/core", "minor"), "@acme/core 1.1.0\n@acme/cli 1.1.0");
}

#[test]
fn ignored_packages_are_left_out_and_a_private_one_is_released_if_it_is_to_be_tagged() {
    let repo = workspace(r#"{"ignore": ["@acme/cli"], "privatePackages": {"version": true, "tag": true}}"#);
    let (config, _) = init(&repo);
    let names: Vec<_> = config["package"].as_array().unwrap().iter().map(|it| it["name"].as_str().unwrap()).collect();
    assert_eq!(names, ["@acme/core", "site"]);
    assert_eq!(next_with_change(&repo, "site", "minor"), "site 1.1.0");
}

#[test]
fn tags_that_stop_short_of_the_manifest_are_named_and_do_not_make_a_private_member_a_package() {
    let repo = workspace("{}");
    repo.tag("site@0.9.0");
    repo.write("packages/cli/package.json", npm("@acme/cli", "1.1.0", ""));
    let (config, outcome) = init(&repo);
    assert_eq!(config["package"].as_array().unwrap().len(), 2);
    outcome.assert().stderr(contains("there is no @acme/cli@1.1.0;"));
}

#[test]
fn a_lone_package_has_plain_tags_and_pre_mode_makes_prereleases_from_zero() {
    let repo = with_files(&[
        (CONFIG, "{}"),
        (".changeset/pre.json", r#"{"mode": "pre", "tag": "next", "initialVersions": {}, "changesets": []}"#),
        ("package.json", &npm("app", "1.0.0", "")),
    ]);
    repo.tag("v1.0.0");
    assert!(init(&repo).0.get("package").is_none());
    assert_eq!(next_with_change(&repo, "app", "minor"), "1.1.0-next.0");
}
