//! Deno and JSR: `deno.json`, `jsr.json`, or their `.jsonc` forms.
//!
//! Workspace members and the `jsr:` imports of them change too. relx cannot update `deno.lock`, and warns about it.

use super::Ecosystem;
use crate::manifest::document::{Document, Format, Node};
use crate::manifest::field::VersionField;
use crate::manifest::files::Files;
use crate::manifest::inventory::{Component, Inventory, Link, LinkKind, Target};
use crate::manifest::paths;
use crate::manifest::requirement::Dialect;
use crate::manifest::spelling::Spelling;
use crate::report::Result;

const MANIFESTS: [&str; 4] = ["deno.json", "deno.jsonc", "jsr.json", "jsr.jsonc"];

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let mut pending = vec![folder.to_owned()];
    while let Some(member) = pending.pop() {
        for path in MANIFESTS.map(|name| paths::child(&member, name)) {
            let Some(manifest) = files.document(&path, Format::Json)?.filter(|_| inventory.first_visit(&path)) else {
                continue;
            };
            let globs = || manifest.root.texts(&["workspace"]).chain(manifest.root.texts(&["workspace", "members"]));
            pending.extend(MANIFESTS.iter().flat_map(|name| files.members(&member, globs(), name)));
            let lock = paths::upwards(&member).map(|above| paths::child(above, "deno.lock")).find(|it| files.has(it));
            let warning =
                lock.map(|lock| format!("{lock} repeats the imports that changed; `deno install` updates it"));
            let imports = manifest.root.each(&["imports"]).iter().filter_map(|node| import(&manifest, node, &member));
            let component = Component::new(Ecosystem::Deno, &path, manifest.field_at(&["version"], Spelling::SemVer));
            inventory.add(Component {
                links: imports.map(|link| Link { warning: warning.clone(), ..link }).collect(),
                ..component.named(manifest.root.text_at(&["name"]))
            });
        }
    }
    Ok(())
}

/// `jsr:@scope/name@^1.2.0/path`
fn import(manifest: &Document, node: &Node, folder: &str) -> Option<Link> {
    let specifier = node.text()?;
    let (name, rest) = specifier.strip_prefix("jsr:")?.rsplit_once('@').filter(|(name, _)| name.starts_with('@'))?;
    let start = node.span.start + specifier.len() - rest.len();
    let range = start..start + rest.find('/').unwrap_or(rest.len());
    let field = VersionField::new(&manifest.source, range, Spelling::Requirement(Dialect::Npm));
    Some(Link { kind: LinkKind::Runtime, ..Link::new(folder, Target::Name(name.to_owned()), Some(field)) })
}
