//! What the surroundings of a commit suggest for its message: scopes and a ticket.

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
        let scope = match commit.scopes.is_empty() {
            true => package_scopes(path, packages).next().or_else(|| first_part(path)),
            false => names.find(|name| commit.scopes.iter().any(|allowed| allowed.matches(name))),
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

/// The ticket that a branch is named after: `AB-12` of `feature/AB-12-paging`, `#12` of `12-paging` or `issue-12`.
pub fn ticket(branch: &str) -> Option<String> {
    const NUMBERED: [&str; 3] = ["issue", "issues", "gh"];
    let is_number = |word: &str| word.parse::<u32>().is_ok_and(|number| number > 0) && !word.starts_with(['0', '+']);
    let is_key = |word: &str| {
        word.len() > 1
            && word.starts_with(|c: char| c.is_ascii_uppercase())
            && word.chars().all(|c| c.is_ascii_uppercase() || c.is_ascii_digit())
    };
    branch.split('/').find_map(|part| {
        let words: Vec<&str> = part.trim_start_matches('#').split(['-', '_']).collect();
        let labelled = words.array_windows().filter(|[_, number]| is_number(number)).find_map(|[label, number]| {
            match NUMBERED.contains(&&*label.to_ascii_lowercase()) {
                true => Some(format!("#{number}")),
                false => is_key(label).then(|| format!("{label}-{number}")),
            }
        });
        // A second number makes it a date.
        labelled.or_else(|| match words[..] {
            [number, next, ..] if is_number(number) && !next.starts_with(|c: char| c.is_ascii_digit()) => {
                Some(format!("#{number}"))
            }
            _ => None,
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_ticket_is_found_in_the_usual_branch_names_and_no_others() {
        let found = ["feature/AB-12-paging", "12-paging", "fix/issue-12", "me/GH-12"].map(|name| ticket(name).unwrap());
        assert_eq!(found, ["AB-12", "#12", "#12", "#12"]);
        for name in ["main", "release-2", "1.x", "2024-01-15-notes", "next-3.1", "fix/utf-8"] {
            assert_eq!(ticket(name), None, "{name}");
        }
    }

    #[test]
    fn without_a_list_the_busiest_folder_comes_first() {
        let paths =
            ["src/ui/a.rs", "src/api/a.rs", "src/ui/deep/b.rs", "README.md", ".github/x/ci.yml"].map(String::from);
        assert_eq!(likely_scopes(&paths, &CommitSettings::default(), &[]), ["ui", "api"]);
    }
}
