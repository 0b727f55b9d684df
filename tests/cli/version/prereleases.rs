//! Pre-releases, tagged and untagged, and their promotion.

use predicates::str::contains;

use super::{branch, bumping, decision, history, merge, next, release, released, revert, switch, touch};
use crate::support::Repo;

/// `v1.0.0` on main, and on `beta` a feature that is tagged `v1.1.0-beta.1`.
fn in_beta() -> Repo {
    let repo = released("v1.0.0");
    branch(&repo, "beta");
    touch(&repo, "a", "feat: a");
    repo.tag("v1.1.0-beta.1");
    repo
}

#[test]
fn the_counter_goes_on_from_tags_that_a_rebase_left_behind() {
    let repo = released("v1.0.0");
    branch(&repo, "next");
    touch(&repo, "b", "feat: b");
    repo.tag("v1.1.0-rc.1");
    switch(&repo, "main");
    touch(&repo, "c", "docs: c");
    repo.git(&["rebase", "--quiet", "main", "next"]);
    repo.commit("fix: a");
    next(&repo, &[]).stdout("1.1.0-rc.2\n");
}

#[test]
fn a_pre_release_needs_a_releasable_commit_and_a_larger_bump_restarts_the_count() {
    let repo = released("v1.0.0");
    branch(&repo, "beta");
    repo.commit("fix: a");
    repo.tag("v1.0.1-beta.1");
    repo.commit("ci: b");
    next(&repo, &[]).stdout("");
    repo.commit("feat: c");
    next(&repo, &[]).stdout("1.1.0-beta.1\n");
}

#[test]
fn with_only_a_pre_release_tag_the_version_stays_its_own() {
    let repo = history("v2.0.0-alpha.1", "", &["fix: a"]);
    next(&repo, &[]).stdout("2.0.0\n");
    branch(&repo, "alpha");
    next(&repo, &[]).stdout("2.0.0-alpha.2\n");
}

#[test]
fn the_version_is_never_below_a_reachable_pre_release() {
    let repo = history("v1.0.0", "", &["fix: a"]);
    repo.tag("v3.0.0-rc.9");
    repo.tag("v3.0.0-rc.10");
    repo.commit("fix: b");
    next(&repo, &["--pre", "rc"]).stdout("3.0.0-rc.11\n");
    next(&repo, &["--bump", "patch"]).stdout("3.0.0\n");
}

#[test]
fn a_pre_release_lists_what_is_new_and_the_stable_release_lists_all() {
    let repo = in_beta();
    repo.commit("fix: b");
    assert_eq!(bumping(&repo, &[]), ["fix: b"]);
    assert_eq!(decision(&repo, &[])["current"], "1.1.0-beta.1");
    repo.tag("v1.1.0-beta.2");
    switch(&repo, "main");
    next(&repo, &[]).stdout("");
    repo.git(&["merge", "--quiet", "--ff-only", "beta"]);
    next(&repo, &[]).stdout("1.1.0\n");
    assert_eq!(bumping(&repo, &[]), ["fix: b", "feat: a"]);
}

#[test]
fn a_pre_release_of_unreleasable_commits_is_still_promoted() {
    let repo = history("v1.0.0", "", &["chore: a"]);
    repo.tag("v1.1.0-rc.1");
    next(&repo, &[]).stdout("1.1.0\n");
}

#[test]
fn another_label_needs_no_new_commit() {
    next(&in_beta(), &["--pre", "rc"]).stdout("1.1.0-rc.1\n");
}

#[test]
fn reverting_what_a_pre_release_brought_is_another_pre_release() {
    let repo = in_beta();
    revert(&repo, "HEAD");
    next(&repo, &[]).stdout("1.1.0-beta.2\n");
}

#[test]
fn no_pre_release_is_made_of_a_version_that_has_shipped() {
    let repo = in_beta();
    switch(&repo, "main");
    merge(&repo, "beta", "Merge branch 'beta'");
    repo.tag("v1.1.0");
    switch(&repo, "beta");
    next(&repo, &[]).stdout("");
    repo.commit("fix: b");
    next(&repo, &[]).stdout("1.1.1-beta.1\n");
    repo.commit("feat: c");
    next(&repo, &[]).stdout("1.2.0-beta.1\n");
    repo.relx(&["next", "--as", "1.1.0"]).code(2).stderr(contains("is already released"));
}

#[test]
fn a_release_commit_marks_an_untagged_pre_release() {
    let repo = history("v1.0.0", "", &["feat: a", "chore(release): 1.1.0-alpha.1"]);
    repo.relx(&["current"]).success().stdout("1.1.0-alpha.1\n");
    next(&repo, &["--pre", "alpha"]).stdout("");
    repo.commit("fix: b");
    next(&repo, &["--pre", "alpha"]).stdout("1.1.0-alpha.2\n");
    assert_eq!(bumping(&repo, &["--pre", "alpha"]), ["fix: b"]);
    next(&repo, &[]).stdout("1.1.0\n");
}

#[test]
fn a_tagged_pre_release_counts_on_from_untagged_ones() {
    let repo = history("v1.0.0", "", &["feat: a"]);
    for fix in ["fix: b", "fix: c"] {
        repo.relx(&["release", "--pre", "rc", "--no-tag"]).success();
        repo.commit(fix);
    }
    next(&repo, &["--pre", "rc"]).stdout("1.1.0-rc.3\n");
    repo.relx(&["release", "--pre", "rc"]).success();
    assert_eq!(repo.git(&["tag", "--points-at", "HEAD"]), "v1.1.0-rc.3");
}

