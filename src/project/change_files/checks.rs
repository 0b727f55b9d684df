//! Says which change files are wrong, and which are there but have no part in the result.

use std::collections::{BTreeMap, BTreeSet};

use super::store::{Store, paths_at};
use crate::git::{EntryKind, Oid};
use crate::manifest::change_file::{FOLDER, PRE_MODE_FILE, SIZE_LIMIT, is_change_file};
use crate::manifest::{child, is_foreign, upwards};
use crate::project::ownership::Owners;
use crate::project::{Package, Project};
use crate::report::{Error, Result};
use crate::text::counted;
use crate::version::{Decision, Relevance};

/// For a config in which no package has change files among its sources.
pub fn warn_if_unused(project: &Project<'_>, tip: Oid) -> Result<()> {
    if project.repo.trees().entry_at(tip, FOLDER)?.is_none() {
        return Ok(());
    }
    let remedy = "add \"change-files\" to `sources` under [version] to use";
    match paths_at(project, tip)?.len() {
        0 if project.repo.trees().entry_at(tip, PRE_MODE_FILE)?.is_some() => {
            project.warn(format!("{PRE_MODE_FILE} is ignored; {remedy} it"));
        }
        0 => {}
        1 => project.warn(format!("1 change file in {FOLDER} is ignored; {remedy} it")),
        count => project.warn(format!("{count} change files in {FOLDER} are ignored; {remedy} them")),
    }
    Ok(())
}

/// For a project that changesets runs in from a folder below the root.
pub fn warn_of_other_folders(project: &Project<'_>, tip: Oid) -> Result<()> {
    // Walking the whole tree would cost more than the rest of `next`.
    const DEPTH: usize = 2;
    let above_packages: BTreeSet<&str> = project.packages.iter().flat_map(|package| upwards(package.path)).collect();
    let mut folders = BTreeSet::from_iter(project.repo.trees().folders_with(tip, FOLDER, DEPTH)?);
    folders.extend(above_packages.iter().filter(|it| it.split('/').count() > DEPTH).map(|&it| it.to_owned()));
    for folder in folders {
        let (path, entries) = (child(&folder, FOLDER), project.repo.trees().list_at(tip, &child(&folder, FOLDER))?);
        let names = entries.iter().map(|entry| &entry.name).filter(|name| is_change_file(&child(FOLDER, name)));
        let files: Vec<String> = names.map(|name| child(&path, name)).collect();
        if files.is_empty() {
            continue;
        }
        let touched = Owners::new(&project.packages).of(&files, &[]);
        let concerns = |package: &Package<'_>| {
            if upwards(package.path).any(|above| above == folder) {
                !files.iter().all(|file| package.excludes(file))
            } else {
                touched.relevance(package, &[]) == Relevance::Belongs && !is_foreign(&path)
            }
        };
        if project.packages.iter().any(concerns) {
            project.warn(format!(
                "{} in {path} {} ignored, as relx reads only the {FOLDER} at the repository's root; \
                 move the folder there, or list it in `exclude` under [version]",
                counted(files.len(), "change file"),
                if files.len() == 1 { "is" } else { "are" }
            ));
        }
    }
    Ok(())
}

/// Fails at the first wanted file of `tip` that cannot be read, or that names no known package.
pub fn check_files(project: &Project<'_>, store: &Store<'_>, tip: Oid, is_wanted: &dyn Fn(&str) -> bool) -> Result<()> {
    if project.repo.trees().entry_at(tip, FOLDER)?.is_some_and(|entry| entry.kind != EntryKind::Folder) {
        return Err(Error::new(format!("{FOLDER} is not a folder of this repository, so its files cannot be read"))
            .hint("commit the folder itself, instead of a link or a submodule"));
    }
    let mut waiting: BTreeMap<(&str, &str), usize> = BTreeMap::new();
    let listing = store.at(tip)?;
    for file in listing.files.iter().filter(|file| is_wanted(&file.path)) {
        let content = file.content.as_ref().map_err(Error::clone)?;
        for request in &content.requests {
            let name = request.package.as_str();
            let cause = match store.names.package(name)? {
                Some(package) if project.packages[package].version.uses_change_files() => continue,
                Some(_) => "its `sources` do not include \"change-files\"",
                None if store.names.is_member(name)? => "no `[[package]]` contains it",
                None => {
                    let error = content.error(request, format!("there is no package named `{name}`"));
                    return Err(error.hint(store.names.hint(name)?));
                }
            };
            *waiting.entry((name, cause)).or_default() += 1;
        }
    }
    for ((name, cause), count) in waiting {
        project.warn(format!("`{name}` is not released for its {}: {cause}", counted(count, "change file")));
    }
    Ok(())
}

/// Like a commit, a change file counts once it is committed.
pub fn warn_of_uncommitted(project: &Project<'_>, tip: Oid) -> Result<()> {
    let Some(root) = project.repo.work_tree() else { return Ok(()) };
    let committed: BTreeMap<String, Oid> =
        paths_at(project, tip)?.into_iter().map(|(path, _, id)| (path, id)).collect();
    let without_returns = |mut bytes: Vec<u8>| {
        bytes.retain(|&byte| byte != b'\r');
        bytes
    };
    let (mut new, mut edited) = (BTreeSet::new(), BTreeSet::new());
    for entry in std::fs::read_dir(root.join(FOLDER)).into_iter().flatten().flatten() {
        let path = child(FOLDER, &entry.file_name().to_string_lossy());
        if !is_change_file(&path) || !entry.metadata().is_ok_and(|it| it.is_file() && it.len() <= SIZE_LIMIT as u64) {
            continue;
        }
        let Some(&id) = committed.get(&path) else {
            new.insert(path);
            continue;
        };
        if without_returns(fs_err::read(entry.path())?) != without_returns(project.repo.trees().blob(id, SIZE_LIMIT)?) {
            edited.insert(path);
        }
    }
    for (paths, what) in [(new, "a change file counts"), (edited, "an edit of a change file counts")] {
        if let Some(first) = paths.first() {
            project.warn(format!("{what} only when it is committed: {}", and_more(first, paths.len() - 1)));
        }
    }
    Ok(())
}

/// A file that outlived its release may also be one that was never meant to be in it.
pub fn warn_of_shipped(project: &Project<'_>, decisions: &[Decision]) {
    for decision in decisions {
        let present = decision.files().filter(|(_, file)| !file.is_removed);
        let mut shipped = present.filter_map(|(change, file)| Some((change.shipped_in()?, &file.path)));
        if let Some((version, path)) = shipped.next() {
            let name = decision.package.as_ref().map(|name| format!("{name} ")).unwrap_or_default();
            project.warn(format!(
                "skipped, because {name}{version} already has the change: {}; delete such a file, or rename it to \
                 release it again",
                and_more(path, shipped.count())
            ));
        }
    }
}

fn and_more(first: &str, more: usize) -> String {
    if more == 0 { first.to_owned() } else { format!("{first} and {more} more") }
}
