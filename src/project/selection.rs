//! Which commits, packages and branch a decision is about.

use jiff::civil::Date;

use super::Project;
use crate::ci::Ci;
use crate::git::Oid;
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::text::{Glob, nearest};
use crate::version::{Branch, Bump, Label, PackageId};

/// The default is every package at HEAD, as the config says, without the network.
#[derive(Clone, Debug, Default)]
pub struct Selection {
    /// Count the commits after this revision, from the version that it reaches.
    pub from: Option<String>,
    /// Decide at this revision, reading version files from it and not from the work tree.
    pub to: Option<String>,
    /// Empty: all.
    pub packages: Vec<String>,
    /// Empty: any, or none.
    pub scopes: Vec<Glob>,
    pub branch: Option<String>,
    pub pre: Option<Label>,
    pub bump: Option<Bump>,
    /// `--as`.
    pub version: Option<Version>,
    pub first_parent: bool,
    pub strict: bool,
    /// Whether the forge may be asked, under `[forge] overrides`. Never in a hook.
    pub asks_forge: bool,
    /// Whether the decisions will be carried out. The named packages then bring the rest of their groups, and
    /// get no bump for a dependency that stays behind.
    pub releasing: bool,
    /// Whether the newest release commit without a tag is a release still to be finished, and so no pre-release's mark.
    pub tags_only: bool,
    /// Whether a release pull request carries the versions, so that merging it confirms a major release.
    pub is_reviewed: bool,
    /// The day of a date patch, if not today.
    pub date: Option<Date>,
}

impl Project<'_> {
    pub(super) fn tip(&self, selection: &Selection) -> Result<Oid> {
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
        Ok(match &selection.pre {
            Some(label) => branch.with_label(label),
            None => branch,
        })
    }

    /// The URL of the remote that stands for the forge. It may hold credentials.
    pub(super) fn remote_url(&self) -> Result<Option<&str>> {
        self.remote()?.map_or(Ok(None), |remote| self.repo.remote_url(remote))
    }

    fn remote(&self) -> Result<Option<&str>> {
        self.settings.forge.remote.as_deref().map_or_else(|| self.repo.default_remote(), |remote| Ok(Some(remote)))
    }

    fn default_branch(&self) -> Result<Option<String>> {
        self.remote()?.map_or(Ok(None), |remote| self.repo.default_branch(remote))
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
                None if names.is_empty() => "list the packages in `[[package]]` tables, or drop `--package`".to_owned(),
                None => format!("the packages are: {}", names.join(", ")),
            })
        })
    }
}

/// `beta` of `refs/heads/beta`, or of `origin/beta`, as some CI systems name it.
fn short_branch<'n>(name: &'n str, remote: Option<&str>) -> &'n str {
    let of_remote = || name.strip_prefix("refs/remotes/").unwrap_or(name).strip_prefix(remote?)?.strip_prefix('/');
    name.strip_prefix("refs/heads/").or_else(of_remote).unwrap_or(name)
}
