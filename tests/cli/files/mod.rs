//! Version files, through `relx release`.

mod build_numbers;
mod cargo;
mod dependants;
mod dotnet;
mod encodings;
mod java_markers;
mod jvm;
mod limits;
mod listed;
mod markers;
mod members;
mod nested_locks;
mod npm;
mod others;
mod python;
mod refusals;
mod shared_tables;

use crate::support::{Outcome, Repo};

/// A file's path and text. In the text, `«old|new»` is what a release changes, and `«»` is `«1.2.0|1.3.0»`.
/// Everything else has to stay, though it may say 1.2.0 too.
type File<'a> = (&'a str, &'a str);

fn side(text: &str, pick: impl Fn((&str, &str)) -> String) -> String {
    let mut parts = text.split('«');
    let start = parts.next().unwrap().to_owned();
    parts.fold(start, |done, part| {
        let (change, rest) = part.split_once('»').unwrap();
        done + &pick(change.split_once('|').unwrap_or(("1.2.0", "1.3.0"))) + rest
    })
}

fn before(text: &str) -> String {
    side(text, |(old, _)| old.to_owned())
}

fn after(text: &str) -> String {
    side(text, |(_, new)| new.to_owned())
}

/// A project with `files`, released as 1.2.0, and a feature since.
fn project(files: &[File]) -> Repo {
    let repo = Repo::new();
    for (path, text) in files {
        repo.write(path, before(text));
    }
    released(&repo);
    repo
}

fn released(repo: &Repo) {
    repo.commit("chore: start");
    repo.tag("v1.2.0");
    repo.commit("feat: add paging");
}

/// A monorepo whose `packages` were released as 1.2.0, and then a commit in `folder`.
fn monorepo(packages: &[(&str, &str)], files: &[File], folder: &str, message: &str) -> Repo {
    monorepo_with("", packages, files, folder, message)
}

/// The same, with `settings` at the top of its config.
fn monorepo_with(settings: &str, packages: &[(&str, &str)], files: &[File], folder: &str, message: &str) -> Repo {
    let repo = Repo::new();
    let table = |(name, path): &(&str, &str)| format!("[[package]]\nname = \"{name}\"\npath = \"{path}\"\n");
    repo.write(".relx.toml", format!("{settings}\n{}", packages.iter().map(table).collect::<String>()));
    for (path, text) in files {
        repo.write(path, before(text));
    }
    repo.commit("chore: start");
    for (name, _) in packages {
        repo.tag(&format!("{name}-v1.2.0"));
    }
    repo.write(&format!("{folder}/change.txt"), "");
    repo.commit(message);
    repo
}

/// The release changes `files` as they say, and commits that.
#[track_caller]
fn assert_release(repo: &Repo, flags: &[&str], files: &[File]) -> Outcome {
    let outcome = repo.relx(&[&["release"], flags].concat()).success();
    for (path, text) in files {
        assert_eq!(repo.read(path), after(text), "in {path}, after {outcome:?}");
    }
    assert_eq!(repo.git(&["status", "--porcelain"]), "");
    outcome
}

#[track_caller]
fn bumps(files: &[File]) -> Outcome {
    assert_release(&project(files), &[], files)
}

#[track_caller]
fn bumps_to(version: &str, files: &[File]) -> Outcome {
    assert_release(&project(files), &["--as", version], files)
}

/// The release stops with exit 2, and has written nothing.
#[track_caller]
fn assert_refused(repo: &Repo, flags: &[&str]) -> Outcome {
    let state = || (repo.git(&["show-ref"]), repo.git(&["status", "--porcelain"]));
    let old = state();
    let outcome = repo.relx(&[&["release"], flags].concat()).code(2);
    assert_eq!(state(), old);
    outcome
}

#[track_caller]
fn refuses(files: &[File]) -> Outcome {
    assert_refused(&project(files), &[])
}
