//! What `relx init` makes of a repository that has no other tool's config.

use predicates::str::contains;

use super::{init, lints, next_after_touching, npm, release, table, tags_at_head, with_files};
use crate::support::{Repo, Run};

fn with_history(messages: &[&str]) -> Repo {
    let repo = Repo::new();
    for message in messages {
        repo.commit(message);
    }
    repo
}

fn npm_workspace() -> Repo {
    with_files(&[
        ("package.json", r#"{"name": "root", "private": true, "workspaces": ["packages/*"]}"#),
        ("packages/core/package.json", r#"{"name": "@acme/core", "version": "1.2.0"}"#),
        ("packages/ui/package.json", r#"{"name": "@acme/ui", "version": "1.2.0"}"#),
        ("packages/demo/package.json", r#"{"name": "demo", "version": "1.0.0", "private": true}"#),
    ])
}

fn cargo_workspace(core_version: &str) -> Repo {
    with_files(&[
        ("Cargo.toml", "[workspace]\nmembers = [\"crates/*\"]\n[workspace.package]\nversion = \"0.3.0\"\n"),
        ("crates/app/Cargo.toml", "[package]\nname = \"app\"\nversion.workspace = true\n"),
        ("crates/core/Cargo.toml", &format!("[package]\nname = \"core\"\n{core_version}\n")),
    ])
}

#[test]
fn the_convention_in_use_is_recognised() {
    for (messages, conventions) in [
        (["✨ Add a", ":bug: Fix b", "Tidy"], "['gitmoji']"),
        (["feat: a", "🐛 Fix b", "Tidy"], "['conventional', 'gitmoji']"),
        (["New: Add a", "Fix: Mend b", "Tidy"], "['eslint']"),
    ] {
        assert_eq!(init(&with_history(&messages)).0, table(&format!("commit.conventions = {conventions}")));
    }
}

#[test]
fn free_text_history_keeps_the_default_and_says_so() {
    let (config, outcome) = init(&with_history(&["net: a", "net: b", "net: c", "Tidy"]));
    assert!(config.is_empty(), "{config}");
    outcome.stderr(contains("convention: none so far"));
}

#[test]
fn a_type_in_habitual_use_is_accepted_but_a_slip_is_not() {
    let repo = with_history(&["feat: a", "fix: b", "fix: b", "ci: b", "infra: c", "infra: d", "infra: e", "oops: f"]);
    init(&repo);
    lints(&repo, "infra: g", 0);
    lints(&repo, "oops: g", 1);
}

#[test]
fn scopes_in_use_are_offered_but_not_enforced() {
    let repo = with_history(&["feat(ui): a", "fix(api): b", "fix(api): c"]);
    init(&repo);
    assert!(repo.read(".relx.toml").contains(r#"# scopes = ["api", "ui"]"#));
    lints(&repo, "fix(db): d", 0);
}

#[test]
fn a_tag_style_counts_if_it_took_over_from_the_plain_one() {
    for (later, current) in [("release-2.0.0", "2.0.0"), ("chart-0.1.0", "1.0.0")] {
        let repo = with_files(&[]);
        repo.tag("v1.0.0");
        repo.commit("fix: a");
        repo.tag(later);
        init(&repo);
        repo.relx(&["current"]).success().stdout(format!("{current}\n"));
    }
}

#[test]
fn members_with_tags_of_their_own_become_packages() {
    let repo = npm_workspace();
    repo.tag("@acme/core@1.2.0");
    repo.tag("@acme/ui@1.2.0");
    assert_eq!(init(&repo).0["version"]["tag"].as_str(), Some("{name}@{version}"));
    repo.relx(&["current"]).success().stdout("@acme/core 1.2.0\n@acme/ui 1.2.0\n");
}

#[test]
fn a_workspace_under_one_tag_stays_one_package() {
    let repo = npm_workspace();
    repo.tag("core-v0.9.0");
    repo.tag("v1.2.0");
    assert!(init(&repo).0.is_empty());
    repo.relx(&["current"]).success().stdout("1.2.0\n");
}

#[test]
fn the_members_of_an_nx_workspace_are_bumped_though_the_root_lists_none() {
    let repo = with_files(&[
        ("nx.json", "{}"),
        ("package.json", &npm("root", "0.0.0", r#", "private": true"#)),
        ("packages/a/package.json", &npm("a", "1.0.0", "")),
        ("packages/b/package.json", &npm("b", "1.0.0", "")),
    ]);
    repo.tag("v1.0.0");
    init(&repo);
    repo.commit("fix: a");
    assert_eq!(release(&repo), ["CHANGELOG.md", "packages/a/package.json", "packages/b/package.json"]);
}

/// Commits every change as if that was years ago.
fn commit_long_ago(repo: &Repo) {
    repo.git(&["add", "--all"]);
    let mut git = repo.command("git");
    git.env("GIT_COMMITTER_DATE", "2015-01-01T00:00:00Z").args(["commit", "--allow-empty", "-m", "chore: start"]);
    git.run().success();
}

#[test]
fn a_private_member_without_a_version_is_a_package_only_while_its_tags_are_recent() {
    for (is_old, current) in [(true, "core 1.0.0"), (false, "core 1.0.0\nsite 0.3.0")] {
        let repo = Repo::new();
        repo.write("package.json", r#"{"private": true, "workspaces": ["*"]}"#);
        repo.write("core/package.json", npm("core", "1.0.0", ""));
        repo.write("site/package.json", npm("site", "0.0.0", r#", "private": true"#));
        if is_old {
            commit_long_ago(&repo);
        } else {
            repo.commit("chore: start");
        }
        repo.tag("site@0.3.0");
        repo.commit("fix: a");
        repo.tag("core@1.0.0");
        init(&repo);
        repo.relx(&["current"]).success().stdout(format!("{current}\n"));
    }
}

fn two_crates() -> Repo {
    let repo = Repo::new();
    repo.write("Cargo.toml", "[workspace]\nmembers = [\"a\", \"b\"]\n");
    repo.write("a/Cargo.toml", "[package]\nname = \"a\"\nversion = \"1.0.0\"\n");
    repo.write("b/Cargo.toml", "[package]\nname = \"b\"\nversion = \"0.1.0\"\n");
    repo.write("CHANGELOG.md", "# Changelog\n");
    repo
}

#[test]
fn bare_tags_beside_those_of_the_members_are_kept_as_a_package_at_the_root() {
    let repo = two_crates();
    repo.commit("chore: start");
    ["1.0.0", "a-1.0.0", "b-0.1.0"].into_iter().for_each(|tag| repo.tag(tag));
    init(&repo);
    repo.write("b/lib.rs", "");
    repo.commit("feat: a");
    assert_eq!(release(&repo), ["CHANGELOG.md", "b/CHANGELOG.md", "b/Cargo.toml"]);
    assert_eq!(tags_at_head(&repo), ["1.1.0", "b-0.2.0"]);
}

#[test]
fn bare_tags_that_ended_long_before_those_of_the_members_are_history() {
    let repo = two_crates();
    commit_long_ago(&repo);
    repo.tag("0.0.9");
    repo.commit("chore: split");
    ["a-1.0.0", "b-0.1.0"].into_iter().for_each(|tag| repo.tag(tag));
    init(&repo);
    assert_eq!(next_after_touching(&repo, "README.md", "fix: a"), "");
}

#[test]
fn an_unreleased_workspace_is_split_unless_its_members_share_one_version() {
    let expected = "package = [{ name = 'app', path = 'crates/app', group = 'workspace' }, { name = 'core', path = 'crates/core' }]";
    assert_eq!(init(&cargo_workspace("version = \"1.0.0\"")).0, table(expected));
    assert!(init(&cargo_workspace("version.workspace = true")).0.is_empty());
}

#[test]
fn an_inherited_version_keeps_the_members_together_in_any_ecosystem() {
    let parent = "<artifactId>all</artifactId><version>1.0.0</version>";
    let module = |name| format!("<project><parent>{parent}</parent><artifactId>{name}</artifactId></project>");
    let pom = format!("<project>{parent}<modules><module>a</module><module>b</module></modules></project>");
    let props = "<Project><PropertyGroup><Version>1.0.0</Version></PropertyGroup></Project>";
    for files in [
        [("pom.xml", &*pom), ("a/pom.xml", &module("a")), ("b/pom.xml", &module("b"))],
        [("Directory.Build.props", props), ("src/A/A.csproj", "<Project/>"), ("src/B/B.csproj", "<Project/>")],
    ] {
        let (config, outcome) = init(&with_files(&files));
        assert!(config.is_empty(), "{config}");
        outcome.stderr(contains("2 members, released under one version"));
    }
}

#[test]
fn the_version_files_are_named_and_so_is_one_that_would_stop_a_release() {
    init(&with_files(&[("version.txt", "1.0.0\n")])).1.stderr(contains("version files: version.txt"));
    let expo = r#"{"expo": {"version": "1.2.0", "android": {"versionCode": 10200}}}"#;
    init(&with_files(&[("app.json", expo)])).1.stderr(contains("version files: app.json"));
    init(&with_files(&[("package.json", r#"{"version": "one"}"#)]))
        .1
        .stderr(contains("a release would fail: package.json"));
}
