//! A workspace goes out through each real package manager, and can be installed.

use std::process::Command;

use predicates::prelude::*;
use predicates::str::contains;
use serde_json::{Value, json};

use super::npm_proxy::{ID_TOKEN, Proxy};
use super::start_at;
use super::verdaccio::Verdaccio;
use crate::support::{Outcome, RELX, Repo, Run, tools};

/// A program's name, and its file among the installed packages.
pub type Program = (&'static str, &'static str);

pub const NPM_10: Program = ("npm", "npm-10/bin/npm-cli.js");
const NPM: Program = ("npm", "npm/bin/npm-cli.js");
pub const PNPM_10: Program = ("pnpm", "pnpm-10/bin/pnpm.cjs");
pub const PNPM: Program = ("pnpm", "pnpm/node_modules/@pnpm/exe.*/pnpm");
const YARN_1: Program = ("yarn", "yarn/bin/yarn.js");
pub const YARN: Program = ("yarn", "@yarnpkg/cli-dist/bin/yarn.js");
const BUN_1_2: Program = ("bun", "bun-1.2/node_modules/@oven/bun-*/bin/bun");
const BUN: Program = ("bun", "bun/node_modules/@oven/bun-*/bin/bun");

const SCRIPTS: [&str; 6] = ["prepublishOnly", "prepack", "prepare", "postpack", "publish", "postpublish"];

/// Puts a program on the PATH of [`command`].
pub fn provide(repo: &Repo, (name, file): Program) {
    let modules = tools().join("package-managers/node_modules");
    let find = format!("ls -d \"$0\"/{file} | head -n 1");
    let found = repo.command("sh").args(["-c", &find]).arg(modules).run();
    assert!(!found.line().is_empty(), "{file} is missing; run `.ci/install-tools`");
    let bin = repo.beside("bin");
    let _ = std::fs::remove_file(bin.path(name));
    bin.command("ln").args(["-s", found.line(), name]).run().success();
}

/// `program`, in a job that has Node, the pinned npm, and only the other package managers that were provided.
pub fn command(repo: &Repo, program: &str) -> Command {
    let bin = repo.beside("bin");
    if !bin.path("npm").exists() {
        provide(repo, NPM);
    }
    if !bin.path("node").exists() {
        let link = r#"for name in node git sh cat env; do ln -s "$(command -v $name)" .; done"#;
        bin.command("sh").args(["-c", link]).run().success();
    }
    let mut command = repo.command(program);
    command.env("PATH", &bin.root).env("YARN_ENABLE_TELEMETRY", "0").env("DO_NOT_TRACK", "1");
    command.env("pnpm_config_update_notifier", "false");
    command
}

/// `@acme/app` needs `@acme/core`, which is released with it, and `outside`, which is on the registry.
struct Workspace {
    repo: Repo,
    remote: Repo,
    registry: Verdaccio,
    proxy: Proxy,
}

impl Workspace {
    /// `root` and `app` are added to those two manifests.
    fn new(root: Value, app: Value) -> Self {
        let repo = Repo::new();
        let (remote, registry) = (repo.add_remote(), Verdaccio::start(&repo));
        let proxy = Proxy::start(&repo, &registry);
        let outside = repo.beside("outside");
        outside.write("package.json", json!({ "name": "outside", "version": "3.0.0" }).to_string());
        outside.write("index.js", "module.exports = 'outside'");
        command(&outside, "npm").arg("publish").run().success();
        proxy.log_in(None);
        let home = repo.beside("home");
        home.write(".npmrc", home.read(".npmrc") + "audit=false\n");
        home.write(".yarnrc", format!("registry \"{}\"\ndisable-self-update-check true\n", proxy.url()));

        let merged = |mut base: Value, more: Value| {
            base.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
            format!("{base:#}\n")
        };
        let scripts: Value = SCRIPTS.iter().map(|name| (*name, format!("echo {name} >> \"$HOME/scripts\""))).collect();
        repo.write("package.json", merged(json!({ "private": true, "workspaces": ["packages/*"] }), root));
        let base = json!({ "name": "@acme/app", "version": "1.0.0", "scripts": scripts });
        repo.write("packages/app/package.json", merged(base, app));
        repo.write("packages/app/index.js", "module.exports = require('@acme/core') + ' ' + require('outside')");
        repo.write(
            "packages/core/package.json",
            merged(json!({ "name": "@acme/core", "version": "1.0.0" }), json!({})),
        );
        repo.write("packages/core/index.js", "module.exports = 'old'");
        repo.write(".gitignore", "node_modules\n.yarn\n.pnp.*\ndist\n");
        repo.write(".relx.toml", "[[publish]]\nkind = 'npm'\n");
        Self { repo, remote, registry, proxy }
    }

