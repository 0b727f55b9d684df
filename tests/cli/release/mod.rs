//! `relx release`: committing, tagging, pushing and publishing, and every way for that to fail.

mod assets;
mod checks;
mod commands;
mod credentials;
mod dirty;
mod end_to_end;
mod faults;
mod flags;
mod floating;
mod kills;
mod local;
mod monorepo;
mod publishing;
mod pushing;
mod resuming;
mod rollback;
mod steps;

use std::collections::BTreeMap;
use std::path::Path;

use crate::support::Repo;
use crate::support::forge::{FakeForge, Kind};

/// A project at 1.2.0, with `config` committed.
fn at_1_2_0(repo: Repo, config: &str) -> Repo {
    repo.write(".relx.toml", config);
    repo.write("version.txt", "1.2.0\n");
    repo.write("docs.md", "one\ntwo\nthree\n");
    repo.commit("feat: start");
    repo.tag("v1.2.0");
    repo
}

/// A project for which 1.3.0 is due.
fn project(config: &str) -> Repo {
    let repo = at_1_2_0(Repo::new(), config);
    repo.commit("feat(api): add paging");
    repo
}

/// The same with everything pushed, and its remote.
fn pushed(config: &str) -> (Repo, Repo) {
    let repo = project(config);
    let remote = repo.add_remote();
    repo.git(&["push", "--quiet", "--tags", "--set-upstream", "origin", "main"]);
    (repo, remote)
}

/// The same with a forge. `config` goes on within the `[forge]` table.
fn hosted(kind: Kind, config: &str) -> (Repo, Repo, FakeForge) {
    let repo = Repo::new();
    let remote = repo.add_remote();
    let forge = FakeForge::start(kind, &remote);
    let repo = at_1_2_0(repo, &(forge.config() + config));
    repo.commit("feat(api): add paging\n\nCloses #7");
    repo.git(&["push", "--quiet", "--tags", "--set-upstream", "origin", "main"]);
    (repo, remote, forge)
}

/// Refs, index and every file of the work tree.
#[derive(Debug, PartialEq)]
struct Snapshot {
    refs: String,
    index: String,
    files: BTreeMap<String, String>,
}

fn snapshot(repo: &Repo) -> Snapshot {
    let mut files = files_under(&repo.root);
    files.retain(|path, _| !path.starts_with(".git/"));
    Snapshot { refs: refs(repo), index: repo.git(&["ls-files", "--stage"]), files }
}

fn refs(repo: &Repo) -> String {
    repo.git(&["show-ref", "--head"])
}

fn files_under(root: &Path) -> BTreeMap<String, String> {
    let mut files = BTreeMap::new();
    let mut pending = vec![root.to_owned()];
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
        } else {
            let content = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into_owned();
            files.insert(path.strip_prefix(root).unwrap().to_string_lossy().into_owned(), content);
        }
    }
    files
}

fn status(repo: &Repo) -> String {
    repo.git(&["status", "--porcelain"])
}

fn subjects(repo: &Repo) -> Vec<String> {
    repo.git(&["log", "--format=%s"]).lines().map(str::to_owned).collect()
}

/// The files that HEAD's commit changed.
fn committed(repo: &Repo) -> String {
    repo.git(&["show", "--format=", "--name-only"]).replace('\n', " ")
}

/// What commands have appended to a file in the sandbox's home, which all its clones share.
fn logged(repo: &Repo, name: &str) -> String {
    std::fs::read_to_string(repo.beside("home").path(name)).unwrap_or_default()
}

/// The ordinary end of the release of 1.3.0.
#[track_caller]
fn assert_released_once(repo: &Repo) {
    assert_eq!(subjects(repo).iter().filter(|subject| subject.starts_with("chore(release)")).count(), 1);
    assert_eq!(repo.git(&["tag"]), "v1.2.0\nv1.3.0");
    assert_eq!(repo.git(&["show", "v1.3.0:version.txt"]), "1.3.0");
    assert_eq!(repo.git(&["show", "v1.3.0:CHANGELOG.md"]).matches("add paging").count(), 1);
}

/// A shell command that kills the running relx, from any of its descendants, the first time only.
pub const KILL_ONCE: &str = r#"if mkdir "$HOME/killed" 2>/dev/null; then kill -9 "$(cat "$HOME/pid")"; exit 1; fi"#;

/// relx as a process that leaves its id where [`KILL_ONCE`] finds it.
pub fn killable(repo: &Repo, args: &[&str]) -> std::process::Command {
    let mut command = repo.command("sh");
    command.args(["-c", r#"echo $$ > "$HOME/pid"; exec relx "$@""#, "sh"]).args(args);
    command
}

/// Nothing is public yet. GitLab has no drafts, so there the release does not exist.
#[track_caller]
fn assert_only_a_draft(forge: &FakeForge) {
    let drafts: Vec<bool> = forge.releases().iter().map(|release| release.draft).collect();
    assert_eq!(drafts, if forge.kind == Kind::Gitlab { vec![] } else { vec![true] });
}
