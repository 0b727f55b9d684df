//! `[[publish]] kind = "npm"`.

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

use super::start_at;
use super::verdaccio::Verdaccio;
use crate::support::{RELX, Repo, Run};

const NPM: &str = "[[publish]]\nkind = \"npm\"\n";

fn package(config: &str, manifest: Value) -> (Repo, Repo, Verdaccio) {
    let repo = Repo::new();
    repo.write(".relx.toml", config);
    repo.write(".gitignore", "dist\nnode_modules\n");
    repo.write("package.json", manifest.to_string());
    let remote = start_at(&repo, &["v2.4.0"]);
    let registry = Verdaccio::start(&repo);
    (repo, remote, registry)
}

fn release(repo: &Repo, branch: &str, from: &str, message: &str) {
    repo.git(&["switch", "--quiet", "--force-create", branch, from]);
    repo.commit(message);
    repo.relx(&["release", "--publish"]).success();
}

#[test]
fn channels_are_dist_tags_and_latest_never_moves_back() {
    let (repo, _remote, registry) =
        package(&format!("[[branch]]\nname = \"old\"\n{NPM}"), json!({ "name": "widget", "version": "2.4.0" }));
    release(&repo, "main", "v2.4.0", "feat!: break it");
    release(&repo, "beta", "v3.0.0", "feat: try it");
    release(&repo, "old", "v2.4.0", "fix: mend it");
    release(&repo, "2.x", "v2.4.1", "feat: bring it back");
    assert_eq!(
        registry.package("widget")["dist-tags"],
        json!({ "latest": "3.0.0", "beta": "3.1.0-beta.1", "release-2.4.x": "2.4.1", "release-2.x": "2.5.0" })
    );
    repo.relx(&["release", "--publish"]).success().stderr(contains("nothing to release"));
}

#[test]
fn a_missing_or_wrong_login_is_named_before_any_write_and_npm_token_is_taken() {
    let (repo, remote, registry) = package(NPM, json!({ "name": "@acme/widget", "version": "2.4.0" }));
    let head = repo.commit("fix: mend it");
    registry.log_in(None);
    repo.relx(&["release", "--publish"]).code(2).stderr(contains("NPM_TOKEN")).stderr(contains("rolled back").not());
    assert_eq!([repo.head(), remote.git(&["tag"])], [head, "v2.4.0".to_owned()]);

    // A registry without TLS may take any token, so a wrong one is named and then tried.
    registry.log_in(Some("not-a-token"));
    repo.relx(&["release", "--publish"])
        .code(2)
        .stderr(contains("warning: npm is not logged in"))
        .stderr(contains("cannot publish"));
    registry.log_in(None);

    let mut relx = repo.command(RELX);
    relx.args(["release", "--publish"])
        .env("NPM_TOKEN", &registry.token)
        .run()
        .success()
        .stdout(contains(&registry.token).not())
        .stderr(contains(&registry.token).not());
    assert_eq!(registry.versions("@acme/widget"), ["2.4.1"]);
    let mut grep = repo.command("grep");
    grep.args(["-rlF", "-e", &registry.token, "..", "--exclude-dir=verdaccio"]).run().code(1);
}

#[test]
fn a_rerun_after_the_branch_has_moved_on_builds_and_publishes_the_tagged_files() {
    let build = r#"mkdir -p dist && sed "s/\"private\":true/\"description\":\"$(cat about)\"/" package.json > dist/package.json"#;
    let config = format!(
        "[release]\nprepare = ['{build}']\n[[publish]]\ncommand = 'test -e \"$HOME/up\"'\n{NPM}path = \"dist\"\n"
    );
    let (repo, remote, registry) = package(&config, json!({ "name": "widget", "version": "2.4.0", "private": true }));
    repo.write("about", "as tagged");
    repo.commit("fix: mend it");
    repo.relx(&["release", "--publish"]).code(2);
    repo.beside("home").write("up", "");

    let later = remote.clone_as("later", &[]);
    later.write("about", "moved on");
    later.commit("docs: go on");
    later.relx(&["release", "--publish"]).success().stdout("v2.4.1\n");
    assert_eq!(registry.package("widget")["versions"]["2.4.1"]["description"], "as tagged");
    later
        .relx(&["release", "--publish"])
        .success()
        .stderr(contains("nothing to release"))
        .stdout(contains("prepare").not())
        .stderr(contains("prepare").not());
}

