//! Where the releases wrote their notes, if anywhere.

use std::collections::BTreeSet;

use super::{Advice, Compared, Mismatch, Remedy, Topic, relative, the_last};
use crate::changelog::Document;
use crate::config::Config;
use crate::manifest::{parent, upwards};
use crate::project::{Package, Project};
use crate::replay::Setting;
use crate::replay::files::CurrentFiles;
use crate::version::PackageId;

pub fn find(
    project: &Project<'_>,
    config: &Config,
    today: &CurrentFiles<'_>,
    compared: &[Compared<'_>],
) -> Vec<Advice> {
    if !config.release.changelog {
        return turned_off(compared).into_iter().collect();
    }
    let mut advice = Vec::from_iter(of_members(config, today, compared));
    for package in project.packages() {
        let own: Vec<_> = compared.iter().filter(|(it, _)| it.version_of(package.id).is_some()).copied().collect();
        advice.extend(by_branch(project, package, &own).or_else(|| elsewhere(project, package, today, &own, &advice)));
    }
    advice.extend(none_kept(project.packages(), today, compared));
    advice
}

fn advice(evidence: String, setting: Setting, paths: impl IntoIterator<Item = String>) -> Advice {
    let (remedy, explains) = (Remedy::Settings(vec![setting]), paths.into_iter().map(Mismatch::File).collect());
    Advice { topic: Topic::Changelog, evidence, remedy, explains }
}

fn turned_off(compared: &[Compared<'_>]) -> Option<Advice> {
    let written: Vec<_> =
        compared.iter().map(|(_, it)| &it.missed_changelogs).take_while(|it| !it.is_empty()).collect();
    let evidence = format!("{} wrote notes into {}", the_last(written.len()), written.first()?.first()?);
    let setting = Setting::key("release", "changelog", true);
    (written.len() > 1).then(|| advice(evidence, setting, written.into_iter().flatten().cloned()))
}

/// The changelogs of the members of a workspace that has one tag.
fn of_members(config: &Config, today: &CurrentFiles<'_>, compared: &[Compared<'_>]) -> Option<Advice> {
    let (folders, _) = today.manifests.members_of(PackageId::new(0)).ok().filter(|_| config.packages.len() <= 1)?;
    let of_release = |(_, files): &Compared<'_>| -> Vec<String> {
        files.missed_changelogs.iter().filter(|path| folders.contains(&parent(path))).cloned().collect()
    };
    let written: Vec<Vec<String>> = compared.iter().map(of_release).filter(|paths| !paths.is_empty()).collect();
    let paths: BTreeSet<String> = written.iter().flatten().cloned().collect();
    // If it is always the same file, and the only one, it is the whole project's changelog.
    let has_own = |(release, files): &Compared<'_>| files.changelogs.iter().any(|(_, it)| release.has_changed(it));
    let is_regular = written.len() >= compared.len().min(2) && (paths.len() > 1 || compared.iter().any(has_own));
    let example = paths.first().filter(|_| is_regular && !config.changelog.members)?;
    let count = format!("{} of {}", written.len(), the_last(compared.len()));
    let evidence = format!("{count} wrote a changelog in a member, such as {example}");
    Some(advice(evidence, Setting::key("changelog", "members", true), paths))
}

fn path_setting(package: &Package<'_>, path: &str) -> Setting {
    match package.name {
        Some(name) => Setting::PackageChangelog { package: name.to_owned(), path: relative(package.path, path) },
        None => Setting::key("changelog", "path", path),
    }
}

