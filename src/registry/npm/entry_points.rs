//! Whether a package lacks its build. A package manager packs such a package without a word.

use std::path::Path;

use serde_json::Value;

use super::manifest::Manifest;
use crate::git::Repo;
use crate::manifest::{child, join, parent};
use crate::report::Result;

const KEYS: [&str; 4] = ["main", "module", "bin", "exports"];

/// The entry points that a build makes, as git ignores them, if none of them is there. Otherwise none.
///
/// One missing file proves nothing: many packages keep a `main` that they never had.
pub fn unbuilt(repo: &Repo, folder: &str, manifest: &Manifest) -> Result<Vec<String>> {
    let sources = repo.root()?.join(folder);
    let builds_on_install = ["preinstall", "install", "postinstall"].iter().any(|name| manifest.has_script(name))
        || sources.join("binding.gyp").exists();
    let mut entries = Vec::new();
    for key in KEYS {
        collect(manifest.json["publishConfig"].get(key).unwrap_or(&manifest.json[key]), &mut entries);
    }
    if builds_on_install || manifest.has_directory() || entries.iter().all(|entry| exists(&sources, entry)) {
        return Ok(Vec::new());
    }
    let paths: String = entries.iter().map(|entry| format!("./{}\0", child(folder, entry))).collect();
    let ignored = repo.git(["check-ignore", "-z", "--stdin"]).stdin(paths).output()?.stdout;
    let ignored = String::from_utf8_lossy(&ignored);
    entries.retain(|entry| ignored.split('\0').any(|path| path.trim_start_matches("./") == child(folder, entry)));
    if entries.iter().any(|entry| exists(&sources, entry)) {
        entries.clear();
    }
    Ok(entries)
}

/// Of a pattern such as `./dist/*.js`, only the start is kept.
fn collect(value: &Value, entries: &mut Vec<String>) {
    match value {
        Value::String(path) => {
            let path = path.split_once('*').map_or(path.as_str(), |(start, _)| parent(start));
            entries.extend(join("", path).filter(|path| !path.is_empty()));
        }
        Value::Array(values) => values.iter().for_each(|value| collect(value, entries)),
        Value::Object(values) => values.values().for_each(|value| collect(value, entries)),
        _ => {}
    }
}

/// Node finds a `main` without its extension.
fn exists(sources: &Path, entry: &str) -> bool {
    ["", ".js", ".json", ".node"].iter().any(|extension| sources.join(format!("{entry}{extension}")).exists())
}
