//! Publishing with the real npm and the real cargo to registries on loopback, and signing with a real key.

mod cargo;
mod crate_registry;
mod deprecate;
mod npm;
mod npm_access;
mod npm_proxy;
pub mod package_managers;
mod pypi;
mod pypiserver;
mod signing;
mod verdaccio;

use crate::support::Repo;

/// Commits all that has been written as the release `tags`, and pushes it to a new remote.
fn start_at(repo: &Repo, tags: &[&str]) -> Repo {
    repo.commit("chore: start");
    tags.iter().for_each(|tag| repo.tag(tag));
    let remote = repo.add_remote();
    repo.git(&["push", "--quiet", "--tags", "--set-upstream", "origin", "main"]);
    remote
}