/// Changelogs whose names differ only in the name of a branch.
fn by_branch(project: &Project<'_>, package: &Package<'_>, own: &[Compared<'_>]) -> Option<Advice> {
    let only =
        |(_, files): &Compared<'_>| if let [path] = &files.missed_changelogs[..] { Some(path.clone()) } else { None };
    let written: Vec<String> = own.iter().map_while(only).collect();
    let paths: BTreeSet<String> = written.iter().cloned().collect();
    if paths.len() < 2 {
        return None;
    }
    let remote = project.repo().refs("refs/remotes/").ok()?.into_iter();
    let remote = remote.filter_map(|branch| Some(branch.name.split_once('/')?.1.to_owned()));
    let local = project.repo().refs("refs/heads/").ok()?.into_iter().map(|branch| branch.name);
    let branches: BTreeSet<String> = local.chain(remote).collect();
    let templates = branches.iter().filter_map(|branch| written[0].rsplit_once(branch.as_str()));
    let fits = |(start, end): &(&str, &str)| {
        let branch = |path: &String| Some(path.strip_prefix(start)?.strip_suffix(end)?.to_owned());
        paths.iter().all(|path| branch(path).is_some_and(|branch| branches.contains(&branch)))
    };
    let (start, end) = templates.into_iter().find(fits)?;
    let evidence = format!("{} wrote a changelog for each branch, such as {}", the_last(written.len()), written[0]);
    Some(advice(evidence, path_setting(package, &format!("{start}{{branch}}{end}")), paths))
}

/// The file that got the notes of the package's latest releases, where relx's own did not.
fn elsewhere(
    project: &Project<'_>,
    package: &Package<'_>,
    today: &CurrentFiles<'_>,
    own: &[Compared<'_>],
    known: &[Advice],
) -> Option<Advice> {
    let &(last, latest) = own.first()?;
    let version = &last.version_of(package.id)?.version;
    // The releases of other branches have other files, which says nothing against the one for this branch.
    if package.changelog.path.as_str().contains("{branch}") {
        return None;
    }
    let streak = |path: &String| {
        let goes_there = |(release, files): &&Compared<'_>| {
            let is_usual = files.changelogs.iter().any(|(of, it)| *of == package.id && release.has_changed(it));
            !is_usual && files.missed_changelogs.contains(path)
        };
        own.iter().take_while(goes_there).count()
    };
    let is_open = |path: &&String| {
        let owner = upwards(path).find_map(|above| project.packages().iter().find(|other| other.path == above));
        let is_anothers = owner.is_some_and(|owner| owner.id != package.id && !owner.path.is_empty());
        let is_explained = known.iter().any(|it| it.explains.contains(&Mismatch::File((*path).clone())));
        let is_of_members = is_explained && project.packages().len() == 1;
        !is_anothers && !is_of_members && Document::read(path, today.bytes(path).as_deref()).has(package.name, version)
    };
    let distance = |path: &String| std::cmp::Reverse(relative(package.path, path).len());
    let candidates = latest.missed_changelogs.iter().filter(|path| streak(path) > 0).filter(is_open);
    let path = candidates.max_by_key(|path| (streak(path), distance(path)))?;
    let of = package.name.map(|name| format!(" of {name}")).unwrap_or_default();
    let evidence = format!("{}{of} wrote the notes into {path}", the_last(streak(path)));
    let mut found = advice(evidence, path_setting(package, path), [path.clone()]);
    // One release is enough if the changelog that relx would write does not exist.
    let has_usual = latest.changelogs.iter().any(|(of, usual)| *of == package.id && today.has(usual));
    if streak(path) == 1 && has_usual {
        found.remedy = Remedy::manual("the release before did not", found.remedy.fix());
    }
    Some(found)
}

/// Notes that were added by another commit count too, so the changelogs are read as they are today.
fn none_kept(packages: &[Package<'_>], today: &CurrentFiles<'_>, compared: &[Compared<'_>]) -> Option<Advice> {
    const NEEDED: usize = 3;
    const ENOUGH: usize = 5;
    let has_no_notes = |(release, files): &&Compared<'_>| {
        let has_notes = |(package, path): &(_, String)| {
            let document = Document::read(path, today.bytes(path).as_deref());
            // A changelog that has no version yet was made for the next release.
            let is_new = today.has(path) && release.text_after(path).is_none();
            is_new
                || release.has_changed(path)
                || release.version_of(*package).is_some_and(|it| document.has(None, &it.version))
        };
        let is_by_branch =
            |(package, _): &(PackageId, _)| packages[*package].changelog.path.as_str().contains("{branch}");
        files.missed_changelogs.is_empty()
            && !files.changelogs.iter().any(is_by_branch)
            && !files.changelogs.iter().any(has_notes)
    };
    let is_stable = |(release, _): &&Compared<'_>| release.versions.iter().any(|real| real.version.is_stable());
    let count = compared.iter().filter(is_stable).take(ENOUGH).take_while(has_no_notes).count();
    let evidence = format!("{} wrote no changelog", the_last(count));
    (count >= NEEDED).then(|| advice(evidence, Setting::key("release", "changelog", false), []))
}
