//! PHP: `composer.json`, if it has a `version`. Most projects use only their tags.
//!
//! relx cannot update the hash in `composer.lock`, and warns about it.

use super::Ecosystem;
use crate::manifest::document::Format;
use crate::manifest::field::VersionField;
use crate::manifest::files::Files;
use crate::manifest::inventory::{Component, Inventory};
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::report::Result;

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let path = paths::child(folder, "composer.json");
    let Some(manifest) = files.document(&path, Format::Json)? else {
        return Ok(());
    };
    // `dev-main` and `2.x-dev` name a branch.
    let is_release = |field: &VersionField| !field.text().starts_with("dev-") && !field.text().ends_with("x-dev");
    let version = manifest.field_at(&["version"], Spelling::SemVer).filter(is_release);
    let lock = paths::child(folder, "composer.lock");
    if version.is_some() && files.has(&lock) {
        inventory.add_check(folder, move |_| {
            Some(format!(
                "the hash in {lock} covers the version; `composer update --lock`, as a `prepare` command, updates it"
            ))
        });
    }
    inventory.add(Component::new(Ecosystem::Php, &path, version).named(manifest.root.text_at(&["name"])));
    Ok(())
}
