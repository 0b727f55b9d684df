//! Cargo: `Cargo.toml`, workspaces and `Cargo.lock`.

use std::rc::Rc;

use super::Ecosystem;
use crate::manifest::document::{Document, Format, Kind, Node};
use crate::manifest::files::Files;
use crate::manifest::paths;
use crate::manifest::requirement::Dialect;
use crate::manifest::site::Site;
use crate::manifest::spelling::Spelling;
use crate::manifest::survey::{Link, Survey, Target, Unit};
use crate::report::Result;
use crate::text::Span;

const MANIFEST: &str = "Cargo.toml";

#[derive(Clone)]
struct Manifest {
    folder: String,
    document: Rc<Document>,
}

fn manifest(files: &Files, folder: &str) -> Result<Option<Manifest>> {
    let document = files.document(&paths::child(folder, MANIFEST), Format::Toml)?;
    Ok(document.map(|document| Manifest { folder: folder.to_owned(), document }))
}

pub fn find(files: &Files, folder: &str, survey: &mut Survey) -> Result<()> {
    let Some(own) = manifest(files, folder)? else {
        return Ok(());
    };
    let root = workspace_of(files, &own)?;
    let mut pending = vec![root.folder.clone(), own.folder];
    let workspace = root.document.root.get(&["workspace"]);
    let lock = paths::child(&root.folder, "Cargo.lock");
    survey.add_lock(Ecosystem::Cargo, files, lock, read_lock);
    if let Some(workspace) = workspace.filter(|_| survey.first_visit(&paths::child(&root.folder, "[workspace]"))) {
        pending.extend(files.members(&root.folder, workspace.texts(&["members"]), MANIFEST));
    }
    // A crate with a lock file of its own that builds against this one, as `cargo fuzz` sets up.
    survey.add_lock(Ecosystem::Cargo, files, paths::child(folder, "fuzz/Cargo.lock"), read_lock);

    let mut pending = std::collections::VecDeque::from(pending);
    while let Some(folder) = pending.pop_front() {
        let is_new = !root.excludes(&folder) && survey.first_visit(&paths::child(&folder, MANIFEST));
        let Some(member) = (if is_new { manifest(files, &folder)? } else { None }) else { continue };
        let unit = member.unit(&root)?;
        // In a workspace, a path dependency is a member too.
        for link in unit.links.iter().filter(|_| workspace.is_some()) {
            match &link.target {
                Target::Folder(target) if paths::below(&root.folder, target).is_some() => {
                    let is_member = |it: &Manifest| it.document.root.get(&["workspace"]).is_none();
                    pending.extend(manifest(files, target)?.filter(is_member).map(|it| it.folder));
                }
                _ => {}
            }
        }
        let shared = member.document.site_at(&["workspace", "package", "version"], Spelling::SemVer);
        if let Some(shared) = shared.filter(|it| unit.version.as_ref().is_none_or(|own| own.id() != it.id())) {
            let follower = unit.version.is_some();
            survey.add(Unit { follower, ..Unit::new(Ecosystem::Cargo, &unit.manifest, Some(shared)) });
        }
        survey.add(unit);
    }
    Ok(())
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

    fn unit(&self, root: &Self) -> Result<Unit> {
        let own = &self.document.root;
        let inherited = |key: &str| match own.get(&["package", key]) {
            Some(node) if node.kind == Kind::Map => (root, root.document.root.get(&["workspace", "package", key])),
            node => (self, node),
        };
        let version = match (inherited("version"), own.get(&["package", "version"])) {
            ((holder, Some(node)), _) => Some(holder.document.site(node, Spelling::SemVer)),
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

        let mut links = Vec::new();
        for table in std::iter::once(own).chain(own.each(&["target"])) {
            for kind in ["dependencies", "build-dependencies", "dev-dependencies"] {
                let entries = table
                    .each(&[kind])
                    .iter()
                    .chain(table.each(&[&kind.replace('-', "_")]).iter().filter(|_| kind.contains('-')));
                let found = entries.filter_map(|entry| self.link(entry, root));
                links.extend(found.map(|link| Link { needed: kind != "dev-dependencies", ..link }));
            }
        }
        let shared = own.each(&["workspace", "dependencies"]).iter();
        let patches = own.each(&["patch"]).iter().flat_map(Node::children);
        links.extend(shared.chain(patches).filter_map(|entry| self.link(entry, root)));

        let unit = Unit::new(Ecosystem::Cargo, &paths::child(&self.folder, MANIFEST), version);
        Ok(Unit { private, links, ..unit.named(own.text_at(&["package", "name"])) })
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
        let site = requirement.map(|node| holder.document.site(node, Spelling::Requirement(Dialect::Cargo)));
        Some(Link::new(&self.folder, Target::Folder(folder), site))
    }
}

/// Crates from a registry or from git have a `source`; the repository's own have none.
fn read_lock(files: &Files, path: &str) -> Result<Vec<Link>> {
    let Some(lock) = files.document(path, Format::Toml)? else {
        return Ok(Vec::new());
    };
    let link = |name: &str, site| Link::new(paths::parent(path), Target::Name(name.to_owned()), Some(site));
    let packages = lock.root.each(&["package"]);
    let mut links = Vec::new();
    let mut own = rustc_hash::FxHashSet::default();
    for package in packages.iter().filter(|package| package.get(&["source"]).is_none()) {
        if let (Some(name), Some(version)) = (package.text_at(&["name"]), package.get(&["version"])) {
            links.push(link(name, lock.site(version, Spelling::SemVer)));
            own.insert((name, version.text().unwrap_or_default()));
        }
    }
    // Where two crates have one name, a dependency is written `name version`.
    for dependency in packages.iter().flat_map(|package| package.each(&["dependencies"])) {
        if let Some((name, _)) = dependency.text().and_then(|it| it.split_once(' ')).filter(|it| own.contains(it)) {
            let span = Span::new(dependency.span.start + name.len(), dependency.span.end);
            links.push(link(name, Site::new(&lock.source, span, Spelling::SemVer)));
        }
    }
    Ok(links)
}
