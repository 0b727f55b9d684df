//! A workspace with one tag: which members take the version.

use predicates::prelude::*;
use predicates::str::contains;

use super::*;
use crate::support::forge::{Hosted, Kind, Merge, RELEASE_BRANCH};

const SHELL: File = ("package.json", r#"{"private": true, "version": "0.0.0"}"#);

#[test]
fn the_members_under_a_private_root_are_bumped_though_nothing_lists_them() {
    let member = ("packages/a/package.json", r#"{"name": "a", "version": "«»"}"#);
    bumps(&[SHELL, member]);
    bumps(&[
        SHELL,
        member,
        ("nx.json", "{}"),
        ("libs/ui/b/package.json", r#"{"name": "b", "version": "«»", "dependencies": {"a": "«»"}}"#),
        ("libs/ui/b/generator/package.json", "{<%= name %>}"),
        ("examples/c/package.json", r#"{"name": "c", "version": "1.2.0"}"#),
    ]);
}

/// A Lerna workspace at 1.2.0, with a fix in `lagging`, `ahead` and `secret`.
fn lerna(config: &str, lagging: &str, user: &str) -> (Repo, Outcome) {
    let user = format!(r#"{{"name": "user", "version": "{user}", "dependencies": {{"lagging": "^{lagging}"}}}}"#);
    let lagging = format!(r#"{{"name": "lagging", "version": "{lagging}"}}"#);
    let files = [
        (".relx.toml", config),
        SHELL,
        ("lerna.json", r#"{"version": "«»"}"#),
        ("packages/current/package.json", r#"{"name": "current", "version": "«»"}"#),
        ("packages/lagging/package.json", &lagging),
        ("packages/user/package.json", &user),
        ("packages/idle/package.json", r#"{"name": "idle", "version": "1.0.0"}"#),
        ("packages/ahead/package.json", r#"{"name": "ahead", "version": "5.0.0"}"#),
        ("packages/secret/package.json", r#"{"name": "secret", "version": "1.0.0", "private": true}"#),
    ];
    let repo = project(&files);
    for member in ["lagging", "ahead", "secret"] {
        repo.write(&format!("packages/{member}/change.txt"), "");
    }
    repo.commit("fix: count from one");
    let outcome = assert_release(&repo, &[], &files);
    (repo, outcome)
}

#[test]
fn a_member_that_lags_stays_behind_and_relx_names_lockstep() {
    let (_, outcome) = lerna("", "1.1.0", "1.0.0");
    outcome.assert().stderr(contains("4 members")).stderr(contains("lockstep = true"));
}

#[test]
fn with_lockstep_a_member_that_changed_catches_up_and_so_do_those_that_need_it() {
    let (_, outcome) = lerna("[version]\nlockstep = true\n", "«1.1.0|1.3.0»", "«1.0.0|1.3.0»");
    outcome.assert().stderr(contains("2 members"));
}

#[test]
fn each_member_that_changed_and_took_the_version_gets_a_changelog_of_its_own_changes() {
    for (lockstep, lagging, user) in [(true, "«1.1.0|1.3.0»", "«1.0.0|1.3.0»"), (false, "1.1.0", "1.0.0")] {
        let (repo, _) = lerna(&format!("version.lockstep = {lockstep}\nchangelog.members = true\n"), lagging, user);
        let changelogs = repo.git(&["ls-files", "*CHANGELOG.md"]);
        assert_eq!(changelogs, if lockstep { "CHANGELOG.md\npackages/lagging/CHANGELOG.md" } else { "CHANGELOG.md" });
        assert!(["add paging", "count from one"].iter().all(|entry| repo.read("CHANGELOG.md").contains(entry)));
        if lockstep {
            let own = repo.read("packages/lagging/CHANGELOG.md");
            assert!(own.contains("## 1.3.0") && own.contains("count from one") && !own.contains("paging"), "{own}");
        }
    }
}

#[test]
fn a_corrected_release_pull_request_replaces_the_section_in_a_members_changelog() {
    let files = [SHELL, ("packages/a/package.json", r#"{"name": "a", "version": "1.2.0"}"#)];
    let hosted = Hosted::with_files(Kind::Github, &files, &["v1.2.0"]);
    hosted.config("[changelog]\nmembers = true\n");
    hosted.repo.write("packages/a/change.txt", "");
    hosted.land("fix: count from one");
    hosted.propose().success();
    hosted.land("feat!: drop v1");
    hosted.merge(1, Merge::Squash);
    hosted.propose().success();
    let own = hosted.file(RELEASE_BRANCH, "packages/a/CHANGELOG.md");
    assert!(own.contains("2.0.0") && !own.contains("1.2.1") && own.matches("count from one").count() == 1, "{own}");
}

const A: File = ("packages/a/package.json", r#"{"name": "a", "version": "«»"}"#);
const B: File = ("packages/b/package.json", r#"{"name": "b", "version": "«»"}"#);
const MEMBERS: File = (".relx.toml", "[changelog]\nmembers = true\n");

fn change(repo: &Repo, member: &str, message: &str) {
    repo.write(&format!("packages/{member}/change.txt"), message);
    repo.commit(message);
}

#[test]
fn a_member_keeps_the_changelog_that_it_has_and_hidden_changes_start_none() {
    let old = "Changes\n=======\n\n1.2.0\n-----\n\n- Old.\n";
    let demo = ("packages/demo/package.json", r#"{"name": "demo", "private": true}"#);
    let repo = project(&[MEMBERS, SHELL, A, B, demo, ("packages/a/CHANGES.rst", old)]);
    change(&repo, "a", "fix: count from one");
    change(&repo, "b", "chore: tidy");
    change(&repo, "demo", "fix: show the demo");
    assert_release(&repo, &[], &[A, B]);
    assert_eq!(repo.git(&["ls-files", "*CHANGE*"]), "CHANGELOG.md\npackages/a/CHANGES.rst");
    let own = repo.read("packages/a/CHANGES.rst");
    assert!(own.starts_with("Changes\n=======\n\n1.3.0 (") && own.ends_with("\n1.2.0\n-----\n\n- Old.\n"), "{own}");
    assert!(own.contains("- count from one") && !own.contains("demo"), "{own}");
}

#[test]
fn changelog_write_fills_in_the_members_past_and_next_releases() {
    let repo = project(&[SHELL, A, B]);
    change(&repo, "a", "fix: count from one");
    assert_release(&repo, &[], &[A, B]);
    change(&repo, "b", "fix: stop at the end");
    repo.write(MEMBERS.0, MEMBERS.1);
    repo.relx(&["changelog", "--all", "--write"]).success();
    let headings = |member: &str| {
        let text = repo.read(&format!("packages/{member}/CHANGELOG.md"));
        text.lines().filter_map(|line| Some(line.strip_prefix("## ")?[..5].to_owned())).collect::<Vec<_>>()
    };
    assert_eq!((headings("a"), headings("b")), (vec!["1.3.0".to_owned()], vec!["1.3.1".to_owned()]));
}

#[test]
fn an_edit_to_a_members_changelog_outlasts_a_refresh_of_the_pull_request() {
    let hosted = Hosted::with_files(Kind::Github, &[SHELL, (A.0, &before(A.1))], &["v1.2.0"]);
    hosted.config(MEMBERS.1);
    for message in ["fix: tpyo", "feat: add paging"] {
        hosted.repo.write("packages/a/change.txt", message);
        hosted.land(message);
        hosted.propose().success();
        if message.contains("tpyo") {
            hosted.edit_on_branch("packages/a/CHANGELOG.md", |text| text.replace("tpyo", "typo"));
        }
    }
    let own = hosted.file(RELEASE_BRANCH, "packages/a/CHANGELOG.md");
    assert!(["1.3.0", "- typo", "- add paging"].iter().all(|it| own.contains(it)) && !own.contains("tpyo"), "{own}");
}

#[test]
fn what_follows_the_version_moves_on_from_a_release_that_got_no_tag() {
    let script = ("build.gradle", "android {\n  defaultConfig {\n    versionName \"«1.2.0|2.0.0»\"\n  }\n}\n");
    let repo = project(&[script]);
    repo.relx(&["release", "--no-tag"]).success();
    repo.commit("feat!: drop v1");
    assert_release(&repo, &[], &[script]);
}

#[test]
fn with_lockstep_the_first_release_takes_the_highest_version_of_the_members() {
    let files = [
        (".relx.toml", "version.lockstep = true\n"),
        ("package.json", r#"{"private": true, "workspaces": ["a", "b"]}"#),
        ("a/package.json", r#"{"name": "a", "version": "1.4.0"}"#),
        ("b/package.json", r#"{"name": "b", "version": "«0.5.0|1.4.0»"}"#),
    ];
    let repo = Repo::new();
    files.iter().for_each(|(path, text)| repo.write(path, before(text)));
    repo.commit("feat: start");
    assert_release(&repo, &[], &files).stdout("v1.4.0\n").stderr(contains("warning").not());
}
