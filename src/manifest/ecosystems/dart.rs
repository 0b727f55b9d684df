//! Dart and Flutter: `pubspec.yaml`.
//!
//! Workspace members, the constraints on them, `pubspec.lock` and `example/pubspec.lock` change too. A build number
//! goes up by one: `1.2.0+9` becomes `1.3.0+10`.

use std::rc::Rc;

use super::Ecosystem;
use crate::manifest::document::{Document, Format, Node};
use crate::manifest::files::{Files, Source};
use crate::manifest::inventory::{Component, Inventory, Link, LinkKind, Target};
use crate::manifest::paths;
use crate::manifest::requirement::Dialect;
use crate::manifest::spelling::Spelling;
use crate::report::Result;

const MANIFEST: &str = "pubspec.yaml";

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let mut pending = vec![folder.to_owned()];
    while let Some(folder) = pending.pop() {
        let path = paths::child(&folder, MANIFEST);
        let Some(pubspec) = files.document(&path, Format::Yaml)?.filter(|_| inventory.first_visit(&path)) else {
            continue;
        };
        pending.extend(files.members(&folder, pubspec.root.texts(&["workspace"]), MANIFEST));
        let links = ["dependencies", "dev_dependencies"].into_iter().flat_map(|kind| {
            let links = pubspec.root.each(&[kind]).iter().filter_map(|entry| dependency(&pubspec, entry, &folder));
            links.map(move |link| Link { kind: LinkKind::runtime_if(kind == "dependencies"), ..link })
        });
        let version = pubspec.field_at(&["version"], Spelling::Dart);
        inventory.add(Component {
            private: pubspec.root.text_at(&["publish_to"]) == Some("none"),
            links: links.collect(),
            ..Component::new(Ecosystem::Dart, &path, version).named(pubspec.root.text_at(&["name"]))
        });
        for lock in ["pubspec.lock", "example/pubspec.lock"] {
            inventory.add_lock(Ecosystem::Dart, files, paths::child(&folder, lock), read_lock);
        }
    }
    Ok(())
}

fn dependency(pubspec: &Document, entry: &Node, folder: &str) -> Option<Link> {
    if let Some(path) = entry.text_at(&["path"]) {
        return Some(Link::new(folder, Target::Folder(paths::join(folder, path)?), None));
    }
    // pub writes its constraints as npm does.
    let constraint = entry.text().filter(|text| !matches!(*text, "" | "any"));
    let field = constraint.map(|_| pubspec.field(entry, Spelling::Requirement(Dialect::Npm)));
    entry.text().map(|_| Link::new(folder, Target::Name(entry.name.to_string()), field))
}

fn read_lock(source: &Rc<Source>) -> Result<Vec<Link>> {
    let lock = Document::parse(source, Format::Yaml)?;
    let local = lock.root.each(&["packages"]).iter().filter(|entry| entry.text_at(&["source"]) == Some("path"));
    let link = |entry: &Node| Link::lock_entry(&lock, entry, entry.text_at(&["description", "path"])?, Spelling::Dart);
    Ok(local.filter_map(link).collect())
}
