//! The version files of a repository's packages: what they say, and how a release changes them.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};
use semver::{BuildMetadata, Version};

use super::bump::{self, Changes, Release};
use super::ecosystems::Ecosystem;
use super::files::Tree;
use super::found::Found;
use super::settings::FileSettings;
use super::site::Site;
use super::spelling::is_placeholder;
use super::survey::Unit;
use crate::report::Result;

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
    pub version: Option<Version>,
    /// Its version is written in one place with that of another folder, as when it is inherited.
    pub shares_version: bool,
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

    /// What follows the `+` of that version, such as Flutter's build number.
    pub fn build(&self, package: usize) -> Result<BuildMetadata> {
        let found = self.found()?;
        let listed = found.listed(package)?;
        let build = found.holders(package, &listed).own().find_map(|site| site.text().split_once('+')?.1.parse().ok());
        Ok(build.unwrap_or_default())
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
        let mut folders: FxHashMap<_, FxHashSet<&str>> = FxHashMap::default();
        for (unit, site) in found.survey.units.iter().filter_map(|unit| Some((unit, unit.version.as_ref()?))) {
            folders.entry(site.id()).or_default().insert(&unit.folder);
        }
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
                    version: unit.version.as_ref().and_then(Site::version).filter(|version| !is_placeholder(version)),
                    shares_version: unit.version.as_ref().is_some_and(|site| folders[&site.id()].len() > 1),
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
        let found = Found::new(self.tree, self.packages.clone(), self.files)?;
        Ok(self.found.get_or_init(|| found))
    }
}
