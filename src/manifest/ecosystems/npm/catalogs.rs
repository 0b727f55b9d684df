//! The catalogs of pnpm, Yarn and Bun: ranges that are written once, and that a member names as `catalog:`.

use std::rc::Rc;

use super::{MANIFEST, requirement};
use crate::manifest::document::{Document, Format, Node};
use crate::manifest::files::Files;
use crate::manifest::inventory::{Link, LinkKind, Target};
use crate::manifest::paths;
use crate::manifest::shared_tables::{DEFAULT_CATALOG, SharedEntry};
use crate::report::Result;

const FILES: [(&str, Format); 3] =
    [("pnpm-workspace.yaml", Format::Yaml), (".yarnrc.yml", Format::Yaml), (MANIFEST, Format::Json)];

/// The files in `folder` that define a catalog.
pub fn files_in(files: &Files, folder: &str) -> Result<Vec<Rc<Document>>> {
    let mut found = Vec::new();
    for (name, format) in FILES {
        let document = files.document_with("catalog", &paths::child(folder, name), format)?;
        found.extend(document.filter(|document| catalogs(document).next().is_some()));
    }
    Ok(found)
}

/// Each catalog with its name. Bun also takes them under `workspaces`.
fn catalogs(document: &Document) -> impl Iterator<Item = (&str, &Node)> {
    std::iter::once(&document.root).chain(document.root.get(&["workspaces"])).flat_map(|parent| {
        let named = parent.each(&["catalogs"]).iter().map(|catalog| (&*catalog.name, catalog));
        parent.get(&["catalog"]).map(|catalog| (DEFAULT_CATALOG, catalog)).into_iter().chain(named)
    })
}

/// Every entry, whether or not a member uses it. Bun's lock file repeats them in the same form.
pub fn links(document: &Document) -> impl Iterator<Item = Link> {
    let folder = paths::parent(&document.source.path);
    let entries = catalogs(document).flat_map(|(_, catalog)| catalog.children());
    entries.map(move |entry| Link { kind: LinkKind::Loose, ..requirement(document, &entry.name, entry, folder) })
}

/// Points each `catalog:` link of the member in `folder` at the range in the catalog. Returns the entries that it uses.
pub fn resolve(files: &Files, folder: &str, links: &mut [Link]) -> Result<Vec<SharedEntry>> {
    let catalog_of = |link: &Link| {
        let name = link.field.as_ref()?.text().strip_prefix("catalog:")?.trim();
        Some(if name.is_empty() { DEFAULT_CATALOG } else { name }.to_owned())
    };
    let mut used = Vec::new();
    if links.iter().all(|link| catalog_of(link).is_none()) {
        return Ok(used);
    }
    let mut documents = Vec::new();
    for above in paths::upwards(folder) {
        documents.extend(files_in(files, above)?);
    }
    for link in links {
        let (Some(wanted), Target::Name(name)) = (catalog_of(link), &link.target) else { continue };
        let found = documents.iter().find_map(|document| {
            let mut named = catalogs(document).filter(|(catalog, _)| *catalog == wanted);
            Some((document, named.find_map(|(_, catalog)| catalog.get(&[name]))?))
        });
        if let Some((document, entry)) = found {
            used.push(SharedEntry { path: document.source.path.clone(), key: (wanted, name.clone()) });
            link.field = requirement(document, name, entry, folder).field;
        }
    }
    Ok(used)
}
