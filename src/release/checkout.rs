//! The files and the notes of a batch, wherever they have to come from.

use std::cell::OnceCell;
use std::ops::RangeInclusive;
use std::path::Path;
use std::time::SystemTime;

use super::context::Context;
use super::local_plan::{FileOp, LocalPlanner, Release, as_paragraphs, written_notes};
use super::progress::Progress;
use super::state::Batch;
use super::transaction::Transaction;
use crate::changelog::body;
use crate::git::{Oid, Repo};
use crate::manifest::Tree;
use crate::process::shell::Variables;
use crate::project::PastReleases;
use crate::project::files::WorkTree;
use crate::project::notes::Writer;
use crate::registry::{self, ReleasedPackage, Target};
use crate::report::Result;
use crate::worktree::Status;
use crate::worktree::scratch::Scratch;

/// Where the changed files of a release without a commit are.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UncommittedFiles {
    /// This run wrote them into a work tree that had no other changes.
    InWorkTree,
    /// They have to be written again.
    Elsewhere,
}

/// The user's work tree if it holds exactly the release, since builds of earlier pipeline steps are there.
/// Else a scratch worktree.
pub struct Checkout<'a> {
    context: &'a Context<'a>,
    batch: &'a Batch,
    commit: Oid,
    /// One for each item of the batch.
    releases: Vec<Release>,
    scratch: Option<Scratch<'a>>,
    pristine: OnceCell<Scratch<'a>>,
    pub is_built: bool,
    prepared_during: Option<RangeInclusive<SystemTime>>,
}

impl<'a> Checkout<'a> {
    pub fn open(
        context: &'a Context<'a>,
        (batch, commit): (&'a Batch, Oid),
        releases: Vec<Release>,
        uncommitted: UncommittedFiles,
        progress: &Progress,
    ) -> Result<Self> {
        let (home, root) = (context.repo, context.repo.root()?);
        let is_here = home.head()? == commit
            && hidden_file(context, batch)?.is_none()
            && if batch.is_committed() {
                Status::read(home)?.changed.is_empty()
            } else {
                uncommitted == UncommittedFiles::InWorkTree
            };
        let is_built = releases.iter().all(|release| release.prepare.is_empty())
            || is_here && progress.get(commit).is_some_and(|record| record.build_is_intact(root));
        let prepared_during = progress.get(commit).filter(|_| is_here).and_then(|record| record.build_time());
        let mut checkout = Self {
            context,
            batch,
            commit,
            releases,
            scratch: None,
            pristine: OnceCell::new(),
            is_built,
            prepared_during,
        };
        if !is_here {
            let scratch = checkout.scratch.insert(Scratch::new(home, commit)?);
            scratch.prepare_for_build(batch.items.iter().map(|item| item.package.folder.as_str()).chain([""]))?;
            for op in uncommitted_files(context, batch, &WorkTree::new(&scratch.repo)?)? {
                op.apply(scratch.root())?;
            }
        }
        Ok(checkout)
    }

    /// Runs `prepare` unless what it builds is here. Its changes to tracked files give way to the tagged ones.
    pub fn build(&mut self, progress: &mut Progress) -> Result<()> {
        if self.is_built {
            return Ok(());
        }
        self.is_built = true;
        let (repo, Context { shell, reporter, .. }) = (registry::Checkout::repo(self), self.context);
        let since = SystemTime::now();
        reporter.note("running `prepare` again, for the files that it builds");
        let transaction = Transaction::begin(repo, Status::read(repo)?, *reporter)?;
        let ran = self.releases.iter().try_for_each(|release| release.run_prepare(repo, *shell));
        // In a release without a commit, those changes are in no tag, and so are the ones to publish.
        let kept = if self.batch.is_committed() || self.scratch.is_none() {
            transaction.restore_tracked()
        } else {
            transaction.finish()
        };
        ran.and(kept)?;
        if self.scratch.is_none() {
            progress.note_build(repo, self.commit, since)?;
        }
        self.prepared_during = Some(since..=SystemTime::now());
        Ok(())
    }
}

impl registry::Checkout for Checkout<'_> {
    fn repo(&self) -> &Repo {
        self.scratch.as_ref().map_or(self.context.repo, |scratch| &scratch.repo)
    }

    fn pristine(&self) -> Result<&Path> {
        if let Some(scratch) = self.pristine.get() {
            return Ok(scratch.root());
        }
        if Status::read(self.repo())?.untracked.is_empty() {
            return self.repo().root();
        }
        let scratch = Scratch::new(self.context.repo, self.commit)?;
        scratch.prepare_for_build([])?;
        Ok(self.pristine.get_or_init(|| scratch).root())
    }

    fn prepared_during(&self) -> Option<RangeInclusive<SystemTime>> {
        self.prepared_during.clone()
    }

    fn variables(&self, package: &ReleasedPackage) -> Variables {
        self.releases.iter().find(|release| release.tag == package.tag).map(Release::values).unwrap_or_default()
    }
}

/// A file that a sparse checkout hides, and that a package manager may have to pack.
pub fn hidden_file(context: &Context<'_>, batch: &Batch) -> Result<Option<String>> {
    let tree = WorkTree::new(context.repo)?;
    let is_packed = |path: &&String| {
        batch.uploads.iter().any(|state| {
            !matches!(context.settings.publish[state.table].target, Target::Command { .. })
                && state.upload.package.holds(path)
        })
    };
    Ok(tree.hidden()?.keys().find(is_packed).cloned())
}

/// The releases of a batch that an earlier run made, with their notes as the changelogs have them.
pub fn past_releases(context: &Context<'_>, batch: &Batch) -> Result<Vec<Release>> {
    let (project, selection) = (context.project, context.unforced());
    let (writer, past) = (Writer::new(project, context.reporter)?, PastReleases::new(project, &selection));
    let mut releases = Vec::new();
    for (item, tag) in batch.items.iter().filter_map(|item| Some((item, item.tag(batch)?))) {
        let version = &tag.metadata.version;
        let path = writer.path(item.package_id, Some(&tag.metadata.branch))?;
        let notes = match written_notes(project, &path, tag.commit, item.package_id, version)? {
            Some(notes) => notes,
            // Only these need the commits, which a shallow clone may not have.
            None => {
                let decision = past.as_ref().map_err(Clone::clone)?.get(item.package_id, version)?;
                as_paragraphs(body(&writer.markdown(&writer.past_notes(&decision)?)?))
            }
        };
        let bump = tag.decision(item.package_id, past.as_ref().ok()).bump;
        let prepare = project.packages()[item.package_id].prepare.to_vec();
        releases.push(Release { metadata: tag.metadata, tag: tag.name, bump, prepare, notes });
    }
    Ok(releases)
}

/// What a release that was made without a commit wrote over the tagged files in `tree`.
pub fn uncommitted_files(context: &Context<'_>, batch: &Batch, tree: &dyn Tree) -> Result<Vec<FileOp>> {
    if batch.is_committed() {
        return Ok(Vec::new());
    }
    let (project, selection) = (context.project, context.unforced());
    let past = PastReleases::new(project, &selection)?;
    let decisions = batch.items.iter().map(|item| past.get(item.package_id, &item.metadata.version));
    let planner = LocalPlanner { project, settings: context.settings.release, tree, reporter: context.reporter };
    Ok(planner.plan(&decisions.collect::<Result<Vec<_>>>()?, &|_, _, notes| notes)?.files)
}
