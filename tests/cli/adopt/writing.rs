//! When and where `relx init` writes.

use predicates::str::contains;

use super::{init, left, with_files};
use crate::support::Repo;

#[test]
fn a_plain_repository_gets_a_config_with_no_keys_and_is_told_its_versions() {
    let repo = with_files(&[]);
    repo.tag("v1.2.0");
    repo.commit("feat: add paging");
    let (config, outcome) = init(&repo);
    assert!(config.is_empty() && left(&outcome).is_empty());
    outcome.stdout("current version 1.2.0, next version 1.3.0\n");
}

#[test]
fn a_dry_run_prints_exactly_what_would_be_written() {
    let repo = with_files(&[(
        ".releaserc",
        "tagFormat: app-${version}\nplugins:\n- - '@semantic-release/changelog'\n  - changelogTitle: \"##[a]\\e\"",
    )]);
    let printed = repo.relx(&["init", "--dry-run"]).success().stderr(contains("next version")).stdout;
    assert_eq!(repo.git(&["status", "--porcelain"]), "");
    let (config, _) = init(&repo);
    assert_eq!(repo.read(".relx.toml"), printed);
    assert_eq!(config["changelog"]["header"].as_str(), Some("##[a]\x1b"));
}

#[test]
fn a_config_is_replaced_only_by_force_even_if_it_is_broken() {
    let repo = with_files(&[(".relx.toml", "mine [")]);
    repo.relx(&["init"]).code(2).stderr(contains("--force"));
    repo.relx(&["init", "--dry-run"]).success();
    assert_eq!(repo.read(".relx.toml"), "mine [");
    repo.relx(&["init", "--force"]).success();
    repo.relx(&["config"]).success();
}

#[cfg(unix)]
#[test]
fn a_link_in_the_configs_place_is_never_written_through() {
    let repo = with_files(&[]);
    let outside = repo.beside("outside").path("config.toml");
    std::os::unix::fs::symlink(&outside, repo.path(".relx.toml")).unwrap();
    repo.relx(&["init"]).code(2);
    repo.relx(&["init", "--force"]).success();
    assert!(!outside.exists());
}

#[test]
fn the_config_goes_to_the_root_or_where_the_flag_says() {
    let repo = with_files(&[]);
    repo.relx(&["--config", "other.toml", "init"]).success();
    assert!(repo.path("other.toml").is_file() && !repo.path(".relx.toml").exists());
    repo.within("deep/er").relx(&["init"]).success();
    assert_eq!(repo.read(".relx.toml"), repo.read("other.toml"));
}

#[test]
fn a_repository_needs_no_commit_but_there_must_be_one() {
    Repo::new().relx(&["init"]).success().stdout(contains("no commits yet"));
    Repo::folder().relx(&["init"]).code(2).stderr(contains("not a git repository"));
}

#[test]
fn a_shallow_clone_gets_its_config_and_the_way_to_its_versions() {
    let repo = with_files(&[]);
    repo.tag("v1.0.0");
    repo.commit("fix: a");
    repo.commit("fix: b");
    let clone = repo.clone_as("shallow", &["--depth=1"]);
    clone.relx(&["init"]).success().stderr(contains("git fetch"));
    assert!(clone.path(".relx.toml").is_file());
}