    fn yarn_settings(&self, more: &str) {
        let url = self.proxy.url();
        let settings = format!("npmRegistryServer: '{url}'\nunsafeHttpWhitelist: [127.0.0.1]\nnpmMinimalAgeGate: 0\n");
        self.repo.write(".yarnrc.yml", settings + more);
    }

    /// Installs with `program`, releases that as 1.0.0, and commits a feature.
    fn install(&self, program: Program) {
        provide(&self.repo, program);
        let mut install = command(&self.repo, program.0);
        install.arg("install");
        install.run().success();
        self.commit_feature();
    }

    fn commit_feature(&self) {
        self.repo.commit("chore: start");
        self.repo.tag("v1.0.0");
        self.repo.git(&["push", "--quiet", "--tags", "--set-upstream", "origin", "main"]);
        self.repo.write("packages/core/index.js", "module.exports = 'new'");
        self.repo.commit("feat: renew the core");
    }

    /// In a GitLab job that has no token, only trusted publishing.
    fn release(&self, clone: &Repo, flags: &[&str]) -> Outcome {
        self.proxy.state().trusting = vec!["@acme/app", "@acme/core"];
        let mut relx = command(clone, RELX);
        relx.envs([("GITLAB_CI", "true"), ("CI_COMMIT_BRANCH", "main"), ("NPM_ID_TOKEN", ID_TOKEN)]);
        relx.args(["release", "--publish", "--format", "json"]).args(flags).run()
    }

    /// The second upload fails, and a fresh clone with nothing installed finishes the release.
    fn fails_and_resumes(&self) {
        self.proxy.state().refuses_uploads_of = Some("@acme/app");
        self.release(&self.repo, &[]).code(2).stderr(contains("uploads are closed"));
        assert_eq!(self.registry.versions("@acme/core"), ["1.1.0"]);

        self.proxy.state().refuses_uploads_of = None;
        let (fresh, home) = (self.remote.clone_as("fresh", &[]), self.repo.beside("home"));
        home.write("scripts", "");
        let planned = self.release(&fresh, &["--dry-run"]).success().json()["steps"].clone();
        assert_eq!(planned.as_array().unwrap().len(), 1, "{planned}");
        assert_eq!(planned[0]["id"], "publish:npm:@acme/app@1.1.0");
        assert_eq!(self.release(&fresh, &[]).success().json()["steps"], planned);
        assert_eq!(fresh.git(&["status", "--porcelain"]), "");

        let (log, mut expected) = (home.read("scripts"), SCRIPTS);
        let mut ran: Vec<_> = log.lines().collect();
        assert_eq!((ran[0], &ran[4..]), ("prepublishOnly", &SCRIPTS[4..]), "{log}");
        ran.sort_unstable();
        expected.sort_unstable();
        assert_eq!(ran, expected);
        self.can_be_imported();
    }

    fn can_be_imported(&self) {
        let needs = &self.registry.package("@acme/app")["versions"]["1.1.0"]["dependencies"];
        assert_eq!(*needs, json!({ "@acme/core": "^1.1.0", "outside": "^3.0.0" }));
        let user = self.repo.beside("user");
        user.write("package.json", "{}");
        let registry = format!("--registry={}", self.registry.url());
        command(&user, "npm").args(["install", "--no-audit", &registry, "@acme/app"]).run().success();
        command(&user, "node").args(["-p", "require('@acme/app')"]).run().success().stdout("new outside\n");
    }

