//! Julia: `Project.toml`.
//!
//! The package's own entry in `Manifest.toml` changes too, also in `docs/` and `test/`.

use std::rc::Rc;

use super::Ecosystem;
use crate::manifest::document::{Document, Format, Node};
use crate::manifest::files::{Files, Source};
use crate::manifest::inventory::{Component, Inventory, Link};
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::report::Result;

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let names = ["JuliaProject.toml", "Project.toml"].map(|name| paths::child(folder, name));
    let Some(path) = names.iter().find(|path| files.has(path)) else {
        return Ok(());
    };
    if let Some(project) = files.document(path, Format::Toml)? {
        let component = Component::new(Ecosystem::Julia, path, project.field_at(&["version"], Spelling::SemVer));
        inventory.add(component.named(project.root.text_at(&["name"])));
        for lock in ["Manifest.toml", "JuliaManifest.toml", "docs/Manifest.toml", "test/Manifest.toml"] {
            inventory.add_lock(Ecosystem::Julia, files, paths::child(folder, lock), read_lock);
        }
    }
    Ok(())
}

fn read_lock(source: &Rc<Source>) -> Result<Vec<Link>> {
    let lock = Document::parse(source, Format::Toml)?;
    // The first format has the packages at the top.
    let entries = lock.root.get(&["deps"]).unwrap_or(&lock.root).children().iter().flat_map(Node::children);
    Ok(entries
        .filter_map(|entry| Link::lock_entry(&lock, entry, entry.text_at(&["path"])?, Spelling::SemVer))
        .collect())
}
