//! R: `Version:` in a package's `DESCRIPTION`.
//!
//! A development version such as `1.2.0.9000` is released with three numbers. R has no pre-releases.

use super::Ecosystem;
use crate::manifest::field::VersionField;
use crate::manifest::files::Files;
use crate::manifest::inventory::{Component, Inventory};
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::manifest::syntax::key_value;
use crate::report::Result;

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    let path = paths::child(folder, "DESCRIPTION");
    let Some(source) = files.source(&path)? else {
        return Ok(());
    };
    // Without this field it is some other kind of description.
    if let Some(name) = key_value::value(&source, "", "Package") {
        let version =
            key_value::value(&source, "", "Version").map(|span| VersionField::new(&source, span, Spelling::R));
        inventory.add(Component::new(Ecosystem::R, &path, version).named(Some(name.of(source.text()))));
    }
    Ok(())
}
