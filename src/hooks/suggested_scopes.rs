//! The scopes that the changed paths suggest for a message.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use crate::message::CommitSettings;
use crate::project::PackageSettings;

/// Folders that hold a project's parts without being one.
const CONTAINERS: [&str; 16] = [
    "src", "lib", "libs", "source", "app", "apps", "packages", "crates", "modules", "services", "pkg", "internal",
    "cmd", "test", "tests", "docs",
];

/// The scopes that fit `paths`, those with the most paths first. Each is one that the config allows.
pub fn likely_scopes(paths: &[String], commit: &CommitSettings, packages: &[PackageSettings]) -> Vec<String> {
    const MOST: usize = 5;
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    for path in paths {
        let mut names = package_scopes(path, packages).chain(named_parts(path));
        let scope = if commit.scopes.is_empty() {
            package_scopes(path, packages).next().or_else(|| first_part(path))
        } else {
            names.find(|name| commit.scopes.iter().any(|allowed| allowed.matches(name)))
        };
        if let Some(scope) = scope {
            *counts.entry(scope).or_default() += 1;
        }
    }
    let mut ranked: Vec<_> = counts.into_iter().map(|(scope, count)| (Reverse(count), scope)).collect();
    ranked.sort_unstable();
    ranked.into_iter().take(MOST).map(|(_, scope)| scope.to_owned()).collect()
}

/// The scopes, then the name, of the innermost package that holds `path`.
fn package_scopes<'a>(path: &str, packages: &'a [PackageSettings]) -> impl Iterator<Item = &'a str> + use<'a> {
    let holds = |package: &&PackageSettings| path.strip_prefix(&package.path).is_some_and(|rest| rest.starts_with('/'));
    packages.iter().filter(holds).max_by_key(|package| package.path.len()).into_iter().flat_map(|package| {
        let scopes = package.scopes.iter().filter(|scope| scope.is_literal()).map(|scope| scope.as_str());
        scopes.chain([package.name.as_str()])
    })
}

/// The folders of `path` from the top down, then its file's name without the extension.
fn named_parts(path: &str) -> impl Iterator<Item = &str> {
    let (folders, file) = path.rsplit_once('/').unwrap_or(("", path));
    folders.split('/').chain(file.split('.').next()).filter(|name| !name.is_empty())
}

/// The topmost folder that is a part of the project.
fn first_part(path: &str) -> Option<&str> {
    let (folders, _) = path.rsplit_once('/')?;
    folders.split('/').find(|name| !CONTAINERS.contains(name)).filter(|name| !name.starts_with('.'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_a_list_the_busiest_folder_comes_first() {
        let paths =
            ["src/ui/a.rs", "src/api/a.rs", "src/ui/deep/b.rs", "README.md", ".github/x/ci.yml"].map(String::from);
        assert_eq!(likely_scopes(&paths, &CommitSettings::default(), &[]), ["ui", "api"]);
    }
}
