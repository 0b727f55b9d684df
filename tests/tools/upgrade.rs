//! A release that the build of the last release left unfinished is finished by this one, with no step run twice.
#![cfg(unix)]

use std::sync::Arc;

use predicates::str::contains;

use crate::support::forge::{Fault, Hosted, Kind, When};
use crate::support::{Repo, Run, tools};

/// Neither command has a `done-if`, so only what the earlier build stored can spare it.
const CONFIG: &str = r#"assets = ["dist/*"]
comment = true
[release]
prepare = ['echo more >> docs.md; mkdir -p dist; cp version.txt dist/app; . "$HOME/in-prepare"']
[[publish]]
command = '. "$HOME/before-one"; echo "one $(cat dist/app)" >> "$HOME/published"'
[[publish]]
command = '. "$HOME/before-two"; echo "two $(cat dist/app)" >> "$HOME/published"'
"#;

const KILL: &str = r#"if mkdir "$HOME/fired" 2>/dev/null; then kill -9 "$(cat "$HOME/pid")"; exit 1; fi"#;
const FAIL: &str = r#"if mkdir "$HOME/fired" 2>/dev/null; then exit 1; fi"#;

fn due(kind: Kind) -> Hosted {
    let files = [("version.txt", "1.0.0\n"), ("docs.md", "one\n"), (".gitignore", "dist\n")];
    let hosted = Hosted::with_files(kind, &files, &["v1.0.0"]);
    hosted.config(CONFIG);
    hosted.forge.state().issues.push(7);
    ["in-prepare", "before-one", "before-two"].iter().for_each(|script| home(&hosted).write(script, ""));
    hosted.land("feat: add paging\n\nCloses #7");
    hosted
}

fn home(hosted: &Hosted) -> Repo {
    hosted.repo.beside("home")
}

/// Runs the earlier build into the fault that has been set, and then this one in the clone that `rerun` gives.
#[track_caller]
fn assert_finished(hosted: &Hosted, case: &str, rerun: impl Fn() -> Repo) {
    let mut earlier = hosted.repo.command("sh");
    earlier.args(["-c", r#"echo $$ > "$HOME/pid"; exec "$0" release --publish"#]).arg(tools().join("relx-91a1544"));
    earlier.envs(hosted.forge.command(&hosted.repo).get_envs().filter_map(|(name, value)| Some((name, value?))));
    let first = earlier.run();
    let has_fired = home(hosted).path("fired").exists() || hosted.forge.a_fault_has_fired();
    assert!(has_fired && matches!(first.code, None | Some(2)), "{case}: {first:?}");
    hosted.forge.recover();

    let clone = rerun();
    let release = |flags: &[&str]| {
        hosted.forge.relx(&clone, &[&["release", "--publish", "--format=json"], flags].concat()).success()
    };
    let (planned, taken) = (release(&["--dry-run"]), release(&[]));
    let case = format!("{case}: {first:?}\n{taken:?}");
    assert_eq!(planned.steps(), taken.steps(), "{case}");
    assert_eq!(home(hosted).read("published"), "one 1.1.0\ntwo 1.1.0\n", "{case}");
    let subjects = hosted.remote.git(&["log", "--format=%s"]);
    assert_eq!(subjects, "chore(release): 1.1.0\nfeat: add paging\nchore: start", "{case}");
    assert_eq!(hosted.file("v1.1.0", "docs.md"), "one\nmore", "{case}");
    let releases: Vec<_> =
        hosted.forge.releases().iter().map(|release| (release.draft, release.assets.len())).collect();
    assert_eq!((releases, hosted.forge.state().comments.len()), (vec![(false, 1)], 1), "{case}");
    assert_eq!((release(&["--dry-run"]).steps(), clone.git(&["status", "--porcelain"])), Default::default(), "{case}");
}

#[test]
fn killed_in_a_command_or_a_hook() {
    let places = [
        "../home/in-prepare",
        ".git/hooks/pre-commit",
        ".git/hooks/post-commit",
        ".git/hooks/pre-push",
        "../origin.git/hooks/post-receive",
        "../home/before-one",
        "../home/before-two",
    ];
    for place in places {
        let hosted = due(Kind::Github);
        hosted.repo.script(place, KILL);
        assert_finished(&hosted, place, || hosted.repo.clone());
    }
}

#[test]
fn killed_after_each_write_to_the_forge() {
    for (method, path) in [("POST", "/releases"), ("POST", "/assets"), ("PATCH", "/releases/"), ("POST", "/comments")] {
        let hosted = due(Kind::Github);
        let pid = home(&hosted).path("pid");
        let kill = move || {
            let mut sh = std::process::Command::new("sh");
            sh.args(["-c", r#"kill -9 "$(cat "$0")""#]).arg(&pid).status().unwrap();
        };
        hosted.forge.fail(When::Once(method, path), Fault::After(Arc::new(kill)));
        assert_finished(&hosted, path, || hosted.repo.clone());
    }
}

#[test]
fn pushed_and_unpublished_on_each_forge() {
    for kind in Kind::ALL {
        let hosted = due(kind);
        home(&hosted).write("before-two", FAIL);
        assert_finished(&hosted, "the same clone", || hosted.repo.clone());

        let hosted = due(kind);
        home(&hosted).write("before-one", FAIL);
        assert_finished(&hosted, "a fresh clone", || {
            let fresh = hosted.remote.clone_as("fresh", &[]);
            fresh.config(&hosted.repo.read(".relx.toml"));
            fresh
        });
    }
}

#[test]
fn made_public_early_by_the_forge() {
    let hosted = due(Kind::Gitea);
    home(&hosted).write("before-two", FAIL);
    assert_finished(&hosted, "public early", || {
        hosted.forge.state().releases[0].draft = false;
        hosted.repo.clone()
    });
}

#[test]
fn hooks_that_the_earlier_build_installed_work_and_are_upgraded() {
    let repo = Repo::new();
    repo.add_remote();
    repo.commit("old junk");
    repo.script(".git/hooks/commit-msg", "echo chained >> ../ran");
    repo.command(tools().join("relx-91a1544")).args(["hooks", "install"]).run().success();
    assert!(repo.read(".git/hooks/commit-msg").starts_with("#!/bin/sh\n# relx-shim 1\n"));
    let commit = |message| repo.try_git(&["commit", "--allow-empty", "-m", message]);
    // Only this build knows the key.
    repo.config("min-version = '0.1.0'");
    let assert_guarded = || {
        repo.write("../ran", "");
        repo.relx(&["hooks", "status"]).success();
        commit("junk").code(1).stderr(contains("header-format"));
        commit("feat: a").success();
        assert_eq!(repo.read("../ran"), "chained\nchained\n");
        repo.git(&["push", "--dry-run", "origin", "main"]);
    };
    assert_guarded();

    let (mark, edited) = (repo.read(".git/relx/installed"), repo.read(".git/hooks/pre-push") + "my-check\n");
    repo.write(".git/hooks/pre-push", &edited);
    repo.relx(&["hooks", "status"]).code(1).stdout(contains("pre-push was edited"));
    let told = repo.relx(&["hooks", "install"]).success().stderr;
    assert_eq!((told.matches("is saved as").count(), repo.read(".git/hooks/pre-push.saved-1")), (1, edited));
    assert!(!repo.read(".git/hooks/commit-msg").contains("relx-shim 1"));
    assert_eq!(repo.read(".git/relx/installed"), mark);
    assert_guarded();
}
