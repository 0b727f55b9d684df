//! Cargo: `package.version` or `workspace.package.version` in `Cargo.toml`.
//!
//! Workspace members, the requirements on them and `Cargo.lock` change too. So does the `Cargo.lock` of any other crate
//! with a path to them. The requirement in such a crate changes only if the new version is outside it.

use std::collections::VecDeque;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Ecosystem;
use crate::manifest::document::{Document, Format, Kind, Node};
use crate::manifest::field::VersionField;
use crate::manifest::files::{Files, Source};
use crate::manifest::inventory::{Component, Inventory, Link, LinkKind, Target};
use crate::manifest::paths;
use crate::manifest::requirement::Dialect;
use crate::manifest::shared_tables::SharedEntry;
use crate::manifest::spelling::Spelling;
use crate::report::Result;
use crate::text::Span;

const MANIFEST: &str = "Cargo.toml";
const LOCK: &str = "Cargo.lock";

#[derive(Clone)]
struct Manifest {
    folder: String,
    document: Rc<Document>,
}

fn manifest(files: &Files, folder: &str) -> Result<Option<Manifest>> {
    let document = files.document(&paths::child(folder, MANIFEST), Format::Toml)?;
    Ok(document.map(|document| Manifest { folder: folder.to_owned(), document }))
}

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let Some(own) = manifest(files, folder)? else {
        return Ok(());
    };
    let root = workspace_of(files, &own)?;
    let mut pending = VecDeque::from([root.folder.clone(), own.folder]);
    let workspace = root.document.root.get(&["workspace"]);
    let lock = paths::child(&root.folder, LOCK);
    inventory.add_lock(Ecosystem::Cargo, files, lock, read_lock);
    if let Some(workspace) = workspace.filter(|_| inventory.first_visit(&paths::child(&root.folder, "[workspace]"))) {
        pending.extend(files.members(&root.folder, workspace.texts(&["members"]), MANIFEST));
    }

    while let Some(folder) = pending.pop_front() {
        let is_new = !root.excludes(&folder) && inventory.first_visit(&paths::child(&folder, MANIFEST));
        let Some(member) = (if is_new { manifest(files, &folder)? } else { None }) else { continue };
        let component = member.component(&root)?;
        // In a workspace, a path dependency is a member too.
        for link in component.links.iter().filter(|_| workspace.is_some()) {
            match &link.target {
                Target::Folder(target) if paths::below(&root.folder, target).is_some() => {
                    let is_member = |it: &Manifest| it.document.root.get(&["workspace"]).is_none();
                    pending.extend(manifest(files, target)?.filter(is_member).map(|it| it.folder));
                }
                _ => {}
            }
        }
        let shared = member.document.field_at(&["workspace", "package", "version"], Spelling::SemVer);
        if let Some(shared) = shared.filter(|it| component.version.as_ref().is_none_or(|own| own.id() != it.id())) {
            let follower = component.version.is_some();
            inventory
                .add(Component { follower, ..Component::new(Ecosystem::Cargo, &component.manifest, Some(shared)) });
        }
        inventory.add(component);
    }
    Ok(())
}

/// What the crates outside the packages' workspaces say about those inside.
#[derive(Default)]
pub struct OutsideCrates {
    pub requirements: Vec<Link>,
    pub lock_entries: Vec<Link>,
}

/// Follows the path dependencies of each crate that has a lock file of its own, as examples and fuzz targets do.
/// One that cannot be read is skipped, since a test's files may be broken on purpose.
pub fn outside_crates(files: &Files, inventory: &Inventory) -> OutsideCrates {
    let mut outside = OutsideCrates::default();
    for lock in files.under("").filter(|path| paths::file_name(path) == LOCK && !inventory.was_visited(path)) {
        let crates = reachable_crates(files, paths::parent(lock));
        if !crates.iter().any(|it| inventory.was_visited(&it.manifest)) {
            continue;
        }
        for link in files.source(lock).ok().flatten().and_then(|lock| read_lock(&lock).ok()).unwrap_or_default() {
            let is_it = |it: &&Component| it.name.clone().map(Target::Name).as_ref() == Some(&link.target);
            let entry = |it: &Component| Link { target: Target::Folder(it.folder.clone()), ..link.clone() };
            outside.lock_entries.extend(crates.iter().filter(is_it).map(entry));
        }
        let links = crates.into_iter().filter(|it| !inventory.was_visited(&it.manifest)).flat_map(|it| it.links);
        outside.requirements.extend(links.map(|link| Link { kind: LinkKind::Loose, ..link }));
    }
    outside
}

/// The crate or workspace in `folder`, and every crate that it refers to by path.
fn reachable_crates(files: &Files, folder: &str) -> Vec<Component> {
    let mut pending = vec![folder.to_owned()];
    if let Ok(Some(root)) = manifest(files, folder) {
        pending.extend(files.members(folder, root.document.root.texts(&["workspace", "members"]), MANIFEST));
    }
    let (mut seen, mut crates) = (FxHashSet::default(), Vec::new());
    while let Some(folder) = pending.pop() {
        let Ok(Some(own)) = manifest(files, &folder) else { continue };
        if seen.insert(folder)
            && let Ok(component) = workspace_of(files, &own).and_then(|root| own.component(&root))
        {
            for link in &component.links {
                if let Target::Folder(target) = &link.target {
                    pending.push(target.clone());
                }
            }
            crates.push(component);
        }
    }
    crates
}

