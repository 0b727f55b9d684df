//! The version files of a repository's packages: what they say, and how a release changes them.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::bump::{self, Changes};
use super::dependency::Dependency;
use super::ecosystems::{Ecosystem, GoModule};
use super::field::VersionField;
use super::files::Tree;
use super::index::{PackageIndex, TreeAge};
use super::inventory::Component;
use super::listed::ListedFiles;
use super::paths;
use super::release::Release;
use super::settings::FileSettings;
use super::shared_tables::SharedTables;
use super::spelling::is_placeholder;
use super::unlisted::{self, Search, UnlistedFile};
use crate::report::Result;
use crate::scheme::Version;
use crate::version::PackageId;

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

/// A version in a package's manifest, or in a file that the config lists.
pub struct StatedVersion {
    pub path: String,
    pub version: Version,
    pub is_listed: bool,
    field: VersionField,
}

impl StatedVersion {
    /// Whether it is `version`, as far as the file can spell that.
    pub fn is(&self, version: &Version) -> bool {
        self.field.holds(version)
    }
}

/// Reads nothing until it is asked, and then each file once.
pub struct Manifests<'a> {
    tree: &'a dyn Tree,
    packages: Vec<Package<'a>>,
    files: &'a [FileSettings],
    age: TreeAge,
    index: OnceCell<PackageIndex<'a>>,
}

impl<'a> Manifests<'a> {
    /// With no `packages`, the repository is one package. `files` are the top-level `[[file]]` tables.
    pub fn new(tree: &'a dyn Tree, mut packages: Vec<Package<'a>>, files: &'a [FileSettings]) -> Self {
        if packages.is_empty() {
            packages.push(Package { name: None, path: "", files: &[] });
        }
        Self { tree, packages, files, age: TreeAge::Current, index: OnceCell::new() }
    }

    pub fn with_age(self, age: TreeAge) -> Self {
        Self { age, ..self }
    }

    /// Each place that names the package's last release, if it is up to date. Members and lock files are not among them.
    pub fn stated_versions(&self, package: PackageId) -> Result<Vec<StatedVersion>> {
        let index = self.index()?;
        let listed = index.listed(package)?;
        let candidates = index.candidates(package, &listed);
        let stated = |field: &VersionField| {
            let version = field.version().filter(|version| !is_placeholder(version) && !field.is_snapshot())?;
            let path = field.source.path.clone();
            Some(StatedVersion { is_listed: listed.has(&path), path, version, field: field.clone() })
        };
        Ok(candidates.own().chain(listed.matches()).filter_map(stated).collect())
    }

    /// The version that a package's files name. A placeholder such as `0.0.0-development` names none.
    pub fn version(&self, package: PackageId) -> Result<Option<Version>> {
        let index = self.index()?;
        let listed = index.listed(package)?;
        let stated = index.candidates(package, &listed).stated()?.map(|(version, _)| version);
        Ok(stated.or_else(|| listed.matched_version()))
    }

    /// The highest version among the published members within a package.
    pub fn highest_member_version(&self, package: PackageId) -> Result<Option<Version>> {
        Ok(self.index()?.candidates(package, &ListedFiles::default()).highest_published())
    }

    /// What follows the `+` of that version, such as Flutter's build number.
    pub fn build(&self, package: PackageId) -> Result<String> {
        let index = self.index()?;
        let listed = index.listed(package)?;
        let candidates = index.candidates(package, &listed);
        let build = candidates.own().find_map(|field| Some(field.text().split_once('+')?.1.to_owned()));
        Ok(build.unwrap_or_default())
    }

    /// For each package, the packages that it needs at run time, in their order.
    pub fn dependencies(&self) -> Result<Vec<Vec<Dependency>>> {
        let index = self.index()?;
        let of_package = |package: PackageId| {
            let mut needed = BTreeMap::new();
            for (link, target) in index.components(package).flat_map(|component| index.needs(component)) {
                if let Some(other) = index.owner(&target.folder).filter(|&other| other != package) {
                    needed.entry(other).or_insert_with(|| Dependency::new(other)).add(link, target);
                }
            }
            needed.into_values().collect()
        };
        Ok(index.ids().map(of_package).collect())
    }

    pub fn shared_tables(&self) -> Result<SharedTables> {
        let index = self.index()?;
        let mut tables = SharedTables::default();
        for package in index.ids() {
            for entry in index.components(package).flat_map(|component| &component.shared_entries) {
                tables.add(entry, package);
            }
        }
        Ok(tables)
    }

    /// The sorted folders of the workspace members within a package, and the shared entries that each uses.
    /// The tables know a member by its place among the folders.
    pub fn members_of(&self, package: PackageId) -> Result<(Vec<&str>, SharedTables<usize>)> {
        let index = self.index()?;
        let mut members: BTreeMap<&str, Vec<&Component>> = BTreeMap::new();
        for member in index.components(package).filter(|it| !it.follower && it.folder != index.folders[package]) {
            members.entry(&member.folder).or_default().push(member);
        }
        let mut tables = SharedTables::default();
        for (position, components) in members.values().enumerate() {
            components.iter().flat_map(|it| &it.shared_entries).for_each(|entry| tables.add(entry, position));
        }
        Ok((members.into_keys().collect(), tables))
    }

