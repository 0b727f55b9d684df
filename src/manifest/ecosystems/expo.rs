//! Expo: `expo.version` in `app.json` or `app.config.json`.
//!
//! `ios.buildNumber` and `android.versionCode` change too if they contain the version: `1.2.0`, or a code that ends in
//! `010200`. Plain counters do not change.

use super::Ecosystem;
use crate::manifest::document::Format;
use crate::manifest::field::VersionField;
use crate::manifest::files::Files;
use crate::manifest::inventory::{Component, Inventory};
use crate::manifest::paths;
use crate::manifest::spelling::Spelling;
use crate::report::Result;

pub fn find(files: &Files, folder: &str, inventory: &mut Inventory) -> Result<()> {
    for name in ["app.json", "app.config.json"] {
        let path = paths::child(folder, name);
        // Heroku and others have an `app.json` too.
        let Some(app) = files.document_with("\"expo\"", &path, Format::Json)? else { continue };
        let Some(version) = app.field_at(&["expo", "version"], Spelling::SemVer) else { continue };
        // Where these are plain counters, they are the build service's to raise.
        let numbers = [
            app.field_at(&["expo", "ios", "buildNumber"], Spelling::Numbers),
            app.field_at(&["expo", "android", "versionCode"], Spelling::AndroidCode).filter(|it| it.text().len() >= 5),
        ];
        let current = version.version();
        let spells_it = |field: &VersionField| {
            current.as_ref().is_some_and(|it| field.written(it).is_ok_and(|it| it == field.text()))
        };
        let copies = numbers.into_iter().flatten().filter(spells_it).collect();
        let component =
            Component::new(Ecosystem::Expo, &path, Some(version)).named(app.root.text_at(&["expo", "slug"]));
        inventory.add(Component { copies, ..component });
    }
    Ok(())
}
