//! npm, pnpm, Yarn and Bun: `package.json` and workspaces.

mod locks;

use super::Ecosystem;
use crate::manifest::document::{Document, Format, Node};
use crate::manifest::field::VersionField;
use crate::manifest::files::Files;
use crate::manifest::inventory::{Component, Inventory, Link, Target};
use crate::manifest::paths;
use crate::manifest::requirement::Dialect;
use crate::manifest::spelling::{Spelling, is_placeholder};
use crate::report::Result;

const MANIFEST: &str = "package.json";
const LERNA: &str = "lerna.json";

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    add_package(files, folder, inventory)?;
    // A folder that groups members has no manifest itself, but the workspace above names those in it.
    if files.under(folder).any(|path| paths::file_name(path) == MANIFEST) {
        for above in paths::upwards(folder) {
            if inventory.first_visit(&paths::child(above, "[workspaces]")) {
                add_workspace(files, above, inventory)?;
            }
        }
    }
    Ok(())
}

fn add_workspace(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let manifest = files.document(&paths::child(folder, MANIFEST), Format::Json)?;
    let pnpm = files.document(&paths::child(folder, "pnpm-workspace.yaml"), Format::Yaml)?;
    let lerna_path = paths::child(folder, LERNA);
    let lerna = files.document(&lerna_path, Format::Json)?;
    let own =
        manifest.iter().flat_map(|it| it.root.texts(&["workspaces"]).chain(it.root.texts(&["workspaces", "packages"])));
    let globs: Vec<&str> = own.chain(pnpm.iter().chain(&lerna).flat_map(|it| it.root.texts(&["packages"]))).collect();
    if !globs.is_empty() {
        add_package(files, folder, inventory)?;
        for member in files.members(folder, globs, MANIFEST) {
            add_package(files, &member, inventory)?;
        }
    }
    if let Some(lerna) = &lerna {
        let version = lerna.field_at(&["version"], Spelling::SemVer).filter(|field| field.text() != "independent");
        inventory.add(Component::new(Ecosystem::Plain, &lerna_path, version));
    }
    Ok(())
}

fn add_package(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let path = paths::child(folder, MANIFEST);
    let Some(manifest) = files.document(&path, Format::Json)?.filter(|_| inventory.first_visit(&path)) else {
        return Ok(());
    };
    manifest.check_strict()?;
    let component = Component::new(Ecosystem::Npm, &path, manifest.field_at(&["version"], Spelling::SemVer));
    inventory.add(Component {
        private: manifest.root.text_at(&["private"]) == Some("true"),
        links: dependencies(&manifest, &manifest.root, folder),
        ..component.named(manifest.root.text_at(&["name"]))
    });
    locks::add(files, folder, inventory);
    Ok(())
}

/// Makes a follower of a `package.json` that is there for tools, beside the manifest with the real version.
///
/// The signs are `private` and the 1.0.0 of `npm init`. One is enough where the project's template has such a file.
pub fn demote_tooling(folder: &str, inventory: &mut Inventory) {
    let is_set = |component: &Component| {
        component.version.as_ref().and_then(VersionField::version).is_some_and(|it| !is_placeholder(&it))
    };
    let signs_needed = |component: &Component| {
        let by_template = matches!(component.ecosystem, Ecosystem::Expo | Ecosystem::Salesforce)
            || component.manifest.ends_with(LERNA);
        if by_template { 1 } else { 2 }
    };
    let here = inventory
        .components
        .iter_mut()
        .filter(|component| component.folder == folder && !component.follower && is_set(component));
    let (packages, others): (Vec<_>, Vec<_>) = here.partition(|component| component.ecosystem == Ecosystem::Npm);
    let needed = others.iter().map(|component| signs_needed(component)).min().unwrap_or(u8::MAX);
    for package in packages {
        let is_untouched = package.version.as_ref().is_some_and(|field| field.text() == "1.0.0");
        package.follower = u8::from(package.private) + u8::from(is_untouched) >= needed;
    }
}

/// What the package in `folder` asks for, from its manifest or from the copy of that in a lock file.
pub fn dependencies(document: &Document, package: &Node, folder: &str) -> Vec<Link> {
    let kinds = ["dependencies", "optionalDependencies", "peerDependencies", "devDependencies"];
    let of_kind = |kind| {
        let links = package.each(&[kind]).iter().map(|entry| requirement(document, &entry.name, entry, folder));
        links.map(move |link| Link { needed: kind != "devDependencies", ..link })
    };
    kinds.into_iter().flat_map(of_kind).collect()
}

pub fn requirement(document: &Document, name: &str, range: &Node, folder: &str) -> Link {
    Link::new(folder, Target::Name(name.to_owned()), Some(document.field(range, Spelling::Requirement(Dialect::Npm))))
}
