//! relx's own release workflow in `act`, on a copy of the sources.
//!
//! Every system's job runs on this one. In place of a release build, cargo gives a small static program that starts the
//! binary under test. GitHub's own actions, `gh` and the uploads to npm and PyPI have stand-ins.

use std::process::Command;

use predicates::str::contains;

use super::downloads::{BINARY, VERSION};
use super::engines::{assert_job, composite};
use super::{Downloads, Project};
use crate::support::forge::{FakeForge, Kind, Merge};
use crate::support::{Outcome, RELX, Repo, Run, tools};

const RUNNERS: [&str; 5] = ["ubuntu-24.04", "ubuntu-24.04-arm", "macos-15-intel", "macos-15", "windows-2025"];

fn project() -> Project {
    let repo = Repo::new();
    let remote = repo.add_remote();
    Downloads::copy_sources(&repo, &[":!src", ":!tests", ":!CHANGELOG.md"]);
    for file in ["src/main.rs", "tests/cli/main.rs", "tests/tools/main.rs"] {
        repo.write(file, "");
    }
    repo.git(&["add", "--all"]);
    repo.command("bash").args(["packaging/set-repository.sh", "acme"]).run().success();
    repo.try_git(&["grep", "OWNER/relx"]).code(1).stdout("");
    repo.try_git(&["grep", "-i", "-e", "`OWNER`", "-e", "warns-about-owner", "--", "docs"]).code(1).stdout("");
    repo.commit("feat: start");
    repo.git(&["push", "--quiet", "--set-upstream", "origin", "main"]);

    let downloads = Downloads::start(&repo);
    let programs = &downloads.programs;
    let source = format!("#include <unistd.h>\nint main(int n, char **args) {{ return execv(\"{RELX}\", args); }}\n");
    programs.command("cc").args(["-static", "-s", "-xc", "-o", "built", "-"]).run_with(source).success();
    let cargo = format!(
        "[ \"$1\" = build ] || exec '{}' \"$@\"\n\
         case \"$*\" in *--release*) to=target/$CARGO_BUILD_TARGET/release ;; *) to=target/debug ;; esac\n\
         mkdir -p $to && cp '{1}' $to/relx && cp '{1}' $to/relx.exe",
        env!("CARGO"),
        programs.path("built").display()
    );
    programs.script("cargo", &cargo);
    programs.script("rustup", "");
    programs.script("sudo", "");
    programs.script("gh", "while [ \"$1\" != --dir ]; do shift; done; cp dist/* \"$2\"; cp dist/* ~/../mirror/v*/");
    let npm = Command::new("sh").args(["-c", "command -v npm"]).run().success();
    let npm = format!(
        "case $1 in view) grep -F \"/${{2%@*}}-{VERSION}.tgz\" ~/uploads ;; publish) echo \"npm $*\" >> ~/uploads ;; *) exec '{}' \"$@\" ;; esac",
        npm.line()
    );
    programs.script("npm", &npm);
    Project { forge: FakeForge::start(Kind::Github, &remote), repo, remote, downloads }
}

fn run(project: &Project) -> Outcome {
    let (actions, store) = (project.repo.beside("actions"), project.repo.beside("artifacts").root);
    let (store, remote) = (store.display(), project.remote.url());
    let mut act = project.act_on_push();
    for (name, script) in [
        ("checkout@v5", format!("git clone -q {remote} . && git checkout -q ${{{{ inputs.ref }}}}")),
        ("upload-artifact@v6", format!("cp ${{{{ inputs.path }}}} {store}")),
        ("download-artifact@v7", format!("mkdir -p ${{{{ inputs.path }}}} && install -m 644 {store}/* $_")),
        ("setup-node@v6", "true".to_owned()),
    ] {
        let inputs = "inputs:\n  ref: {default: main}\n  path: {default: ''}\n";
        actions.write(&format!("{name}/action.yml"), composite(&script) + inputs);
        act.arg(format!("--local-repository=actions/{name}={}", actions.path(name).display()));
    }
    act.args(RUNNERS.map(|runner| format!("--platform={runner}=-self-hosted")));
    act.args(["--no-skip-checkout", "--workflows=.github/workflows/release.yml", "--var=PUBLISH_TO=npm pypi"]).run()
}

