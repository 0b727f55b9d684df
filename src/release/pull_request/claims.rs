//! The versions that a commit's files say are released, and that no tag confirms.

use std::collections::BTreeMap;

use super::Inputs;
use crate::changelog::Document;
use crate::git::Oid;
use crate::manifest::Tree;
use crate::project::files::CommitTree;
use crate::project::notes::{Writer, member_changelogs};
use crate::report::Result;
use crate::scheme::Version;
use crate::version::{PackageId, numbering};

/// By package.
pub type Claims = BTreeMap<PackageId, Version>;

pub struct ClaimReader<'a> {
    inputs: &'a Inputs<'a>,
    /// Each package's changelog; empty if there are none.
    changelogs: Vec<String>,
    /// Those of the members within each package.
    of_members: Vec<(PackageId, String)>,
    tags: Vec<String>,
}

impl<'a> ClaimReader<'a> {
    pub fn new(inputs: &'a Inputs<'a>) -> Result<Self> {
        let (repo, writer) = (inputs.project.repo(), Writer::new(inputs.project, inputs.reporter)?);
        let tree = CommitTree::new(repo, repo.head()?);
        let packages =
            inputs.project.packages().iter().map(|package| package.id).filter(|_| inputs.settings.release.changelog);
        let branch = inputs.project.branch(inputs.selection)?.name;
        let (mut changelogs, mut of_members) = (Vec::new(), Vec::new());
        for package in packages {
            changelogs.push(tree.real_path(&writer.path(package, branch.as_deref())?)?);
            let paths = member_changelogs(&writer, &tree, package, branch.as_deref())?.into_values();
            of_members.extend(paths.map(|path| (package, path)));
        }
        Ok(Self { inputs, changelogs, of_members, tags: repo.tags()?.into_iter().map(|tag| tag.name).collect() })
    }

    /// A package claims the version that heads its changelog, if its version files agree. Files that cannot
    /// be read claim nothing: a release that needs them says what is wrong.
    pub fn at(&self, commit: Oid) -> Claims {
        let (project, settings) = (self.inputs.project, self.inputs.settings.release);
        let tree = CommitTree::new(project.repo(), commit);
        let manifests = project.manifests(&tree);
        let claim = |package_id: PackageId| {
            let package = &project.packages()[package_id];
            let in_files = || if settings.files { manifests.version(package_id).ok() } else { Some(None) };
            let version = match self.changelog(package_id) {
                Some(path) => Document::read(path, tree.read(path).ok()?.as_deref()).newest(package.name)?.clone(),
                None => in_files()??,
            };
            let version = numbering::respell(package.version, version);
            let is_it = |other: &Version| other.is_like(&version);
            let is_tagged = package.tags.versions(&self.tags).any(|tagged| is_it(&tagged));
            (!is_tagged && in_files()?.is_none_or(|written| is_it(&written))).then_some((package_id, version))
        };
        project.packages().iter().map(|package| package.id).filter_map(claim).collect()
    }

    pub fn changelog(&self, package: PackageId) -> Option<&str> {
        self.changelogs.get(package.index()).map(String::as_str)
    }

    pub fn member_changelogs(&self, package: PackageId) -> impl Iterator<Item = &str> {
        self.of_members.iter().filter(move |(owner, _)| *owner == package).map(|(_, path)| path.as_str())
    }

    pub fn has_own_changelog(&self, package: PackageId) -> bool {
        self.changelog(package).is_some_and(|own| self.changelogs.iter().filter(|&path| path == own).count() == 1)
    }

    pub fn is_changelog(&self, path: &str) -> bool {
        self.changelogs.iter().chain(self.of_members.iter().map(|(_, path)| path)).any(|changelog| changelog == path)
    }
}
