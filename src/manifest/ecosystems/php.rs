//! PHP: `composer.json`, if it has a version. Most leave that to their tags.

use super::Ecosystem;
use crate::manifest::document::Format;
use crate::manifest::files::Files;
use crate::manifest::paths;
use crate::manifest::site::Site;
use crate::manifest::spelling::Spelling;
use crate::manifest::survey::{Survey, Unit};
use crate::report::Result;

pub fn find(files: &Files, folder: &str, survey: &mut Survey) -> Result<()> {
    let path = paths::child(folder, "composer.json");
    let Some(manifest) = files.document(&path, Format::Json)? else {
        return Ok(());
    };
    // `dev-main` and `2.x-dev` name a branch.
    let is_release = |site: &Site| !site.text().starts_with("dev-") && !site.text().ends_with("x-dev");
    let version = manifest.site_at(&["version"], Spelling::SemVer).filter(is_release);
    let lock = paths::child(folder, "composer.lock");
    if version.is_some() && files.has(&lock) {
        survey.add_caution(folder, move |_| {
            Some(format!(
                "the hash in {lock} covers the version; `composer update --lock`, as a `prepare` command, renews it"
            ))
        });
    }
    survey.add(Unit::new(Ecosystem::Php, &path, version).named(manifest.root.text_at(&["name"])));
    Ok(())
}