#[test]
fn a_package_that_arrived_despite_a_failure_or_a_kill_is_not_sent_twice() {
    let scripts = json!({ "postpublish": "sh \"$HOME/after\"" });
    let (repo, remote, registry) = package(NPM, json!({ "name": "widget", "version": "2.4.0", "scripts": scripts }));
    repo.beside("home").write("after", "exit 1");
    release(&repo, "main", "main", "fix: one");

    repo.beside("home").write("after", r#"kill -9 "$(cat "$HOME/pid")""#);
    repo.commit("fix: two");
    repo.command("sh").args(["-c", r#"echo $$ > "$HOME/pid"; exec relx release --publish"#]).run().interrupted();
    remote
        .clone_as("fresh", &[])
        .relx(&["release", "--publish"])
        .success()
        .stdout(contains("npm notice").not())
        .stderr(contains("npm notice").not());
    assert_eq!(registry.versions("widget"), ["2.4.1", "2.4.2"]);
}

#[test]
fn the_packages_of_a_workspace_go_out_in_order_and_private_ones_stay() {
    let repo = Repo::new();
    let mut config = NPM.to_owned();
    let members = [
        json!({ "name": "app", "version": "1.0.0", "private": true, "dependencies": { "lib": "^1.0.0" } }),
        json!({ "name": "lib", "version": "1.0.0", "dependencies": { "core": "^1.0.0" } }),
        json!({ "name": "core", "version": "1.0.0" }),
    ];
    for manifest in members {
        let name = manifest["name"].as_str().unwrap();
        repo.write(&format!("packages/{name}/package.json"), manifest.to_string());
        config += &format!("[[package]]\nname = \"{name}\"\npath = \"packages/{name}\"\n");
    }
    repo.write("package.json", json!({ "private": true, "workspaces": ["packages/*"] }).to_string());
    repo.write(".relx.toml", config);
    start_at(&repo, &["app-v1.0.0", "lib-v1.0.0", "core-v1.0.0"]);
    let registry = Verdaccio::start(&repo);
    repo.write("packages/core/index.js", "");
    repo.commit("feat!: break it");

    let log = repo.relx(&["release", "--publish"]).success().stderr;
    assert!(log.find("+ core@2.0.0").unwrap() < log.find("+ lib@1.0.1").unwrap(), "{log}");
    assert_eq!(registry.package("lib")["versions"]["1.0.1"]["dependencies"]["core"], "^2.0.0");
    assert!(registry.versions("app").is_empty());
}

#[track_caller]
fn assert_fails(repo: &Repo, flags: &[&str], complaint: &str) {
    repo.relx(&[&["release", "--publish"], flags].concat()).code(2).stderr(contains(complaint));
}

#[test]
fn a_package_that_lacks_its_build_is_never_uploaded() {
    const UNBUILT: &str = "widget is not built: its package.json names dist/index, which is missing";
    let manifest = json!({ "name": "widget", "version": "2.4.0", "main": "./dist/index", "bin": "never-there.js" });
    let config = format!("[[publish]]\ncommand = 'test -e \"$HOME/up\"'\n{NPM}");
    let (repo, remote, registry) = package(&config, manifest);
    repo.commit("fix: mend it");
    assert_fails(&repo, &[], UNBUILT);
    assert_eq!(remote.git(&["tag"]), "v2.4.0");

    // An earlier step of the pipeline builds, and the release stops before npm.
    repo.write("dist/index.js", "");
    assert_fails(&repo, &[], "cannot publish v2.4.1 with");
    repo.beside("home").write("up", "");
    let later = remote.clone_as("later", &[]);
    assert_fails(&later, &[], UNBUILT);
    later.commit("docs: go on");
    later.write("dist/index.js", "");
    assert_fails(&later, &[], UNBUILT);
    assert!(registry.versions("widget").is_empty());

    repo.relx(&["release", "--publish"]).success();
    assert_eq!(registry.versions("widget"), ["2.4.1"]);
}

#[test]
fn in_a_scratch_worktree_only_a_script_that_builds_will_do() {
    let scripts = json!({ "prepack": "sh \"$HOME/build\"" });
    let exports = json!({ ".": { "default": "./dist/index.js" } });
    let (repo, _remote, registry) =
        package(NPM, json!({ "name": "widget", "version": "2.4.0", "exports": exports, "scripts": scripts }));
    repo.commit("fix: mend it");
    repo.relx(&["release", "--push"]).success();
    repo.commit("docs: go on");
    repo.beside("home").write("build", "");
    assert_fails(&repo, &[], "widget is not built");
    repo.beside("home").write("build", "mkdir dist; touch dist/index.js");
    repo.relx(&["release", "--publish"]).success();
    assert_eq!(registry.versions("widget"), ["2.4.1"]);
}

#[test]
fn a_dependency_that_is_private_or_outside_the_package_is_refused() {
    let root = json!({ "private": true, "version": "2.4.0", "workspaces": ["packages/*"] });
    let (repo, remote, registry) = package(NPM, root);
    repo.write(
        "packages/core/package.json",
        json!({ "name": "core", "version": "2.4.0", "private": true }).to_string(),
    );
    let depend = |table: &str, specifier: &str| {
        let manifest = json!({ "name": "app", "version": "2.4.0", table: { "core": specifier } });
        repo.write("packages/app/package.json", manifest.to_string());
        repo.commit("fix: use the core");
    };
    for specifier in ["file:../core", "../core"] {
        depend("dependencies", specifier);
        assert_fails(&repo, &[], &format!("would still have `\"core\": \"{specifier}\"`"));
    }
    depend("dependencies", "^2.4.0");
    assert_fails(&repo, &[], "nobody could install app: it needs core, which is private and not on the registry");
    assert_eq!(remote.git(&["tag"]), "v2.4.0");

    // A command may publish it.
    repo.write(".relx.toml", format!("{NPM}[[publish]]\ncommand = 'true'\n"));
    repo.commit("ci: add a command");
    repo.relx(&["release", "--publish"]).success().stderr(contains("warning: app needs core, which is private"));
    assert_eq!(registry.versions("app"), ["2.4.1"]);
}

#[test]
fn a_package_without_the_version_is_not_released() {
    let (repo, remote, _registry) = package(NPM, json!({ "name": "widget", "version": "2.4.0" }));
    repo.commit("fix: mend it");
    repo.relx(&["release", "--publish", "--no-files"])
        .code(2)
        .stderr(contains("does not have the version 2.4.1"))
        .stderr(contains("rolled back"));
    assert_eq!(remote.git(&["tag"]), "v2.4.0");
}

#[test]
fn the_login_is_checked_at_the_registry_of_the_scope() {
    let (repo, _remote, registry) = package(NPM, json!({ "name": "@acme/widget", "version": "2.4.0" }));
    // The same server under another name is, to npm, a registry for which it has no login.
    let unknown = registry.url().replace("127.0.0.1", "localhost");
    repo.write(".npmrc", format!("registry={unknown}\n@acme:registry={}\n", registry.url()));
    repo.commit("fix: mend it");
    repo.relx(&["release", "--publish"]).success().stderr(contains("not logged in").not());
    assert_eq!(registry.versions("@acme/widget"), ["2.4.1"]);
}

#[test]
fn a_package_is_not_published_without_the_files_that_a_sparse_checkout_hides() {
    let (repo, remote, registry) = package(NPM, json!({ "name": "widget", "version": "2.4.0" }));
    repo.write("lib/index.js", "");
    repo.commit("fix: add the code");
    repo.git(&["sparse-checkout", "set", "other"]);
    repo.relx(&["release", "--publish"]).code(2).stderr(contains("the sparse checkout hides lib/index.js"));
    assert_eq!(remote.git(&["tag"]), "v2.4.0");

    repo.git(&["sparse-checkout", "add", "lib"]);
    repo.relx(&["release", "--publish"]).success();
    assert_eq!(registry.package("widget")["dist-tags"]["latest"], "2.4.1");
}

#[test]
fn a_calendar_version_is_published_once_without_its_zeros() {
    let config = format!("[version]\nscheme = \"calver\"\n{NPM}");
    let (repo, _remote, registry) = package(&config, json!({ "name": "widget", "version": "2.4.0" }));
    release(&repo, "main", "v2.4.0", "fix: mend it");
    assert_eq!(registry.package("widget")["dist-tags"], json!({ "latest": "2024.1.0" }));
    repo.relx(&["release", "--publish"]).success().stderr(contains("nothing to release"));
}
