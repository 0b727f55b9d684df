//! What the ecosystems find in a repository: manifests with their versions, and the links between them.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use semver::Version;

use super::document::{Document, Node};
use super::ecosystems::Ecosystem;
use super::files::{Files, Source};
use super::paths;
use super::requirement::Dialect;
use super::site::Site;
use super::spelling::Spelling;
use crate::report::Result;

/// One thing that has a version in its ecosystem: a crate, an npm package, a Maven module.
pub struct Unit {
    pub ecosystem: Ecosystem,
    pub manifest: String,
    pub folder: String,
    pub name: Option<String>,
    /// What links call it, where that is not its name.
    pub id: Option<String>,
    /// It is never published.
    pub private: bool,
    /// Its version may be another thing's, so it moves only if it equals the package's, and never objects.
    pub follower: bool,
    /// Where its version is defined, which may be in a file that it inherits from.
    pub version: Option<Site>,
    /// It has a version, but one that its program works out.
    pub computed: bool,
    /// The places that repeat its version.
    pub copies: Vec<Site>,
    pub links: Vec<Link>,
}

impl Unit {
    pub fn new(ecosystem: Ecosystem, manifest: &str, version: Option<Site>) -> Self {
        Self {
            ecosystem,
            manifest: manifest.to_owned(),
            folder: paths::parent(manifest).to_owned(),
            name: None,
            id: None,
            private: false,
            follower: false,
            version,
            computed: false,
            copies: Vec::new(),
            links: Vec::new(),
        }
    }

    /// A version that belongs to the package in `folder`, though its file may lie elsewhere.
    pub fn of_site(ecosystem: Ecosystem, folder: &str, site: Site) -> Self {
        Self { folder: folder.to_owned(), ..Self::new(ecosystem, &site.source.path.clone(), Some(site)) }
    }

    pub fn follower(ecosystem: Ecosystem, manifest: &str, version: Option<Site>) -> Self {
        Self { follower: true, ..Self::new(ecosystem, manifest, version) }
    }

    #[must_use]
    pub fn named(self, name: Option<&str>) -> Self {
        Self { name: name.map(str::to_owned), ..self }
    }
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Target {
    Folder(String),
    Name(String),
}

/// A mention of a unit: a dependency on it, or its entry in a lock file.
#[derive(Clone)]
pub struct Link {
    /// The folder of the manifest or lock file entry that mentions it.
    pub from: String,
    pub target: Target,
    /// The requirement or version, if one is written.
    pub site: Option<Site>,
    /// The unit that has this link needs the target at run time, and so is released after it.
    pub needed: bool,
    /// What to tell the user once the target moves, about something that relx cannot do offline.
    pub warning: Option<String>,
}

impl Link {
    pub fn new(from: &str, target: Target, site: Option<Site>) -> Self {
        Self { from: from.to_owned(), target, site, needed: false, warning: None }
    }

    /// The `version` of a lock file's entry for the package at `relative` from that file.
    pub fn lock_entry(lock: &Document, entry: &Node, relative: &str, spelling: Spelling) -> Option<Self> {
        let from = paths::parent(&lock.source.path);
        let site = lock.site(entry.get(&["version"])?, spelling);
        Some(Self::new(from, Target::Folder(paths::join(from, relative)?), Some(site)))
    }
}

/// Reads the links of a file that only a release has to open.
pub type ReadLock = fn(&Rc<Source>) -> Result<Vec<Link>>;

/// Says what is amiss if the package in a folder gets a version.
pub type Caution = Box<dyn Fn(&Version) -> Option<String>>;

#[derive(Default)]
pub struct Survey {
    pub units: Vec<Unit>,
    pub locks: Vec<(Ecosystem, String, ReadLock)>,
    pub cautions: Vec<(String, Caution)>,
    visited: FxHashSet<String>,
    by_target: FxHashMap<(Ecosystem, Target), Vec<usize>>,
}

impl Survey {
    /// True only the first time, so that a manifest that many packages lead to is added once.
    pub fn first_visit(&mut self, path: &str) -> bool {
        self.visited.insert(path.to_owned())
    }

    pub fn add(&mut self, unit: Unit) {
        let targets = [
            Some(Target::Folder(unit.folder.clone())),
            unit.id.clone().or_else(|| unit.name.clone()).map(Target::Name),
        ];
        for target in targets.into_iter().flatten() {
            self.by_target.entry((unit.ecosystem, target)).or_default().push(self.units.len());
        }
        self.units.push(unit);
    }

    pub fn add_lock(&mut self, ecosystem: Ecosystem, files: &Files, path: String, read: ReadLock) {
        if files.has(&path) && self.first_visit(&path) {
            self.locks.push((ecosystem, path, read));
        }
    }

    pub fn add_caution(&mut self, folder: &str, caution: impl Fn(&Version) -> Option<String> + 'static) {
        self.cautions.push((folder.to_owned(), Box::new(caution)));
    }

    /// The unit that a link means, if it is in the repository. Of several with one name, it is the nearest.
    pub fn resolve(&self, ecosystem: Ecosystem, link: &Link) -> Option<usize> {
        let rank = |&&index: &&usize| {
            let unit = &self.units[index];
            let shared = unit.folder.split('/').zip(link.from.split('/')).take_while(|(one, other)| one == other);
            (std::cmp::Reverse(shared.count()), unit.follower, unit.version.is_none())
        };
        let index = *self.by_target.get(&(ecosystem, link.target.clone()))?.iter().min_by_key(rank)?;
        let unit = &self.units[index];
        let Some((site, Spelling::Requirement(dialect))) = link.site.as_ref().map(|site| (site, site.spelling)) else {
            return Some(index);
        };
        // A package that lists its own name builds itself with an earlier, published version.
        let is_own_past = dialect != Dialect::Cargo && unit.folder == link.from;
        let current = unit.version.as_ref().and_then(Site::version);
        (!is_own_past && current.is_none_or(|current| dialect.means(site.text(), &current))).then_some(index)
    }
}
