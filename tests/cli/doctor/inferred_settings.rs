//! The settings that `relx init` takes from past releases, and those that it leaves.

use predicates::prelude::*;
use predicates::str::{contains, ends_with};

use super::{Project, add_notes};
use crate::support::{Outcome, Repo};

/// Runs `relx init` and commits the config, which must hold exactly `expected`.
#[track_caller]
fn init(repo: &Repo, expected: &str) -> Outcome {
    let outcome = repo.relx(&["init"]).success();
    repo.commit("chore: adopt relx");
    let mut config: toml::Table = repo.read(".relx.toml").parse().unwrap();
    config.remove("commit");
    assert_eq!(config, expected.parse().unwrap(), "{outcome:?}");
    outcome
}

#[test]
fn files_that_a_script_bumped_are_listed_and_the_next_release_bumps_only_those_places() {
    let guide = "Install app@{}.\n\nIt needs lib@2.0.0, and has had colour since 1.0.0.\n";
    let project = Project::at("1.0.0", &[("docs/install.md", guide)]);
    let repo = &project.release("fix: a", "1.0.1").release("feat: b", "1.1.0").repo;
    init(repo, r"file = [{ path = 'docs/install.md', pattern = '^Install app@(?<version>\d[\w.+-]*)' }]")
        .stderr(contains("learned: the last 2 releases wrote the version into docs/install.md\n"))
        .stdout(ends_with("\nagrees with 2 of the last 2 releases\n"));
    assert!(
        repo.read(".relx.toml").contains("# The last 2 releases wrote the version into docs/install.md.\n[[file]]")
    );

    repo.commit("fix: c");
    repo.relx(&["release"]).success();
    assert_eq!(repo.read("docs/install.md"), guide.replace("{}", "1.1.1"));
}

#[test]
fn a_second_version_in_a_manifest_is_listed() {
    let project = Project::at("1.0.0", &[("Chart.yaml", "name: app\nversion: {}\nappVersion: {}\n")]);
    let repo = &project.release("fix: a", "1.0.1").release("fix: b", "1.0.2").repo;
    init(repo, r"file = [{ path = 'Chart.yaml', pattern = '^appVersion: (?<version>\d[\w.+-]*)' }]");
}

#[test]
fn a_file_that_only_mentions_the_version_or_followed_it_once_is_not_listed() {
    let project = Project::at("1.0.0", &[]);
    let repo = &project.repo;
    let release = |version: &str, path: &str, content: &str| {
        repo.commit("fix: a");
        project.write(version);
        repo.write(path, content);
        repo.commit(&format!("chore: release {version}"));
        repo.tag(&format!("v{version}"));
    };
    repo.write("deps.ini", "lib=1.0.2\n");
    release("1.0.1", "api.js", "// since 1.0.1\n");
    release("1.0.2", "api.js", "// since 1.0.2\n// since 1.0.1\n");
    release("1.0.3", "deps.ini", "lib=1.0.3\n");
    init(repo, "")
        .stderr(contains(
            "the last release wrote the version into deps.ini; no setting was added: the release before did not",
        ))
        .stderr(contains("api.js").not());
}

