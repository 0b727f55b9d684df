//! `extra-files` and `version-file` as `[[file]]` tables.

use super::package::Package;
use crate::adopt::detect::RepoFacts;
use crate::adopt::draft::Row;
use crate::adopt::import::tables::packages::relative;
use crate::adopt::source::Setting;

/// A row for each file, with its path relative to the package's folder.
pub fn rows<'a>(package: &Package<'a>, facts: &RepoFacts<'_>) -> Vec<(Setting<'a>, Row)> {
    let mut extra = Vec::new();
    for file in package.get("extra-files").items() {
        if file.is_table() {
            extra.push((file, described_file(file, package)));
        } else {
            // The action takes a path on each line.
            let paths = file.text().into_iter().flat_map(str::lines).map(str::trim).filter(|path| !path.is_empty());
            extra.extend(paths.map(|path| (file, Some(named_file(path, package, facts)))));
        }
    }
    let version_file = package.get("version-file");
    let rows = extra.into_iter().chain([(version_file, own_file(version_file, package))]);
    let works = |(origin, row): &(Setting<'_>, Row)| origin.or_skip(facts.check_file(&package.path, row)).is_some();
    rows.filter_map(|(origin, row)| Some((origin, row?))).filter(works).collect()
}

/// release-please goes by the file's name when it is told no more.
fn named_file(path: &str, package: &Package<'_>, facts: &RepoFacts<'_>) -> Row {
    let key = match path.rsplit_once('.').map(|(_, extension)| extension) {
        Some("json" | "yaml" | "yml" | "toml") => Some("version"),
        Some("xml") => Some("/*/version"),
        _ => None,
    };
    let marked = at(path, package);
    let has_markers = || facts.check_file(&package.path, &marked).is_ok();
    marked.clone().maybe("key", key.filter(|_| !has_markers()))
}

fn described_file(file: Setting<'_>, package: &Package<'_>) -> Option<Row> {
    // Every path of relx may be a glob.
    file.get("glob").accept();
    let key = match file.get("type").text() {
        Some("json" | "yaml" | "toml") => file.get("jsonpath").text(),
        Some("xml") => file.get("xpath").text(),
        Some("pom") => Some("/project/version"),
        _ => None,
    };
    let path = file.or_skip(file.get("path").text().ok_or_else(|| "it names no path".to_owned()))?;
    Some(at(path, package).maybe("key", key))
}

fn own_file(file: Setting<'_>, package: &Package<'_>) -> Option<Row> {
    let pattern = match package.kind {
        "simple" => r"^\s*(?<version>\d\S*)",
        _ => r#"["'](?<version>\d+\.\d+\.\d+[^"']*)["']"#,
    };
    Some(at(file.text()?, package).with("pattern", pattern))
}

/// A leading `/` makes it relative to the repository's root.
fn at(path: &str, package: &Package<'_>) -> Row {
    match path.strip_prefix('/') {
        Some(from_root) => Row::of("path", relative(&package.path, from_root)),
        None => Row::of("path", path.trim_start_matches("./")),
    }
}
