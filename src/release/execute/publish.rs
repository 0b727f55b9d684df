//! Takes the steps of one batch: on the forge, and at the registries.

use std::collections::BTreeMap;

use crate::changelog::truncate;
use crate::forge::{self, Asset, Forge, NewRelease};
use crate::git::Oid;
use crate::process::interrupt;
use crate::project::PastReleases;
use crate::project::notes::Writer;
use crate::registry::{Checkout as _, Published};
use crate::release::assets::{self, AssetPattern};
use crate::release::checkout::{Checkout, UncommittedFiles};
use crate::release::comments::Comments;
use crate::release::context::Context;
use crate::release::local_plan::Release;
use crate::release::progress::{Progress, Record};
use crate::release::pull_request;
use crate::release::state::{Batch, BatchItem, OnForge, Stage, UploadState};
use crate::release::step::{Action, Step, Task};
use crate::report::Result;
use crate::text::counted;

pub struct Publisher<'a, 'p> {
    context: &'a Context<'a>,
    batch: &'a Batch,
    commit: Oid,
    releases: Vec<Release>,
    uncommitted: UncommittedFiles,
    progress: &'p mut Progress,
    /// Made only if a step needs files.
    checkout: Option<Checkout<'a>>,
    /// For each item that a step has needed it for: its release on the forge, and the files attached in this run.
    on_forge: BTreeMap<usize, (forge::Release, Vec<Asset>)>,
    has_advanced: bool,
}

