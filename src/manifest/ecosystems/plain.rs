//! `version.txt` and `VERSION`: the first line that is not blank or a comment.

use super::Ecosystem;
use crate::manifest::files::Files;
use crate::manifest::paths;
use crate::manifest::site::Site;
use crate::manifest::spelling::Spelling;
use crate::manifest::survey::{Survey, Unit};
use crate::report::Result;

pub const NAMES: [&str; 3] = ["version.txt", "VERSION", "VERSION.txt"];

pub fn find(files: &Files, folder: &str, survey: &mut Survey) -> Result<()> {
    for path in NAMES.map(|name| paths::child(folder, name)) {
        if files.has(&path) && survey.first_visit(&path) {
            let version = site(files, &path)?.map(|site| match Spelling::guess(site.text()) {
                Spelling::Assembly => site,
                spelling => Site { spelling, ..site },
            });
            survey.add(Unit::new(Ecosystem::Plain, &path, version));
        }
    }
    Ok(())
}

/// The version in a file that an ecosystem's manifest takes it from, and that is so spelled its way.
pub fn claim(files: &Files, path: &str, spelling: Spelling, survey: &mut Survey) -> Result<Option<Site>> {
    survey.first_visit(path);
    Ok(site(files, path)?.map(|site| Site { spelling, ..site }))
}

fn site(files: &Files, path: &str) -> Result<Option<Site>> {
    Ok(files.source(path)?.and_then(|source| {
        let mut lines = source.lines().map(|(start, line)| (start, line.split('#').next().unwrap_or_default()));
        match lines.find(|(_, line)| !line.trim().is_empty()) {
            Some((start, line)) => Some(Site::new(&source, start..start + line.len(), Spelling::SemVer)),
            None => source.text().trim().is_empty().then(|| Site::new(&source, 0..0, Spelling::SemVer)),
        }
    }))
}
