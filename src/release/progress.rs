//! What this clone knows of the releases that it has worked on. A fresh clone does without.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;
use std::path::Path;
use std::time::SystemTime;

use serde::{Deserialize, Serialize};

use crate::disk;
use crate::git::{Oid, Repo};
use crate::registry::{PublishSettings, Target, step_id};
use crate::report::Result;
use crate::worktree::files::modified;
use crate::worktree::{GitPath, state};

const FILE: &str = "progress-2.json";
const FORMAT_1_FILE: &str = "progress-1.json";

/// Enough for the last release of each package of a large monorepo.
const COMMITS_KEPT: usize = 500;

/// Oldest first.
#[derive(Clone, Default, Deserialize, Serialize)]
pub struct Progress(Vec<Record>);

/// What is known of the releases of one commit.
#[derive(Clone, Deserialize, Serialize)]
#[serde(rename_all = "kebab-case")]
pub struct Record {
    commit: Oid,
    /// Whether this clone began to publish it, and has not got to the end.
    pub is_open: bool,
    /// Whether a release on the forge was public before the uploads were done.
    pub was_public_early: bool,
    /// The ids of the steps that have succeeded. A command without `done-if` has no other record, and a registry
    /// may lag.
    pub done: BTreeSet<String>,
    build: Option<Build>,
}

/// The work tree as it was once `prepare` had run.
#[derive(Clone, Deserialize, Serialize)]
struct Build {
    /// When `prepare` began. Earlier builds of relx did not store it.
    #[serde(default)]
    since: Option<SystemTime>,
    at: SystemTime,
    /// What git does not track, with a folder representing its content.
    outputs: Vec<GitPath>,
}

impl Progress {
    /// `publish` helps to read format 1, which knew a step by its table's place and its wording.
    pub fn load(repo: &Repo, publish: &[PublishSettings]) -> Self {
        let mut progress: Self = state::load(&state::path(repo, FILE)).unwrap_or_default();
        if let Some(old) = state::load::<Format1>(&state::path(repo, FORMAT_1_FILE)) {
            let record = progress.entry(old.commit);
            record.done.extend(old.done.iter().filter_map(|(table, words)| id_of(words, publish.get(*table))));
            // That format's releases have no mark on the forge, so their being public proves nothing.
            (record.is_open, record.was_public_early, record.build) = (old.is_open, old.is_open, old.build);
        }
        progress
    }

    pub fn get(&self, commit: Oid) -> Option<&Record> {
        self.0.iter().find(|record| record.commit == commit)
    }

    /// Changes what is known of `commit`, and stores it.
    pub fn update(&mut self, repo: &Repo, commit: Oid, change: impl FnOnce(&mut Record)) -> Result<()> {
        change(self.entry(commit));
        state::save(&state::path(repo, FILE), self)?;
        disk::remove_if_there(&state::path(repo, FORMAT_1_FILE))
    }

    /// Notes that the work tree now holds what `prepare` builds for `commit`, and no longer for any other.
    pub fn note_build(&mut self, repo: &Repo, commit: Oid, since: SystemTime) -> Result<()> {
        let outputs = GitPath::split(&repo.git(["ls-files", "-z", "--others", "--directory"]).bytes()?).collect();
        self.0.iter_mut().for_each(|record| record.build = None);
        self.update(repo, commit, |record| {
            record.build = Some(Build { since: Some(since), at: SystemTime::now(), outputs })
        })
    }

    fn entry(&mut self, commit: Oid) -> &mut Record {
        if let Some(at) = self.0.iter().position(|record| record.commit == commit) {
            return &mut self.0[at];
        }
        if self.0.len() >= COMMITS_KEPT {
            self.0.remove(0);
        }
        self.0.push_mut(Record { commit, is_open: false, was_public_early: false, done: BTreeSet::new(), build: None })
    }
}

impl Record {
    /// Whether all of the build is still there. A CI runner that reuses a clone cleans it between jobs.
    pub fn build_is_intact(&self, root: &Path) -> bool {
        self.build.as_ref().is_some_and(|build| build.outputs.iter().all(|path| self.is_from_build(&path.under(root))))
    }

    pub fn build_time(&self) -> Option<RangeInclusive<SystemTime>> {
        self.build.as_ref().and_then(|build| Some(build.since?..=build.at))
    }

    pub fn is_from_build(&self, file: &Path) -> bool {
        self.build.as_ref().is_some_and(|build| modified(file).is_some_and(|modified| modified <= build.at))
    }
}

#[derive(Deserialize)]
struct Format1 {
    commit: Oid,
    build: Option<Build>,
    done: Vec<(usize, String)>,
    is_open: bool,
}

/// The id of the step that format 1 stored as the description `words`.
fn id_of(words: &str, table: Option<&PublishSettings>) -> Option<String> {
    let words = words.strip_prefix("publish ")?;
    if let Some((tag, command)) = words.split_once(" with `") {
        return Some(step_id::of_command(tag, command.strip_suffix('`')?));
    }
    match &table?.target {
        Target::Npm { registry, .. } => {
            let (name, version) = words.split_once(" to npm")?.0.rsplit_once('@')?;
            Some(step_id::of_package("npm", name, &version.parse().ok()?, registry.as_deref()))
        }
        Target::Cargo { registry } => {
            let mut words = words.strip_prefix("the crate ")?.split(' ');
            Some(step_id::of_package("cargo", words.next()?, &words.next()?.parse().ok()?, registry.as_deref()))
        }
        _ => None,
    }
}
