//! npm, pnpm, Yarn and Bun: `package.json` and `lerna.json`.
//!
//! Workspace members, the requirements on them and catalogs change too. So do `package-lock.json`,
//! `npm-shrinkwrap.json`, `pnpm-lock.yaml`, `yarn.lock` and `bun.lock`.
//!
//! - If the root lists no workspaces but has `nx.json`, its members are the outermost `package.json` files below it,
//!   except in examples and tests. With `lerna.json`, or a private root at 0.0.0, they are `packages/*`.
//! - Beside another manifest, a `package.json` that is private and at 1.0.0 is only there for tools. It changes only if
//!   it has the package's version. Beside Expo's, Salesforce's or Lerna's file, it is enough to be private or at 1.0.0.
//! - A range that did not allow the old version is kept, because it asks for a published version.
//! - relx warns if an npm or pnpm lock file installs a sibling package from a registry. That cannot be updated offline.

mod catalogs;
mod locks;

pub use locks::yarn_key;

use super::Ecosystem;
use crate::manifest::document::{Document, Format, Node};
use crate::manifest::field::VersionField;
use crate::manifest::files::Files;
use crate::manifest::inventory::{Component, Inventory, Link, LinkKind, Target};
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
    let members = if globs.is_empty() {
        undeclared_members(files, folder, manifest.as_deref())
    } else {
        files.members(folder, globs.iter().copied(), MANIFEST)
    };
    if !globs.is_empty() || !members.is_empty() {
        add_package(files, folder, inventory)?;
        // pnpm needs no manifest beside its lock file.
        locks::add(files, folder, inventory);
        for member in members {
            add_package(files, &member, inventory)?;
        }
        for catalogs in catalogs::files_in(files, folder)? {
            inventory.loose_links.extend(catalogs::links(&catalogs).map(|link| (Ecosystem::Npm, link)));
        }
    }
    if let Some(lerna) = &lerna {
        let version = lerna.field_at(&["version"], Spelling::SemVer).filter(|field| field.text() != "independent");
        inventory.add(Component::new(Ecosystem::Plain, &lerna_path, version));
    }
    Ok(())
}

/// The members of a workspace that lists none: nx finds its projects anywhere, and Lerna's default is `packages/*`.
/// A private root at 0.0.0 has no other reason to be there.
fn undeclared_members(files: &Files, folder: &str, root: Option<&Document>) -> Vec<String> {
    let has = |folder: &str, name: &str| files.has(&paths::child(folder, name));
    if has(folder, "nx.json") {
        let mut members = files.members(folder, ["**"], MANIFEST);
        members.retain(|member| {
            let Some(below) = paths::below(folder, member).filter(|below| !below.is_empty()) else { return false };
            let mut between = paths::upwards(paths::parent(member)).take_while(|&above| above != folder);
            !paths::is_foreign(&paths::child(below, MANIFEST)) && !between.any(|above| has(above, MANIFEST))
        });
        return members;
    }
    let is_shell = |root: &Document| {
        let version = root.field_at(&["version"], Spelling::SemVer).and_then(|field| field.version());
        root.root.text_at(&["private"]) == Some("true") && version.is_some_and(|version| is_placeholder(&version))
    };
    if has(folder, LERNA) || root.is_some_and(is_shell) {
        return files.members(folder, ["packages/*"], MANIFEST);
    }
    Vec::new()
}

fn add_package(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let path = paths::child(folder, MANIFEST);
    let Some(manifest) = files.document(&path, Format::Json)?.filter(|_| inventory.first_visit(&path)) else {
        return Ok(());
    };
    manifest.check_strict()?;
    let component = Component::new(Ecosystem::Npm, &path, manifest.field_at(&["version"], Spelling::SemVer));
    let mut links = dependencies(&manifest, &manifest.root, folder);
    let shared_entries = catalogs::resolve(files, folder, &mut links)?;
    inventory.add(Component {
        private: manifest.root.text_at(&["private"]) == Some("true"),
        links,
        shared_entries,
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
    let kinds = [
        ("dependencies", LinkKind::Runtime),
        ("optionalDependencies", LinkKind::Runtime),
        ("peerDependencies", LinkKind::Peer),
        ("devDependencies", LinkKind::Development),
    ];
    let of_kind = |(key, kind)| {
        let links = package.each(&[key]).iter().map(|entry| requirement(document, &entry.name, entry, folder));
        links.map(move |link| Link { kind, ..link })
    };
    kinds.into_iter().flat_map(of_kind).collect()
}

pub fn requirement(document: &Document, name: &str, range: &Node, folder: &str) -> Link {
    Link::new(folder, Target::Name(name.to_owned()), Some(document.field(range, Spelling::Requirement(Dialect::Npm))))
}
