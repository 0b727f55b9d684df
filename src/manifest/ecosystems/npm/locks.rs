//! The lock files of npm, pnpm, Yarn and Bun, which repeat the versions and requirements of a workspace.

use std::collections::BTreeSet;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{catalogs, dependencies, requirement};
use crate::manifest::Ecosystem;
use crate::manifest::document::{Document, Format};
use crate::manifest::field::VersionField;
use crate::manifest::files::{Files, Source};
use crate::manifest::inventory::{Inventory, Link, LinkKind, ReadLock, Target};
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::report::Result;

pub fn add(files: &Files, folder: &str, inventory: &mut Inventory) {
    let locks: [(&str, ReadLock); 5] = [
        ("package-lock.json", read_npm),
        ("npm-shrinkwrap.json", read_npm),
        ("pnpm-lock.yaml", read_pnpm),
        ("yarn.lock", read_yarn),
        ("bun.lock", read_npm),
    ];
    for (name, read) in locks {
        inventory.add_lock(Ecosystem::Npm, files, paths::child(folder, name), read);
    }
}

/// npm lists folders under `packages`, and Bun under `workspaces`.
fn read_npm(source: &Rc<Source>) -> Result<Vec<Link>> {
    // What is installed makes up nearly all of the file.
    let lock = Document::parse_json(source, |parent, key| key == "link" || !is_installed(parent))?;
    let path = &source.path;
    let root = paths::parent(path);
    let own_version = |folder: &str, field| Link::new(folder, Target::Folder(folder.to_owned()), field);
    let mut links = vec![own_version(root, lock.field_at(&["version"], Spelling::SemVer))];
    let entries = lock.root.each(&[if path.ends_with(".json") { "packages" } else { "workspaces" }]);
    let downloaded: FxHashSet<&str> = entries
        .iter()
        .filter(|entry| entry.get(&["link"]).is_none())
        .filter_map(|entry| entry.name.strip_prefix("node_modules/"))
        .collect();
    for entry in entries.iter().filter(|entry| !is_installed(&entry.name)) {
        let Some(folder) = paths::join(root, &entry.name) else { continue };
        links.push(own_version(&folder, entry.get(&["version"]).map(|node| lock.field(node, Spelling::SemVer))));
        links.extend(dependencies(&lock, entry, &folder).into_iter().map(|link| match &link.target {
            Target::Name(name) if downloaded.contains(name.as_str()) => Link {
                warning: Some(format!(
                    "{path} installs `{name}` from a registry; run `npm install` once it is published"
                )),
                ..link
            },
            _ => link,
        }));
    }
    links.extend(catalogs::links(&lock));
    // Version 2 repeats it all in the layout of version 1.
    for entry in lock.root.each(&["dependencies"]) {
        let folder = entry.text_at(&["version"]).and_then(|it| paths::join(root, it.strip_prefix("file:")?));
        if let Some(folder) = folder {
            links.extend(entry.each(&["requires"]).iter().map(|range| requirement(&lock, &range.name, range, &folder)));
        }
    }
    Ok(links)
}

fn is_installed(folder: &str) -> bool {
    folder.split('/').any(|part| part == "node_modules")
}

fn read_pnpm(source: &Rc<Source>) -> Result<Vec<Link>> {
    let lock = Document::parse(source, Format::Yaml)?;
    let (path, root) = (&source.path, paths::parent(&source.path));
    let warning =
        |name: &str| format!("{path} installs `{name}` from a registry; run `pnpm install` once it is published");
    let (mut links, mut downloaded) = (Vec::new(), FxHashSet::default());
    for importer in lock.roots().flat_map(|root| root.each(&["importers"])) {
        let Some(folder) = paths::join(root, &importer.name) else { continue };
        for kind in importer.children() {
            for entry in kind.children() {
                let range = if &*kind.name == "specifiers" { Some(entry) } else { entry.get(&["specifier"]) };
                let Some(mut link) = range.map(|range| requirement(&lock, &entry.name, range, &folder)) else {
                    continue;
                };
                if entry.text_at(&["version"]).is_some_and(|it| it.starts_with(|c: char| c.is_ascii_digit())) {
                    downloaded.insert(&entry.name);
                    link.warning = Some(warning(&entry.name));
                }
                links.push(link);
            }
        }
    }
    for entry in lock.roots().flat_map(|root| root.each(&["catalogs"])).flat_map(|catalog| catalog.children()) {
        let is_downloaded = downloaded.contains(&entry.name);
        let version = entry.get(&["version"]).filter(|_| !is_downloaded);
        for range in entry.get(&["specifier"]).into_iter().chain(version) {
            let warning = is_downloaded.then(|| warning(&entry.name));
            links.push(Link { kind: LinkKind::Loose, warning, ..requirement(&lock, &entry.name, range, root) });
        }
    }
    Ok(links)
}

fn read_yarn(source: &Rc<Source>) -> Result<Vec<Link>> {
    // Yarn 1 has a format of its own, and leaves the workspace's packages out of it.
    if !source.text().contains("__metadata:") {
        return Ok(Vec::new());
    }
    let lock = Document::parse(source, Format::Yaml)?;
    let root = paths::parent(&source.path);
    let mut links = Vec::new();
    for entry in lock.root.children() {
        let Some((_, folder)) = entry.text_at(&["resolution"]).and_then(|it| it.split_once("@workspace:")) else {
            continue;
        };
        let Some(folder) = paths::join(root, folder) else { continue };
        links.extend(dependencies(&lock, entry, &folder));
        let key = VersionField::new(source, entry.name_span, Spelling::Label);
        links.push(Link { kind: LinkKind::YarnKey, ..Link::new(root, Target::Folder(folder), Some(key)) });
    }
    Ok(links)
}

/// A key such as `lib@npm:^1.2.0, lib@workspace:lib`, once each requirement has gone from its old range to its new.
/// Yarn lists each range once, in order.
pub fn yarn_key(key: &str, ranges: &[(&str, String)]) -> String {
    let mut descriptors = BTreeSet::new();
    for descriptor in key.split(", ") {
        let renewed = |(old, new): &(&str, String)| {
            let name = descriptor.strip_suffix(old).filter(|name| name.ends_with('@') || name.ends_with("@npm:"))?;
            Some(format!("{name}{new}"))
        };
        if ranges.iter().all(|range| renewed(range).is_none()) {
            descriptors.insert(descriptor.to_owned());
        }
        descriptors.extend(ranges.iter().filter_map(renewed));
    }
    Vec::from_iter(descriptors).join(", ")
}
