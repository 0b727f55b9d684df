//! Past versions, `--all`, and the flags that choose commits.

use predicates::str::contains;

use super::{notes, since_release, without_ids};
use crate::support::{RELX, Repo, Run};

fn three_releases() -> Repo {
    let repo = since_release(&["fix(io): a"]);
    repo.tag("v1.0.1");
    repo.commit("feat(ui): b");
    repo.tag("v1.1.0");
    repo.commit("fix(ui): c");
    repo
}

fn headings(notes: &str) -> Vec<&str> {
    notes.lines().filter_map(|line| line.strip_prefix("## ")?.split(' ').next()).collect()
}

#[test]
fn a_past_version_is_named_by_number_or_tag_and_keeps_its_own_date() {
    let repo = three_releases();
    for name in ["1.0.1", "v1.0.1"] {
        let printed = repo.command(RELX).args(["changelog", name]).env("SOURCE_DATE_EPOCH", "0").run().success();
        assert_eq!(without_ids(&printed.stdout), "## 1.0.1 (2024-01-15)\n\n### Bug Fixes\n\n- **io:** a\n");
    }
    repo.command(RELX)
        .arg("changelog")
        .env("SOURCE_DATE_EPOCH", "86399")
        .env("TZ", "Asia/Tokyo")
        .run()
        .stdout(contains("(1970-01-01)"));
    assert_eq!(notes(&repo, &["1.1.1"]), notes(&repo, &[]));
}

#[test]
fn a_version_that_never_was_is_an_error() {
    let repo = three_releases();
    repo.relx(&["changelog", "1.0.7"])
        .code(2)
        .stderr(contains("no tag names the version 1.0.7"))
        .stderr(contains("v1.1.0"));
    repo.relx(&["changelog", "main"]).code(2).stderr(contains("neither a version nor"));
    repo.relx(&["changelog", "1.0.1", "--all"]).code(2);
}

#[test]
fn all_gives_every_release_newest_first_in_every_form() {
    let repo = three_releases();
    let each = ["1.1.1", "1.1.0", "1.0.1", "1.0.0"];
    assert_eq!(notes(&repo, &["--all"]), each.map(|version| notes(&repo, &[version])).join("\n"));
    let json = repo.relx(&["changelog", "--all", "--format", "json"]).success().json();
    let one = |version| repo.relx(&["changelog", version, "--format", "json"]).json()["releases"][0].clone();
    assert_eq!(json, serde_json::json!({"releases": each.map(one)}));
}

#[test]
fn the_shared_flags_choose_the_commits_and_the_version() {
    let repo = three_releases();
    let plain = |flags: &[&str]| notes(&repo, &[&["--plain"], flags].concat());
    assert_eq!(
        plain(&["--from", "v1.0.0", "--to", "v1.1.0", "--scope", "io", "--as", "3.0.0"]),
        "3.0.0 (2024-01-15)\n\nBug Fixes\n- io: a\n"
    );
    assert!(plain(&["--pre", "rc", "--bump", "major"]).starts_with("2.0.0-rc.1 "));
    assert_eq!(headings(&notes(&repo, &["--all", "--from", "v1.0.0", "--to", "v1.1.0"])), ["1.1.0", "1.0.1"]);
}

#[test]
fn a_stable_release_holds_the_notes_of_its_prereleases() {
    let repo = since_release(&["feat: a"]);
    repo.tag("v1.1.0-rc.1");
    repo.commit("fix: b");
    repo.tag("v1.1.0-rc.2");
    repo.tag("v1.1.0");
    assert_eq!(notes(&repo, &["1.1.0-rc.2", "--plain"]), "1.1.0-rc.2 (2024-01-15)\n\nBug Fixes\n- b\n");
    assert_eq!(notes(&repo, &["1.1.0", "--plain"]), "1.1.0 (2024-01-15)\n\nFeatures\n- a\n\nBug Fixes\n- b\n");
}

#[test]
fn writing_all_adds_only_the_missing_versions_each_in_its_place() {
    let repo = three_releases();
    repo.write("CHANGELOG.md", "# Log\n\n## 1.0.1\n\nBy hand.\n");
    repo.relx(&["changelog", "--all", "--write"])
        .success()
        .stdout("")
        .stderr(contains("added 3 versions to CHANGELOG.md"));
    let written = repo.read("CHANGELOG.md");
    assert_eq!(headings(&written), ["1.1.1", "1.1.0", "1.0.1", "1.0.0"]);
    assert!(written.contains("\n\n## 1.0.1\n\nBy hand.\n\n## 1.0.0"), "{written}");
    repo.relx(&["changelog", "--all", "--write"]).success().stderr(contains("up to date"));
    assert_eq!(repo.read("CHANGELOG.md"), written);
}

#[test]
fn a_shallow_or_empty_repository_is_refused_and_a_bare_one_is_read() {
    let repo = three_releases();
    repo.clone_as("shallow", &["--depth=3"])
        .relx(&["changelog", "--all"])
        .code(2)
        .stderr(contains("git fetch --unshallow"));
    Repo::new().relx(&["changelog", "--all"]).code(2).stderr(contains("no commits yet"));
    let bare = repo.clone_as("bare", &["--bare"]);
    assert_eq!(notes(&bare, &["--all"]), notes(&repo, &["--all"]));
    bare.relx(&["changelog", "--write"]).code(2).stderr(contains("bare"));
}
