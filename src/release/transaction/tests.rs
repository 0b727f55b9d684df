//! A release that removes a file, on a real repository.

use std::process::Command;

use tempfile::TempDir;

use super::*;
use crate::forge::ForgeSettings;
use crate::release::local_plan::FileOp;
use crate::report::Silent;

const NOTE: &str = "notes/a.md";

fn git(folder: &TempDir, args: &[&str]) -> String {
    let output = Command::new("git").current_dir(folder).args(args).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// A repository with one committed file, and the plan that removes it.
fn start() -> (TempDir, Repo, LocalPlan) {
    let folder = TempDir::new().unwrap();
    git(&folder, &["init", "--quiet", "--template="]);
    let settings = [
        ("user.name", "relx"),
        ("user.email", "relx@example.com"),
        ("commit.gpgSign", "false"),
        ("core.hooksPath", "-"),
    ];
    for (key, value) in settings {
        git(&folder, &["config", "--", key, value]);
    }
    files::write(&folder.path().join(NOTE), b"a note\n").unwrap();
    git(&folder, &["add", "."]);
    git(&folder, &["commit", "--quiet", "--message", "feat: a"]);
    let repo = Repo::open(folder.path()).unwrap();
    let files = vec![FileOp::Remove { path: NOTE.to_owned(), old: b"a note\n".to_vec() }];
    (folder, repo, LocalPlan { files, message: Some("chore(release): 1.0.0".to_owned()), ..LocalPlan::default() })
}

fn applied<'a>(repo: &'a Repo, plan: &LocalPlan) -> Transaction<'a> {
    let mut transaction = Transaction::begin(repo, Status::read(repo).unwrap(), &Silent).unwrap();
    let settings = crate::release::ReleaseSettings::default();
    transaction.apply(plan, settings.shell(&Silent), false, &|| Ok(())).unwrap();
    assert!(!repo.root().unwrap().join(NOTE).exists());
    transaction
}

#[track_caller]
fn assert_as_at_the_start(folder: &TempDir) {
    assert_eq!(git(folder, &["log", "--format=%s"]), "feat: a\n");
    assert_eq!(git(folder, &["status", "--porcelain"]), "");
    assert_eq!(std::fs::read(folder.path().join(NOTE)).unwrap(), b"a note\n");
}

#[test]
fn a_removal_is_shown_and_committed() {
    let (folder, repo, plan) = start();
    let diff = "remove notes/a.md\n--- a/notes/a.md\n+++ /dev/null\n@@ -1 +0,0 @@\n-a note\n\n";
    assert_eq!(plan.to_string(), format!("{diff}commit `chore(release): 1.0.0`\n"));
    applied(&repo, &plan).finish().unwrap();
    assert_eq!(git(&folder, &["show", "--format=", "--name-status"]), "D\tnotes/a.md\n");
    assert_eq!(git(&folder, &["status", "--porcelain"]), "");
}

#[test]
fn a_removal_is_rolled_back() {
    let (folder, repo, plan) = start();
    applied(&repo, &plan).discard().unwrap();
    assert_as_at_the_start(&folder);
}

#[test]
fn the_next_run_rolls_back_a_removal_from_the_journal() {
    let (folder, repo, plan) = start();
    drop(applied(&repo, &plan));
    let interrupted = Interrupted::find(&repo, &ForgeSettings::default(), &Silent).unwrap().unwrap();
    interrupted.recover(&repo, &Silent).unwrap();
    assert_as_at_the_start(&folder);
}

#[test]
fn a_file_with_uncommitted_changes_is_not_removed() {
    let (folder, repo, plan) = start();
    files::write(&folder.path().join(NOTE), b"a better note\n").unwrap();
    let found = obstacles(&repo, &plan, &Status::read(&repo).unwrap(), true);
    let messages: Vec<_> = found.iter().map(|error| error.message.as_str()).collect();
    assert_eq!(messages, ["the release removes notes/a.md, which has your uncommitted changes"]);
}
