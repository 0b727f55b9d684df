//! The version that a commit's files record for a package. It tells a release commit of any tool from other commits.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::changelog::Document;
use crate::git::{self, Oid};
use crate::manifest::Tree;
use crate::project::files::CommitTree;
use crate::project::notes::changelog_path;
use crate::project::{Project, Selection};
use crate::scheme::Version;
use crate::version::PackageId;

/// Files that cannot be read record nothing: a release that needs them says what is wrong.
pub struct RecordedVersions<'a> {
    project: &'a Project<'a>,
    selection: &'a Selection,
    /// For each package. Reading one package's manifests reads them all.
    in_manifests: RefCell<FxHashMap<Oid, Rc<[Option<Version>]>>>,
}

impl<'a> RecordedVersions<'a> {
    pub fn new(project: &'a Project<'a>, selection: &'a Selection) -> Self {
        Self { project, selection, in_manifests: RefCell::default() }
    }

    /// Whether the package's changelog or its version files are at `version` in `commit`.
    pub fn is_at(&self, commit: Oid, package: PackageId, version: &Version) -> bool {
        let is_it = |found: Option<Version>| found.is_some_and(|found| found.is_like(version));
        is_it(self.in_changelog(commit, package)) || is_it(self.in_manifests(commit, package))
    }

    pub fn is_changed_by(&self, commit: &git::Commit, package: PackageId) -> bool {
        commit.parents.first().is_some_and(|&parent| {
            self.in_changelog(commit.id, package) > self.in_changelog(parent, package)
                || self.in_manifests(commit.id, package) > self.in_manifests(parent, package)
        })
    }

    fn in_changelog(&self, commit: Oid, package: PackageId) -> Option<Version> {
        let (project, package) = (self.project, &self.project.packages[package]);
        let branch = project.branch(self.selection).ok()?.name;
        let path = changelog_path(project.repo, package.changelog, package.changelog_folder, branch.as_deref()).ok()?;
        let bytes = CommitTree::new(project.repo, commit).read(&path).ok()?;
        Document::read(&path, bytes.as_deref()).newest(package.name).cloned()
    }

    fn in_manifests(&self, commit: Oid, package: PackageId) -> Option<Version> {
        let read = || {
            let tree = CommitTree::new(self.project.repo, commit);
            let manifests = self.project.manifests(&tree);
            self.project.packages.iter().map(|package| manifests.version(package.id).ok().flatten()).collect()
        };
        self.in_manifests.borrow_mut().entry(commit).or_insert_with(read)[package.index()].clone()
    }
}
