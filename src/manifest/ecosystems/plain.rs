//! Any project: `version.txt`, `VERSION` or `VERSION.txt`.
//!
//! The version is the first line that is not blank or a comment.

use super::Ecosystem;
use crate::manifest::field::VersionField;
use crate::manifest::files::Files;
use crate::manifest::inventory::{Component, Inventory};
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::report::Result;

pub const NAMES: [&str; 3] = ["version.txt", "VERSION", "VERSION.txt"];

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    for path in NAMES.map(|name| paths::child(folder, name)) {
        if files.has(&path) && inventory.first_visit(&path) {
            let version = field(files, &path)?.map(|field| match Spelling::guess(field.text()) {
                Spelling::Assembly => field,
                spelling => VersionField { spelling, ..field },
            });
            inventory.add(Component::new(Ecosystem::Plain, &path, version));
        }
    }
    Ok(())
}

/// The version in a file that an ecosystem's manifest takes it from, and that is so spelled its way.
pub fn claim(files: &Files, path: &str, spelling: Spelling, inventory: &mut Inventory) -> Result<Option<VersionField>> {
    inventory.first_visit(path);
    Ok(field(files, path)?.map(|field| VersionField { spelling, ..field }))
}

fn field(files: &Files, path: &str) -> Result<Option<VersionField>> {
    Ok(files.source(path)?.and_then(|source| {
        let mut lines = source.lines().map(|(start, line)| (start, line.split('#').next().unwrap_or_default()));
        match lines.find(|(_, line)| !line.trim().is_empty()) {
            Some((start, line)) => Some(VersionField::new(&source, start..start + line.len(), Spelling::Plain)),
            None => source.text().trim().is_empty().then(|| VersionField::new(&source, 0..0, Spelling::Plain)),
        }
    }))
}
