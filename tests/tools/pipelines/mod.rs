//! The install script, and pipelines in real CI engines, against the fake forge and a download server on loopback.

mod actions;
mod downloads;
mod engines;
mod gitlab;
mod install;
mod own_release;
mod tutorial;

pub use downloads::Downloads;
pub use engines::action;

use crate::support::Repo;
use crate::support::forge::{FakeForge, Kind};

/// A project whose pipeline is in place, and a machine to run it on.
struct Project {
    repo: Repo,
    remote: Repo,
    forge: FakeForge,
    downloads: Downloads,
}

impl Project {
    /// Version 1.2.0 is released and pushed. `add_pipeline` writes the pipeline before that.
    fn new(kind: Kind, add_pipeline: impl FnOnce(&Repo)) -> Self {
        let repo = Repo::new();
        let remote = repo.add_remote();
        repo.write("version.txt", "1.2.0\n");
        add_pipeline(&repo);
        repo.commit("feat: start");
        repo.tag("v1.2.0");
        repo.git(&["push", "--quiet", "--tags", "--set-upstream", "origin", "main"]);
        let (forge, downloads) = (FakeForge::start(kind, &remote), Downloads::start(&repo));
        Self { repo, remote, forge, downloads }
    }

    fn generated(kind: Kind, flags: &[&str]) -> Self {
        let system = format!("{kind:?}").to_lowercase();
        Self::new(kind, |repo| drop(repo.relx(&[&["init", "--ci", &system], flags].concat()).success()))
    }

    /// Pushes a feature to `main`.
    fn land(&self) {
        self.repo.commit("feat: add paging");
        self.repo.git(&["push", "--quiet"]);
    }

    /// Checks out a branch with one feature.
    fn propose(&self) {
        self.repo.git(&["switch", "--quiet", "--create", "paging"]);
        self.repo.commit("feat: add paging");
    }

    #[track_caller]
    fn assert_published(&self) {
        let releases = self.forge.releases();
        let found: Vec<_> = releases.iter().map(|release| (release.tag.as_str(), release.draft)).collect();
        assert_eq!(found, [("v1.3.0", false)]);
        assert_eq!(self.remote.git(&["show", "v1.3.0:version.txt"]), "1.3.0");
    }
}
