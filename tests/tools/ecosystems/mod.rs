//! The real package managers accept what a release leaves, offline.

use predicates::str::contains;

use crate::registries::package_managers::{self, PNPM, PNPM_10, YARN};
use crate::support::{Outcome, Repo, Run};

/// Runs a program with the sandbox's own home, and so with an empty cache.
#[track_caller]
fn run(repo: &Repo, program: &str, args: &str) -> Outcome {
    let mut command = repo.command(program);
    let rustup = std::env::home_dir().map(|home| home.join(".rustup").into_os_string());
    command.envs(std::env::var_os("RUSTUP_HOME").or(rustup).map(|home| ("RUSTUP_HOME", home)));
    command.envs(std::env::var_os("RUSTUP_TOOLCHAIN").map(|toolchain| ("RUSTUP_TOOLCHAIN", toolchain)));
    command.env("npm_config_update_notifier", "false").args(args.split(' ')).run().success()
}

/// Releases a pre-release and then a major version. After each, `check` passes and changes nothing.
#[track_caller]
fn release_twice(repo: &Repo, tags: &[&str], check: impl Fn()) {
    repo.write(".gitignore", "target\nnode_modules\n.venv\n.yarn\n.pnp.*\n");
    repo.commit("chore: start");
    tags.iter().for_each(|tag| repo.tag(tag));
    repo.write("core/change.txt", "");
    repo.commit("feat!: drop v1");
    for flags in [&["--pre", "rc"][..], &[]] {
        repo.relx(&[&["release"], flags].concat()).success();
        check();
        assert_eq!(repo.git(&["diff"]), "");
    }
}

const PACKAGES: &str = "[[package]]\nname = 'app'\npath = 'app'\n[[package]]\nname = 'core'\npath = 'core'\n";

/// The repository as one package, and as two.
const LAYOUTS: [(&str, &[&str]); 2] = [("", &["v1.2.0"]), (PACKAGES, &["app-v1.2.0", "core-v1.2.0"])];

#[test]
fn cargo_check_locked_accepts_a_bumped_workspace() {
    for (config, tags) in LAYOUTS {
        let repo = Repo::new();
        repo.config(config);
        repo.write(
            "Cargo.toml",
            "[workspace]\nresolver = '2'\nmembers = ['app']\nexclude = ['vendored']\npackage.version = '1.2.0'\n\
             dependencies.base = { path = 'core', version = '1.2' }\n",
        );
        repo.write("core/Cargo.toml", "[package]\nname = 'base'\nversion.workspace = true\n");
        repo.write("vendored/Cargo.toml", "[package]\nname = 'base'\nversion = '0.9.0'\n");
        repo.write(
            "app/Cargo.toml",
            "[package]\nname = 'app'\nversion = '1.2.0'\n[dependencies]\nbase.workspace = true\n\
             old = { package = 'base', path = '../vendored', version = '0.9' }\n",
        );
        ["app", "core", "vendored"].iter().for_each(|folder| repo.write(&format!("{folder}/src/lib.rs"), ""));
        run(&repo, "cargo", "generate-lockfile --offline");
        release_twice(&repo, tags, || drop(run(&repo, "cargo", "check --locked --offline")));
        run(&repo, "cargo", "tree --locked --offline").stdout(contains("base v2.0.0")).stdout(contains("base v0.9.0"));
    }
}

