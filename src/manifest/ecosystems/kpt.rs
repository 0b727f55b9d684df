//! kpt: the `cnrm.cloud.google.com/blueprint` annotations in a package with a `Kptfile`.

use super::Ecosystem;
use crate::manifest::document::{Format, Node};
use crate::manifest::field::VersionField;
use crate::manifest::files::Files;
use crate::manifest::inventory::{Component, Inventory};
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::report::Result;

const ANNOTATION: &str = "cnrm.cloud.google.com/blueprint";

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let path = paths::child(folder, "Kptfile");
    let Some(kptfile) = files.document(&path, Format::Yaml)? else {
        return Ok(());
    };
    let name = kptfile.root.text_at(&["metadata", "name"]);
    let mut found: Vec<(VersionField, bool)> = Vec::new();
    let is_resource = |path: &&str| matches!(paths::extension(path), "yaml" | "yml") || path.ends_with("Kptfile");
    for resource in files.under(folder).filter(is_resource) {
        let Some(document) = files.document_with(ANNOTATION, resource, Format::Yaml)? else { continue };
        for node in document.roots().flat_map(Node::descendants).filter(|node| &*node.name == ANNOTATION) {
            // `cnrm/landing-zone:networking/v1.2.0`
            let Some((blueprint, version)) = node.text().and_then(|text| text.rsplit_once("/v")) else { continue };
            let field = VersionField::new(
                &document.source,
                node.span.end.saturating_sub(version.len())..node.span.end,
                Spelling::SemVer,
            );
            found.push((field, blueprint.rsplit([':', '/']).next() == name));
        }
    }
    // An annotation may have come with a blueprint that this one builds on, or is a copy of.
    let is_unanimous = found.windows(2).all(|pair| pair[0].0.text() == pair[1].0.text());
    let is_original = kptfile.root.get(&["upstream"]).is_none();
    let own = found.iter().find(|(_, is_named)| *is_named || is_unanimous && is_original);
    inventory.add(Component::new(Ecosystem::Kpt, &path, own.map(|(field, _)| field.clone())).named(name));
    for (field, _) in found {
        inventory.add(Component::follower(Ecosystem::Kpt, &path, Some(field)));
    }
    Ok(())
}
