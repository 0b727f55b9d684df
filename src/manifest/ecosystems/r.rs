//! R: `Version:` in a package's `DESCRIPTION`.

use super::Ecosystem;
use crate::manifest::fields;
use crate::manifest::files::Files;
use crate::manifest::paths;
use crate::manifest::site::Site;
use crate::manifest::spelling::Spelling;
use crate::manifest::survey::{Survey, Unit};
use crate::report::Result;

pub fn find(files: &Files, folder: &str, survey: &mut Survey) -> Result<()> {
    let path = paths::child(folder, "DESCRIPTION");
    let Some(source) = files.source(&path)? else {
        return Ok(());
    };
    // Without this field it is some other kind of description.
    if let Some(name) = fields::value(&source, "", "Package") {
        let version = fields::value(&source, "", "Version").map(|span| Site::new(&source, span, Spelling::R));
        survey.add(Unit::new(Ecosystem::R, &path, version).named(Some(name.of(source.text()))));
    }
    Ok(())
}
