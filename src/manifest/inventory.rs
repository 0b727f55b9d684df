//! What the ecosystems find in a repository: manifests with their versions, and the links between them.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::document::{Document, Node};
use super::ecosystems::Ecosystem;
use super::field::VersionField;
use super::files::{Files, Source};
use super::paths;
use super::requirement::Dialect;
use super::shared_tables::SharedEntry;
use super::spelling::Spelling;
use crate::report::Result;
use crate::scheme::Version;

/// One thing that has a version in its ecosystem: a crate, an npm package, a Maven module.
pub struct Component {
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
    pub version: Option<VersionField>,
    /// It has a version, but one that its program works out.
    pub computed: bool,
    /// The places that repeat its version.
    pub copies: Vec<VersionField>,
    pub links: Vec<Link>,
    /// The entries of shared dependency tables that it uses, those for other people's packages included.
    pub shared_entries: Vec<SharedEntry>,
}

impl Component {
    pub fn new(ecosystem: Ecosystem, manifest: &str, version: Option<VersionField>) -> Self {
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
            shared_entries: Vec::new(),
        }
    }

    /// A version that belongs to the package in `folder`, though its file may lie elsewhere.
    pub fn of_field(ecosystem: Ecosystem, folder: &str, field: VersionField) -> Self {
        Self { folder: folder.to_owned(), ..Self::new(ecosystem, &field.source.path.clone(), Some(field)) }
    }

    pub fn follower(ecosystem: Ecosystem, manifest: &str, version: Option<VersionField>) -> Self {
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

/// A mention of a component: a dependency on it, or its entry in a lock file.
#[derive(Clone)]
pub struct Link {
    /// The folder of the manifest or lock file entry that mentions it.
    pub from: String,
    pub target: Target,
    /// The requirement or version, if one is written.
    pub field: Option<VersionField>,
    pub kind: LinkKind,
    /// What to tell the user once the target moves, about something that relx cannot do offline.
    pub warning: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LinkKind {
    /// The target is needed at run time, and so is released first.
    Runtime,
    /// The same, but the dependant's users install the target themselves.
    Peer,
    /// It causes no release, like a dev-dependency or a lock file's entry.
    Development,
    /// No package answers for it, so it changes only when it has to: a catalog's entry, or a crate outside the workspace.
    Loose,
    /// The key of an entry in `yarn.lock`, which lists every requirement on the target.
    YarnKey,
}

impl LinkKind {
    pub fn runtime_if(is_needed: bool) -> Self {
        if is_needed { Self::Runtime } else { Self::Development }
    }
}

impl Link {
    pub fn new(from: &str, target: Target, field: Option<VersionField>) -> Self {
        Self { from: from.to_owned(), target, field, kind: LinkKind::Development, warning: None }
    }

    /// The `version` of a lock file's entry for the package at `relative` from that file.
    pub fn lock_entry(lock: &Document, entry: &Node, relative: &str, spelling: Spelling) -> Option<Self> {
        let from = paths::parent(&lock.source.path);
        let field = lock.field(entry.get(&["version"])?, spelling);
        Some(Self::new(from, Target::Folder(paths::join(from, relative)?), Some(field)))
    }
}

/// Reads the links of a file that only a release has to open.
pub type ReadLock = fn(&Rc<Source>) -> Result<Vec<Link>>;

/// Says what is amiss if the package in a folder gets a version.
pub type VersionCheck = Box<dyn Fn(&Version) -> Option<String>>;

/// An Android app's build number.
pub struct VersionCode {
    /// The folder of the project that it belongs to.
    pub folder: String,
    pub path: String,
    /// A `[[file]]` pattern that finds it.
    pub pattern: String,
    pub version_name: Option<VersionField>,
}

#[derive(Default)]
pub struct Inventory {
    pub components: Vec<Component>,
    /// The links that are no component's.
    pub loose_links: Vec<(Ecosystem, Link)>,
    pub version_codes: Vec<VersionCode>,
    pub locks: Vec<(Ecosystem, String, ReadLock)>,
    pub checks: Vec<(String, VersionCheck)>,
    visited: FxHashSet<String>,
    by_target: FxHashMap<(Ecosystem, Target), Vec<usize>>,
}

impl Inventory {
    /// True only the first time, so that a manifest that many packages lead to is added once.
    pub fn first_visit(&mut self, path: &str) -> bool {
        self.visited.insert(path.to_owned())
    }

    pub fn was_visited(&self, path: &str) -> bool {
        self.visited.contains(path)
    }

    pub fn add(&mut self, component: Component) {
        let targets = [
            Some(Target::Folder(component.folder.clone())),
            component.id.clone().or_else(|| component.name.clone()).map(Target::Name),
        ];
        for target in targets.into_iter().flatten() {
            self.by_target.entry((component.ecosystem, target)).or_default().push(self.components.len());
        }
        self.components.push(component);
    }

    pub fn add_lock(&mut self, ecosystem: Ecosystem, files: &Files, path: String, read: ReadLock) {
        if files.has(&path) && self.first_visit(&path) {
            self.locks.push((ecosystem, path, read));
        }
    }

    pub fn add_check(&mut self, folder: &str, check: impl Fn(&Version) -> Option<String> + 'static) {
        self.checks.push((folder.to_owned(), Box::new(check)));
    }

    /// The component that a link means, if it is in the repository. Of several with one name, it is the nearest.
    pub fn resolve(&self, ecosystem: Ecosystem, link: &Link) -> Option<usize> {
        let rank = |&&index: &&usize| {
            let component = &self.components[index];
            let shared = component.folder.split('/').zip(link.from.split('/')).take_while(|(one, other)| one == other);
            (std::cmp::Reverse(shared.count()), component.follower, component.version.is_none())
        };
        let index = *self.by_target.get(&(ecosystem, link.target.clone()))?.iter().min_by_key(rank)?;
        let component = &self.components[index];
        let Some((field, Spelling::Requirement(dialect))) = link.field.as_ref().map(|field| (field, field.spelling))
        else {
            return Some(index);
        };
        // A package that lists its own name builds itself with an earlier, published version.
        let is_own_past = dialect != Dialect::Cargo && link.kind != LinkKind::Loose && component.folder == link.from;
        // Most requirements name the very version, and parsing them all would show in a large workspace.
        let lowest = field.text().trim_start_matches(['^', '~']);
        if dialect == Dialect::Npm && component.version.as_ref().is_some_and(|own| own.text() == lowest) {
            return (!is_own_past).then_some(index);
        }
        let current = component.version.as_ref().and_then(VersionField::version);
        (!is_own_past && current.is_none_or(|current| dialect.means(field.text(), &current))).then_some(index)
    }
}
