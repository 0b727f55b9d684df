//! What follows the push: the forge's release, the registries and the comments.
//!
//! Every step first asks whether it has been done, so one code path serves the first run and each rerun.

mod assets;
mod batch;
mod cargo;
mod checkout;
mod command;
mod comments;
mod finish;
mod npm;
mod progress;
mod registries;
mod step;

use std::cell::Cell;

pub use batch::{Batch, Item};

use super::settings::Settings;
use crate::forge::{self, Forge, Need};
use crate::git::Oid;
use crate::project::Project;
use crate::remote::Remote;
use crate::report::{Reporter, Result};
use assets::Wanted;
use progress::Progress;
use step::{Files, Source, Steps};

pub struct Publisher<'a> {
    project: &'a Project<'a>,
    settings: Settings<'a>,
    /// Unset where there are only registries, such as on Azure Repos.
    forge: Option<Box<dyn Forge + 'a>>,
    has_access: Cell<bool>,
    reporter: &'a dyn Reporter,
}

impl<'a> Publisher<'a> {
    /// Sends nothing.
    pub fn new(
        project: &'a Project<'a>,
        settings: Settings<'a>,
        remote: &Remote<'_>,
        reporter: &'a dyn Reporter,
    ) -> Result<Self> {
        let (table, url) = (settings.project.forge, Some(remote.url));
        let has_other_work = !settings.publish.is_empty() || !settings.backmerge.branches.is_empty();
        let is_expected = forge::is_expected(table, url);
        let forge = (is_expected || !has_other_work)
            .then(|| forge::connect(table, url, settings.project.trust, reporter))
            .transpose();
        let forge = forge.map_err(|error| match is_expected {
            true => error,
            false => error.hint("to push a release without publishing it, run `relx release --push`"),
        })?;
        Ok(Self { project, settings, forge, has_access: Cell::new(false), reporter })
    }

    pub fn forge(&self) -> Option<&dyn Forge> {
        self.forge.as_deref()
    }

    /// Before any write: fails if a token is missing or too weak.
    pub fn check_access(&self, items: &[Item]) -> Result<()> {
        self.check_forge()?;
        // The steps of one table nearly always share a login, and each question costs a program's start.
        let tables = self.steps(items, Files::Unreleased)?;
        tables.iter().filter_map(|steps| steps.first()).try_for_each(|step| step.check_access())
    }

    /// After `prepare` and before the commit: fails if something that is to be published is not there.
    pub fn check_files(&self, items: &[Item]) -> Result<()> {
        self.steps(items, Files::Built)?;
        let Some(forge) = self.forge() else {
            return Ok(());
        };
        for item in items {
            let mut all = Vec::new();
            for wanted in Wanted::of(&self.settings.project.forge.assets, item)? {
                let found = wanted.find(self.project.repo().root()?, item)?;
                if found.is_empty() && wanted.is_required(item) {
                    return Err(wanted
                        .unmatched()
                        .hint("build it before the release or in `prepare`, or correct the path"));
                }
                all.extend(found);
            }
            assets::checked(all, forge.limits().asset)?;
        }
        Ok(())
    }

    /// Notes that this clone publishes `commit`, and whether its work tree holds what `prepare` builds for it.
    pub fn begin(&self, commit: Oid, is_built: bool) -> Result<()> {
        let mut progress = Progress::load(self.project.repo(), commit);
        progress.is_open = true;
        if is_built { progress.note_build(self.project.repo()) } else { progress.save(self.project.repo()) }
    }

    /// A line for each thing that publishing `items` would do. Runs none of the config's commands.
    pub fn describe(&self, items: &[Item]) -> Result<Vec<String>> {
        let table = self.settings.project.forge;
        let on_forge = || items.iter().filter(|_| self.forge.is_some()).map(|item| (item, &item.release.tag));
        let has_drafts = self.forge().is_some_and(Forge::has_drafts);
        let mut lines = Vec::new();
        for (item, tag) in on_forge() {
            lines.extend(has_drafts.then(|| format!("draft the release {tag} on the forge")));
            lines.extend(Wanted::of(&table.assets, item)?.iter().map(|wanted| format!("upload {wanted}")));
        }
        let tables = self.steps(items, Files::Unreleased)?;
        lines.extend(tables.iter().flatten().map(ToString::to_string));
        for (item, tag) in on_forge().filter(|_| !table.draft) {
            let standing = match (item.is_latest, item.release.stamp.version.pre.is_empty()) {
                (true, _) => "as the latest",
                (false, true) => "not as the latest",
                (false, false) => "as a pre-release",
            };
            lines.push(format!("publish the release {tag}, {standing}"));
            lines.extend(table.comment.then(|| format!("comment on the pull requests and closed issues of {tag}")));
        }
        Ok(lines)
    }

    fn check_forge(&self) -> Result<()> {
        if let Some(forge) = self.forge().filter(|_| !self.has_access.get()) {
            forge.check_access(Need::Releases)?;
            self.has_access.set(true);
        }
        Ok(())
    }

    /// The steps of each `[[publish]]` table, as the user's work tree tells them.
    fn steps<'s>(&'s self, items: &'s [Item], files: Files) -> Result<Vec<Steps<'s>>> {
        let (repo, items) = (self.project.repo(), items.iter().collect::<Vec<_>>());
        let source = Source {
            repo,
            files,
            home: repo,
            reporter: self.reporter,
            shell: self.settings.release.shell(self.reporter),
        };
        self.settings.publish.iter().map(|table| step::steps(table, &items, source)).collect()
    }
}
