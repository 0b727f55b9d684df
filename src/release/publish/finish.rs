//! Does what a pushed release still lacks, in the order that keeps it from being seen half done.

use std::cell::{Cell, OnceCell, RefCell};

use super::assets::{self, Wanted};
use super::checkout::Checkout;
use super::comments::Comments;
use super::progress::Progress;
use super::{Batch, Item, Publisher};
use crate::changelog::cut;
use crate::forge::{self, Asset, Forge, NewRelease};
use crate::project::notes::Writer;
use crate::release::pull_request;
use crate::report::Result;
use crate::text::counted;

/// One pass over one batch.
pub struct Pass<'a> {
    pub publisher: &'a Publisher<'a>,
    pub batch: &'a Batch,
    /// Made only if a step needs files.
    checkout: OnceCell<Checkout<'a>>,
    pub progress: RefCell<Progress>,
    /// The run is about this release, and is not merely passing it on the way to a later one.
    pub is_current: bool,
    /// The tags whose release was public before this pass. That step comes last, so it vouches for the others.
    public: Vec<&'a str>,
    did_something: Cell<bool>,
}

impl Publisher<'_> {
    /// Returns whether anything was missing.
    pub fn finish(&self, batch: &Batch) -> Result<bool> {
        self.check_forge()?;
        let repo = self.project.repo();
        let progress = Progress::load(repo, batch.commit);
        let find = |item: &Item| match self.forge().filter(|_| !batch.is_new) {
            Some(forge) => forge.find_release(&item.release.tag),
            None => Ok(None),
        };
        let found = batch.items.iter().map(find).collect::<Result<Vec<_>>>()?;
        let public =
            batch.items.iter().zip(&found).filter(|(_, found)| found.as_ref().is_some_and(|found| !found.draft));
        let pass = Pass {
            publisher: self,
            batch,
            checkout: OnceCell::new(),
            is_current: batch.is_new || progress.is_open || repo.head()? == batch.commit,
            progress: RefCell::new(progress),
            public: public.map(|(item, _)| item.release.tag.as_str()).collect(),
            did_something: Cell::new(false),
        };
        pass.run(found)?;
        pass.progress.borrow_mut().close(repo)?;
        Ok(pass.did_something.get())
    }
}

impl<'a> Pass<'a> {
    fn run(&self, found: Vec<Option<forge::Release>>) -> Result<()> {
        let Publisher { project, settings, reporter, .. } = *self.publisher;
        let Some(forge) = self.publisher.forge() else {
            if self.batch.is_new {
                reporter.note(
                    "the remote is no forge that relx knows, so no release is made there; `[forge] kind` names one",
                );
            }
            return self.publish_all();
        };
        let writer = Writer::new(project, reporter)?;
        let fitted = |item: &Item| {
            let rest = writer.url(item.index, &item.release.tag).filter(|_| settings.release.changelog);
            cut(&item.release.notes, forge.limits().room_for_notes(), rest.as_deref())
        };
        let notes: Vec<String> = self.batch.items.iter().map(fitted).collect();

        let mut drafts = Vec::new();
        for ((item, found), notes) in self.batch.items.iter().zip(found).zip(&notes) {
            let tag = item.release.tag.as_str();
            let prerelease = !item.release.stamp.version.pre.is_empty();
            let new = NewRelease {
                tag,
                notes,
                prerelease,
                latest: item.is_latest,
                stays_draft: settings.project.forge.draft,
            };
            drafts.push((item, new, self.draft(forge, item, &new, found)?));
        }
        self.publish_all()?;

        let mut urls = Vec::new();
        for (item, new, mut release) in drafts {
            if release.is_unfinished() || release.draft && !new.stays_draft {
                release = forge.finish_release(release, &new)?;
                let place = release.url.as_ref().map(|url| format!(": {url}")).unwrap_or_default();
                self.did(&format!("published the release {}{place}", new.tag));
            }
            urls.extend((!release.draft).then_some((item, release.url)));
        }
        if self.is_current || self.did_something.get() {
            pull_request::mark_tagged(forge, self.batch.commit, reporter);
        }
        if settings.project.forge.comment {
            urls.iter().for_each(|(item, url)| self.comment(forge, &writer, item, url.as_deref()));
            // They may have used up a rate limit in silence, which a next release must learn before it writes.
            self.publisher.has_access.set(false);
        }
        Ok(())
    }

