//! Each package is built and installed with the commands of the manual, then used outside the checkout.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};

use predicates::prelude::*;
use predicates::str::contains;

use crate::support::manual::{Page, ROOT};
use crate::support::{Outcome, RELX, Repo, Run};

/// A cargo home whose only source is a folder of relx's dependencies, so that no build asks a registry.
static CARGO_HOME: LazyLock<PathBuf> = LazyLock::new(|| {
    let home = Path::new(env!("CARGO_TARGET_TMPDIR")).join("cargo-home");
    let mut vendor = Command::new("cargo");
    let config = vendor.args(["vendor", "--frozen"]).arg(home.join("vendor")).current_dir(ROOT).run().success();
    std::fs::write(home.join("config.toml"), config.stdout).unwrap();
    home
});

/// A new user: a copy of relx's sources, a project of their own, and no relx on PATH.
struct Newcomer {
    sources: Repo,
    project: Repo,
    _turn: MutexGuard<'static, ()>,
}

impl Newcomer {
    fn with_project(manifest: &str, content: &str) -> Self {
        // The builds share one target folder.
        static BUILDING: Mutex<()> = Mutex::new(());
        let turn = BUILDING.lock().unwrap_or_else(PoisonError::into_inner);
        let project = Repo::new();
        project.write(manifest, content);
        project.write(".gitignore", "node_modules\n.venv\n");
        project.commit("feat: start");
        project.tag("v1.2.0");

        let sources = project.beside("relx");
        let listed = Command::new("git")
            .args(["ls-files", "--cached", "--others", "--exclude-standard"])
            .current_dir(ROOT)
            .run()
            .success();
        for path in listed.stdout.lines() {
            if let Ok(content) = std::fs::read(Path::new(ROOT).join(path)) {
                sources.write(path, content);
            }
        }
        sources.git(&["init", "--quiet"]);
        sources.commit("feat: start");
        Self { sources, project, _turn: turn }
    }

    fn command(&self, place: &Repo, line: &str) -> Command {
        let rustup =
            std::env::var_os("RUSTUP_HOME").map_or(std::env::home_dir().unwrap().join(".rustup"), PathBuf::from);
        let own = [self.project.path(".venv/bin"), self.project.beside("home").path(".local/bin")];
        let inherited = std::env::var_os("PATH").unwrap();
        let others = std::env::split_paths(&inherited).filter(|folder| !folder.join("relx").exists());
        let mut command = place.command("sh");
        command
            .args(["-c", &line.replace("path/to/relx", self.sources.root.to_str().unwrap())])
            .env("PATH", std::env::join_paths(own.into_iter().chain(others)).unwrap())
            .env("CARGO_HOME", &*CARGO_HOME)
            .env("RUSTUP_HOME", rustup)
            .env("CARGO_INSTALL_ROOT", self.project.beside("home").path(".local"))
            .env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("packages"))
            // What is tested is the packing, so the build need not be a fast binary.
            .envs([
                ("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0"),
                ("CARGO_PROFILE_RELEASE_LTO", "off"),
                ("CARGO_PROFILE_RELEASE_CODEGEN_UNITS", "16"),
            ])
            .envs([("npm_config_offline", "true"), ("PIP_NO_INDEX", "1")]);
        command
    }

    fn sh(&self, line: &str) -> Outcome {
        self.command(&self.project, line).run()
    }

    fn build(&self, line: &str) {
        self.command(&self.sources, line).run().success();
    }

    /// With the hooks installed: a bad commit is rejected, a good one is taken, and `relx` releases it.
    fn commits_and_releases(&self, relx: &str, manifest: &str) {
        self.sh("git add --all && git commit --allow-empty -m 'added stuff'").code(1).stderr(contains("header-format"));
        self.sh("git commit --allow-empty -m 'feat(api): add paging'").success();
        self.sh(&format!("{relx} release")).success();
        assert_eq!(self.project.git(&["describe"]), "v1.3.0");
        assert!(self.project.read(manifest).contains("1.3.0"));
        assert!(self.project.read("CHANGELOG.md").contains("add paging"));
        assert_eq!(self.project.git(&["status", "--porcelain"]), "");
    }
}

const CARGO_TOML: &str = "[package]\nname = \"app\"\nversion = \"1.2.0\"\n";

fn documented(words: &str) -> String {
    Page::read("docs/installing.md").command_with(words)
}

#[test]
fn the_readme_s_one_command_installs_relx_and_its_hooks() {
    let user = Newcomer::with_project("Cargo.toml", CARGO_TOML);
    user.sh(&Page::read("README.md").command_with("cargo install")).success();
    user.commits_and_releases("relx", "Cargo.toml");
}

#[test]
fn cargo_installs_from_a_git_url() {
    let user = Newcomer::with_project("Cargo.toml", CARGO_TOML);
    let mut install = user.command(&user.project, &documented("cargo install --locked --git"));
    install.env("RELX_REPOSITORY", user.sources.url()).run().success();
    user.sh("relx hooks install").success();
    user.commits_and_releases("relx", "Cargo.toml");
}

#[test]
fn the_crate_holds_all_that_a_build_needs() {
    let user = Newcomer::with_project("Cargo.toml", CARGO_TOML);
    user.build(&format!("{} --no-verify", documented("build.py crate")));
    let unpack = "tar -xzf path/to/relx/dist/relx-*.crate && cargo install --locked --path relx-*/";
    user.command(&user.project.beside("unpacked"), unpack).run().success();
    user.sh("relx hooks install").success();
    user.commits_and_releases("relx", "Cargo.toml");
}

#[test]
fn the_wheel_puts_the_binary_into_a_virtual_environment() {
    let user = Newcomer::with_project("pyproject.toml", "[project]\nname = \"app\"\nversion = \"1.2.0\"\n");
    let python = crate::support::tools().join("python/bin/python3");
    user.build(&documented("build.py wheel"));
    user.sh(&format!("'{}' -m venv .venv", python.display())).success();
    user.sh(&documented("pip install path")).success();
    user.sh("relx hooks install").success();
    user.commits_and_releases("relx", "pyproject.toml");
}

#[test]
fn the_npm_package_installs_a_team_s_hooks_and_they_start_no_node() {
    let user = Newcomer::with_project("package.json", "{\n  \"name\": \"app\",\n  \"version\": \"1.2.0\"\n}\n");
    user.build(&format!(
        "{} --binary \"$(node -p 'process.platform + \"-\" + process.arch')={RELX}\"",
        documented("build.py npm")
    ));
    user.sh(&documented("npm install --save-dev")).success();
    user.sh(&documented("npm pkg set")).success();
    user.sh("npm install").success();
    user.commits_and_releases("npx relx", "package.json");

    let colleague = user.project.clone_as("colleague", &[]);
    user.command(&colleague, "npm ci").run().success();
    user.project.beside("broken").script("node", "echo 'node was started' >&2; exit 9");
    let commit = "PATH=\"$PWD/../broken:$PWD/node_modules/.bin:$PATH\" git commit --allow-empty -m 'added stuff'";
    user.command(&colleague, commit)
        .run()
        .code(1)
        .stderr(contains("header-format"))
        .stdout(contains("node was started").not())
        .stderr(contains("node was started").not());
    user.command(&colleague, "npx relx lint -m junk").run().code(1);
}