#[test]
fn a_merged_release_pull_request_ends_in_binaries_packages_and_the_action_s_tag() {
    let project = project();
    let mirror = project.repo.beside("mirror");
    let packed = mirror.within(format!("v{VERSION}"));
    assert_job(run(&project), 0).stdout(contains("nothing to publish"));
    assert_eq!((project.forge.pulls().len(), project.forge.releases().len()), (1, 0));

    // A commit that lands before the run must not be in the release.
    let merged = project.forge.merge(1, Merge::Squash);
    project.repo.git(&["pull", "--quiet"]);
    project.land();
    project.downloads.programs.script("pipx", "echo 'the index is down'; exit 1");
    assert_job(run(&project), 1).stdout(contains("the index is down"));
    assert!(project.forge.releases()[0].draft);

    project.downloads.programs.script("pipx", "echo \"pipx $*\" >> ~/uploads");
    assert_job(run(&project), 0).stdout(contains("SHA256SUMS"));
    let releases = project.forge.releases();
    assert_eq!((releases.len(), releases[0].draft), (1, false));
    let assets: Vec<&str> = releases[0].assets.iter().map(|asset| asset.name.as_str()).collect();
    for name in ["SHA256SUMS", "install.sh", "relx-linux-arm64", "relx-darwin-arm64", "relx-win32-x64.exe", &BINARY] {
        assert!(assets.contains(&name), "{name} in {assets:?}");
    }
    for tag in [VERSION, env!("CARGO_PKG_VERSION_MAJOR")] {
        assert_eq!(project.remote.git(&["rev-parse", &format!("v{tag}^{{commit}}")]), merged);
    }
    let home = project.repo.beside("home");
    let uploads = home.read("uploads");
    let uploads: Vec<&str> = uploads.lines().collect();
    assert_eq!(uploads.len(), 7, "{uploads:?}");
    assert!(uploads[5].ends_with(&format!("relx-{VERSION}.tgz")), "the launcher is last: {uploads:?}");

    // The next pull request moves the version in the scripts too, and the finished release is not built again.
    assert_job(run(&project), 0).stdout(contains("nothing to publish"));
    let changed = project.remote.git(&["diff", "--name-only", "main", "relx/release/main"]);
    assert!(changed.contains("packaging/install.sh") && changed.contains("relx.gitlab-ci.yml"), "{changed}");

    installs_what_was_packed(&project, &packed);
}

fn installs_what_was_packed(project: &Project, packed: &Repo) {
    std::fs::remove_dir_all(&project.downloads.release.root).unwrap();
    std::os::unix::fs::symlink(&packed.root, &project.downloads.release.root).unwrap();
    let user = project.repo.beside("user");
    project.downloads.command(&user, "sh").arg(packed.path("install.sh")).args(["--to", "bin"]).run().success();
    user.command(user.path("bin/relx")).arg("--version").run().stdout(format!("relx {VERSION}\n"));

    // What pip accepts on RHEL 9 and on Alpine.
    for platform in ["manylinux_2_17_x86_64", "musllinux_1_2_x86_64"] {
        let mut pip = user.command(tools().join("python/bin/pip"));
        pip.args(["install", "--no-index", "--only-binary=:all:", "--platform", platform, "--target", platform]);
        pip.arg("--find-links").arg(&packed.root).args(["--disable-pip-version-check", "relx"]).run().success();
        user.command(user.path(platform).join("bin/relx")).arg("--version").run().stdout(format!("relx {VERSION}\n"));
    }
    packed.command("sh").args(["-c", "twine check --strict *.whl"]).run().success();
}

#[test]
fn a_binary_that_needs_the_system_s_libraries_is_not_packed_for_every_linux() {
    let folder = Repo::folder();
    for system in ["linux-x64", "linux-arm64", "darwin-x64", "darwin-arm64", "win32-x64.exe"] {
        std::fs::copy("/bin/sh", folder.path(format!("relx-{system}"))).unwrap();
    }
    let mut pack = Command::new("python3");
    pack.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/packaging/build.py")).arg("--out").arg(folder.path("dist"));
    pack.arg("release").arg(&folder.root).run().code(1).stderr(contains("is not linked statically"));
}
