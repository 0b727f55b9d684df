//! A project that is hosted on a fake forge.

use super::{FakeForge, Kind, Merge, Pull};
use crate::support::{Outcome, Repo};

/// The branch of the release pull request into `main`.
pub const RELEASE_BRANCH: &str = "relx/release/main";

pub struct Hosted {
    pub repo: Repo,
    pub remote: Repo,
    pub forge: FakeForge,
}

impl Hosted {
    /// `version.txt` at 1.0.0, tagged and pushed.
    pub fn new(kind: Kind) -> Self {
        Self::with_files(kind, &[("version.txt", "1.0.0\n")], &["v1.0.0"])
    }

    pub fn with_files(kind: Kind, files: &[(&str, &str)], tags: &[&str]) -> Self {
        Self::around(Repo::new(), kind, files, tags)
    }

    /// `repo` is still empty.
    pub fn around(repo: Repo, kind: Kind, files: &[(&str, &str)], tags: &[&str]) -> Self {
        let remote = repo.add_remote();
        let hosted = Self { forge: FakeForge::start(kind, &remote), repo, remote };
        hosted.config("");
        files.iter().for_each(|(path, content)| hosted.repo.write(path, content));
        hosted.repo.commit("chore: start");
        tags.iter().for_each(|tag| hosted.repo.tag(tag));
        hosted.repo.git(&["push", "--quiet", "--tags", "--set-upstream", "origin", "main"]);
        hosted
    }

    /// `more` follows the keys of `[forge]`.
    pub fn config(&self, more: &str) {
        self.repo.config(&(self.forge.config() + more));
    }

    /// Commits every change and pushes it.
    pub fn land(&self, message: &str) -> String {
        let commit = self.repo.commit(message);
        self.repo.git(&["push", "--quiet", "origin", "HEAD"]);
        commit
    }

    #[track_caller]
    pub fn relx(&self, args: &[&str]) -> Outcome {
        self.forge.relx(&self.repo, args)
    }

    #[track_caller]
    pub fn propose(&self) -> Outcome {
        self.relx(&["release-pr"])
    }

    #[track_caller]
    pub fn publish(&self) -> Outcome {
        self.relx(&["release", "--publish"])
    }

    /// Merges a pull request on the forge and pulls the result, which it returns.
    pub fn merge(&self, number: u64, how: Merge) -> String {
        let tip = self.forge.merge(number, how);
        self.repo.git(&["pull", "--quiet", "--ff-only"]);
        tip
    }

    #[track_caller]
    pub fn pull(&self, number: u64) -> Pull {
        self.forge.state().pull(number).clone()
    }

    /// A file on the remote, without its last line end.
    #[track_caller]
    pub fn file(&self, revision: &str, path: &str) -> String {
        self.remote.git(&["show", &format!("{revision}:{path}")])
    }

    /// The commit that a revision names on the remote.
    #[track_caller]
    pub fn commit_of(&self, revision: &str) -> String {
        self.remote.git(&["rev-parse", &format!("{revision}^{{commit}}")])
    }

    /// A person changes a file on the branch of the release pull request, in a commit of their own.
    pub fn edit_on_branch(&self, path: &str, edit: impl Fn(String) -> String) {
        let name = format!("editor-{}", self.commit_of(RELEASE_BRANCH));
        let clone = self.remote.clone_as(&name, &["--branch", RELEASE_BRANCH]);
        clone.write(path, edit(std::fs::read_to_string(clone.path(path)).unwrap_or_default()));
        clone.commit(&format!("docs: edit {path}"));
        clone.git(&["push", "--quiet"]);
    }
}
