//! Salesforce: the default package's `versionNumber` in `sfdx-project.json`.
//!
//! It is written as `1.3.0.NEXT`, and cannot be a pre-release.

use super::Ecosystem;
use crate::manifest::document::Format;
use crate::manifest::files::Files;
use crate::manifest::inventory::{Component, Inventory};
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::report::Result;

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let path = paths::child(folder, "sfdx-project.json");
    let Some(project) = files.document(&path, Format::Json)? else {
        return Ok(());
    };
    let package = match project.root.each(&["packageDirectories"]) {
        [only] => Some(only),
        several => several.iter().find(|package| package.text_at(&["default"]) == Some("true")),
    };
    if let Some(package) = package {
        let version = package.get(&["versionNumber"]).map(|node| project.field(node, Spelling::Salesforce));
        inventory.add(Component::new(Ecosystem::Salesforce, &path, version).named(package.text_at(&["package"])));
    }
    Ok(())
}
