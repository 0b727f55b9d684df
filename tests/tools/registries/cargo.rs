//! `[[publish]] kind = "cargo"`.

use std::path::Path;
use std::process::Command;

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

use super::crate_registry::{CrateRegistry, TOKEN};
use super::start_at;
use crate::support::{Outcome, RELX, Repo, Run};

/// A workspace at 1.0.0 in which `app` needs `lib`, the tests of `lib` need `testing`, and `tool` is private.
fn workspace() -> (Repo, Repo, CrateRegistry) {
    let (repo, registry) = (Repo::new(), CrateRegistry::start());
    repo.beside("home").write(".cargo/config.toml", registry.config());
    repo.write(".relx.toml", "[[publish]]\nkind = \"cargo\"\n");
    repo.write(".gitignore", "target\nCargo.lock\n");
    repo.write(
        "Cargo.toml",
        "[workspace]\nmembers = [\"crates/*\"]\nresolver = \"2\"\n[workspace.package]\nversion = \"1.0.0\"\n",
    );
    let needs = |table, name| {
        format!("[{table}]\n{name} = {{ path = \"../{name}\", version = \"1.0.0\", registry = \"local\" }}\n")
    };
    let members = [
        ("app", needs("dependencies", "lib")),
        ("lib", needs("dev-dependencies", "testing")),
        ("testing", String::new()),
        ("tool", "publish = false\n".to_owned()),
    ];
    for (name, rest) in members {
        let package = format!("[package]\nname = \"{name}\"\nversion.workspace = true\nedition = \"2021\"\n");
        repo.write(&format!("crates/{name}/Cargo.toml"), package + &rest);
        repo.write(&format!("crates/{name}/src/lib.rs"), "");
    }
    let remote = start_at(&repo, &["v1.0.0"]);
    repo.commit("feat: add paging");
    (repo, remote, registry)
}

fn release(repo: &Repo, token: Option<&str>) -> Command {
    // The sandbox's home has no toolchain for a proxy such as rustup's to choose.
    let toolchain = Path::new(env!("CARGO")).parent().unwrap().display();
    let mut relx = repo.command(RELX);
    relx.env("PATH", format!("{toolchain}:{}", std::env::var("PATH").unwrap()));
    relx.envs(token.map(|token| ("CARGO_REGISTRIES_LOCAL_TOKEN", token)));
    relx.args(["release", "--publish"]);
    relx
}

fn publish(repo: &Repo, token: Option<&str>) -> Outcome {
    release(repo, token).run().stdout(contains(TOKEN).not()).stderr(contains(TOKEN).not())
}

/// The ids of the steps that a dry run lists.
fn planned(repo: &Repo) -> Value {
    let plan = release(repo, Some(TOKEN)).args(["--dry-run", "--format=json"]).run().success().json();
    plan["steps"].as_array().unwrap().iter().map(|step| step["id"].clone()).collect()
}

#[test]
fn crates_go_out_in_dependency_order_and_a_rerun_sends_only_the_rest() {
    let (repo, remote, registry) = workspace();
    registry.state().refuses = Some("app");
    publish(&repo, Some(TOKEN)).code(2).stderr(contains("cannot publish the crate app 1.1.0"));
    assert_eq!(registry.published(), ["testing 1.1.0", "lib 1.1.0"]);

    registry.state().refuses = None;
    let fresh = remote.clone_as("fresh", &[]);
    fresh.write("crates/app/secrets.env", "untracked");
    assert_eq!(planned(&fresh), json!(["publish:cargo:app@1.1.0"]));
    publish(&fresh, Some(TOKEN)).success().stdout("v1.1.0\n");
    assert_eq!(registry.published(), ["testing 1.1.0", "lib 1.1.0", "app 1.1.0"]);
    assert!(!registry.last_files().contains("secrets.env"));
    assert_eq!(planned(&remote.clone_as("later", &[])), json!([]));
    publish(&repo, Some(TOKEN)).success().stderr(contains("nothing to release"));
}

#[test]
fn a_missing_or_wrong_token_is_named_before_any_write() {
    let (repo, remote, registry) = workspace();
    registry.state().guards_owners = true;
    for (token, words) in [(None, "CARGO_REGISTRIES_LOCAL_TOKEN"), (Some("not-the-token"), "no valid token")] {
        publish(&repo, token).code(2).stderr(contains(words)).stderr(contains("rolled back").not());
        assert_eq!(remote.git(&["tag"]), "v1.0.0");
    }
}

#[test]
fn where_anyone_may_list_owners_a_revoked_token_fails_after_the_push_and_a_rerun_finishes() {
    let (repo, remote, registry) = workspace();
    publish(&repo, Some("revoked-token")).code(2).stderr(contains("cannot publish the crate testing 1.1.0"));
    assert_eq!(remote.git(&["tag"]), "v1.0.0\nv1.1.0");
    publish(&repo, Some(TOKEN)).success();
    assert_eq!(registry.published().len(), 3);
}

