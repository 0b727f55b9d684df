//! The base, the form of tags, the first release and date patches.

use predicates::prelude::*;
use predicates::str::contains;

use super::{branch, decision, history, next, released, switch};
use crate::support::{RELX, Repo, Run};

#[test]
fn the_base_is_the_highest_reachable_tag_not_the_newest() {
    let repo = released("v1.0.0");
    repo.git(&["branch", "1.x"]);
    for tag in ["v2.9.0", "v2.10.0"] {
        repo.commit("feat: more");
        repo.tag(tag);
    }
    switch(&repo, "1.x");
    repo.commit("fix: old");
    repo.tag("v1.0.1");
    repo.commit("fix: older");
    next(&repo, &[]).stdout("1.0.2\n");
    switch(&repo, "main");
    repo.commit("fix: a");
    next(&repo, &[]).stdout("2.10.1\n");
}

#[test]
fn a_new_tag_follows_the_style_of_the_last() {
    let repo = history("v1.9.0", "", &["feat!: a"]);
    next(&repo, &["--tag"]).stdout("v2.0.0\n");
    repo.git(&["tag", "2.0.0"]);
    repo.commit("fix: b");
    assert_eq!(decision(&repo, &[])["current"], "2.0.0");
    next(&repo, &["--tag"]).stdout("2.0.1\n");
}

#[test]
fn build_metadata_is_read_and_ignored_and_of_two_tags_for_a_version_the_later_counts() {
    let repo = history("v1.0.0+build.9", "", &["feat: a"]);
    next(&repo, &["--tag"]).stdout("v1.1.0\n");
    repo.tag("v1.0.0+build.10");
    repo.commit("fix: b");
    next(&repo, &[]).stdout("1.0.1\n");
}

#[test]
fn tags_that_are_no_version_or_name_no_commit_are_overlooked() {
    let repo = history("v1.0.0", "", &["fix: a"]);
    ["v9", "9.1-compat", "2024.1", "v09.0.0", "latest", "other-v9.0.0", "v99999999999999999999.0.0"]
        .iter()
        .for_each(|tag| repo.tag(tag));
    repo.git(&["tag", "v8.0.0", "HEAD^{tree}"]);
    next(&repo, &[]).stdout("1.0.1\n").stderr(contains("warning").not());
}

#[test]
fn a_number_that_cannot_grow_is_an_error() {
    history(&format!("v1.0.{}", u64::MAX), "", &["fix: a"]).relx(&["next"]).code(2).stderr(contains("too large"));
}

#[test]
fn a_tag_pattern_reads_and_writes_only_its_own_form() {
    let repo = history("release/1.2.0-final", "[version]\ntag = 'release/{version}-final'", &["feat: a"]);
    repo.tag("v5.0.0");
    next(&repo, &["--tag"]).stdout("release/1.3.0-final\n");
}

#[test]
fn a_first_release_beside_tags_of_another_form_is_warned_of() {
    let repo = history("app-1.2.0", "", &["feat: a"]);
    next(&repo, &[]).stdout("0.1.0\n").stderr(contains("`app-1.2.0`")).stderr(contains("[version] tag"));
}

#[test]
fn a_first_release_beside_unreachable_tags_is_warned_of() {
    let repo = released("v1.0.0");
    repo.git(&["switch", "--quiet", "--orphan", "trunk"]);
    repo.commit("feat: a");
    next(&repo, &[]).stdout("0.1.0\n").stderr(contains("no release tag is reachable"));
}

#[test]
fn a_clone_without_its_tags_is_warned_of() {
    let repo = history("v1.0.0", "", &["feat: a", "chore(release): 1.1.0"]);
    repo.tag("v1.1.0");
    next(&repo.clone_as("clone", &["--no-tags"]), &[]).stderr(contains("git fetch --tags"));
}

#[test]
fn the_first_release_needs_a_releasable_commit_and_takes_the_initial_version() {
    let repo = Repo::new();
    repo.relx(&["next"]).code(2).stderr(contains("no commits"));
    repo.commit("chore: start");
    next(&repo, &[]).stdout("");
    repo.commit("feat!: a");
    next(&repo, &["--tag"]).stdout("v0.1.0\n");
    next(&repo, &["--bump", "major"]).stdout("1.0.0\n");
    next(&repo, &["--pre", "rc"]).stdout("0.1.0-rc.1\n");
    repo.config("[version]\ninitial = '1.0.0'");
    next(&repo, &[]).stdout("1.0.0\n");
    assert!(decision(&repo, &[])["current"].is_null());
}

#[test]
fn a_version_file_names_the_first_release_and_no_later_one() {
    let repo = Repo::new();
    repo.write("package.json", r#"{"name": "a", "version": "2.3.0"}"#);
    let first = repo.commit("feat: a");
    next(&repo, &[]).stdout("2.3.0\n");
    next(&repo, &["--bump", "minor"]).stdout("2.4.0\n");
    repo.write("package.json", r#"{"name": "a", "version": "0.0.0-development"}"#);
    repo.commit("fix: b");
    next(&repo, &[]).stdout("0.1.0\n");
    next(&repo, &["--to", &first]).stdout("2.3.0\n");
    repo.git(&["tag", "v1.0.0", &first]);
    repo.write("package.json", "not JSON");
    next(&repo, &[]).stdout("1.0.1\n");
}

const DATED: &str = "[version]\npatch = 'date'";

#[test]
fn a_date_patch_counts_the_releases_of_a_day() {
    let repo = history("v1.2.2024011403", DATED, &["fix: a"]);
    next(&repo, &[]).stdout("1.2.2024011501\n");
    repo.tag("v1.2.2024011501");
    repo.commit("fix: b");
    next(&repo, &[]).stdout("1.2.2024011502\n");
    next(&repo, &["--pre", "rc"]).stdout("1.2.2024011502-rc.1\n");
    repo.commit("feat: c");
    next(&repo, &[]).stdout("1.3.2024011501\n");
}

#[test]
fn a_date_patch_skips_numbers_taken_on_other_branches() {
    let repo = history("v1.2.7", DATED, &["fix: a"]);
    branch(&repo, "topic");
    repo.commit("fix: b");
    repo.tag("v1.2.2024011501");
    switch(&repo, "main");
    next(&repo, &[]).stdout("1.2.2024011502\n");
}

#[test]
fn a_hundredth_release_in_a_day_or_a_clock_that_is_behind_is_an_error() {
    let repo = history("v1.2.2024011599", DATED, &["fix: a"]);
    repo.relx(&["next"]).code(2).stderr(contains("99 releases"));
    let at = |epoch: &str| repo.command(RELX).arg("next").env("SOURCE_DATE_EPOCH", epoch).run();
    at("1705406400").success().stdout("1.2.2024011601\n");
    at("1705233600").code(2).stderr(contains("dated after today"));
    at("noon").code(2).stderr(contains("SOURCE_DATE_EPOCH"));
}

#[test]
fn bump_first_counts_the_version_in_the_files_as_released_and_bumps_it_once() {
    let repo = Repo::new();
    repo.write("version.txt", "1.2.0\n");
    repo.commit("feat: start");
    next(&repo, &[]).stdout("1.2.0\n");
    repo.config("[version]\nbump-first = true\n");
    next(&repo, &[]).stdout("1.3.0\n");
    repo.relx(&["release", "--no-tag"]).success();
    next(&repo, &[]).stdout("1.3.0\n");
}
