//! The tagged commit's files, wherever they have to come from.

use std::cell::{Cell, OnceCell};
use std::path::Path;

use super::progress::Progress;
use super::step::{Files, Source};
use super::{Batch, Publisher};
use crate::git::Repo;
use crate::project::files::WorkTree;
use crate::release::plan::Planner;
use crate::release::transaction::Transaction;
use crate::report::Result;
use crate::worktree::Status;
use crate::worktree::files;
use crate::worktree::scratch::Scratch;

/// The user's work tree if it holds exactly the release, since builds of earlier pipeline steps are there.
/// Else a scratch worktree.
pub struct Checkout<'a> {
    publisher: &'a Publisher<'a>,
    batch: &'a Batch,
    scratch: Option<Scratch<'a>>,
    pristine: OnceCell<Scratch<'a>>,
    is_built: Cell<bool>,
}

impl<'a> Checkout<'a> {
    pub fn open(publisher: &'a Publisher<'a>, batch: &'a Batch, progress: &Progress) -> Result<Self> {
        let home = publisher.project.repo();
        let is_here = home.head()? == batch.commit
            && if batch.is_committed() { Status::read(home)?.changed.is_empty() } else { batch.is_in_work_tree };
        let is_built =
            publisher.settings.release.prepare.is_empty() || is_here && progress.build_is_intact(home.root()?);
        let scratch = (!is_here).then(|| Scratch::new(home, batch.commit)).transpose()?;
        let checkout = Self { publisher, batch, scratch, pristine: OnceCell::new(), is_built: Cell::new(is_built) };
        if let Some(scratch) = &checkout.scratch {
            scratch.equip(batch.items.iter().map(|item| item.folder.as_str()).chain([""]))?;
            if !batch.is_committed() {
                checkout.write_uncommitted(scratch)?;
            }
        }
        Ok(checkout)
    }

    pub fn repo(&self) -> &Repo {
        self.scratch.as_ref().map_or(self.publisher.project.repo(), |scratch| &scratch.repo)
    }

    pub fn source(&self) -> Source<'_> {
        let files = if self.is_built.get() { Files::Built } else { Files::Released };
        Source {
            repo: self.repo(),
            files,
            home: self.publisher.project.repo(),
            reporter: self.publisher.reporter,
            shell: self.publisher.settings.release.shell(self.publisher.reporter),
        }
    }

    /// Runs `prepare` unless what it builds is here. Its changes to tracked files give way to the tagged ones.
    pub fn build(&self, progress: &mut Progress) -> Result<()> {
        if self.is_built.replace(true) {
            return Ok(());
        }
        let (repo, reporter) = (self.repo(), self.publisher.reporter);
        reporter.note("running `prepare` again, for the files that it builds");
        let transaction = Transaction::begin(repo, Status::read(repo)?, reporter)?;
        let commands = &self.publisher.settings.release.prepare;
        let ran =
            self.batch.items.iter().try_for_each(|item| item.release.prepare(commands, repo, self.source().shell));
        // In a release without a commit, those changes are in no tag, and so are the ones to publish.
        let kept = if self.batch.is_committed() || self.scratch.is_none() {
            transaction.restore_tracked()
        } else {
            transaction.finish()
        };
        ran.and(kept)?;
        if self.scratch.is_none() { progress.note_build(repo) } else { Ok(()) }
    }

    /// The root of a work tree with no untracked files, for a program that would pack or refuse them.
    pub fn pristine(&self) -> Result<&Path> {
        if let Some(scratch) = self.pristine.get() {
            return Ok(scratch.root());
        }
        if Status::read(self.repo())?.untracked.is_empty() {
            return self.repo().root();
        }
        let scratch = Scratch::new(self.publisher.project.repo(), self.batch.commit)?;
        scratch.equip([])?;
        Ok(self.pristine.get_or_init(|| scratch).root())
    }

    /// A release that was made without a commit has its versions and notes written once more.
    fn write_uncommitted(&self, scratch: &Scratch<'_>) -> Result<()> {
        let Publisher { project, settings, reporter, .. } = *self.publisher;
        let decisions = self.batch.items.iter().map(|item| self.batch.decision(project, item));
        let decisions = decisions.collect::<Result<Vec<_>>>()?;
        let planner = Planner { project, settings: settings.release, tree: &WorkTree::new(&scratch.repo)?, reporter };
        for write in planner.plan(&decisions, &|_, notes| notes)?.files {
            files::write(&scratch.root().join(&write.path), &write.new)?;
        }
        Ok(())
    }
}