#[test]
fn a_generated_file_is_listed_only_if_nothing_else_in_it_changed() {
    let project = Project::at("1.0.0", &[("version.go", "// Code generated. DO NOT EDIT.\nconst V = \"{}\"\n")]);
    let repo = &project.repo;
    repo.write("dist/app.js", "var v='1.0.0';\n");
    for (version, code) in [("1.0.1", "a()"), ("1.0.2", "b()")] {
        repo.commit("fix: a");
        project.write(version);
        repo.write("dist/app.js", format!("var v='{version}';\n{code}\n"));
        repo.commit(&format!("chore: release {version}"));
        repo.tag(&format!("v{version}"));
    }
    init(repo, r#"file = [{ path = 'version.go', pattern = '^const V = "(?<version>\d[\w.+-]*)' }]"#)
        .stderr(contains("into version.go; it is generated, but they changed nothing else in it"))
        .stderr(contains("into dist/app.js; no setting was added: it is generated\n  add the command that writes it"))
        .stdout(ends_with("\nagrees with 0 of the last 2 releases\n"));
}

#[test]
fn a_manifest_that_no_release_bumped_is_skipped_and_the_files_behind_it_are_found() {
    let project = Project::at("1.0.0", &[("VERSION", "0.3.0\n"), ("app.ini", "app={}\n")]);
    let repo = &project.release("fix: a", "1.0.1").release("fix: b", "1.0.2").repo;
    let files =
        r"file = [{ path = 'VERSION', skip = true }, { path = 'app.ini', pattern = '^app=(?<version>\d[\w.+-]*)' }]";
    init(repo, files).stdout(ends_with("\nagrees with 2 of the last 2 releases\n"));
}

#[test]
fn a_habit_takes_more_than_one_release_and_few_against_it() {
    for (versions, expected) in [
        (&["0.1.1", "0.1.2"][..], "version.zero-feature = 'patch'"),
        (&["0.1.1"], ""),
        (&["0.1.1", "0.1.2", "0.2.0"], ""),
        (&["0.2.0", "0.3.0", "0.3.1", "0.3.2", "0.3.3"], "version.zero-feature = 'patch'"),
    ] {
        let project = Project::at("0.1.0", &[]);
        versions.iter().for_each(|version| _ = project.release("feat: a", version));
        init(&project.repo, expected);
    }
}

#[test]
fn commits_that_made_releases_get_the_narrowest_rule_that_explains_them() {
    for (changes, expected) in [
        (["build: a", "build: b", "build: c"], "version.rule = [{ type = 'build', bump = 'patch' }]"),
        (["build: a", "docs: b", "Tidy up"], "version.default-bump = 'patch'"),
        (["build: a", "docs: b", "fix: c"], ""),
    ] {
        let project = Project::at("1.0.0", &[]);
        (1..).zip(changes).for_each(|(patch, change)| _ = project.release(change, &format!("1.0.{patch}")));
        init(&project.repo, expected);
    }
}

#[test]
fn the_changelog_is_where_the_releases_wrote_it_or_nowhere() {
    for (changelog, expected) in
        [(Some("docs/history.md"), "changelog.path = 'docs/history.md'"), (None, "release.changelog = false")]
    {
        let project = Project::with_changelog("1.0.0", &[], changelog);
        (1..=3).for_each(|patch| _ = project.release("fix: a", &format!("1.0.{patch}")));
        init(&project.repo, expected).stdout(ends_with("\nagrees with 3 of the last 3 releases\n"));
    }
}

#[test]
fn a_changelog_that_other_commits_keep_stays_on() {
    let project = Project::with_changelog("1.0.0", &[], None);
    for version in ["1.0.1", "1.0.2", "1.0.3"] {
        project.release("fix: a", version);
        add_notes(&project.repo, "CHANGELOG.md", version);
    }
    project.repo.commit("docs: add notes");
    init(&project.repo, "");
}

#[test]
fn changelogs_named_after_branches_get_the_placeholder() {
    let mut project = Project::with_changelog("1.0.0", &[], Some("log/CHANGES-main.md"));
    project.release("fix: a", "1.0.1");
    project.repo.git(&["switch", "--quiet", "--create", "beta"]);
    project.changelog = Some("log/CHANGES-beta.md");
    init(&project.release("fix: b", "1.0.2-beta.1").repo, "changelog.path = 'log/CHANGES-{branch}.md'")
        .stdout(ends_with("\nagrees with 2 of the last 2 releases\n"));
}

/// An npm workspace of `a`, and `b` which needs it.
fn workspace() -> Repo {
    let repo = Repo::new();
    repo.write("package.json", r#"{"private": true, "workspaces": ["a", "b"]}"#);
    set_version(&repo, "a", "1.0.0");
    set_version(&repo, "b", "1.0.0");
    repo.commit("feat: start");
    repo
}

fn set_version(repo: &Repo, name: &str, version: &str) {
    let needs = if name == "b" { r#", "dependencies": {"a": "^1.0.0"}"# } else { "" };
    repo.write(&format!("{name}/package.json"), format!(r#"{{"name": "{name}", "version": "{version}"{needs}}}"#));
}

#[test]
fn a_package_learns_its_changelog_and_files_outside_its_folder_and_whether_dependants_follow() {
    let repo = workspace();
    repo.write("install.sh", "get a 1.0.0\n");
    repo.tag("a-v1.0.0");
    repo.tag("b-v1.0.0");
    for version in ["1.0.1", "1.0.2"] {
        repo.write("a/code", version);
        repo.commit("fix: a");
        set_version(&repo, "a", version);
        add_notes(&repo, "CHANGELOG.md", version);
        repo.write("install.sh", format!("get a {version}\n"));
        repo.commit("chore: release");
        repo.tag(&format!("a-v{version}"));
    }
    let expected = r"
        version.dependants = 'out-of-range'
        [[package]]
        name = 'a'
        path = 'a'
        changelog.path = '../CHANGELOG.md'
        file = [{ path = '../install.sh', pattern = '^get a (?<version>\d[\w.+-]*)' }]
        [[package]]
        name = 'b'
        path = 'b'";
    init(&repo, expected).stdout(ends_with("\nagrees with 2 of the last 2 releases\n"));
}

#[test]
fn members_that_catch_up_and_keep_changelogs_give_lockstep_and_members() {
    let repo = workspace();
    repo.write("b/package.json", r#"{"name": "b", "version": "1.0.0"}"#);
    repo.commit("chore: stand alone");
    repo.tag("v1.0.0");
    for (name, version) in [("a", "1.0.1"), ("b", "1.0.2"), ("a", "1.0.3"), ("b", "1.0.4")] {
        repo.write(&format!("{name}/code"), version);
        repo.commit("fix: a");
        repo.write(&format!("{name}/package.json"), format!(r#"{{"name": "{name}", "version": "{version}"}}"#));
        add_notes(&repo, "CHANGELOG.md", version);
        add_notes(&repo, &format!("{name}/CHANGELOG.md"), version);
        repo.commit("chore: publish");
        repo.tag(&format!("v{version}"));
    }
    init(&repo, "version.lockstep = true\nchangelog.members = true");
}

#[test]
fn an_imported_setting_stays_though_the_releases_contradict_it() {
    let config = r#"{"packages": {".": {"release-type": "node", "changelog-path": "NEWS.md", "include-component-in-tag": false}}}"#;
    let project = Project::at("1.0.0", &[("release-please-config.json", config)]);
    let repo = &project.release("fix: a", "1.0.1").release("fix: b", "1.0.2").repo;
    repo.relx(&["init", "--dry-run"])
        .success()
        .stdout(contains("path = \"NEWS.md\""))
        .stderr(contains("into CHANGELOG.md; no setting was added: an imported config has a different value"))
        .stderr(ends_with("\nagrees with 0 of the last 2 releases\n"));
}

#[test]
fn one_release_that_forgot_a_file_does_not_end_a_long_habit() {
    let mut project = Project::at("1.0.0", &[("app.ini", "app={}\n")]);
    (1..=4).for_each(|patch| _ = project.release("fix: a", &format!("1.0.{patch}")));
    project.files.pop();
    let repo = &project.release("fix: b", "1.0.5").repo;
    init(repo, r"file = [{ path = 'app.ini', pattern = '^app=(?<version>\d[\w.+-]*)' }]")
        .stderr(contains("learned: 4 of the last 5 releases wrote the version into app.ini"));

    project.files.push(("app.ini", "app={}\n"));
    std::fs::remove_file(project.repo.path(".relx.toml")).unwrap();
    project
        .release("fix: c", "1.0.6")
        .repo
        .relx(&["init"])
        .success()
        .stderr(contains("learned: 5 of the last 6 releases wrote the version into app.ini"));
}

#[test]
fn pre_releases_from_a_stable_branch_get_a_warning_and_no_setting() {
    let project = Project::at("1.0.0", &[]);
    init(&project.release("feat!: a", "2.0.0-alpha.1").repo, "")
        .stderr(contains("v2.0.0-alpha.1, is a pre-release, and the next one from `main` will be stable"));
}

#[test]
fn change_files_that_decided_the_versions_become_a_source() {
    let project = Project::at("1.0.0", &[]);
    let repo = &project.repo;
    for version in ["1.1.0", "1.2.0"] {
        repo.write(".changeset/more.md", format!("---\n\"app\": minor\n---\n\nMore for {version}.\n"));
        repo.commit("fix: a");
        std::fs::remove_file(repo.path(".changeset/more.md")).unwrap();
        project.write(version);
        repo.commit("Version Packages");
        repo.tag(&format!("v{version}"));
    }
    init(repo, "version.sources = ['commits', 'change-files']");
}

#[test]
fn tags_may_name_a_member_without_the_projects_name() {
    let repo = Repo::new();
    repo.write("package.json", r#"{"private": true, "workspaces": ["*"]}"#);
    repo.write("acme/package.json", r#"{"name": "acme", "version": "2.0.0"}"#);
    repo.write("acme-config/package.json", r#"{"name": "acme-config", "version": "0.4.0"}"#);
    repo.commit("feat: start");
    repo.tag("acme-v2.0.0");
    repo.tag("config-v0.4.0");
    init(&repo, "package = [{ name = 'acme', path = 'acme' }, { name = 'config', path = 'acme-config' }]");
}

#[test]
fn another_packages_manifest_gets_no_pattern() {
    let repo = workspace();
    repo.tag("a-v1.0.0");
    repo.tag("b-v1.0.0");
    for version in ["1.0.1", "1.0.2"] {
        repo.write("b/code", version);
        repo.commit("fix: b");
        set_version(&repo, "a", version);
        set_version(&repo, "b", version);
        repo.commit("chore: release");
        repo.tag(&format!("b-v{version}"));
    }
    repo.relx(&["init", "--dry-run"])
        .success()
        .stderr(contains("into a/package.json; no setting was added: it contains the version of a"))
        .stdout(contains("pattern").not());
}
