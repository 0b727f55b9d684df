//! Dependants follow the packages that they need.

use predicates::str::contains;

use super::{next, touch};
use crate::support::Repo;

fn release_all(repo: &Repo, packages: &[(&str, &str)]) {
    let table = |(name, keys): &(&str, &str)| format!("[[package]]\nname = '{name}'\npath = '{name}'\n{keys}\n");
    repo.config(&packages.iter().map(table).collect::<String>());
    repo.commit("chore: start");
    packages.iter().for_each(|(name, _)| repo.tag(&format!("{name}-v1.0.0")));
}

fn write_crate(repo: &Repo, name: &str, tables: &str) {
    repo.write(&format!("{name}/Cargo.toml"), format!("[package]\nname = '{name}'\nversion = '1.0.0'\n{tables}\n"));
}

/// `app` needs `lib` needs `core`, which `bench` uses only in its tests. They are listed the wrong way round.
fn cargo_workspace() -> Repo {
    let repo = Repo::new();
    repo.write("Cargo.toml", "[workspace]\nmembers = ['app', 'lib', 'core', 'bench']\n");
    write_crate(&repo, "app", "[dependencies]\nlib = { path = '../lib', version = '1' }");
    write_crate(&repo, "lib", "[dependencies]\ncore = { path = '../core', version = '1' }");
    write_crate(&repo, "bench", "[dev-dependencies]\ncore = { path = '../core' }");
    write_crate(&repo, "core", "");
    release_all(&repo, &[("app", ""), ("lib", ""), ("bench", ""), ("core", "")]);
    repo
}

fn npm_workspace(packages: &[(&str, &str, Option<&str>)]) -> Repo {
    let repo = Repo::new();
    repo.write("package.json", r#"{"private": true, "workspaces": ["*"]}"#);
    for (name, _, need) in packages {
        let needs = need.map(|need| format!(r#""{need}": "^1.0.0""#)).unwrap_or_default();
        let manifest = format!(r#"{{"name": "{name}", "version": "1.0.0", "dependencies": {{{needs}}}}}"#);
        repo.write(&format!("{name}/package.json"), manifest);
    }
    release_all(&repo, &packages.iter().map(|&(name, keys, _)| (name, keys)).collect::<Vec<_>>());
    repo
}

#[test]
fn dependants_get_a_patch_in_dependency_order() {
    let repo = cargo_workspace();
    touch(&repo, "core/x", "feat(core)!: x");
    next(&repo, &[]).stdout("core 2.0.0\nlib 1.0.1\napp 1.0.1\n");
    next(&repo, &["--package", "app"]).stdout("1.0.1\n");
    next(&repo, &["--package", "lib", "--explain"]).stdout(contains("it needs core, now 2.0.0"));
    next(&repo, &["--pre", "rc"]).stdout("core 2.0.0-rc.1\nlib 1.0.1-rc.1\napp 1.0.1-rc.1\n");
}

#[test]
fn a_dependant_keeps_its_own_larger_bump_and_moves_nothing_that_it_needs() {
    let repo = cargo_workspace();
    touch(&repo, "lib/x", "feat: x");
    next(&repo, &[]).stdout("lib 1.1.0\napp 1.0.1\n");
    touch(&repo, "core/x", "fix: y");
    next(&repo, &[]).stdout("core 1.0.1\nlib 1.1.0\napp 1.0.1\n");
}

#[test]
fn a_dependant_that_was_left_out_of_a_release_follows_in_the_next() {
    let repo = cargo_workspace();
    touch(&repo, "core/x", "feat!: x");
    repo.relx(&["release", "--package", "lib"]).success().stderr(contains("only along with a package that it needs"));
    repo.relx(&["release", "--package", "core"]).success();
    assert_eq!(repo.git(&["tag", "--points-at", "HEAD"]), "core-v2.0.0");
    next(&repo, &[]).stdout("lib 1.0.1\napp 1.0.1\n");
    repo.relx(&["release"]).success();
    next(&repo, &[]).stdout("");
    let entry = "update core from 1.0.0 to 2.0.0";
    assert!(repo.read("lib/CHANGELOG.md").contains(entry));
    repo.relx(&["changelog", "1.0.1", "--package", "lib"]).success().stdout(contains(entry));
}

#[test]
fn releasing_one_member_releases_its_whole_group() {
    let repo = npm_workspace(&[("a", "group = 'sdk'", None), ("b", "group = 'sdk'", None), ("c", "", None)]);
    repo.write("c/x", "");
    touch(&repo, "a/x", "feat: x");
    repo.relx(&["release", "--package", "a"]).success();
    assert_eq!(repo.git(&["tag", "--points-at", "HEAD"]), "a-v1.1.0\nb-v1.1.0");
}

#[test]
fn a_release_spreads_through_groups_and_dependants_alike() {
    let repo = npm_workspace(&[
        ("site", "", Some("theme")),
        ("theme", "group = 'ui'", None),
        ("widgets", "group = 'ui'", Some("core")),
        ("core", "", None),
    ]);
    touch(&repo, "core/x", "feat: x");
    next(&repo, &[]).stdout("theme 1.0.1\nsite 1.0.1\ncore 1.1.0\nwidgets 1.0.1\n");
}

#[test]
fn packages_that_need_each_other_are_released_together_before_their_dependants() {
    let repo = npm_workspace(&[("app", "", Some("b")), ("a", "", Some("b")), ("b", "", Some("a"))]);
    touch(&repo, "b/x", "feat: x");
    next(&repo, &[]).stdout("a 1.0.1\nb 1.1.0\napp 1.0.1\n");
}