    /// The forge's release with all its assets.
    fn draft(
        &self,
        forge: &dyn Forge,
        item: &Item,
        new: &NewRelease<'_>,
        found: Option<forge::Release>,
    ) -> Result<forge::Release> {
        let assets = match &found {
            Some(release) if !release.draft && !self.is_current => Vec::new(),
            _ => assets::checked(self.assets(item, found.as_ref())?, forge.limits().asset)?,
        };
        let mut release = match found {
            Some(release) => release,
            None => {
                let release = forge.start_release(new)?;
                if forge.has_drafts() {
                    self.did(&format!("drafted the release {}", new.tag));
                }
                release
            }
        };
        for asset in assets {
            if forge.upload_asset(&mut release, &asset)? {
                self.did(&format!("uploaded {}", asset.name));
            }
        }
        Ok(release)
    }

    fn assets(&self, item: &Item, found: Option<&forge::Release>) -> Result<Vec<Asset>> {
        let table = self.publisher.settings.project.forge;
        // Such a release has most likely all its assets, so nothing is built or missed for it.
        let is_settled = found.is_some_and(|release| !release.draft || table.draft && !self.is_current);
        let mut all = Vec::new();
        for wanted in Wanted::of(&table.assets, item)? {
            if wanted.name().zip(found).is_some_and(|(name, release)| release.has_asset(name)) {
                continue;
            }
            let checkout = if is_settled { self.checkout()? } else { self.built()? };
            let mut files = wanted.find(checkout.repo().root()?, item)?;
            if files.is_empty() && !is_settled {
                // What an earlier step of the pipeline built is in the user's work tree alone.
                files = wanted.find(self.publisher.project.repo().root()?, item)?;
                let is_for_this_release = files.iter().all(|file| self.progress.borrow().is_from_build(&file.path));
                if !is_for_this_release || files.is_empty() && wanted.is_required(item) {
                    let tag = &item.release.tag;
                    return Err(wanted.unmatched().context(format_args!("in the files of {tag}")).hint(format!(
                        "run `git checkout {tag}`, build the assets there, then run the command again"
                    )));
                }
            }
            all.extend(files);
        }
        Ok(all)
    }

    fn comment(&self, forge: &dyn Forge, writer: &Writer<'_>, item: &Item, url: Option<&str>) {
        let reporter = self.publisher.reporter;
        let notes = match self.batch.decision(self.publisher.project, item).and_then(|decision| writer.notes(&decision))
        {
            Ok(notes) => notes,
            Err(error) => return reporter.warn(&format!("no comments for {}: {error}", item.release.tag)),
        };
        let comments = Comments::new(forge, item, &notes, url, self.is_public(item));
        let is_due = self.is_current || self.did_something.get();
        let last_was_missing = !is_due && comments.last_was_missing();
        if is_due || last_was_missing {
            let posted = comments.post(reporter);
            if posted > 0 {
                self.did(&format!("posted {} for {}", counted(posted, "comment"), item.release.tag));
            }
        }
    }

    pub fn is_public(&self, item: &Item) -> bool {
        self.public.contains(&item.release.tag.as_str())
    }

    pub fn checkout(&self) -> Result<&Checkout<'a>> {
        if let Some(checkout) = self.checkout.get() {
            return Ok(checkout);
        }
        let checkout = Checkout::open(self.publisher, self.batch, &self.progress.borrow())?;
        Ok(self.checkout.get_or_init(|| checkout))
    }

    pub fn built(&self) -> Result<&Checkout<'a>> {
        let checkout = self.checkout()?;
        checkout.build(&mut self.progress.borrow_mut()).map(|()| checkout)
    }

    pub fn did(&self, text: &str) {
        self.did_something.set(true);
        self.publisher.reporter.note(text);
    }
}
