//! What this clone knows of the release that it last worked on. It only saves work: a fresh clone does without.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::git::{Oid, Repo};
use crate::report::Result;
use crate::worktree::GitPath;
use crate::worktree::files::modified;
use crate::worktree::state;

const FILE: &str = "progress-1.json";

#[derive(Deserialize, Serialize)]
pub struct Progress {
    commit: Oid,
    build: Option<Build>,
    /// The steps that have succeeded, each after the place of its table. A command without `done-if` has no
    /// other record, and a registry may lag.
    done: BTreeSet<(usize, String)>,
    /// Whether this clone began to publish it, and has not got to the end.
    pub is_open: bool,
}

/// The work tree as it was once `prepare` had run.
#[derive(Deserialize, Serialize)]
struct Build {
    at: SystemTime,
    /// What git does not track, with a folder standing for its content.
    outputs: Vec<GitPath>,
}

impl Progress {
    pub fn load(repo: &Repo, commit: Oid) -> Self {
        let stored = state::load::<Self>(&state::path(repo, FILE));
        let blank = || Self { commit, build: None, done: BTreeSet::new(), is_open: false };
        stored.filter(|stored| stored.commit == commit).unwrap_or_else(blank)
    }

    pub fn save(&self, repo: &Repo) -> Result<()> {
        state::save(&state::path(repo, FILE), self)
    }

    /// Notes that the work tree now holds what `prepare` builds for this commit.
    pub fn note_build(&mut self, repo: &Repo) -> Result<()> {
        let outputs = GitPath::split(&repo.git(["ls-files", "-z", "--others", "--directory"]).bytes()?).collect();
        self.build = Some(Build { at: SystemTime::now(), outputs });
        self.save(repo)
    }

    /// Whether all of that build is still there. A CI runner that reuses a clone cleans it between jobs.
    pub fn build_is_intact(&self, root: &Path) -> bool {
        self.build.as_ref().is_some_and(|build| build.outputs.iter().all(|path| self.is_from_build(&path.under(root))))
    }

    pub fn is_from_build(&self, file: &Path) -> bool {
        self.build.as_ref().is_some_and(|build| modified(file).is_some_and(|modified| modified <= build.at))
    }

    pub fn has_done(&self, table: usize, step: String) -> bool {
        self.done.contains(&(table, step))
    }

    pub fn note_done(&mut self, repo: &Repo, table: usize, step: String) -> Result<()> {
        self.done.insert((table, step));
        self.save(repo)
    }

    pub fn close(&mut self, repo: &Repo) -> Result<()> {
        if std::mem::take(&mut self.is_open) { self.save(repo) } else { Ok(()) }
    }
}
