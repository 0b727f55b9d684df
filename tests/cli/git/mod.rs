//! Reading repositories: one suite over libgit2 and over `git` plumbing.

mod environment;
mod files;
mod history;
mod refusals;

use crate::support::{Repo, git_has_reftable};

/// Runs `story` in an ordinary repository, which libgit2 reads, and in the formats that `git` must read.
pub fn in_every_format(story: impl Fn(Repo)) {
    story(Repo::new());
    story(Repo::init(&["--object-format=sha256"]));
    if git_has_reftable() {
        story(Repo::init(&["--ref-format=reftable"]));
    }
}

/// Puts a `git` first on the returned PATH that notes each start in `git.log` beside the repository.
pub fn path_with_logged_git(repo: &Repo) -> String {
    let path = std::env::var("PATH").unwrap();
    let spy = repo.beside("spy");
    spy.script(
        "git",
        &format!("echo \"$*\" >> '{}'\nPATH='{path}' exec git \"$@\"", repo.path("../git.log").display()),
    );
    repo.write("../git.log", "");
    format!("{}:{path}", spy.root.display())
}

/// The headers of the unreleased commits, newest first.
fn unreleased(repo: &Repo, flags: &[&str]) -> Vec<String> {
    let json = repo.relx(&[&["next", "--format", "json"], flags].concat()).success().json();
    let commits = json["releases"][0]["commits"].as_array().unwrap();
    commits.iter().map(|commit| commit["header"].as_str().unwrap().to_owned()).collect()
}
