//! Expo: `expo.version` in `app.json`, and the store numbers that spell it.

use super::Ecosystem;
use crate::manifest::document::Format;
use crate::manifest::files::Files;
use crate::manifest::paths;
use crate::manifest::site::Site;
use crate::manifest::spelling::Spelling;
use crate::manifest::survey::{Survey, Unit};
use crate::report::Result;

pub fn find(files: &Files, folder: &str, survey: &mut Survey) -> Result<()> {
    for name in ["app.json", "app.config.json"] {
        let path = paths::child(folder, name);
        // Heroku and others have an `app.json` too.
        let Some(app) = files.document_with("\"expo\"", &path, Format::Json)? else { continue };
        let Some(version) = app.site_at(&["expo", "version"], Spelling::SemVer) else { continue };
        // Where these are plain counters, they are the build service's to raise.
        let numbers = [
            app.site_at(&["expo", "ios", "buildNumber"], Spelling::Numbers),
            app.site_at(&["expo", "android", "versionCode"], Spelling::AndroidCode).filter(|it| it.text().len() >= 5),
        ];
        let current = version.version();
        let spells_it =
            |site: &Site| current.as_ref().is_some_and(|it| site.written(it).is_ok_and(|it| it == site.text()));
        let copies = numbers.into_iter().flatten().filter(spells_it).collect();
        let unit = Unit::new(Ecosystem::Expo, &path, Some(version)).named(app.root.text_at(&["expo", "slug"]));
        survey.add(Unit { copies, ..unit });
    }
    Ok(())
}