    /// The release stops with `complaint`, and leaves no trace.
    fn is_refused(&self, complaint: &str) -> Outcome {
        let head = self.repo.head();
        let refused = self.release(&self.repo, &[]).code(2).stderr(contains(complaint));
        assert_eq!([self.repo.head(), self.remote.git(&["tag"])], [head, "v1.0.0".to_owned()]);
        assert!(self.registry.versions("@acme/core").is_empty());
        refused
    }
}

fn plain_ranges() -> Value {
    json!({ "dependencies": { "@acme/core": "^1.0.0", "outside": "^3.0.0" } })
}

fn local_specifiers() -> Value {
    json!({ "dependencies": { "@acme/core": "workspace:^", "outside": "catalog:" } })
}

/// The package works only if `publishConfig.main` is applied.
fn with_override() -> Value {
    let mut app = local_specifiers();
    app["main"] = "missing/index.ts".into();
    app["publishConfig"] = json!({ "main": "index.js" });
    app
}

fn pnpm_workspace(root: Value, app: Value) -> Workspace {
    let workspace = Workspace::new(root, app);
    let settings = "packages: [packages/*]\ncatalog: { outside: ^3.0.0 }\nminimumReleaseAge: 0\n";
    workspace.repo.write("pnpm-workspace.yaml", settings);
    workspace
}

fn bun_workspace() -> Workspace {
    let root = json!({ "workspaces": { "packages": ["packages/*"], "catalog": { "outside": "^3.0.0" } } });
    Workspace::new(root, local_specifiers())
}

#[test]
fn npm() {
    let workspace = Workspace::new(json!({}), plain_ranges());
    workspace.install(NPM);
    workspace.fails_and_resumes();
}

#[test]
fn pnpm_10_named_in_dev_engines() {
    let workspace = pnpm_workspace(json!({ "devEngines": { "packageManager": { "name": "pnpm" } } }), with_override());
    workspace.install(PNPM_10);
    workspace.fails_and_resumes();
    assert_eq!(workspace.registry.package("@acme/app")["versions"]["1.1.0"]["main"], "index.js");
}

#[test]
fn pnpm() {
    let workspace = pnpm_workspace(json!({}), with_override());
    workspace.install(PNPM);
    workspace.fails_and_resumes();
}

#[test]
fn yarn_1() {
    let workspace = Workspace::new(json!({}), plain_ranges());
    workspace.install(YARN_1);
    workspace.fails_and_resumes();
}

#[test]
fn yarn_with_plug_n_play() {
    let workspace = Workspace::new(json!({ "packageManager": "yarn@4.18.1" }), with_override());
    workspace.yarn_settings("catalog: { outside: ^3.0.0 }\n");
    workspace.install(YARN);
    workspace.fails_and_resumes();
    assert_eq!(workspace.registry.package("@acme/app")["versions"]["1.1.0"]["main"], "index.js");
}

#[test]
fn yarn_with_node_modules() {
    let workspace = Workspace::new(json!({}), with_override());
    workspace.yarn_settings("catalog: { outside: ^3.0.0 }\nnodeLinker: node-modules\n");
    workspace.install(YARN);
    workspace.fails_and_resumes();
}

#[test]
fn bun() {
    let workspace = bun_workspace();
    workspace.install(BUN);
    workspace.fails_and_resumes();
}

#[test]
fn an_older_bun_does_not_pack_the_version_of_a_stale_lock_file() {
    let workspace = bun_workspace();
    workspace.install(BUN_1_2);
    let lock = workspace.repo.read("bun.lock");
    workspace.repo.write(".relx.toml", "[[file]]\npath = 'bun.lock'\nskip = true\n[[publish]]\nkind = 'npm'\n");
    workspace.repo.commit("chore: keep the lock file as it is");
    workspace.release(&workspace.repo, &[]).success();
    assert_eq!(workspace.repo.read("bun.lock"), lock);
    workspace.can_be_imported();
}

