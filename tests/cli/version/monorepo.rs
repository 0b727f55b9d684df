//! Which changes belong to which package, and groups.

use predicates::prelude::*;
use predicates::str::contains;

use super::{branch, bumping, merge, next, revert, switch, touch};
use crate::support::Repo;

/// Packages in folders of their own names, each released as 1.0.0. Each has a name and any further keys.
pub(super) fn monorepo(packages: &[(&str, &str)]) -> Repo {
    let repo = Repo::new();
    let table = |(name, keys): &(&str, &str)| format!("[[package]]\nname = '{name}'\npath = '{name}'\n{keys}\n");
    repo.config(&packages.iter().map(table).collect::<String>());
    packages.iter().for_each(|(name, _)| repo.write(&format!("{name}/file"), ""));
    repo.commit("chore: start");
    packages.iter().for_each(|(name, _)| repo.tag(&format!("{name}-v1.0.0")));
    repo
}

#[test]
fn a_commit_belongs_to_the_packages_whose_paths_it_touches() {
    let repo = monorepo(&[("core", ""), ("core-utils", ""), ("app", "")]);
    touch(&repo, "core/a", "feat: a");
    touch(&repo, "README", "feat!: nobody's");
    repo.write("core/b", "");
    touch(&repo, "app/b", "fix: b");
    next(&repo, &[]).stdout("core 1.1.0\napp 1.0.1\n");
    next(&repo, &["--tag"]).stdout("core core-v1.1.0\napp app-v1.0.1\n");
    next(&repo, &["--package", "app"]).stdout("1.0.1\n");
    next(&repo, &["--package", "app", "--package", "core-utils"]).stdout("app 1.0.1\n");
    repo.relx(&["next", "--package", "core-utils", "--require-release"]).code(3).stdout("");
    repo.relx(&["next", "--package", "cor"]).code(2).stderr(contains("did you mean `core`"));
    assert_eq!(next(&repo, &["--format", "json"]).json()["releases"].as_array().unwrap().len(), 3);
    repo.relx(&["current"]).success().stdout("core 1.0.0\ncore-utils 1.0.0\napp 1.0.0\n");
    repo.relx(&["current", "--package", "app"]).success().stdout("1.0.0\n");
}

#[test]
fn each_package_starts_from_its_own_tag() {
    let repo = monorepo(&[("a", ""), ("b", "")]);
    repo.write("a/x", "");
    let both = touch(&repo, "b/x", "feat: both");
    repo.tag("a-v1.1.0");
    next(&repo, &[]).stdout("b 1.1.0\n");
    revert(&repo, &both);
    next(&repo, &[]).stdout("a 1.1.1\n");
}

#[test]
fn a_moved_file_counts_for_both_packages() {
    let repo = monorepo(&[("a", ""), ("b", "")]);
    repo.git(&["mv", "a/file", "b/moved"]);
    touch(&repo, "b/x", "fix: move");
    repo.write("a/keep", "");
    next(&repo, &[]).stdout("a 1.0.1\nb 1.0.1\n");
}

#[test]
fn a_file_belongs_to_the_deepest_package() {
    let repo = monorepo(&[("a", ""), ("a/inner", "")]);
    repo.config(&(repo.read(".relx.toml") + "[[package]]\nname = 'root'\npath = '.'\ntag = 'v{version}'"));
    repo.tag("v3.0.0");
    touch(&repo, "a/inner/x", "feat: x");
    next(&repo, &[]).stdout("a/inner 1.1.0\n");
    touch(&repo, "docs/y", "fix: y");
    next(&repo, &["--tag"]).stdout("a/inner a/inner-v1.1.0\nroot v3.0.1\n");
}

#[test]
fn scopes_and_watched_paths_bring_in_more() {
    let repo = monorepo(&[("a", "scopes = ['api*']"), ("b", "watch = ['shared/', 'proto/*.proto']"), ("c", "")]);
    repo.commit("fix(api-v2): a");
    touch(&repo, "proto/readme", "feat: unwatched");
    next(&repo, &[]).stdout("a 1.0.1\n");
    touch(&repo, "proto/b.proto", "fix: b");
    next(&repo, &[]).stdout("a 1.0.1\nb 1.0.1\n");
    touch(&repo, "shared/deep/x", "feat: c");
    next(&repo, &[]).stdout("a 1.0.1\nb 1.1.0\n");
}