#[test]
fn npm_ci_accepts_a_bumped_workspace_and_npm_would_write_the_same_lock_file() {
    for ((config, tags), lock_version) in LAYOUTS.into_iter().zip([2, 3]) {
        let repo = Repo::new();
        repo.config(config);
        repo.write("package.json", r#"{"name": "all", "version": "1.2.0", "workspaces": ["app", "core"]}"#);
        repo.write("core/package.json", r#"{"name": "core", "version": "1.2.0"}"#);
        repo.write("app/package.json", r#"{"name": "app", "version": "1.2.0", "dependencies": {"core": "~1.2.0"}}"#);
        run(&repo, "npm", &format!("install --offline --no-audit --lockfile-version {lock_version}"));
        release_twice(&repo, tags, || {
            run(&repo, "npm", "ci --offline --no-audit");
            run(&repo, "npm", "install --offline --no-audit --package-lock-only");
        });
        assert!(repo.read("package-lock.json").contains("~2.0.0"));
    }
}

#[test]
fn cargo_npm_and_uv_accept_calendar_and_python_versions() {
    for (scheme, tag) in [("calver", "v2024.01.0"), ("pep440", "v2.0.0")] {
        let repo = Repo::new();
        repo.config(&format!("[version]\nscheme = '{scheme}'"));
        repo.write("Cargo.toml", "[package]\nname = 'app'\nversion = '1.2.0'\n");
        repo.write("src/lib.rs", "");
        repo.write("package.json", r#"{"name": "app", "version": "1.2.0"}"#);
        repo.write("pyproject.toml", "[project]\nname = 'app'\nversion = '1.2.0'\nrequires-python = '>=3.8'\n");
        let lock = || {
            run(&repo, "cargo", "generate-lockfile --offline");
            run(&repo, "npm", "install --offline --no-audit --package-lock-only");
            run(&repo, "uv", "lock --offline");
        };
        lock();
        release_twice(&repo, &["v1.2.0"], lock);
        assert_eq!(repo.git(&["tag", "--points-at", "HEAD"]), tag);
    }
}

#[test]
fn uv_lock_check_accepts_a_bumped_workspace() {
    for (config, tags) in LAYOUTS {
        let repo = Repo::new();
        repo.config(config);
        let project =
            |name: &str| format!("[project]\nname = '{name}'\nversion = '1.2.0'\nrequires-python = '>=3.8'\n");
        repo.write("pyproject.toml", project("all") + "[tool.uv]\nworkspace.members = ['app', 'core']\n");
        repo.write("core/pyproject.toml", project("My_Core"));
        let needs = "dependencies = ['my-core==1.2.0']\n[tool.uv.sources]\nmy-core.workspace = true\n";
        repo.write("app/pyproject.toml", project("app") + needs);
        run(&repo, "uv", "lock --offline");
        release_twice(&repo, tags, || drop(run(&repo, "uv", "lock --check --offline")));
        assert!(repo.read("uv.lock").contains("version = \"2.0.0\""));
    }
}

#[test]
fn uv_lock_check_accepts_a_workspace_whose_root_is_no_project() {
    let repo = Repo::new();
    repo.config("[version]\nscheme = 'pep440'\nlockstep = true");
    repo.write("pyproject.toml", "[tool.uv]\nworkspace.members = ['app', 'core']\nsources.core.workspace = true\n");
    let project =
        |name, version| format!("[project]\nname = '{name}'\nversion = '{version}'\nrequires-python = '>=3.8'\n");
    repo.write("core/pyproject.toml", project("core", "0.4"));
    repo.write("app/pyproject.toml", project("app", "1.2.0") + "dependencies = ['core>=0.4']\n");
    run(&repo, "uv", "lock --offline");
    release_twice(&repo, &["v1.2.0"], || drop(run(&repo, "uv", "lock --check --offline")));
    assert_eq!(repo.read("uv.lock").matches("version = \"2.0.0\"").count(), 2);
}

#[test]
fn cargo_locked_accepts_the_lock_file_of_a_crate_outside_the_workspace() {
    let repo = Repo::new();
    repo.write("Cargo.toml", "[workspace]\nresolver = '2'\nmembers = ['core']\n");
    repo.write("core/Cargo.toml", "[package]\nname = 'base'\nversion = '1.2.0'\n");
    repo.write(
        "core/fuzz/Cargo.toml",
        "[package]\nname = 'fuzz'\nversion = '0.0.0'\n[dependencies]\nbase = { path = '..', version = '1.2' }\n[workspace]\n",
    );
    ["core", "core/fuzz"].iter().for_each(|folder| repo.write(&format!("{folder}/src/lib.rs"), ""));
    let cargo = |args: &str| {
        for manifest in ["Cargo.toml", "core/fuzz/Cargo.toml"] {
            run(&repo, "cargo", &format!("{args} --offline --manifest-path {manifest}"));
        }
    };
    cargo("generate-lockfile");
    release_twice(&repo, &["v1.2.0"], || cargo("metadata --locked --format-version 1"));
    assert!(repo.read("core/fuzz/Cargo.lock").contains("version = \"2.0.0\""));
}

/// A workspace in which `app` and three private members each ask for `core` in another way.
fn node_workspace(config: &str) -> Repo {
    let repo = Repo::new();
    repo.config(config);
    repo.write("package.json", r#"{"name": "all", "private": true, "workspaces": ["app", "core", "demos/*"]}"#);
    repo.write("core/package.json", r#"{"name": "core", "version": "1.2.0"}"#);
    repo.write(
        "app/package.json",
        r#"{"name": "app", "version": "1.2.0", "devDependencies": {"core": "workspace:^1.2.0"}, "peerDependencies": {"core": "1.x"}}"#,
    );
    for (name, range) in [("listed", "catalog:"), ("plain", "~1.2.0"), ("any", "workspace:*")] {
        let manifest = format!(r#"{{"name": "{name}", "private": true, "dependencies": {{"core": "{range}"}}}}"#);
        repo.write(&format!("demos/{name}/package.json"), manifest);
    }
    repo
}

#[test]
fn pnpm_accepts_a_bumped_workspace_as_frozen_and_would_write_the_same_lock_file() {
    for ((config, tags), pnpm) in LAYOUTS.into_iter().flat_map(|layout| [(layout, PNPM_10), (layout, PNPM)]) {
        let repo = node_workspace(config);
        repo.write(
            "pnpm-workspace.yaml",
            "packages: [app, core, demos/*]\nlinkWorkspacePackages: true\ncatalog:\n  core: ^1.2.0\n",
        );
        package_managers::provide(&repo, pnpm);
        let install =
            |flag| package_managers::command(&repo, "pnpm").args(["install", "--offline", flag]).run().success();
        install("--no-frozen-lockfile");
        release_twice(&repo, tags, || {
            install("--frozen-lockfile");
            install("--lockfile-only");
        });
        let lock = repo.read("pnpm-lock.yaml");
        assert!(lock.contains("~2.0.0") && lock.contains("workspace:^2.0.0") && !lock.contains("1.2.0"), "{lock}");
    }
}

#[test]
fn yarn_accepts_a_bumped_workspace_as_immutable() {
    for (config, tags) in LAYOUTS {
        let repo = node_workspace(config);
        repo.write(".yarnrc.yml", "enableNetwork: false\ncatalog:\n  core: ^1.2.0\n");
        package_managers::provide(&repo, YARN);
        let install = |flag| package_managers::command(&repo, "yarn").args(["install", flag]).run().success();
        install("--no-immutable");
        release_twice(&repo, tags, || drop(install("--immutable")));
        assert!(!repo.read("yarn.lock").contains("1.2.0"), "{}", repo.read("yarn.lock"));
    }
}