impl<'a, 'p> Publisher<'a, 'p> {
    pub fn new(
        context: &'a Context<'a>,
        (batch, commit): (&'a Batch, Oid),
        releases: Vec<Release>,
        uncommitted: UncommittedFiles,
        progress: &'p mut Progress,
    ) -> Self {
        let (checkout, on_forge, has_advanced) = Default::default();
        Self { context, batch, commit, releases, uncommitted, progress, checkout, on_forge, has_advanced }
    }

    /// Returns whether anything was missing.
    pub fn take_all(mut self, steps: &[&Step]) -> Result<bool> {
        interrupt::check()?;
        if self.batch.stage == Stage::Unpushed {
            self.record(|record| record.is_open = true)?;
        }
        for step in steps {
            match (&step.action, self.context.forge.as_deref()) {
                (Action::Publish(_, Task::Upload(at) | Task::UploadIfMissing(at)), _) => {
                    self.upload(&self.batch.uploads[*at])?;
                    self.record(|record| record.done.extend([step.id.clone()]))?;
                }
                (Action::Publish(_, task), Some(forge)) => self.take_on_forge(forge, task, &step.id)?,
                _ => {}
            }
        }
        self.record(|record| record.is_open = false)?;
        Ok(self.has_advanced)
    }

    fn take_on_forge(&mut self, forge: &dyn Forge, task: &Task, id: &str) -> Result<()> {
        match *task {
            Task::Draft(at) => {
                let (release, _) = self.release(forge, at)?;
                if release.is_unfinished() || release.draft {
                    let tag = release.tag.clone();
                    self.did(&format!("drafted the release {tag}"));
                    // Someone may have deleted an earlier draft, and its assets with it.
                    self.record(|record| record.done.retain(|id| !id.starts_with(&format!("upload:{tag}:"))))?;
                } else {
                    // Something else made it when the tag arrived.
                    self.record(|record| record.was_public_early = true)?;
                }
            }
            Task::Attach(at, ref pattern) => {
                self.attach(forge, at, pattern)?;
                self.record(|record| record.done.extend([id.to_owned()]))?;
            }
            Task::Finish(at) => {
                let release = self.release(forge, at)?.0.clone();
                let release = self.with_new_release(forge, at, |new| forge.finish_release(release, new))?;
                let place = release.url.as_ref().map(|url| format!(": {url}")).unwrap_or_default();
                let done = if release.draft { "completed the draft" } else { "published the release" };
                self.did(&format!("{done} {}{place}", release.tag));
                self.release(forge, at)?.0 = release;
            }
            Task::Label => {
                if let Some(it) = &self.batch.unlabelled {
                    pull_request::mark_tagged(forge, it, self.context.reporter);
                }
            }
            Task::Comment(at) => {
                if let Err(error) = self.comment(forge, at) {
                    self.context.reporter.warn(&format!("no comments for {}: {error}", self.releases[at].tag));
                }
            }
            Task::Upload(_) | Task::UploadIfMissing(_) => {}
        }
        Ok(())
    }

    fn upload(&mut self, UploadState { table, upload, .. }: &UploadState) -> Result<()> {
        let (registry, what) = (&self.context.registries[*table], &upload.description);
        // Asking is cheaper than building, but the answer may hang on the build.
        let is_done = !self.checkout()?.is_built && registry.is_done(upload, self.checkout()?)?
            || registry.is_done(upload, self.built()?)?;
        let published = if is_done {
            Published::Before
        } else {
            registry.publish(upload, self.built()?).map_err(|error| error.context(format_args!("cannot {what}")))?
        };
        match published {
            Published::Now => self.did(&format!("done: {what}")),
            Published::Before if self.batch.stage == Stage::Unpushed => {
                self.context.reporter.note(&format!("no need to {what}: it is there already"));
            }
            Published::Before | Published::Skipped => {}
        }
        Ok(())
    }

    fn attach(&mut self, forge: &dyn Forge, at: usize, pattern: &AssetPattern) -> Result<()> {
        let files = self.find_assets(&self.batch.items[at], pattern)?;
        let (release, attached) = self.release(forge, at)?;
        *attached = assets::checked([attached.as_slice(), &files].concat(), forge.limits())?;
        let mut sent = Vec::new();
        let all = files.into_iter().try_for_each(|file| {
            forge.upload_asset(release, &file).map(|is_new| sent.extend(is_new.then_some(file.name)))
        });
        sent.iter().for_each(|name| self.did(&format!("uploaded {name}")));
        all
    }

    fn find_assets(&mut self, item: &BatchItem, pattern: &AssetPattern) -> Result<Vec<Asset>> {
        if item.on_forge == OnForge::Finished {
            return pattern.find(self.checkout()?.repo().root()?, &item.package);
        }
        let files = pattern.find(self.built()?.repo().root()?, &item.package)?;
        if !files.is_empty() {
            return Ok(files);
        }
        // What an earlier step of the pipeline built is in the user's work tree alone.
        let (files, record) = (pattern.find(self.context.repo.root()?, &item.package)?, self.progress.get(self.commit));
        let is_for_this_release =
            files.iter().all(|file| record.is_some_and(|record| record.is_from_build(&file.path)));
        if !is_for_this_release || files.is_empty() && pattern.is_required(&item.package) {
            let tag = &item.package.tag;
            return Err(pattern
                .unmatched()
                .context(format_args!("in the files of {tag}"))
                .hint(format!("run `git checkout {tag}`, build the assets there, then run the command again")));
        }
        Ok(files)
    }

    fn comment(&mut self, forge: &dyn Forge, at: usize) -> Result<()> {
        let (context, item, selection) = (self.context, &self.batch.items[at], self.context.unforced());
        let decision = PastReleases::new(context.project, &selection)?.get(item.package_id, &item.metadata.version)?;
        let notes = Writer::new(context.project, context.reporter)?.past_notes(&decision)?;
        let (tag, url) = (&item.package.tag, self.release(forge, at)?.0.url.clone());
        let may_exist = item.on_forge == OnForge::Finished;
        let posted = Comments::new(forge, tag, &notes).post(url.as_deref(), may_exist, context.reporter);
        if posted > 0 {
            self.did(&format!("posted {} for {tag}", counted(posted, "comment")));
        }
        Ok(())
    }

    /// The forge's release of an item, drafted if there is none.
    fn release(&mut self, forge: &dyn Forge, at: usize) -> Result<&mut (forge::Release, Vec<Asset>)> {
        let known = match self.on_forge.remove(&at) {
            Some(known) => known,
            None => (self.with_new_release(forge, at, |new| forge.start_release(new))?, Vec::new()),
        };
        Ok(self.on_forge.entry(at).or_insert(known))
    }

    fn with_new_release<T>(
        &self,
        forge: &dyn Forge,
        at: usize,
        send: impl FnOnce(&NewRelease<'_>) -> Result<T>,
    ) -> Result<T> {
        let (Context { project, settings, reporter, .. }, item) = (self.context, &self.batch.items[at]);
        let tag = item.package.tag.as_str();
        let rest = Writer::new(project, *reporter)?
            .url(item.package_id, &item.metadata.branch, tag)
            .filter(|_| settings.release.changelog);
        send(&NewRelease {
            tag,
            notes: &truncate(&self.releases[at].notes, forge.limits().room_for_notes(), rest.as_deref()),
            prerelease: !item.package.version.is_stable(),
            latest: item.package.is_latest,
            stays_draft: settings.project.forge.draft,
        })
    }

    fn checkout(&mut self) -> Result<&mut Checkout<'a>> {
        let checkout = match self.checkout.take() {
            Some(checkout) => checkout,
            None => {
                let (place, releases) = ((self.batch, self.commit), self.releases.clone());
                Checkout::open(self.context, place, releases, self.uncommitted, self.progress)?
            }
        };
        Ok(self.checkout.insert(checkout))
    }

    fn built(&mut self) -> Result<&mut Checkout<'a>> {
        self.checkout()?;
        if let Some(checkout) = &mut self.checkout {
            checkout.build(self.progress)?;
        }
        self.checkout()
    }

    fn record(&mut self, change: impl FnOnce(&mut Record)) -> Result<()> {
        self.progress.update(self.context.repo, self.commit, change)
    }

    fn did(&mut self, text: &str) {
        self.has_advanced = true;
        self.context.reporter.note(text);
    }
}
