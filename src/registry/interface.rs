//! What a release asks of a registry.

use std::ops::RangeInclusive;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use crate::forge::Trust;
use crate::git::Repo;
use crate::manifest::{Ecosystem, Manifests, Member, Package, Tree};
use crate::process::shell::{Shell, Variables};
use crate::report::{Error, Result};
use crate::scheme::Version;

/// A dry run calls the first four methods too. Under [`Trust::Environment`] they run nothing that the checkout
/// supplies, and send no token to a host that only the checkout names.
pub trait Registry {
    /// What `packages` give to this registry, in dependency order. Reads only `files`.
    fn uploads(&self, packages: &[Rc<ReleasedPackage>], files: Files<'_>) -> Result<Vec<Upload>>;

    /// Whether the registry has it. The release's files need not be checked out.
    fn look_up(&self, upload: &Upload) -> Result<Presence>;

    /// Before any write: fails if the credentials are missing or refused.
    fn check_access(&self, _uploads: &[&Upload]) -> Result<()> {
        Ok(())
    }

    /// Called in place of [`check_access`](Self::check_access) if the repository is one package and has no uploads
    /// for this registry. Fails if it never could have any, and else says why it has none.
    fn explain_no_uploads(&self) -> Result<()> {
        Ok(())
    }

    /// After `prepare` and before the commit: fails if the files of the work tree cannot be published.
    fn check_built(&self, _uploads: &[&Upload]) -> Result<()> {
        Ok(())
    }

    /// Asked right before [`publish`](Self::publish), and before a build that this would make needless.
    fn is_done(&self, upload: &Upload, _checkout: &dyn Checkout) -> Result<bool> {
        Ok(self.look_up(upload)? == Presence::Present)
    }

    fn publish(&self, upload: &Upload, checkout: &dyn Checkout) -> Result<Published>;
}

#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The user's own clone.
    pub repo: &'a Repo,
    pub trust: Trust,
    pub shell: Shell<'a>,
}

impl Context<'_> {
    /// A folder from which a program finds the user's own settings, and none of the checkout's.
    pub fn folder_outside(&self) -> Result<PathBuf> {
        let root = self.repo.root()?;
        let outermost = root.ancestors().filter(|folder| folder.join(".git").exists()).last().unwrap_or(root);
        Ok(outermost.parent().or(root.parent()).map_or_else(std::env::temp_dir, Path::to_owned))
    }

    /// Fails if the root has none of `names`: the table of this `kind` could then never publish anything.
    pub fn require_manifest(&self, kind: &str, names: &[&str]) -> Result<()> {
        let root = self.repo.root()?;
        if names.iter().any(|name| root.join(name).exists()) {
            return Ok(());
        }
        Err(Error::new(format!("`kind = \"{kind}\"` has nothing to publish: the root has no {}", names.join(" or ")))
            .hint("if the package is in a folder, add a `[[package]]` with that `path`; else remove the `[[publish]]`"))
    }
}

/// The files of a release, as far as they are known before it is checked out or built.
#[derive(Clone, Copy)]
pub struct Files<'a> {
    pub tree: &'a dyn Tree,
    /// False if `prepare` is still to run, and may change the versions in them.
    pub are_final: bool,
}

impl Files<'_> {
    /// For each of `packages`, the manifests of one ecosystem that it holds: its own, and its workspace's members.
    pub fn members<'p>(
        &self,
        packages: &'p [Rc<ReleasedPackage>],
        ecosystem: Ecosystem,
    ) -> Result<Vec<(&'p Rc<ReleasedPackage>, Vec<Member>)>> {
        let folders = packages.iter().map(|package| Package { name: None, path: &package.folder, files: &[] });
        let mut members = Manifests::new(self.tree, folders.collect(), &[]).members()?;
        members.retain(|member| member.ecosystem == ecosystem);
        let held = |package: &ReleasedPackage| members.iter().filter(|it| package.holds(&it.path)).cloned().collect();
        Ok(packages.iter().map(|package| (package, held(package))).collect())
    }
}

/// A work tree that holds the release.
pub trait Checkout {
    fn repo(&self) -> &Repo;

    /// The root of such a work tree without untracked files, for a program that would pack or refuse them.
    fn pristine(&self) -> Result<&Path>;

    /// When `prepare` ran in this work tree, if it did.
    fn prepared_during(&self) -> Option<RangeInclusive<SystemTime>>;

    /// What the config's commands are told about the release of `package`.
    fn variables(&self, package: &ReleasedPackage) -> Variables;
}

/// One package of the project, at the version that is released.
#[derive(Clone, Debug)]
pub struct ReleasedPackage {
    /// `None` in a repository without `[[package]]`.
    pub name: Option<String>,
    /// Relative to the repository's root; empty for the root.
    pub folder: String,
    pub version: Version,
    pub tag: String,
    pub channel: Option<String>,
    /// Stable, and with no higher stable version tagged.
    pub is_latest: bool,
    /// False if the changed files were left out of the tagged commit.
    pub is_committed: bool,
    /// The folders of all the project's packages.
    pub folders: Rc<[String]>,
}

impl ReleasedPackage {
    /// With its version as npm and Cargo spell it: `2024.1.0` for `2024.01.0`.
    pub fn in_semver(&self) -> Rc<Self> {
        Rc::new(Self { version: self.version.to_semver().unwrap_or_else(|| self.version.clone()), ..self.clone() })
    }

    /// Whether `path` is within this package's folder, and within no package's below that.
    pub fn holds(&self, path: &str) -> bool {
        Path::new(path).starts_with(&self.folder) && self.owner(path) == Some(&self.folder)
    }

    /// Whether `path` is within the folder of another package. One at the root claims nothing.
    pub fn belongs_elsewhere(&self, path: &str) -> bool {
        self.owner(path).is_some_and(|owner| !owner.is_empty() && *owner != self.folder)
    }

    fn owner(&self, path: &str) -> Option<&String> {
        self.folders.iter().filter(|folder| Path::new(path).starts_with(folder)).max_by_key(|folder| folder.len())
    }
}

/// One thing that goes to a registry: an npm package, a crate, or one run of a command.
#[derive(Clone, Debug)]
pub struct Upload {
    /// The id of its step, from [`step_id`](super::step_id).
    pub id: String,
    /// Such as `publish app@1.3.0 to npm`.
    pub description: String,
    /// What the registry calls it.
    pub name: String,
    /// The folder of its manifest, relative to the repository's root.
    pub folder: String,
    /// Whether that manifest is missing, and no `prepare` could write it.
    pub lacks_manifest: bool,
    pub package: Rc<ReleasedPackage>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Presence {
    Present,
    Absent,
    /// Only [`Registry::is_done`] can tell.
    Undecided,
    /// Nothing can tell: a command without `done-if`.
    Unknowable,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Published {
    Now,
    /// The registry turned out to have it.
    Before,
    /// The built files turned out to be private, or at another version.
    Skipped,
}
