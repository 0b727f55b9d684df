//! The version files of a repository's packages: what they say, and how a release changes them.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};
use semver::Version;

use super::bump::{self, Changes, Release};
use super::ecosystems::{self, Ecosystem};
use super::files::{Files, Tree};
use super::holders::Holders;
use super::listed::{self, Listed};
use super::paths;
use super::settings::FileSettings;
use super::site::Site;
use super::spelling::is_placeholder;
use super::survey::{Survey, Unit};
use crate::report::{Error, Result};

#[derive(Clone, Copy)]
pub struct Package<'a> {
    pub name: Option<&'a str>,
    /// Its folder; empty or `.` for the root.
    pub path: &'a str,
    pub files: &'a [FileSettings],
}

/// A manifest at the root, or a member of a workspace there.
#[derive(Clone, Debug)]
pub struct Member {
    pub ecosystem: Ecosystem,
    pub name: Option<String>,
    /// Its folder; empty for the root.
    pub path: String,
    pub manifest: String,
    pub version: Option<Version>,
    pub private: bool,
    /// The folders of the members that it needs.
    pub dependencies: Vec<String>,
}

/// Reads nothing until it is asked, and then each file once. Packages are known by their index.
pub struct Manifests<'a> {
    tree: &'a dyn Tree,
    packages: Vec<Package<'a>>,
    files: &'a [FileSettings],
    found: OnceCell<Found<'a>>,
}

impl<'a> Manifests<'a> {
    /// With no `packages`, the repository is one package. `files` are the top-level `[[file]]` tables.
    pub fn new(tree: &'a dyn Tree, mut packages: Vec<Package<'a>>, files: &'a [FileSettings]) -> Self {
        if packages.is_empty() {
            packages.push(Package { name: None, path: "", files: &[] });
        }
        Self { tree, packages, files, found: OnceCell::new() }
    }

    /// The version that a package's files name. A placeholder such as `0.0.0-development` names none.
    pub fn version(&self, package: usize) -> Result<Option<Version>> {
        let found = self.found()?;
        let listed = found.listed(package)?;
        let stated = found.holders(package, &listed).stated()?.map(|(version, _)| version);
        Ok(stated.or_else(|| listed.matched_version()))
    }

    /// For each package, the packages that it needs at run time.
    pub fn dependencies(&self) -> Result<Vec<Vec<usize>>> {
        let found = self.found()?;
        let mut all = vec![Vec::new(); self.packages.len()];
        for unit in &found.survey.units {
            let Some(package) = found.owner(&unit.folder) else { continue };
            let needed = found.needs(unit).filter_map(|other| found.owner(&other.folder));
            all[package].extend(needed.filter(|&other| other != package));
        }
        for needed in &mut all {
            needed.sort_unstable();
            needed.dedup();
        }
        Ok(all)
    }

    pub fn members(&self) -> Result<Vec<Member>> {
        let found = self.found()?;
        let mut seen = FxHashSet::default();
        let units = found.survey.units.iter().filter(|unit| !unit.follower);
        // The one that has a name speaks for an ecosystem's several manifests in a folder.
        let (named, others): (Vec<&Unit>, Vec<&Unit>) = units.partition(|unit| unit.name.is_some());
        let members =
            named.into_iter().chain(others).filter(|unit| seen.insert((unit.ecosystem, &unit.folder))).map(|unit| {
                Member {
                    ecosystem: unit.ecosystem,
                    name: unit.name.clone(),
                    path: unit.folder.clone(),
                    manifest: unit.manifest.clone(),
                    version: unit.version.as_ref().and_then(Site::version).filter(|version| !is_placeholder(version)),
                    private: unit.private,
                    dependencies: found.needs(unit).map(|other| other.folder.clone()).collect(),
                }
            });
        Ok(members.collect())
    }

    /// The changes that give packages their new versions: their own files, lock files and dependants.
    pub fn bump(&self, releases: &[Release]) -> Result<Changes> {
        bump::changes(self.found()?, releases)
    }

    fn found(&self) -> Result<&Found<'a>> {
        if let Some(found) = self.found.get() {
            return Ok(found);
        }
        let found = Found::new(self)?;
        Ok(self.found.get_or_init(|| found))
    }
}

