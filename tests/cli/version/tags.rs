//! The base, the form of tags, the first release and date patches.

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
    next(&repo, &[]).prints("1.0.2");
    switch(&repo, "main");
    repo.commit("fix: a");
    next(&repo, &[]).prints("2.10.1");
}

#[test]
fn a_new_tag_follows_the_style_of_the_last() {
    let repo = history("v1.9.0", "", &["feat!: a"]);
    next(&repo, &["--tag"]).prints("v2.0.0");
    repo.git(&["tag", "2.0.0"]);
    repo.commit("fix: b");
    assert_eq!(decision(&repo, &[])["current"], "2.0.0");
    next(&repo, &["--tag"]).prints("2.0.1");
}

#[test]
fn build_metadata_is_read_and_ignored_and_of_two_tags_for_a_version_the_later_counts() {
    let repo = history("v1.0.0+build.9", "", &["feat: a"]);
    next(&repo, &["--tag"]).prints("v1.1.0");
    repo.tag("v1.0.0+build.10");
    repo.commit("fix: b");
    next(&repo, &[]).prints("1.0.1");
}

#[test]
fn tags_that_are_no_version_or_name_no_commit_are_overlooked() {
    let repo = history("v1.0.0", "", &["fix: a"]);
    ["v9", "9.1-compat", "2024.1", "v09.0.0", "latest", "other-v9.0.0", "v99999999999999999999.0.0"]
        .iter()
        .for_each(|tag| repo.tag(tag));
    repo.git(&["tag", "v8.0.0", "HEAD^{tree}"]);
    next(&repo, &[]).prints("1.0.1").never_says("warning");
}

#[test]
fn a_number_that_cannot_grow_is_an_error() {
    history(&format!("v1.0.{}", u64::MAX), "", &["fix: a"]).relx(&["next"]).exits(2).says("too large");
}

#[test]
fn a_tag_pattern_reads_and_writes_only_its_own_form() {
    let repo = history("release/1.2.0-final", "[version]\ntag = 'release/{version}-final'", &["feat: a"]);
    repo.tag("v5.0.0");
    next(&repo, &["--tag"]).prints("release/1.3.0-final");
}

#[test]
fn a_first_release_beside_tags_of_another_form_is_warned_of() {
    let repo = history("app-1.2.0", "", &["feat: a"]);
    next(&repo, &[]).prints("0.1.0").says("`app-1.2.0`").says("[version] tag");
}

#[test]
fn a_first_release_beside_unreachable_tags_is_warned_of() {
    let repo = released("v1.0.0");
    repo.git(&["switch", "--quiet", "--orphan", "trunk"]);
    repo.commit("feat: a");
    next(&repo, &[]).prints("0.1.0").says("reaches no release tag");
}

#[test]
fn a_clone_without_its_tags_is_warned_of() {
    let repo = history("v1.0.0", "", &["feat: a", "chore(release): 1.1.0"]);
    repo.tag("v1.1.0");
    next(&repo.clone_as("clone", &["--no-tags"]), &[]).says("git fetch --tags");
}

#[test]
fn the_first_release_needs_a_releasable_commit_and_takes_the_initial_version() {
    let repo = Repo::new();
    repo.relx(&["next"]).exits(2).says("no commits");
    repo.commit("chore: start");
    next(&repo, &[]).prints("");
    repo.commit("feat!: a");
    next(&repo, &["--tag"]).prints("v0.1.0");
    next(&repo, &["--bump", "major"]).prints("1.0.0");
    next(&repo, &["--pre", "rc"]).prints("0.1.0-rc.1");
    repo.config("[version]\ninitial = '1.0.0'");
    next(&repo, &[]).prints("1.0.0");
    assert!(decision(&repo, &[])["current"].is_null());
}

#[test]
fn a_version_file_names_the_first_release_and_no_later_one() {
    let repo = Repo::new();
    repo.write("package.json", r#"{"name": "a", "version": "2.3.0"}"#);
    let first = repo.commit("feat: a");
    next(&repo, &[]).prints("2.3.0");
    next(&repo, &["--bump", "minor"]).prints("2.4.0");
    repo.write("package.json", r#"{"name": "a", "version": "0.0.0-development"}"#);
    repo.commit("fix: b");
    next(&repo, &[]).prints("0.1.0");
    next(&repo, &["--to", &first]).prints("2.3.0");
    repo.git(&["tag", "v1.0.0", &first]);
    repo.write("package.json", "not JSON");
    next(&repo, &[]).prints("1.0.1");
}

const DATED: &str = "[version]\npatch = 'date'";

#[test]
fn a_date_patch_counts_the_releases_of_a_day() {
    let repo = history("v1.2.2024011403", DATED, &["fix: a"]);
    next(&repo, &[]).prints("1.2.2024011501");
    repo.tag("v1.2.2024011501");
    repo.commit("fix: b");
    next(&repo, &[]).prints("1.2.2024011502");
    next(&repo, &["--pre", "rc"]).prints("1.2.2024011502-rc.1");
    repo.commit("feat: c");
    next(&repo, &[]).prints("1.3.2024011501");
}

#[test]
fn a_date_patch_passes_over_numbers_taken_on_other_branches() {
    let repo = history("v1.2.7", DATED, &["fix: a"]);
    branch(&repo, "topic");
    repo.commit("fix: b");
    repo.tag("v1.2.2024011501");
    switch(&repo, "main");
    next(&repo, &[]).prints("1.2.2024011502");
}

#[test]
fn a_hundredth_release_in_a_day_or_a_clock_that_is_behind_is_an_error() {
    let repo = history("v1.2.2024011599", DATED, &["fix: a"]);
    repo.relx(&["next"]).exits(2).says("99 releases");
    let at = |epoch: &str| repo.command(RELX).arg("next").env("SOURCE_DATE_EPOCH", epoch).run();
    at("1705406400").succeeds().prints("1.2.2024011601");
    at("1705233600").exits(2).says("dated after today");
    at("noon").exits(2).says("SOURCE_DATE_EPOCH");
}

#[test]
fn bump_first_counts_the_version_in_the_files_as_released_and_bumps_it_once() {
    let repo = Repo::new();
    repo.write("version.txt", "1.2.0\n");
    repo.commit("feat: start");
    next(&repo, &[]).prints("1.2.0");
    repo.config("[version]\nbump-first = true\n");
    next(&repo, &[]).prints("1.3.0");
    repo.relx(&["release", "--no-tag"]).succeeds();
    next(&repo, &[]).prints("1.3.0");
}
