//! Which packages a commit belongs to, by its files and its scopes.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Package;
use crate::manifest::{TableChange, upwards};
use crate::text::Glob;
use crate::version::{PackageId, Relevance};

/// Finds the packages of a file in time that grows with its depth, not with the number of packages.
pub struct Owners<'a> {
    packages: &'a [Package<'a>],
    folders: FxHashMap<&'a str, Vec<PackageId>>,
    /// Packages tend to watch the same few things, so each glob is here once.
    watched: FxHashMap<&'a str, (&'a Glob, Vec<PackageId>)>,
    /// The packages that a scope can give a commit to, and whose `[version] exclude` can take it away.
    scoped: Vec<PackageId>,
}

/// What the files of one commit mean for the packages. Those that are not listed are untouched.
pub struct TouchedPackages(Vec<(PackageId, Touch)>);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Touch {
    /// The package's files in the commit are all excluded. A scope can still give it the commit.
    ExcludedFiles,
    Counts,
    /// Its `[version] exclude` covers the whole commit, which then counts under no scope.
    ExcludedCommit {
        has_its_files: bool,
    },
}

impl<'a> Owners<'a> {
    pub fn new(packages: &'a [Package<'a>]) -> Self {
        let mut owners =
            Self { packages, folders: FxHashMap::default(), watched: FxHashMap::default(), scoped: Vec::new() };
        for package in packages {
            owners.folders.entry(package.path).or_default().push(package.id);
            for glob in package.watch {
                owners.watched.entry(glob.as_str()).or_insert((glob, Vec::new())).1.push(package.id);
            }
            if !package.scopes.is_empty() && !package.version.exclude.is_empty() {
                owners.scoped.push(package.id);
            }
        }
        owners
    }

    /// `tables` are the changes to those of `paths` that have a shared dependency table.
    pub fn of(&self, paths: &[String], tables: &[TableChange]) -> TouchedPackages {
        if paths.is_empty() {
            // Without `[[package]]`, even an empty commit belongs to the repository.
            let whole = self.packages.iter().filter(|package| package.name.is_none());
            return TouchedPackages(whole.map(|package| (package.id, Touch::Counts)).collect());
        }
        let mut touched = BTreeMap::new();
        for path in paths {
            // The path itself comes first, since a submodule is both a file and a package's folder.
            let mut deepest = upwards(path).find_map(|folder| self.folders.get(folder));
            let in_tables = || tables.iter().filter(|table| table.path == *path);
            if in_tables().next().is_some() && in_tables().all(|table| table.only_entries) {
                deepest = None;
            }
            let users = in_tables().flat_map(|table| &table.users).copied();
            let watching = self.watched.values().filter(|(glob, _)| glob.covers(path)).map(|(_, packages)| packages);
            for id in deepest.into_iter().chain(watching).flatten().copied().chain(users) {
                let touch = touched.entry(id).or_insert(Touch::ExcludedFiles);
                if *touch != Touch::Counts && !self.packages[id].excludes(path) {
                    *touch = Touch::Counts;
                }
            }
        }
        for &id in &self.scoped {
            let exclude = &self.packages[id].version.exclude;
            if paths.iter().all(|path| exclude.iter().any(|glob| glob.covers(path))) {
                touched.insert(id, Touch::ExcludedCommit { has_its_files: touched.contains_key(&id) });
            }
        }
        TouchedPackages(touched.into_iter().collect())
    }
}

impl TouchedPackages {
    /// What a change with `scopes`, in this commit, has to do with `package`.
    pub fn relevance(&self, package: &Package<'_>, scopes: &[String]) -> Relevance {
        let touch = self.0.binary_search_by_key(&package.id, |&(id, _)| id).ok().map(|at| self.0[at].1);
        match touch {
            Some(Touch::Counts) => Relevance::Belongs,
            None | Some(Touch::ExcludedFiles) if package.claims(scopes) => Relevance::Belongs,
            Some(Touch::ExcludedCommit { has_its_files: false }) if !package.claims(scopes) => Relevance::Unrelated,
            Some(_) => Relevance::Excluded,
            None => Relevance::Unrelated,
        }
    }
}
