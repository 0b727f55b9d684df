//! Change files: as a source of versions and notes, in releases, and `relx change`.

mod command;
mod invalid_files;
mod notes;
mod prereleases;
mod pull_requests;
mod releasing;
mod rule;
mod versions;

use crate::support::Repo;

const ALONE: &str = "[version]\nsources = ['change-files']\ndependants = 'out-of-range'\n";
const BESIDE: &str = "[version]\nsources = ['commits', 'change-files']\n";
const PACKAGES: &str = "[[package]]\nname = 'core'\npath = 'packages/core'\n\
                        [[package]]\nname = 'app'\npath = 'packages/app'\n";

const WORKSPACE: [(&str, &str); 4] = [
    (".changeset/README.md", "# Changesets\n"),
    ("package.json", r#"{"name": "root", "private": true, "workspaces": ["packages/*"]}"#),
    ("packages/core/package.json", r#"{"name": "@acme/core", "version": "1.0.0"}"#),
    (
        "packages/app/package.json",
        r#"{"name": "@acme/app", "version": "1.0.0", "dependencies": {"@acme/core": "^1.0.0"}}"#,
    ),
];

/// The npm package `lib`, released as v1.0.0.
fn library(config: &str) -> Repo {
    let repo = Repo::new();
    repo.config(config);
    repo.write("package.json", r#"{"name": "lib", "version": "1.0.0"}"#);
    repo.commit("chore: start");
    repo.tag("v1.0.0");
    repo
}

/// `core`, and `app` that needs it, both at 1.0.0 and without tags.
fn untagged_workspace(config: &str) -> Repo {
    let repo = Repo::new();
    repo.config(config);
    WORKSPACE.iter().for_each(|(path, content)| repo.write(path, content));
    repo.commit("chore: start");
    repo
}

fn workspace(config: &str) -> Repo {
    let repo = untagged_workspace(&format!("{config}{PACKAGES}"));
    repo.tag("core-v1.0.0");
    repo.tag("app-v1.0.0");
    repo
}

fn write(repo: &Repo, name: &str, front_matter: &str, text: &str) {
    repo.write(&format!(".changeset/{name}.md"), format!("---\n{front_matter}\n---\n\n{text}\n"));
}

/// Commits a change file under a message in no convention, and returns the commit's short id.
fn add(repo: &Repo, name: &str, front_matter: &str, text: &str) -> String {
    write(repo, name, front_matter, text);
    repo.commit(&format!("Work on {name}"))[..7].to_owned()
}

/// The names in `.changeset` at HEAD, but for the README.
fn pending(repo: &Repo) -> Vec<String> {
    let paths = repo.git(&["ls-tree", "-r", "--name-only", "HEAD", ".changeset/"]);
    paths.lines().map(|path| path.replace(".changeset/", "")).filter(|name| name != "README.md").collect()
}

#[track_caller]
fn assert_holds(text: &str, part: &str) {
    assert!(text.contains(part), "expected {part:?} in:\n{text}");
}
