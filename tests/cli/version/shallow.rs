//! A shallow clone gives the right answer or an error, never a guess.

use predicates::str::contains;

use super::{branch, history, merge, next, released, switch};

const REMEDY: &str = "git fetch --unshallow --tags";

#[test]
fn a_cut_above_the_base_is_an_error_whose_remedy_works() {
    let clone = history("v1.0.0", "", &["feat: a", "fix: b"]).clone_as("clone", &["--depth", "1"]);
    clone.relx(&["next"]).code(2).stdout("").stderr(contains(REMEDY));
    clone.relx(&["current"]).code(2).stdout("").stderr(contains(REMEDY));
    clone.git(&["fetch", "--quiet", "--depth", "1", "origin", "tag", "v1.0.0"]);
    clone.relx(&["next"]).code(2).stderr(contains(REMEDY));
    clone.git(&REMEDY.split(' ').skip(1).collect::<Vec<_>>());
    next(&clone, &[]).stdout("1.1.0\n");
}

#[test]
fn a_cut_below_the_base_is_harmless() {
    let repo = history("v1.0.0", "", &["feat: a", "feat: b"]);
    repo.tag("v1.1.0");
    repo.clone_as("at-the-tag", &["--depth", "1"]).relx(&["current"]).success().stdout("1.1.0\n");
    repo.commit("fix: c");
    next(&repo.clone_as("clone", &["--depth", "2"]), &[]).stdout("1.1.1\n");
}

#[test]
fn a_cut_through_a_merged_branch_is_an_error_though_the_base_is_there() {
    let repo = released("v1.0.0");
    branch(&repo, "topic");
    ["feat!: a", "fix: b", "fix: c"].iter().for_each(|message| drop(repo.commit(message)));
    switch(&repo, "main");
    merge(&repo, "topic", "Merge branch 'topic'");
    repo.clone_as("clone", &["--depth", "2"]).relx(&["next"]).code(2).stderr(contains(REMEDY));
}
