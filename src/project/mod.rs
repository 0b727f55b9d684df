//! A repository and its settings to packages, their unreleased changes and decisions.

pub mod change_files;
mod change_reader;
mod commit_diffs;
mod commit_range;
mod copies;
mod current;
mod date;
mod decide;
mod dependencies;
pub mod files;
mod first_release;
mod floating;
mod go_modules;
mod latest_releases;
mod members;
pub mod notes;
mod overlay;
mod overrides;
mod ownership;
mod package;
mod past_releases;
mod position;
mod refusal;
mod relations;
mod scope_check;
mod selection;
mod settings;
mod tags;
mod unread_tags;
mod unreleased;

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use crate::ci::Ci;
use crate::git::{Oid, Repo};
use crate::manifest::{self, Manifests, Tree};
use crate::message::Parser;
use crate::report::{Error, Reporter, Result};
use crate::scheme::Version;
use crate::text::nearest;
use crate::version::{Branch, Decision, PackageId, Role};
pub use commit_diffs::CommitDiffs;
use current::CurrentVersion;
pub use date::release_date;
use files::{CommitTree, WorkTree};
pub use floating::{FloatingPattern, check_floating_tags};
pub use latest_releases::{TaggedCommit, TaggedVersion, latest_releases};
pub use members::changed_members;
#[cfg(test)]
pub use ownership::Owners;
pub use package::Package;
pub use past_releases::PastReleases;
pub use selection::Selection;
pub use settings::{PackageSettings, Settings, SettingsError};
use tags::Tag;
pub use unread_tags::recent_unread_tags;

pub struct Project<'a> {
    repo: &'a Repo,
    settings: Settings<'a>,
    reporter: &'a dyn Reporter,
    packages: Vec<Package<'a>>,
    diffs: CommitDiffs,
    warned: RefCell<FxHashSet<String>>,
}

impl<'a> Project<'a> {
    /// Reads only what settles the form of the tags. Each question then sees the refs as they are at that moment.
    pub fn open(repo: &'a Repo, settings: Settings<'a>, reporter: &'a dyn Reporter) -> Result<Self> {
        let mut packages = settings.resolve_packages().map_err(|invalid| invalid.error)?;
        go_modules::adopt_tags(repo, &mut packages)?;
        Ok(Self { repo, settings, reporter, packages, diffs: CommitDiffs::default(), warned: RefCell::default() })
    }

    pub fn with_diffs(self, diffs: CommitDiffs) -> Self {
        Self { diffs, ..self }
    }