fn write_crate(repo: &Repo, folder: &str, name: &str, rest: &str) {
    repo.write(&format!("{folder}/Cargo.toml"), format!("[package]\nname = \"{name}\"\nversion = \"1.0.0\"\n{rest}"));
    repo.write(&format!("{folder}/src/lib.rs"), "");
    repo.write(".gitignore", "target\nCargo.lock\n");
}

#[test]
fn a_crate_in_a_nested_workspace_goes_to_its_only_registry() {
    let (repo, registry) = (Repo::new(), CrateRegistry::start());
    let unused = CrateRegistry::start();
    let other = unused.config().replace("local", "other");
    let index = registry.config().lines().find(|line| line.starts_with("index")).unwrap().to_owned();
    repo.beside("home").write(".cargo/config.toml", format!("{other}[registries.local]\n{index}\n"));
    repo.write(".relx.toml", "[[package]]\nname = \"rust\"\npath = \"rust\"\n[[publish]]\nkind = \"cargo\"\n");
    repo.write("rust/Cargo.toml", "[workspace]\nmembers = [\"lib\"]\npackage.publish = [\"local\"]\n");
    write_crate(&repo, "rust/lib", "lib", "publish.workspace = true\n");
    start_at(&repo, &["rust-v1.0.0"]);
    repo.write("rust/lib/src/lib.rs", "pub struct Page;\n");
    repo.commit("feat: add paging");
    publish(&repo, Some(TOKEN)).success().stderr(contains("done: publish the crate lib 1.1.0 to local"));
    assert_eq!((registry.published(), unused.published().len()), (vec!["lib 1.1.0".to_owned()], 0));
}

#[test]
fn a_crate_without_the_version_is_refused_and_a_private_one_is_reported() {
    let (repo, registry) = (Repo::new(), CrateRegistry::start());
    repo.beside("home").write(".cargo/config.toml", registry.config());
    repo.write(
        ".relx.toml",
        "[release]\nprepare = [\"git checkout HEAD Cargo.toml\"]\n[[publish]]\nkind = \"cargo\"\n",
    );
    write_crate(&repo, ".", "lib", "");
    let remote = start_at(&repo, &["v1.0.0"]);
    repo.commit("feat: add paging");
    publish(&repo, Some(TOKEN)).code(2).stderr(contains("Cargo.toml does not have the version 1.1.0"));
    assert_eq!(remote.git(&["tag"]), "v1.0.0");

    repo.write(".relx.toml", "[[publish]]\nkind = \"cargo\"\n");
    write_crate(&repo, ".", "lib", "publish = false\n");
    repo.commit("chore: keep it private");
    publish(&repo, Some(TOKEN)).success().stderr(contains("every crate has `publish = false`"));
}

#[test]
fn a_dry_run_takes_only_the_address_from_the_settings_of_the_checkout() {
    let (repo, remote, registry) = workspace();
    repo.beside("home").write(".cargo/config.toml", "");
    repo.write(".cargo/config.toml", registry.config());
    repo.commit("build: name the registry");
    registry.state().refuses = Some("app");
    publish(&repo, Some(TOKEN)).code(2);
    registry.state().has_seen_token = false;

    let fresh = remote.clone_as("fresh", &[]);
    fresh.script("wrapper", &format!("touch {}; exec \"$@\"", fresh.path("ran").display()));
    fresh.write(".cargo/config.toml", registry.config() + "[build]\nrustc-wrapper = \"./wrapper\"\n");
    fresh.commit("fix: wrap the compiler");
    let steps = planned(&fresh);
    assert_eq!((&steps[0], &steps[1]), (&json!("publish:cargo:app@1.1.0"), &json!("commit")));
    let dry_run = |name, value: &str| release(&fresh, Some(TOKEN)).arg("--dry-run").env(name, value).run().success();
    dry_run("CARGO_HOME", fresh.path(".cargo").to_str().unwrap())
        .stderr(contains("is not checked: only the checkout names http://127.0.0.1"));
    assert!(!registry.state().has_seen_token);
    dry_run("RELX_TRUSTED_HOSTS", "127.0.0.1");
    assert!(registry.state().has_seen_token && !fresh.path("ran").exists());
}

#[test]
fn with_lockstep_a_crate_that_catches_up_is_published() {
    let (repo, registry) = (Repo::new(), CrateRegistry::start());
    repo.beside("home").write(".cargo/config.toml", registry.config());
    repo.write(".relx.toml", "[version]\nlockstep = true\n[[publish]]\nkind = \"cargo\"\n");
    repo.write("Cargo.toml", "[workspace]\nmembers = [\"idle\", \"lib\"]\n");
    write_crate(&repo, "idle", "idle", "");
    write_crate(&repo, "lib", "lib", "");
    repo.write("idle/Cargo.toml", repo.read("idle/Cargo.toml").replace("1.0.0", "0.3.0"));
    start_at(&repo, &["v1.4.0"]);
    repo.write("lib/src/lib.rs", "pub struct Page;\n");
    repo.commit("feat: add paging");
    publish(&repo, Some(TOKEN)).success();
    assert_eq!(registry.published(), ["lib 1.5.0"]);
}
