//! `relx current`.

use predicates::str::contains;
use semver::Version;
use serde_json::json;

use super::{branch, history, released, switch};
use crate::support::Repo;

#[track_caller]
fn described(repo: &Repo) -> Version {
    repo.relx(&["current", "--describe"]).success().line().parse().unwrap()
}

#[test]
fn it_is_the_highest_reachable_release_pre_releases_included() {
    let repo = history("v1.2.0", "", &["feat: a"]);
    repo.relx(&["current"]).success().stdout("1.2.0\n");
    branch(&repo, "beta");
    repo.commit("fix: b");
    repo.tag("v1.3.0-beta.1");
    repo.relx(&["current", "--tag"]).success().stdout("v1.3.0-beta.1\n");
    repo.relx(&["current", "--to", "main"]).success().stdout("1.2.0\n");
}

#[test]
fn before_the_first_release_it_prints_nothing_and_says_so() {
    let repo = Repo::new();
    repo.commit("feat: a");
    repo.relx(&["current"]).success().stdout("").stderr(contains("no release yet"));
    assert_eq!(described(&repo).to_string(), format!("0.0.0-0.dev.1.g{:.12}", repo.head()));
}

#[test]
fn described_versions_rise_with_history_and_stay_below_the_next_release() {
    let repo = released("v1.2.0");
    let mut versions = vec![described(&repo)];
    for tag in [None, None, Some("v1.2.1-alpha.1"), None, Some("v1.2.1-alpha.2"), Some("v1.2.1"), None] {
        repo.commit("fix: a");
        tag.into_iter().for_each(|tag| repo.tag(tag));
        versions.push(described(&repo));
    }
    assert!(versions.is_sorted_by(|a, b| a.cmp_precedence(b).is_lt()), "{versions:?}");
    assert_eq!([&versions[0], &versions[6]].map(Version::to_string), ["1.2.0", "1.2.1"]);
}

#[test]
fn commits_at_the_same_distance_are_described_differently() {
    let repo = released("v1.2.0");
    branch(&repo, "topic");
    repo.commit("fix: a");
    let on_topic = described(&repo);
    switch(&repo, "main");
    repo.commit("fix: b");
    assert!(on_topic.cmp_precedence(&described(&repo)).is_ne());
}

#[test]
fn json_holds_all_three_forms() {
    let expected = json!({"releases": [{"package": null, "current": "1.2.0", "tag": "v1.2.0", "describe": "1.2.0"}]});
    assert_eq!(released("v1.2.0").relx(&["current", "--format", "json"]).success().json(), expected);
}
