//! Branches that keep to a range of versions.

use predicates::prelude::*;
use predicates::str::contains;

use super::{branch, decision, history, next, released, switch};
use crate::support::Repo;

#[track_caller]
fn refusal(repo: &Repo, flags: &[&str]) -> String {
    decision(repo, flags)["refusal"].as_str().expect("a refusal").to_owned()
}

#[test]
fn a_fix_is_released_and_a_feature_is_refused_by_name() {
    let repo = released("v1.1.1");
    branch(&repo, "1.1.x");
    let fix = repo.commit("fix: a");
    next(&repo, &[]).stdout("1.1.2\n").stderr(contains("warning").not());
    let feature = repo.commit("feat: b");
    next(&repo, &[]).stdout("1.2.0\n").stderr(contains("would refuse"));
    let refusal = refusal(&repo, &[]);
    assert!(refusal.contains("outside 1.1.x") && refusal.contains(&format!("{feature:.7} feat: b")), "{refusal}");
    assert!(!refusal.contains(&fix[..7]), "{refusal}");
    repo.relx(&["release"]).code(2).stderr(contains(&feature[..7]));
    assert_eq!([repo.head(), repo.git(&["tag"]), repo.git(&["status", "--porcelain"])], [&feature, "v1.1.1", ""]);
}

#[test]
fn a_forced_version_outside_the_range_is_refused() {
    let repo = history("v1.1.1", "", &["fix: a"]);
    assert!(refusal(&repo, &["--branch", "1.x", "--as", "2.0.0"]).contains("outside 1.x"));
    let forcing = repo.commit("chore: b\n\nRelease-As: 2.0.0");
    assert!(refusal(&repo, &["--branch", "1.x"]).contains(&forcing[..7]));
}

#[test]
fn a_version_that_another_branch_released_is_refused() {
    let repo = released("v1.1.0");
    repo.git(&["branch", "1.x"]);
    repo.commit("feat: a");
    repo.tag("v1.2.0");
    switch(&repo, "1.x");
    repo.commit("feat: b");
    assert_eq!(refusal(&repo, &[]), "1.2.0 was already released, as v1.2.0");
}

#[test]
fn the_base_is_found_below_any_number_of_newer_lines() {
    let repo = released("v1.0.0");
    for major in 2..6 {
        repo.commit("feat!: more");
        repo.tag(&format!("v{major}.0.0"));
    }
    for (line, expected) in [(1, "1.0.1"), (4, "4.0.1")] {
        repo.git(&["switch", "--quiet", "--create", &format!("{line}.x"), &format!("v{line}.0.0")]);
        repo.commit("fix: a");
        next(&repo, &[]).stdout(format!("{expected}\n"));
    }
}

#[test]
fn a_pre_release_on_a_maintenance_branch_keeps_off_the_main_channels() {
    let decision = decision(&history("v1.1.0", "", &["fix: a"]), &["--branch", "1.x", "--pre", "rc"]);
    assert_eq!([&decision["next"], &decision["channel"]], ["1.1.1-rc.1", "rc-1.x"]);
}