/// The packages, with what was found in their folders.
pub struct Found<'a> {
    pub files: Files<'a>,
    pub survey: Survey,
    pub packages: Vec<Package<'a>>,
    /// Each package's folder, in plain form.
    pub folders: Vec<String>,
    top_level: &'a [FileSettings],
    by_folder: FxHashMap<String, usize>,
    /// Each package's units.
    owned: Vec<Vec<usize>>,
}

impl<'a> Found<'a> {
    fn new(manifests: &Manifests<'a>) -> Result<Self> {
        let packages = manifests.packages.clone();
        let folder = |package: &Package| {
            paths::join("", package.path).ok_or_else(|| {
                Error::new(format!("the package folder {} is outside the repository", package.path))
                    .hint("give `path` from the repository's root")
            })
        };
        let folders = packages.iter().map(folder).collect::<Result<Vec<_>>>()?;

        let mut files = Files::new(manifests.tree)?;
        let tables = packages.iter().map(|package| package.files).zip(folders.iter().map(String::as_str));
        let skipped = listed::skipped(&files, tables.chain([(manifests.files, "")]))?;
        files.hide(&skipped);
        let mut survey = Survey::default();
        for folder in &folders {
            ecosystems::find_all(&files, folder, &mut survey)?;
        }

        let by_folder = folders.iter().cloned().enumerate().map(|(index, folder)| (folder, index)).rev().collect();
        let owned = vec![Vec::new(); packages.len()];
        let mut found = Self { files, survey, packages, folders, top_level: manifests.files, by_folder, owned };
        for (index, unit) in found.survey.units.iter().enumerate() {
            if let Some(package) = found.owner(&unit.folder) {
                found.owned[package].push(index);
            }
        }
        Ok(found)
    }

    /// The innermost package that holds `folder`.
    fn owner(&self, folder: &str) -> Option<usize> {
        paths::upwards(folder).find_map(|above| self.by_folder.get(above).copied())
    }

    fn needs<'s>(&'s self, unit: &'s Unit) -> impl Iterator<Item = &'s Unit> {
        let needed = unit.links.iter().filter(|link| link.needed);
        needed.filter_map(|link| self.survey.resolve(unit.ecosystem, link)).map(|index| &self.survey.units[index])
    }

    pub fn units(&self, package: usize) -> impl Iterator<Item = &Unit> {
        self.owned[package].iter().map(|&index| &self.survey.units[index])
    }

    pub fn holders<'s>(&'s self, package: usize, listed: &'s Listed) -> Holders<'s> {
        let mut holders = Holders::default();
        // A file that the config says how to read is not held to its ecosystem's idea of a version.
        let is_overruled = |site: &Site| site.version().is_none() && listed.has(&site.source.path);
        for unit in self.units(package).filter(|unit| !unit.version.as_ref().is_some_and(is_overruled)) {
            holders.add_unit(unit, &self.folders[package]);
        }
        listed.keys.iter().for_each(|site| holders.add_key(site));
        holders
    }

    /// The places that the config names for a package. A top-level `[[file]]` goes with the package that holds it.
    pub fn listed(&self, package: usize) -> Result<Listed> {
        let mut listed = Listed::default();
        listed.add(&self.files, self.packages[package].files, &self.folders[package], |_| true)?;
        let alone = self.packages.len() == 1;
        listed
            .add(&self.files, self.top_level, "", |path| alone || self.owner(paths::parent(path)) == Some(package))?;
        listed.add_readme(&self.files, &self.folders[package]);
        if alone && self.owner("").is_none() {
            listed.add_readme(&self.files, "");
        }
        Ok(listed)
    }

    /// The places outside every package: those that top-level `[[file]]` tables name, and the root's README.
    pub fn unowned(&self) -> Result<Listed> {
        let mut listed = Listed::default();
        if self.packages.len() > 1 {
            listed.add(&self.files, self.top_level, "", |path| self.owner(paths::parent(path)).is_none())?;
            if self.owner("").is_none() {
                listed.add_readme(&self.files, "");
            }
        }
        // A package may claim that README in its own tables.
        if listed.marked_readme().is_some() {
            for package in 0..self.packages.len() {
                listed.drop_readmes_of(&self.listed(package)?);
            }
        }
        Ok(listed)
    }
}