#[test]
fn a_build_folder_gets_the_specifiers_of_its_sources_also_in_a_scratch_worktree() {
    let workspace = pnpm_workspace(json!({}), local_specifiers());
    let copy = "for (const it of ['app', 'core']) for (const file of ['package.json', 'index.js']) \
                require('fs').cpSync(`packages/${it}/${file}`, `packages/${it}/dist/${file}`)";
    workspace.repo.write("build.js", copy);
    let packages = ["app", "core"].map(|name| format!("[[package]]\nname = '{name}'\npath = 'packages/{name}'\n"));
    let config = "[release]\nprepare = ['node build.js']\n[[publish]]\nkind = 'npm'\npath = 'dist'\n";
    workspace.repo.write(".relx.toml", config.to_owned() + &packages.concat());
    workspace.install(PNPM_10);
    for tag in ["app-v1.0.0", "core-v1.0.0"] {
        workspace.repo.git(&["tag", tag, "v1.0.0"]);
    }
    workspace.repo.git(&["push", "--quiet", "--tags"]);
    workspace.repo.write("packages/app/more.js", "");
    workspace.repo.commit("feat: add more");
    workspace.proxy.state().refuses_uploads_of = Some("@acme/app");
    workspace.release(&workspace.repo, &[]).code(2);

    workspace.proxy.state().refuses_uploads_of = None;
    let later = workspace.remote.clone_as("later", &[]);
    later.commit("docs: go on");
    workspace.release(&later, &[]).success();
    workspace.can_be_imported();
    assert!(!later.path("node_modules").exists());
}

#[test]
fn a_missing_package_manager_stops_only_a_package_that_needs_it() {
    let workspace = pnpm_workspace(json!({}), local_specifiers());
    workspace.commit_feature();
    workspace.is_refused("@acme/app must be packed by pnpm").stderr(contains("rolled back").not());

    let manifest = workspace.repo.read("packages/app/package.json");
    workspace
        .repo
        .write("packages/app/package.json", manifest.replace("workspace:^", "^1.0.0").replace("catalog:", "^3.0.0"));
    workspace.repo.commit("fix: name the ranges");
    workspace.release(&workspace.repo, &[]).success();
    workspace.can_be_imported();
}

#[test]
fn a_specifier_that_stays_is_refused_before_the_commit() {
    let workspace = Workspace::new(json!({}), local_specifiers());
    workspace.commit_feature();
    workspace.is_refused(r#"would still have `"@acme/core": "workspace:^"`"#);

    provide(&workspace.repo, PNPM_10);
    workspace.repo.write("pnpm-workspace.yaml", "packages: [packages/*]\n");
    let app = json!({ "name": "@acme/app", "version": "1.0.0", "dependencies": { "near": "link:../near" } });
    workspace.repo.write("packages/app/package.json", app.to_string());
    workspace.repo.commit("fix: link it");
    workspace.is_refused(r#"would still have `"near": "link:../near"`"#);
}

#[test]
fn a_registry_and_token_that_only_yarn_or_bun_know_are_used() {
    let repo = Repo::new();
    let registry = Verdaccio::start(&repo);
    let (proxy, default) = (Proxy::start(&repo, &registry), Proxy::start(&repo, &registry));
    repo.write(".relx.toml", "[[publish]]\nkind = 'npm'\n");
    repo.write("package.json", json!({ "name": "@acme/widget", "version": "1.0.0" }).to_string());
    start_at(&repo, &["v1.0.0"]);
    default.log_in(None);
    let url = proxy.url();
    let yarn = format!("npmScopes:\n  acme:\n    npmPublishRegistry: '{url}'\n    npmAuthToken: '${{SECRET:-}}'\n");
    let bun = format!("[install.scopes]\nacme = {{ url = '{url}', token = '$SECRET' }}\n");
    for (lock, file, settings) in [("yarn.lock", ".yarnrc.yml", yarn), ("bun.lockb", "bunfig.toml", bun)] {
        repo.write(lock, "");
        repo.write(file, settings);
        repo.commit("fix: move on");
        command(&repo, RELX).args(["release", "--publish"]).env("SECRET", &registry.token).run().success();
    }
    assert_eq!(registry.versions("@acme/widget"), ["1.0.1", "1.0.2"]);
    assert_eq!(default.state().log, [""; 0]);
}
