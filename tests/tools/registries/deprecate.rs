//! `relx deprecate`, with the real npm.

use predicates::str::contains;

use super::start_at;
use super::verdaccio::Verdaccio;
use crate::support::{Repo, Run};

const NAME: &str = "@acme/widget";

fn set_version(repo: &Repo, version: &str) {
    repo.write("package.json", format!("{{ \"name\": \"{NAME}\", \"version\": \"{version}\" }}\n"));
}

fn published(versions: &[&str]) -> (Repo, Verdaccio) {
    let repo = Repo::new();
    let registry = Verdaccio::start(&repo);
    for version in versions {
        set_version(&repo, version);
        let tag = if version.contains('-') { "next" } else { "latest" };
        repo.command("npm").args(["publish", "--tag", tag]).run().success();
    }
    (repo, registry)
}

/// Each deprecated version with its message.
fn deprecations(registry: &Verdaccio) -> Vec<String> {
    let package = registry.package(NAME);
    let versions = package["versions"].as_object().unwrap();
    versions
        .iter()
        .filter_map(|(version, about)| Some(format!("{version}: {}", about["deprecated"].as_str()?)))
        .collect()
}

#[test]
fn the_plan_is_printed_first_and_applied_once() {
    let (repo, registry) = published(&["1.0.0", "1.1.0-rc.1", "1.1.0", "2.0.0-rc.1"]);
    repo.command("npm").args(["deprecate", &format!("{NAME}@1.0.0"), "by hand"]).run().success();
    repo.config("[deprecate]\nmessage = '--use {name}@{latest}; $(not) `run`'");

    repo.relx(&["deprecate"]).success().stdout(
        "support    @acme/widget@2.0.0-rc.1 (support-prerelease-if-not-released)\n\
         support    @acme/widget@1.1.0 (support-latest)\n\
         deprecate  @acme/widget@1.1.0-rc.1 (deprecate-all): --use @acme/widget@1.1.0; $(not) `run`\n\
         leave      @acme/widget@1.0.0 (deprecated already)\n",
    );
    repo.relx(&["deprecate", "--apply", "--dry-run"]).success();
    assert_eq!(deprecations(&registry), ["1.0.0: by hand"]);

    registry.log_in(None);
    repo.relx(&["deprecate", "--apply"]).code(2).stderr(contains("cannot deprecate @acme/widget@1.1.0-rc.1"));
    registry.log_in(Some(&registry.token));
    repo.relx(&["deprecate", "--apply"]).success();
    assert_eq!(deprecations(&registry), ["1.0.0: by hand", "1.1.0-rc.1: --use @acme/widget@1.1.0; $(not) `run`"]);
    repo.relx(&["deprecate", "--apply"]).success().stderr(contains("nothing to deprecate"));
}

#[test]
fn a_command_can_protect_a_version_and_a_broken_one_deprecates_nothing() {
    let (repo, registry) = published(&["1.0.0", "1.0.1", "2.0.0"]);
    repo.config(
        r#"[release]
        shell = "bash"
        [deprecate]
        rules = [
          { command = '[[ $BASH ]] && grep -qxF "$RELX_VERSION" kept.txt', action = "support" },
          { range = "1.x", action = "deprecate", message = "too old" },
        ]"#,
    );
    repo.relx(&["deprecate", "--dry-run"]).success().stdout(contains("undecided  @acme/widget@1.0.1"));
    repo.relx(&["deprecate", "--apply"]).code(2).stderr(contains("kept.txt"));
    assert_eq!(deprecations(&registry), [""; 0]);

    repo.write("kept.txt", "1.0.1\n");
    repo.relx(&["deprecate", "--apply"]).success().stdout(contains("@acme/widget@2.0.0 (no rule settles it)"));
    assert_eq!(deprecations(&registry), ["1.0.0: too old"]);
}

#[test]
fn a_published_release_deprecates_the_one_before() {
    let (repo, registry) = published(&["1.0.0"]);
    start_at(&repo, &["v1.0.0"]);
    repo.config("[[publish]]\nkind = 'npm'\n[deprecate]\nmessage = 'use {latest}'");
    repo.commit("fix: mend it");
    repo.relx(&["release", "--publish"]).success();
    assert_eq!(deprecations(&registry), ["1.0.0: use 1.0.1"]);
}

#[test]
fn a_build_folder_is_deprecated_at_the_registry_that_it_is_published_to() {
    let (repo, registry) = published(&["1.0.0", "1.0.1"]);
    set_version(&repo.within("dist"), "1.0.1");
    repo.write("package.json", r#"{ "name": "sources", "private": true }"#);
    repo.config("[[publish]]\nkind = 'npm'\npath = 'dist'\n[deprecate]\nmessage = 'old'");
    // To npm, the same server under another name is a registry for which it has no login.
    let home = repo.beside("home");
    repo.write(".npmrc", format!("registry={}\n", registry.url()));
    home.write(".npmrc", home.read(".npmrc").replace("registry=http://127.0.0.1", "registry=http://localhost"));
    repo.relx(&["deprecate", "--apply"]).success();
    assert_eq!(deprecations(&registry), ["1.0.0: old"]);
}

#[test]
fn a_repository_with_no_public_package_is_told_so() {
    let repo = Repo::new();
    repo.write("package.json", r#"{ "name": "app", "private": true }"#);
    repo.relx(&["deprecate"]).code(2).stderr(contains("no npm package"));
}
