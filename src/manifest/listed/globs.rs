//! The tracked files that a `[[file]]` table's path or glob names.

use crate::manifest::files::Files;
use crate::manifest::paths;
use crate::manifest::settings::FileSettings;
use crate::report::{Error, Result};
use crate::text::Glob;

/// The files that `skip = true` hides, sorted.
pub fn skipped<'a>(files: &Files, tables: impl Iterator<Item = (&'a [FileSettings], &'a str)>) -> Vec<String> {
    let mut skipped = Vec::new();
    for (tables, folder) in tables {
        for table in tables.iter().filter(|table| table.skip) {
            skipped.extend(tracked(files, &table.path, folder));
        }
    }
    skipped.sort_unstable();
    skipped
}

/// The tracked files that a path or glob names from `folder`; failing that, from the root.
fn tracked(files: &Files, glob: &Glob, folder: &str) -> Vec<String> {
    let from = |folder: &str| -> Vec<String> {
        if let Some(path) = paths::join(folder, glob.as_str()).filter(|path| files.has(path)) {
            return vec![path];
        }
        // The folders before the first wildcard are a plain path, which may go up.
        let plain = glob.as_str().find(['*', '?', '[', '{']).map(|wildcard| &glob.as_str()[..wildcard]);
        let Some(plain) = plain else { return Vec::new() };
        let (base, rest) = glob.as_str().split_at(plain.rfind('/').map_or(0, |slash| slash + 1));
        let (Some(base), Ok(rest)) = (paths::join(folder, base), Glob::try_from(rest.to_owned())) else {
            return Vec::new();
        };
        let matches = |path: &&str| paths::below(&base, path).is_some_and(|below| rest.matches_path(below));
        files.under(&base).filter(matches).map(str::to_owned).collect()
    };
    let found = from(folder);
    if found.is_empty() && !folder.is_empty() { from("") } else { found }
}

/// As [`tracked`], but no file is an error, and a plain path may go through a linked folder.
pub fn named(files: &Files, glob: &Glob, folder: &str) -> Result<Vec<String>> {
    let found = tracked(files, glob, folder);
    if !found.is_empty() {
        return Ok(found);
    }
    let path = paths::join(folder, glob.as_str()).ok_or_else(|| {
        Error::new(format!("the version file {glob} is outside the repository"))
            .hint("give `path` as a relative path that stays inside it")
    })?;
    if !glob.is_literal() {
        return Err(Error::new(format!("no tracked file matches {path}, which the config lists as a version file"))
            .hint("correct `path` in the config; `*` stays within a folder, `**` also matches subfolders"));
    }
    let real = files.tree().real_path(&path)?;
    if files.has(&real) { Ok(vec![real]) } else { Err(missing(files, &path)) }
}

pub fn missing(files: &Files, path: &str) -> Error {
    if matches!(files.tree().read(path), Ok(Some(_))) {
        return Error::new(format!("git does not track the version file {path}, or the config skips it"))
            .hint("commit it, so that the release commit can include its change");
    }
    Error::new(format!("the version file {path} does not exist")).hint("correct `path` in the config")
}
