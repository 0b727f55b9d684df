//! Judges a run of commits on all cores, holding only a few of a long range's messages at a time.

use std::{panic, thread};

use super::report::Judged;
use crate::git::{Commit, Oid, Repo};
use crate::lint::{Linter, Stage, Submission};
use crate::report::Result;
use crate::version::OverrideSettings;

const MOST_COMMITS: usize = 2048;
const MOST_BYTES: usize = 1 << 20;

/// A thread costs more than this many commits do, so a hook never starts one.
const SMALLEST_SHARE: usize = 256;

/// Commits, each with the paths that it changed if a rule needs them.
pub struct Batch(Vec<(Commit, Option<Vec<String>>)>);

impl Batch {
    /// Takes as many of `ids` as make a batch.
    pub fn read<'i>(repo: &Repo, ids: impl Iterator<Item = &'i Oid>, needs_paths: bool) -> Result<Self> {
        let (mut commits, mut bytes) = (Vec::new(), 0);
        for &id in ids.take(MOST_COMMITS) {
            let commit = repo.commit(id)?;
            let paths = needs_paths.then(|| repo.changed_paths(&commit)).transpose()?;
            bytes += commit.message.len();
            commits.push((commit, paths));
            if bytes >= MOST_BYTES {
                break;
            }
        }
        Ok(Self(commits))
    }

    /// The verdicts, in the commits' order.
    pub fn judge(&self, linter: &Linter<'_>, overrides: &[OverrideSettings], stage: Stage) -> Vec<Judged> {
        let one = |(commit, paths): &(Commit, Option<Vec<String>>)| {
            let corrected = overrides.iter().rfind(|entry| commit.id.to_string().starts_with(&entry.commit));
            let text = corrected.map_or(&commit.message, |entry| &entry.message);
            let verdict = linter.judge(&Submission {
                text,
                stage,
                paths: paths.as_deref(),
                author: Some((&commit.author_name, &commit.author_email)),
                is_oversized: commit.oversized && corrected.is_none(),
            });
            Judged { commit: Some(commit.id), ..Judged::new(verdict, text) }
        };
        if self.0.len() <= SMALLEST_SHARE {
            return self.0.iter().map(one).collect();
        }
        let cores = thread::available_parallelism().map_or(1, usize::from);
        thread::scope(|scope| {
            let workers: Vec<_> = self
                .0
                .chunks(self.0.len().div_ceil(cores).max(SMALLEST_SHARE))
                .map(|share| {
                    let work = move || share.iter().map(one).collect::<Vec<_>>();
                    // Where no thread can be started, this one does the work.
                    thread::Builder::new().spawn_scoped(scope, work).map_err(|_| work())
                })
                .collect();
            let join = |worker: thread::ScopedJoinHandle<'_, _>| {
                worker.join().unwrap_or_else(|cause| panic::resume_unwind(cause))
            };
            workers.into_iter().flat_map(|worker| worker.map_or_else(|done| done, join)).collect()
        })
    }
}