    /// The versions of the workspace members within a package, each after the path of the file that defines it.
    pub fn member_versions(&self, package: PackageId) -> Result<Vec<(&str, Version)>> {
        let index = self.index()?;
        let members = index.components(package).filter(|it| !it.follower && it.folder != index.folders[package]);
        let fields = members.filter_map(|member| member.version.as_ref());
        Ok(fields.filter_map(|field| Some((field.source.path.as_str(), field.version()?))).collect())
    }

    /// By path, how many requirements on a package each manifest has.
    pub fn requirements_on(&self, package: PackageId) -> Result<FxHashMap<&str, usize>> {
        let index = self.index()?;
        let inventory = &index.inventory;
        let (mut counts, mut seen) = (FxHashMap::default(), FxHashSet::default());
        for component in &inventory.components {
            for link in &component.links {
                let target = inventory.resolve(component.ecosystem, link).map(|at| &inventory.components[at]);
                if let Some(field) = &link.field
                    && target.is_some_and(|target| index.owner(&target.folder) == Some(package))
                    && seen.insert(field.id())
                {
                    *counts.entry(field.source.path.as_str()).or_default() += 1;
                }
            }
        }
        Ok(counts)
    }

    /// The folders of the members that are part of `release`. The others keep a version of their own, or are private
    /// and have none.
    pub fn members_in(&self, release: &Release) -> Result<FxHashSet<&str>> {
        let index = self.index()?;
        let listed = index.listed(release.package)?;
        let chosen = bump::choose(index, &index.candidates(release.package, &listed), release)?;
        let moving: FxHashSet<_> = chosen.fields.into_iter().map(VersionField::id).collect();
        let takes_part = |member: &&Component| match &member.version {
            Some(field) => moving.contains(&field.id()) || listed.has(&field.source.path),
            None => !member.private,
        };
        let members = index.components(release.package).filter(|member| !member.follower);
        Ok(members.filter(takes_part).map(|member| member.folder.as_str()).collect())
    }

    /// The Go module in a package's folder, unless the config skips its `go.mod`.
    pub fn go_module(&self, package: PackageId) -> Result<Option<GoModule>> {
        let index = self.index()?;
        let folder = &index.folders[package];
        let source = index.files.source(&paths::child(folder, GoModule::MANIFEST))?;
        Ok(source.and_then(|source| GoModule::read(folder, source.text().as_bytes())))
    }

    /// The Go modules further down that no other package holds, each with its folder and whether a `go.work` uses it.
    pub fn inner_go_modules(&self, package: PackageId) -> Result<Vec<(&str, GoModule, bool)>> {
        let index = self.index()?;
        let own = &index.folders[package];
        let mut found = Vec::new();
        for path in index.files.under(own).filter(|path| paths::file_name(path) == GoModule::MANIFEST) {
            let folder = paths::parent(path);
            if folder != own
                && index.owner(folder) == Some(package)
                && let Some(source) = index.files.source(path)?
                && let Some(module) = GoModule::read(folder, source.text().as_bytes())
            {
                found.push((folder, module, index.components(package).any(|it| it.manifest == path)));
            }
        }
        Ok(found)
    }

    /// The files that a package needs `[[file]]` tables for, and has none.
    pub fn unlisted(&self, package: PackageId) -> Result<Vec<UnlistedFile>> {
        let index = self.index()?;
        unlisted::find(index, package, &index.listed(package)?, Search::Thorough)
    }

    pub fn members(&self) -> Result<Vec<Member>> {
        let index = self.index()?;
        let mut folders: FxHashMap<_, FxHashSet<&str>> = FxHashMap::default();
        for (component, field) in
            index.inventory.components.iter().filter_map(|component| Some((component, component.version.as_ref()?)))
        {
            folders.entry(field.id()).or_default().insert(&component.folder);
        }
        let mut seen = FxHashSet::default();
        let components = index.inventory.components.iter().filter(|component| !component.follower);
        // The one that has a name represents an ecosystem's several manifests in a folder.
        let (named, others): (Vec<&Component>, Vec<&Component>) =
            components.partition(|component| component.name.is_some());
        let members = named
            .into_iter()
            .chain(others)
            .filter(|component| seen.insert((component.ecosystem, &component.folder)))
            .map(|component| Member {
                ecosystem: component.ecosystem,
                name: component.name.clone(),
                path: component.folder.clone(),
                version: component
                    .version
                    .as_ref()
                    .and_then(VersionField::version)
                    .filter(|version| !is_placeholder(version)),
                shares_version: component.version.as_ref().is_some_and(|field| folders[&field.id()].len() > 1),
                private: component.private,
                dependencies: index.needs(component).map(|(_, other)| other.folder.clone()).collect(),
            });
        Ok(members.collect())
    }

    /// The changes that give packages their new versions: their own files, lock files and dependants.
    pub fn bump(&self, releases: &[Release]) -> Result<Changes> {
        bump::changes(self.index()?, releases)
    }

    fn index(&self) -> Result<&PackageIndex<'a>> {
        if let Some(index) = self.index.get() {
            return Ok(index);
        }
        let index = PackageIndex::new(self.tree, self.packages.clone(), self.files, self.age)?;
        Ok(self.index.get_or_init(|| index))
    }
}