#[test]
fn a_merges_title_belongs_to_the_packages_that_the_merge_changes() {
    let repo = monorepo(&[("a", ""), ("b", "")]);
    branch(&repo, "topic");
    touch(&repo, "a/x", "wip");
    switch(&repo, "main");
    touch(&repo, "b/x", "docs: b");
    merge(&repo, "topic", "Merge pull request #1 from acme/topic\n\nfeat: x");
    next(&repo, &[]).stdout("a 1.1.0\n");
    assert_eq!(bumping(&repo, &["--first-parent"]), ["feat: x"]);
    next(&repo, &["--strict", "--package", "b"]).stdout("");
    repo.relx(&["next", "--strict"]).code(1).stderr(contains("wip"));
}

#[test]
fn a_group_shares_the_highest_version_and_the_largest_bump() {
    let repo = monorepo(&[("a", "group = 'sdk'"), ("b", "group = 'sdk'"), ("c", "")]);
    repo.tag("b-v1.4.0");
    next(&repo, &[]).stdout("");
    touch(&repo, "a/x", "feat: x");
    next(&repo, &[]).stdout("a 1.5.0\nb 1.5.0\n");
    next(&repo, &["--package", "b", "--pre", "rc"]).stdout("1.5.0-rc.1\n");
    next(&repo, &["--package", "b", "--explain"]).stdout(contains("group `sdk`"));
}

#[test]
fn forcing_is_for_the_named_packages_or_those_with_changes() {
    let repo = monorepo(&[("a", ""), ("b", "")]);
    touch(&repo, "a/x", "docs: x");
    next(&repo, &["--bump", "minor"]).stdout("a 1.1.0\n");
    next(&repo, &["--bump", "minor", "--package", "b"]).stdout("1.1.0\n");
    next(&repo, &["--as", "3.0.0", "--package", "b"]).stdout("3.0.0\n");
    repo.relx(&["next", "--as", "3.0.0"]).code(2).stderr(contains("--package"));
}

#[test]
fn release_as_is_for_the_commits_packages_and_says_when_it_has_none() {
    let repo = monorepo(&[("a", "scopes = ['a']"), ("b", "")]);
    repo.commit("chore(a): go\n\nRelease-As: 2.0.0");
    next(&repo, &[]).stdout("a 2.0.0\n").stderr(contains("warning").not());
    repo.commit("chore: go\n\nRelease-As: 3.0.0");
    next(&repo, &[]).stdout("a 2.0.0\n").stderr(contains("has no effect"));
}

#[test]
fn a_shared_tag_pattern_applies_to_every_package() {
    let repo = monorepo(&[("a", ""), ("b", "")]);
    repo.config(&format!("[version]\ntag = '{{name}}@{{version}}'\n{}", repo.read(".relx.toml")));
    repo.tag("a@2.0.0");
    repo.write("a/x", "");
    touch(&repo, "b/x", "fix: x");
    next(&repo, &["--tag"]).stdout("a a@2.0.1\nb b@0.1.0\n").stderr(contains("`b-v1.0.0`"));
}

#[test]
fn a_release_commit_marks_untagged_pre_releases_of_the_packages_that_it_names() {
    let repo = monorepo(&[("a", ""), ("b", "")]);
    touch(&repo, "a/x", "feat: x");
    touch(&repo, "b/x", "fix: y");
    repo.commit("chore(release): a-v1.1.0-rc.1");
    next(&repo, &["--pre", "rc"]).stdout("b 1.0.1-rc.1\n");
    repo.commit("chore(release): 12 packages\n\nb-v1.0.1-rc.1\nc-v1.0.0-rc.1");
    next(&repo, &["--pre", "rc"]).stdout("");
}

#[test]
fn a_folder_that_does_not_exist_is_an_error() {
    let repo = monorepo(&[("a", "")]);
    repo.config("[[package]]\nname = 'a'\npath = 'crates/a'");
    repo.relx(&["next"]).code(2).stderr(contains("`crates/a` of the package `a` does not exist"));
}
