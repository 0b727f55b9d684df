//! The `release` table of `nx.json`.

use super::{init, left, next_after_touching, npm, release, tags_at_head, with_files};
use crate::support::Repo;

fn workspace(nx_version: &str, release: &str) -> Repo {
    let root = format!(r#", "private": true, "devDependencies": {{"nx": "{nx_version}"}}"#);
    with_files(&[
        ("nx.json", &format!(r#"{{"targetDefaults": {{}}, "release": {release}}}"#)),
        ("package.json", &npm("root", "0.0.0", &root)),
        ("packages/a/package.json", &npm("@acme/a", "0.4.0", "")),
        ("packages/a/project.json", r#"{"name": "a", "tags": ["web"]}"#),
        ("packages/b/package.json", &npm("@acme/b", "0.4.0", r#", "nx": {"tags": ["web"]}"#)),
        ("tools/lint/package.json", &npm("lint", "2.0.0", "")),
    ])
}

#[test]
fn fixed_projects_take_one_version_and_the_others_stay() {
    let repo = workspace("21.0.0", r#"{"projects": ["packages/*"], "git": {"commitMessage": "release: {version}"}}"#);
    repo.tag("v0.4.0");
    assert_eq!(left(&init(&repo).1), [""; 0]);
    assert_eq!(next_after_touching(&repo, "packages/a/a.js", "perf: a"), "");
    repo.write("packages/a/a.js", "");
    repo.commit("feat: a");
    assert_eq!(release(&repo), ["CHANGELOG.md", "packages/a/package.json", "packages/b/package.json"]);
    assert_eq!(repo.git(&["log", "-1", "--format=%s"]), "release: 0.5.0");
}

#[test]
fn what_happens_at_zero_depends_on_the_version_of_nx() {
    for (nx, options, next) in [
        ("^22.1.0", "{}", "1.0.0"),
        ("23.0.0", "{}", "0.5.0"),
        ("23.0.0", r#"{"adjustSemverBumpsForZeroMajorVersion": false}"#, "1.0.0"),
    ] {
        let repo = workspace(nx, &format!(r#"{{"projects": ["*", "!lint"], "version": {options}}}"#));
        repo.tag("v0.4.0");
        init(&repo);
        assert_eq!(next_after_touching(&repo, "packages/a/a.js", "feat!: a"), next, "{nx} {options}");
    }
}

#[test]
fn independent_projects_are_tagged_by_their_names_in_nx() {
    let repo = workspace(
        "21.0.0",
        r#"{"projects": "tag:web", "projectsRelationship": "independent", "releaseTag": {"pattern": "{projectName}/{version}"},
        "changelog": {"projectChangelogs": true}, "versionPlans": true,
        "conventionalCommits": {"types": {"docs": {"semverBump": "patch", "changelog": {"title": "Manual"}}}}}"#,
    );
    repo.tag("a/0.4.0");
    repo.tag("@acme/b/0.4.0");
    assert_eq!(left(&init(&repo).1), ["nx.json: release.versionPlans"]);
    repo.write("packages/a/a.js", "");
    repo.commit("docs: a");
    release(&repo);
    assert_eq!(tags_at_head(&repo), ["a/0.4.1"]);
    assert!(repo.read("packages/a/CHANGELOG.md").contains("Manual"));
}

#[test]
fn a_fixed_group_beside_another_goes_on_from_its_one_tag() {
    let repo = workspace(
        "21.0.0",
        r#"{"groups": {"web": {"projects": ["packages/*"], "releaseTagPattern": "{releaseGroupName}-v{version}"},
        "tools": {"projects": ["lint"], "projectsRelationship": "independent"}}}"#,
    );
    repo.tag("web-v0.4.0");
    repo.tag("lint@2.0.0");
    assert_eq!(left(&init(&repo).1), ["nx.json: release.groups.web"]);
    assert_eq!(next_after_touching(&repo, "packages/a/a.js", "fix: a"), "a 0.4.1\n@acme/b 0.4.1");
    assert_eq!(next_after_touching(&repo, "tools/lint/a.js", "feat: a"), "lint 2.1.0");
}