/// The root of the workspace that a crate belongs to, or the crate itself.
fn workspace_of(files: &Files, own: &Manifest) -> Result<Manifest> {
    let named = own.document.root.text_at(&["package", "workspace"]).and_then(|path| paths::join(&own.folder, path));
    for folder in named.as_deref().into_iter().chain(paths::upwards(&own.folder)) {
        match manifest(files, folder)? {
            Some(it) if it.document.root.get(&["workspace"]).is_some() && !it.excludes(&own.folder) => return Ok(it),
            _ => {}
        }
    }
    Ok(own.clone())
}

impl Manifest {
    fn excludes(&self, folder: &str) -> bool {
        let listed = |key| self.document.root.texts(&["workspace", key]).filter_map(|it| paths::join(&self.folder, it));
        folder != self.folder
            && listed("exclude").any(|excluded| paths::upwards(folder).any(|above| above == excluded))
            && !listed("members").any(|member| member == folder)
    }

    fn component(&self, root: &Self) -> Result<Component> {
        let own = &self.document.root;
        let inherited = |key: &str| match own.get(&["package", key]) {
            Some(node) if node.kind == Kind::Map => (root, root.document.root.get(&["workspace", "package", key])),
            node => (self, node),
        };
        let version = match (inherited("version"), own.get(&["package", "version"])) {
            ((holder, Some(node)), _) => Some(holder.document.field(node, Spelling::SemVer)),
            (_, None) => None,
            (_, Some(node)) => {
                let source = &self.document.source;
                return Err(source
                    .error(node.name_span, format!("{} inherits its version, but no workspace sets one", source.path))
                    .hint("set `version` under `[workspace.package]` in the workspace's Cargo.toml"));
            }
        };
        let publish = inherited("publish").1;
        let private = publish.is_some_and(|it| it.text().map_or(it.children().is_empty(), |flag| flag == "false"));

        let (mut links, mut shared_entries) = (Vec::new(), Vec::new());
        for table in std::iter::once(own).chain(own.each(&["target"])) {
            for kind in
                ["dependencies", "build-dependencies", "build_dependencies", "dev-dependencies", "dev_dependencies"]
            {
                let found = table.each(&[kind]).iter().filter_map(|entry| self.link(entry, root));
                links.extend(found.map(|link| Link { kind: LinkKind::runtime_if(!kind.starts_with("dev")), ..link }));
                for entry in table.each(&[kind]).iter().filter(|entry| entry.get(&["workspace"]).is_some()) {
                    let key = (String::new(), entry.name.to_string());
                    shared_entries.push(SharedEntry { path: root.document.source.path.clone(), key });
                }
            }
        }
        let shared = own.each(&["workspace", "dependencies"]).iter();
        let patches = own.each(&["patch"]).iter().flat_map(Node::children);
        links.extend(shared.chain(patches).filter_map(|entry| self.link(entry, root)));

        let component = Component::new(Ecosystem::Cargo, &paths::child(&self.folder, MANIFEST), version);
        Ok(Component { private, links, shared_entries, ..component.named(own.text_at(&["package", "name"])) })
    }

    /// A dependency, if it is on a crate in the repository.
    fn link(&self, entry: &Node, root: &Self) -> Option<Link> {
        let (holder, entry) = match entry.get(&["workspace"]) {
            Some(_) => (root, root.document.root.get(&["workspace", "dependencies", &entry.name])?),
            None => (self, entry),
        };
        let patched = || {
            let name = entry.text_at(&["package"]).unwrap_or(&entry.name);
            paths::join(&root.folder, root.document.root.text_at(&["patch", "crates-io", name, "path"])?)
        };
        let folder = entry.text_at(&["path"]).map_or_else(patched, |path| paths::join(&holder.folder, path))?;
        let requirement = if entry.kind == Kind::Text { Some(entry) } else { entry.get(&["version"]) };
        let field = requirement.map(|node| holder.document.field(node, Spelling::Requirement(Dialect::Cargo)));
        Some(Link::new(&self.folder, Target::Folder(folder), field))
    }
}

/// Crates from a registry or from git have a `source`; the repository's own have none.
fn read_lock(source: &Rc<Source>) -> Result<Vec<Link>> {
    let lock = Document::parse(source, Format::Toml)?;
    let packages = lock.root.each(&["package"]);
    let mut own: FxHashMap<&str, Vec<&Node>> = FxHashMap::default();
    for package in packages.iter().filter(|package| package.get(&["source"]).is_none()) {
        own.entry(package.text_at(&["name"]).unwrap_or_default()).or_default().extend(package.get(&["version"]));
    }
    let link = |name: &str, span: Span| {
        let has_namesake = own.get(name).is_some_and(|versions| versions.len() > 1);
        let spelling = if has_namesake { Spelling::Requirement(Dialect::Locked) } else { Spelling::SemVer };
        Link::new(
            paths::parent(&source.path),
            Target::Name(name.to_owned()),
            Some(VersionField::new(source, span, spelling)),
        )
    };
    let entries = own.iter().flat_map(|(name, versions)| versions.iter().map(|version| link(name, version.span)));
    // Where two crates have one name, a dependency is written `name version`.
    let mentions = packages.iter().flat_map(|package| package.each(&["dependencies"])).filter_map(|dependency| {
        let (name, version) = dependency.text()?.split_once(' ')?;
        let is_own = own.get(name)?.iter().any(|known| known.text() == Some(version));
        is_own.then(|| link(name, Span::new(dependency.span.start + name.len(), dependency.span.end)))
    });
    Ok(entries.chain(mentions).collect())
}