    /// The same repository under other settings. It shares what this one keeps of commits.
    pub fn under<'s>(&self, settings: Settings<'s>) -> Result<Project<'s>>
    where
        'a: 's,
    {
        Ok(Project::open(self.repo, settings, self.reporter)?.with_diffs(self.diffs.clone()))
    }

    pub fn repo(&self) -> &'a Repo {
        self.repo
    }

    pub fn settings(&self) -> Settings<'a> {
        self.settings
    }

    /// In the config's order; never empty.
    pub fn packages(&self) -> &[Package<'a>] {
        &self.packages
    }

    /// The package called `name`. A repository without `[[package]]` is the one that has none.
    pub fn find_package(&self, name: Option<&str>) -> Option<&Package<'a>> {
        self.packages.iter().find(|package| package.name == name)
    }

    pub fn uses_change_files(&self) -> bool {
        self.packages.iter().any(|package| package.version.uses_change_files())
    }

    /// The versions of the release commits in `decision` that got no tag, as when a release pull request was outdated.
    pub fn untagged_versions(&self, decision: &Decision) -> Vec<Version> {
        let (tags, is_only_package) = (&self.packages[decision.package_id].tags, self.packages.len() == 1);
        let commits = decision.commits().filter(|(_, commit)| commit.role == Role::Release);
        let versions = commits.filter_map(|(_, commit)| commit.released_version(tags, is_only_package));
        versions.filter(|version| Some(version) > decision.current.as_ref()).collect()
    }

    pub fn parser(&self) -> Parser<'a> {
        Parser::new(self.settings.commit)
    }

    /// The version files in `tree`, with the packages under the same indexes as here.
    pub fn manifests<'t>(&'t self, tree: &'t dyn Tree) -> Manifests<'t> {
        let named = self.packages.iter().filter(|package| package.name.is_some());
        let packages = named.map(|&Package { name, path, files, .. }| manifest::Package { name, path, files });
        Manifests::new(tree, packages.collect(), self.settings.files)
    }

    /// A decision for each selected package, every package after those that it needs.
    pub fn decide(&self, selection: &Selection) -> Result<Vec<Decision>> {
        let tree = self.tree(selection, self.tip(selection)?)?;
        self.decide_with(selection, &self.manifests(&*tree))
    }

    /// As [`decide`](Self::decide), for a caller that has the manifests and asks more than once.
    pub fn decide_with(&self, selection: &Selection, manifests: &Manifests<'_>) -> Result<Vec<Decision>> {
        decide::decide(self, selection, manifests)
    }

    /// The last release of each selected package, in the config's order.
    pub fn current(&self, selection: &Selection) -> Result<Vec<CurrentVersion<'a>>> {
        CurrentVersion::of(self, selection)
    }

    /// The release of `package` that has this version, whether or not its tag is reachable from HEAD.
    pub fn past(&self, package: PackageId, version: &Version, selection: &Selection) -> Result<Decision> {
        PastReleases::new(self, selection)?.get(package, version)
    }

    /// See [`PastReleases::each`].
    pub fn each_past(&self, selection: &Selection, take: impl FnMut(Decision) -> Result<()>) -> Result<()> {
        PastReleases::new(self, selection)?.each(selection, take)
    }

    /// Whether `name`, which has the form of a floating tag, is the only tag of one of the package's releases.
    pub fn is_release_tag(&self, package: &Package<'_>, name: &str) -> Result<bool> {
        if package.tags.read(name).is_none() {
            return Ok(false);
        }
        match Tag::all(self, &self.repo.tags()?, package)?.iter().find(|tag| tag.name == name) {
            Some(tag) => Ok(tag.commit(self.repo)?.is_some()),
            None => Ok(false),
        }
    }

    fn tip(&self, selection: &Selection) -> Result<Oid> {
        self.repo.resolve(selection.to.as_deref().unwrap_or("HEAD"))
    }

    /// The branch that `--branch` or `--to` names, else the one checked out, else the one that CI builds.
    pub fn branch(&self, selection: &Selection) -> Result<Branch> {
        let is_local = |name: &&String| matches!(self.repo.try_resolve(&format!("refs/heads/{name}")), Ok(Some(_)));
        let is_plain = |name: &&String| !name.contains(['~', '^', '@', ':']);
        let named = selection.branch.as_ref().or(selection.to.as_ref().filter(is_plain).filter(is_local));
        let named = match named {
            Some(name) if is_local(&name) => Some(name.clone()),
            Some(name) => Some(short_branch(name, self.remote()?).to_owned()),
            None => self.repo.branch()?,
        };
        let ci = named.is_none().then(Ci::detect).flatten();
        let mut branch = match named.or_else(|| ci?.branch()) {
            Some(name) => Branch::classify(&name, self.settings.branches, self.default_branch()?.as_deref()),
            None => Branch::default(),
        };
        // A pull request's branch may be a fork's, whatever it is called.
        branch.is_pull_request = ci.is_some_and(Ci::is_pull_request);
        Ok(match selection.pre.clone().or(change_files::pre_mode_label(self, selection)?) {
            Some(label) => branch.with_label(&label),
            None => branch,
        })
    }

    /// The URL of the remote that represents the forge. It may hold credentials.
    fn remote_url(&self) -> Result<Option<&str>> {
        match self.remote()? {
            Some(remote) => self.repo.remote_url(remote),
            None => Ok(None),
        }
    }

    fn remote(&self) -> Result<Option<&str>> {
        self.settings.forge.remote.as_deref().map_or_else(|| self.repo.default_remote(), |remote| Ok(Some(remote)))
    }

    fn default_branch(&self) -> Result<Option<String>> {
        match self.remote()? {
            Some(remote) => self.repo.default_branch(remote),
            None => Ok(None),
        }
    }

    /// The packages that `selection` names, in the config's order.
    pub fn chosen(&self, selection: &Selection) -> Result<Vec<PackageId>> {
        if selection.packages.is_empty() {
            return Ok(self.packages.iter().map(|package| package.id).collect());
        }
        let mut chosen = selection.packages.iter().map(|name| self.package_named(name)).collect::<Result<Vec<_>>>()?;
        chosen.sort_unstable();
        chosen.dedup();
        Ok(chosen)
    }

    fn package_named(&self, name: &str) -> Result<PackageId> {
        self.find_package(Some(name)).map(|package| package.id).ok_or_else(|| {
            let names: Vec<&str> = self.packages.iter().filter_map(|package| package.name).collect();
            Error::new(format!("there is no package named `{name}`")).hint(match nearest(name, names.iter().copied()) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None if names.is_empty() => {
                    "list the packages in `[[package]]` tables, or remove `--package`".to_owned()
                }
                None => format!("the packages are: {}", names.join(", ")),
            })
        })
    }

    /// The files that go with `tip`: the work tree's, unless another commit is asked about.
    fn tree(&self, selection: &Selection, tip: Oid) -> Result<Box<dyn Tree + 'a>> {
        Ok(match (&selection.to, self.repo.work_tree()) {
            (None, Some(_)) if !self.repo.is_head_assumed() => Box::new(WorkTree::new(self.repo)?),
            _ => Box::new(CommitTree::new(self.repo, tip)),
        })
    }

    /// A misspelt folder would never be touched, and its package would never be released.
    fn check_folders(&self, tip: Oid) -> Result<()> {
        for Package { name, path, .. } in self.packages.iter().filter(|package| !package.path.is_empty()) {
            let is_checked_out = self.repo.work_tree().is_some_and(|root| root.join(path).exists());
            if !is_checked_out && self.repo.trees().entry_at(tip, path)?.is_none() {
                let name = name.unwrap_or_default();
                return Err(Error::new(format!("the folder `{path}` of the package `{name}` does not exist"))
                    .hint("correct its `path` in .relx.toml; it is relative to the repository's root"));
            }
        }
        Ok(())
    }

    /// Says each thing once, however many packages or questions meet it.
    fn warn(&self, text: String) {
        let mut warned = self.warned.borrow_mut();
        if !warned.contains(&text) {
            self.reporter.warn(&text);
            warned.insert(text);
        }
    }
}

/// `beta` of `refs/heads/beta`, or of `origin/beta`, as some CI systems name it.
fn short_branch<'n>(name: &'n str, remote: Option<&str>) -> &'n str {
    let of_remote = || name.strip_prefix("refs/remotes/").unwrap_or(name).strip_prefix(remote?)?.strip_prefix('/');
    name.strip_prefix("refs/heads/").or_else(of_remote).unwrap_or(name)
}