#[test]
fn a_release_commit_is_known_under_a_configured_message() {
    let config = "[release]\nmessage = \"build: ship {tag} [skip ci]\\n\\n{notes}\"";
    let repo = history("v1.0.0", config, &["feat: a", "build: ship v1.1.0-rc.4 [skip ci]\n\nnotes", "fix: b"]);
    next(&repo, &["--pre", "rc"]).stdout("1.1.0-rc.5\n");
}

#[test]
fn release_as_on_a_pre_release_branch_names_the_version_to_come() {
    let repo = in_beta();
    repo.commit("chore: aim higher\n\nRelease-As: 2.0.0");
    next(&repo, &[]).stdout("2.0.0-beta.1\n");
    repo.tag("v2.0.0-beta.1");
    next(&repo, &[]).stdout("");
    next(&repo, &["--branch", "main"]).stdout("2.0.0\n");
}

#[test]
fn a_forced_pre_release_gets_its_own_channel_and_is_made_once() {
    let repo = history("v1.0.0", "", &["feat: a\n\nRelease-As: 2.0.0-rc.1"]);
    let forced = decision(&repo, &[]);
    assert_eq!([&forced["next"], &forced["channel"]], ["2.0.0-rc.1", "rc"]);
    repo.tag("v2.0.0-rc.1");
    next(&repo, &[]).stdout("2.0.0\n");
}

#[test]
fn the_count_starts_where_the_config_says() {
    let repo = history("v1.0.0", "[version]\nprerelease-start = 0", &["fix: a"]);
    next(&repo, &["--pre", "rc"]).stdout("1.0.1-rc.0\n");
    repo.tag("v1.0.1-rc.0");
    repo.commit("fix: b");
    next(&repo, &["--pre", "rc"]).stdout("1.0.1-rc.1\n");
}

#[test]
fn a_series_without_the_dot_goes_on_upwards() {
    let repo = history("v1.0.0", "", &["feat: a"]);
    repo.tag("v1.1.0-rc1");
    repo.commit("fix: b");
    let decided = decision(&repo, &["--pre", "rc"]);
    assert_eq!([&decided["next"], &decided["channel"]], ["1.1.0-rc2", "rc"]);
    repo.tag("v1.1.0-rc9");
    repo.commit("fix: c");
    // To SemVer, `rc10` is below `rc9`.
    repo.relx(&["release", "--pre", "rc"]).code(2).stderr(contains("`--pre rc9`"));
    assert_eq!(release(&repo, &["--pre", "rc9"]), "v1.1.0-rc9.1");
}

#[test]
fn no_pre_release_sorts_below_the_last_on_its_branch() {
    let repo = history("v1.0.0", "", &["feat: a"]);
    branch(&repo, "alpha");
    assert_eq!(release(&repo, &["--pre", "rc"]), "v1.1.0-rc.1");
    repo.commit("fix: b");
    for flags in [&["release", "--pre", "beta"][..], &["release", "--as", "1.1.0-rc.0"], &["release"]] {
        repo.relx(flags).code(2).stderr(contains("sorts below 1.1.0-rc.1"));
    }
    assert_eq!(release(&repo, &["--pre", "rc"]), "v1.1.0-rc.2");
}

#[test]
fn a_branch_keeps_its_label_after_it_merges_a_higher_one() {
    let repo = history("v1.0.0", "", &["feat: a"]);
    branch(&repo, "beta");
    assert_eq!(release(&repo, &[]), "v1.1.0-beta.1");
    branch(&repo, "alpha");
    repo.commit("fix: b");
    assert_eq!(release(&repo, &[]), "v1.1.0-alpha.1");
}

#[test]
fn the_refusal_of_a_lower_label_names_the_series_without_its_counter() {
    let repo = Repo::new();
    for (message, tag) in [("feat: start", "v1.0.0"), ("feat: add paging", "v1.1.0-rc1")] {
        repo.commit(message);
        repo.tag(tag);
    }
    repo.commit("fix: count from one");
    repo.relx(&["release", "--pre", "beta"]).code(2).stderr(contains("continue with `--pre rc` "));
    repo.relx(&["release", "--pre", "rc"]).stdout("v1.1.0-rc2\n");
}

#[test]
fn the_summary_names_the_release_that_its_counts_start_from() {
    let plan = |repo: &Repo, flags: &[&str]| repo.relx(&[&["release", "--dry-run"], flags].concat()).success();
    let repo = history("v1.2.0", "", &["feat: a"]);
    repo.tag("v1.3.0-beta.1");
    repo.commit("fix: b");
    plan(&repo, &[]).stdout(contains("1.3.0 (minor, from 1.2.0: 1 feature, 1 fix)"));
    plan(&repo, &["--pre", "beta"]).stdout(contains("1.3.0-beta.2 (minor, from 1.3.0-beta.1: 1 fix)"));

    let repo = Repo::new();
    repo.commit("feat: a");
    repo.tag("v0.1.0-beta.1");
    plan(&repo, &[]).stdout(contains("0.1.0 (minor, from the first commit: 1 feature)"));
}
