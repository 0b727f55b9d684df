//! Settings for one package, excluded files, and major releases that must be confirmed.

use predicates::prelude::*;
use predicates::str::contains;

use super::monorepo::monorepo;
use super::{bumping, history, next, touch};
use crate::support::Repo;

fn touch_both(repo: &Repo, message: &str) -> String {
    repo.write("a/x", message);
    touch(repo, "b/x", message)
}

#[test]
fn one_commit_gives_each_package_the_bump_of_its_own_settings() {
    let own = "[package.version]\nmax-bump = 'minor'\ntag = 'b/{version}'\n\
               [[package.version.rule]]\ntype = 'docs'\nbump = 'patch'";
    let repo = monorepo(&[("a", ""), ("b", own)]);
    repo.tag("b/2.0.0");
    touch_both(&repo, "docs: a");
    next(&repo, &["--tag"]).stdout("b b/2.0.1\n");
    touch_both(&repo, "feat!: b");
    next(&repo, &[]).stdout("a 2.0.0\nb 2.1.0\n");

    let printed = repo.relx(&["config"]).success().stdout;
    repo.config(&printed);
    repo.relx(&["config"]).success().stdout(printed.clone());
    next(&repo, &[]).stdout("a 2.0.0\nb 2.1.0\n");
}

#[test]
fn only_the_commits_of_a_strict_package_must_follow_a_convention() {
    let repo = monorepo(&[("a", ""), ("b", "version.strict = true")]);
    touch(&repo, "a/x", "some work");
    next(&repo, &[]).stdout("");
    touch(&repo, "b/x", "more work");
    repo.relx(&["next"]).code(1).stderr(contains("1 unreleased commit matches no convention"));
}

#[test]
fn a_group_must_agree_on_what_makes_its_version() {
    let repo = monorepo(&[("a", "group = 'g'\nversion.default-bump = 'patch'"), ("b", "group = 'g'")]);
    touch(&repo, "a/x", "chore: a");
    next(&repo, &[]).stdout("a 1.0.1\nb 1.0.1\n");
    repo.config(&repo.read(".relx.toml").replace("default-bump", "zero-feature"));
    repo.relx(&["next"])
        .code(2)
        .stderr(contains(".relx.toml:5:9"))
        .stderr(contains("`a` and `b` share a version in the group `g`, but differ in `zero-feature`"));
}

#[test]
fn a_release_uses_the_changelog_commands_and_floating_tags_of_each_package() {
    let shared = "changelog.path = '../NEWS.md'\nchangelog.header = '# News'";
    let own = format!("{shared}\nrelease.prepare = ['git branch own']\nrelease.floating-tags = ['v{{major}}']");
    let last = "changelog.template = 'notes.j2'\n[release]\nprepare = ['git branch shared']";
    let repo = monorepo(&[("a", &own), ("b", &format!("{shared}\nrelease.prepare = []")), ("c", last)]);
    repo.write("notes.j2", "## {{ package }} {{ version }}\n\nFrom the template.\n");
    repo.write("c/x", "");
    touch_both(&repo, "fix: all");
    repo.relx(&["release"]).success();

    let news = repo.read("NEWS.md");
    assert!(news.starts_with("# News\n") && news.contains("a 1.0.1") && news.contains("b 1.0.1"), "{news}");
    assert!(!news.contains("template") && !repo.path("a/CHANGELOG.md").exists());
    assert_eq!(repo.read("c/CHANGELOG.md"), "# Changelog\n\n## c 1.0.1\n\nFrom the template.\n");
    assert_eq!(repo.git(&["branch", "--format=%(refname:short)"]), "main\nown\nshared");
    assert_eq!(repo.git(&["tag", "--points-at", "HEAD"]), "a-v1.0.1\nb-v1.0.1\nc-v1.0.1\nv1");
}

#[test]
fn a_commit_of_only_excluded_files_releases_nothing() {
    let repo = history("v1.0.0", "[version]\nexclude = ['docs', '**/*.md']", &["chore: configure"]);
    touch(&repo, "docs/site/index.html", "feat: a site");
    touch(&repo, "README.md", "fix: a typo");
    next(&repo, &[]).stdout("");
    next(&repo, &["--explain"]).stdout(contains("feat: a site      (touches only excluded files)"));
    repo.write("README.md", "more");
    touch(&repo, "main.c", "fix: a crash");
    assert_eq!(bumping(&repo, &[]), ["fix: a crash"]);
    repo.relx(&["changelog"]).success().stdout(contains("a site").not());
    touch(&repo, "README.md", "docs: announce it\n\nRelease-As: 2.0.0");
    next(&repo, &[]).stdout("2.0.0\n");
}

#[test]
fn a_breaking_change_that_goes_beyond_its_scope_is_reported_until_the_files_are_excluded() {
    let repo = monorepo(&[("a", ""), ("b", "")]);
    repo.write("a/x", "");
    touch(&repo, "b/tests/x", "feat(a)!: rename");
    next(&repo, &[])
        .stdout("a 2.0.0\nb 2.0.0\n")
        .stderr(contains("names `a`, but its files make it a breaking change of `b`"));
    repo.config(&(repo.read(".relx.toml") + "exclude = ['b/tests']"));
    next(&repo, &[]).stdout("a 2.0.0\n").stderr("");
}

#[test]
fn a_major_release_waits_for_a_confirmation() {
    let confirming = || history("v1.0.0", "[version]\nmajor = 'confirm'", &["fix: a", "feat!: drop b"]);
    let repo = confirming();
    next(&repo, &[]).stdout("2.0.0\n");
    repo.relx(&["release"])
        .code(2)
        .stderr(contains("fix: a").not())
        .stderr(contains(format!("{} feat!: drop b", &repo.head()[..7])));
    assert_eq!(repo.git(&["tag"]), "v1.0.0");
    repo.relx(&["release", "--as", "2.0.0", "--dry-run"]).success();
    repo.relx(&["release", "--pre", "rc"]).code(2);
    repo.relx(&["release", "--pre", "rc", "--bump", "major"]).success();
    repo.relx(&["release"]).success();
    assert_eq!(repo.git(&["tag", "--points-at", "HEAD"]), "v2.0.0");

    let repo = confirming();
    repo.commit("chore: confirm\n\nRelease-As: 2.0.0");
    repo.relx(&["release"]).success();
    history("v0.3.0", "[version]\nmajor = 'confirm'", &["feat!: drop b"]).relx(&["release"]).success();
}
