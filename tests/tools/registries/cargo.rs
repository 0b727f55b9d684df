//! `[[publish]] kind = "cargo"`.

use std::path::Path;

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

fn publish(repo: &Repo, token: Option<&str>) -> Outcome {
    // The sandbox's home has no toolchain for a proxy such as rustup's to choose.
    let toolchain = Path::new(env!("CARGO")).parent().unwrap().display();
    let mut relx = repo.command(RELX);
    relx.env("PATH", format!("{toolchain}:{}", std::env::var("PATH").unwrap()));
    relx.envs(token.map(|token| ("CARGO_REGISTRIES_LOCAL_TOKEN", token)));
    relx.args(["release", "--publish"]).run().never_says(TOKEN)
}

#[test]
fn crates_go_out_in_dependency_order_and_a_rerun_sends_only_the_rest() {
    let (repo, remote, registry) = workspace();
    registry.state().refuses = Some("app");
    publish(&repo, Some(TOKEN)).exits(2).says("cannot publish the crate app 1.1.0");
    assert_eq!(registry.published(), ["testing 1.1.0", "lib 1.1.0"]);

    registry.state().refuses = None;
    let fresh = remote.clone_as("fresh", &[]);
    fresh.write("crates/app/secrets.env", "untracked");
    publish(&fresh, Some(TOKEN)).succeeds().prints("v1.1.0");
    assert_eq!(registry.published(), ["testing 1.1.0", "lib 1.1.0", "app 1.1.0"]);
    assert!(!registry.last_files().contains("secrets.env"));
    publish(&repo, Some(TOKEN)).succeeds().says("nothing to release");
}

#[test]
fn a_missing_or_wrong_token_is_named_before_any_write() {
    let (repo, remote, _registry) = workspace();
    for (token, words) in [(None, "CARGO_REGISTRIES_LOCAL_TOKEN"), (Some("not-the-token"), "no valid token")] {
        publish(&repo, token).exits(2).says(words).never_says("rolled back");
        assert_eq!(remote.git(&["tag"]), "v1.0.0");
    }
}
