//! Sorts what the ecosystems find, and what the config lists, by the package that it belongs to.

use rustc_hash::FxHashMap;

use super::candidates::Candidates;
use super::field::VersionField;
use super::files::{Files, Tree};
use super::inventory::{Component, Inventory, Link, LinkKind};
use super::listed::{self, ListedFiles};
use super::settings::FileSettings;
use super::{Ecosystem, Package, ecosystems, paths};
use crate::report::{Error, Result};
use crate::version::PackageId;

/// How a tree relates to the config.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TreeAge {
    Current,
    /// It is older, so a listed file that is not there yet, or has no version yet, is skipped.
    Past,
    /// Likewise, and its lock files are skipped, which take most of the time to read.
    PastWithoutLocks,
}

pub struct PackageIndex<'a> {
    pub files: Files<'a>,
    pub inventory: Inventory,
    pub packages: Vec<Package<'a>>,
    /// Each package's folder, in plain form.
    pub folders: Vec<String>,
    top_level: &'a [FileSettings],
    age: TreeAge,
    by_folder: FxHashMap<String, PackageId>,
    /// Each package's components.
    owned: Vec<Vec<usize>>,
}

impl<'a> PackageIndex<'a> {
    pub fn new(
        tree: &'a dyn Tree,
        packages: Vec<Package<'a>>,
        top_level: &'a [FileSettings],
        age: TreeAge,
    ) -> Result<Self> {
        let folder = |package: &Package| {
            paths::join("", package.path).ok_or_else(|| {
                Error::new(format!("the package folder {} is outside the repository", package.path))
                    .hint("make `path` relative to the repository's root")
            })
        };
        let folders = packages.iter().map(folder).collect::<Result<Vec<_>>>()?;

        let mut files = Files::new(tree)?;
        let tables = packages.iter().map(|package| package.files).zip(folders.iter().map(String::as_str));
        let skipped = listed::skipped(&files, tables.chain([(top_level, "")]));
        files.hide(&skipped);
        if age == TreeAge::PastWithoutLocks {
            files
                .hide(&files.under("").filter(|path| paths::is_lock_file(path)).map(str::to_owned).collect::<Vec<_>>());
        }
        let mut inventory = Inventory::default();
        for folder in &folders {
            ecosystems::find_all(&files, folder, &mut inventory)?;
        }

        let by_folder =
            folders.iter().cloned().enumerate().map(|(at, folder)| (folder, PackageId::new(at))).rev().collect();
        let owned = vec![Vec::new(); packages.len()];
        let mut found = Self { files, inventory, packages, folders, top_level, age, by_folder, owned };
        for (index, component) in found.inventory.components.iter().enumerate() {
            if let Some(package) = found.owner(&component.folder) {
                found.owned[package].push(index);
            }
        }
        Ok(found)
    }

    pub fn ids(&self) -> impl Iterator<Item = PackageId> {
        PackageId::all(self.packages.len())
    }

    /// The innermost package that holds `folder`.
    pub fn owner(&self, folder: &str) -> Option<PackageId> {
        paths::upwards(folder).find_map(|above| self.by_folder.get(above).copied())
    }

    /// What `component` needs at run time, with the link that says so.
    pub fn needs<'s>(&'s self, component: &'s Component) -> impl Iterator<Item = (&'s Link, &'s Component)> {
        let needed = component.links.iter().filter(|link| matches!(link.kind, LinkKind::Runtime | LinkKind::Peer));
        needed.filter_map(|link| {
            Some((link, &self.inventory.components[self.inventory.resolve(component.ecosystem, link)?]))
        })
    }

    /// Whether a Java artifact, listed by the `versions.txt` in `folder`, is the package's.
    pub fn has_artifact(&self, package: PackageId, name: &str, folder: &str) -> bool {
        let is_it = |it: &&Component| it.ecosystem == Ecosystem::Maven && it.name.as_deref() == Some(name);
        self.packages.len() == 1
            || self.owner(self.inventory.components.iter().find(is_it).map_or(folder, |it| &it.folder)) == Some(package)
    }

    pub fn components(&self, package: PackageId) -> impl Iterator<Item = &Component> {
        self.owned[package].iter().map(|&index| &self.inventory.components[index])
    }

    pub fn candidates<'s>(&'s self, package: PackageId, listed: &'s ListedFiles) -> Candidates<'s> {
        let mut candidates = Candidates::default();
        // A file that the config says how to read is not held to its ecosystem's idea of a version.
        let is_overruled = |field: &VersionField| field.version().is_none() && listed.has(&field.source.path);
        for component in
            self.components(package).filter(|component| !component.version.as_ref().is_some_and(is_overruled))
        {
            candidates.add_component(component, &self.folders[package]);
        }
        listed.keys.iter().for_each(|field| candidates.add_key(field));
        candidates
    }

    /// The places that the config names for a package. A top-level `[[file]]` goes with the package that holds it.
    pub fn listed(&self, package: PackageId) -> Result<ListedFiles> {
        let mut listed = ListedFiles::default();
        self.add_tables(&mut listed, self.packages[package].files, &self.folders[package], |_| true)?;
        let alone = self.packages.len() == 1;
        self.add_tables(&mut listed, self.top_level, "", |path| {
            alone || self.owner(paths::parent(path)) == Some(package)
        })?;
        listed.add_readme(&self.files, &self.folders[package]);
        if alone && self.owner("").is_none() {
            listed.add_readme(&self.files, "");
        }
        Ok(listed)
    }

    fn add_tables(
        &self,
        listed: &mut ListedFiles,
        tables: &[FileSettings],
        folder: &str,
        wanted: impl Fn(&str) -> bool,
    ) -> Result<()> {
        for table in tables.chunks(1) {
            match listed.add(&self.files, table, folder, &wanted) {
                Err(error) if self.age == TreeAge::Current => return Err(error),
                _ => {}
            }
        }
        Ok(())
    }

    /// The places outside every package: those that top-level `[[file]]` tables name, and the root's README.
    pub fn unowned(&self) -> Result<ListedFiles> {
        let mut listed = ListedFiles::default();
        if self.packages.len() > 1 {
            self.add_tables(&mut listed, self.top_level, "", |path| self.owner(paths::parent(path)).is_none())?;
            if self.owner("").is_none() {
                listed.add_readme(&self.files, "");
            }
        }
        // A package may claim that README in its own tables.
        if listed.marked_readme().is_some() {
            for package in self.ids() {
                listed.drop_readmes_of(&self.listed(package)?);
            }
        }
        Ok(listed)
    }
}
