//! `version.txt` and `VERSION`: the first line that is not blank or a comment.

use super::Ecosystem;
use crate::manifest::files::Files;
use crate::manifest::paths;
use crate::manifest::site::Site;
use crate::manifest::spelling::{SNAPSHOT, Spelling};
use crate::manifest::survey::{Survey, Unit};
use crate::report::Result;

pub fn find(files: &Files, folder: &str, survey: &mut Survey) -> Result<()> {
    for name in ["version.txt", "VERSION", "VERSION.txt"] {
        let path = paths::child(folder, name);
        // An ecosystem that reads its version from this file has claimed it, to spell it its own way.
        if files.has(&path) && survey.first_visit(&path) {
            let version = site(files, &path, Spelling::SemVer)?.map(|site| match site.text() {
                text if text.ends_with(SNAPSHOT) => Site { spelling: Spelling::Maven, ..site },
                _ => site,
            });
            survey.add(Unit::new(Ecosystem::Plain, &path, version));
        }
    }
    Ok(())
}

/// The version in a file that holds nothing else.
pub fn site(files: &Files, path: &str, spelling: Spelling) -> Result<Option<Site>> {
    Ok(files.source(path)?.and_then(|source| {
        let mut lines = source.lines().map(|(start, line)| (start, line.split('#').next().unwrap_or_default()));
        match lines.find(|(_, line)| !line.trim().is_empty()) {
            Some((start, line)) => Some(Site::new(&source, start..start + line.len(), spelling)),
            None => source.text().trim().is_empty().then(|| Site::new(&source, 0..0, spelling)),
        }
    }))
}
