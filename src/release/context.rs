//! What one run of `relx release` works with: the project, and the services that its settings name.

use super::plan::ForgeOptions;
use super::pull_request::Inputs;
use super::settings::Settings;
use crate::backmerge::{Backmerge, Branches};
use crate::deprecate::Deprecator;
use crate::forge::{self, Forge};
use crate::git::{Oid, Repo};
use crate::process::shell::Shell;
use crate::project::{Project, Selection, check_floating_tags};
use crate::registry::{self, Registry};
use crate::remote::Remote;
use crate::report::{Error, Reporter, Result};
use crate::version::Branch;

/// What the command line adds to the settings.
pub struct Options {
    pub selection: Selection,
    pub dry_run: bool,
    pub allow_dirty: bool,
    /// Make no release but that of a merged release pull request.
    pub if_merged: bool,
}

pub struct Context<'a> {
    pub project: &'a Project<'a>,
    pub repo: &'a Repo,
    pub settings: Settings<'a>,
    pub options: &'a Options,
    pub branch: Branch,
    /// Set under `--push`.
    pub remote: Option<Remote<'a>>,
    /// Set under `--publish`, unless there are only registries, as on Azure Repos.
    pub forge: Option<Box<dyn Forge + 'a>>,
    /// Under `--publish`, one for each `[[publish]]` table.
    pub registries: Vec<Box<dyn Registry + 'a>>,
    /// Set under `--publish` with a `[deprecate]` table.
    pub deprecator: Option<Deprecator<'a>>,
    pub shell: Shell<'a>,
    pub reporter: &'a dyn Reporter,
}

impl<'a> Context<'a> {
    /// Sends nothing.
    pub fn open(
        project: &'a Project<'a>,
        settings: Settings<'a>,
        options: &'a Options,
        reporter: &'a dyn Reporter,
    ) -> Result<Self> {
        let (repo, release, shell) = (project.repo(), settings.release, settings.release.shell(reporter));
        if release.publish && !release.tag {
            return Err(Error::new("a release without a tag cannot be published: a rerun finds it by its tag")
                .hint("remove `--no-tag`, or set `tag = true` in `[release]`"));
        }
        repo.root().and_then(|_| repo.head())?;
        settings.publish.iter().try_for_each(|table| table.check_packages(project))?;
        check_floating_tags(project.packages())?;
        let branch = project.branch(&options.selection)?;
        if branch.is_pull_request || branch.name.is_some() && !branch.releases {
            super::decisions::check_allowed(project.repo(), &project.decide(&options.selection)?)?;
        }

        let (remote, forge, registries, deprecator) = Default::default();
        let mut context =
            Self { project, repo, settings, options, branch, remote, forge, registries, deprecator, shell, reporter };
        if release.push || release.publish {
            context.remote = Some(Remote::require(repo, settings.project.forge, reporter)?);
        }
        if release.publish {
            let (publish, shared) =
                (settings.publish, registry::Context { repo, trust: settings.project.trust, shell });
            context.forge = context.connect()?;
            context.registries = publish.iter().map(|table| registry::open(&table.target, publish, shared)).collect();
            context.deprecator =
                settings.deprecate.map(|table| Deprecator { project, settings: Some(table), publish, context: shared });
        }
        Ok(context)
    }

    fn connect(&self) -> Result<Option<Box<dyn Forge + 'a>>> {
        let (table, url) = (self.settings.project.forge, self.remote.as_ref().map(|remote| remote.url));
        let connected = || forge::connect(table, url, self.settings.project.trust, self.reporter).map(Some);
        if forge::is_expected(table, url) {
            connected()
        } else if self.settings.publish.is_empty() && self.settings.backmerge.branches.is_empty() {
            connected()
                .map_err(|error| error.hint("to push a release without publishing it, run `relx release --push`"))
        } else {
            Ok(None)
        }
    }

    pub fn forge_options(&self) -> Option<ForgeOptions> {
        let table = self.settings.project.forge;
        let has_drafts = self.forge.as_ref()?.has_drafts();
        Some(ForgeOptions { has_drafts, stays_draft: table.draft, comments: table.comment })
    }

    /// The selection without `--bump`, `--as` and `--from`, which are for a new release.
    pub fn unforced(&self) -> Selection {
        Selection { bump: None, version: None, from: None, ..self.options.selection.clone() }
    }

    pub fn has_floating_tags(&self) -> bool {
        self.project.packages().iter().any(|package| !package.floating_tags.is_empty())
    }

    /// The commit to merge back: the release's own, or the one after it that sets the next snapshot.
    pub fn with_follow_up(&self, release: Oid) -> Result<Oid> {
        let Some(&next) = self.repo.history().visible_range(&[self.repo.head()?], &[release])?.last() else {
            return Ok(release);
        };
        let commit = self.repo.commit(next)?;
        let is_follow_up =
            commit.parents == [release] && self.settings.release.message.names_a_snapshot(&commit.message);
        Ok(if is_follow_up { next } else { release })
    }

    pub fn backmerge<'b>(&'b self, branches: Branches<'b>) -> Backmerge<'b> {
        Backmerge::new(self.project, self.settings.backmerge, branches, self.shell)
    }

    pub fn pull_request_inputs(&self) -> Inputs<'_> {
        Inputs {
            project: self.project,
            settings: self.settings,
            selection: &self.options.selection,
            reporter: self.reporter,
        }
    }
}
