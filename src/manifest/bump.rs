//! Releases to changed files: the packages' own versions, then everything that mentions them.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::candidates::{Candidates, ChosenVersions};
use super::dependency::fits;
use super::edits::{Edits, FileChange, SHARED_VERSION_REMEDY};
use super::field::VersionField;
use super::index::PackageIndex;
use super::inventory::{Component, Link, LinkKind};
use super::links;
use super::listed::{FilesAt, ListedFiles, java};
use super::release::Release;
use super::spelling::{SNAPSHOT, Spelling, is_placeholder};
use super::unlisted::{self, Search};
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::text::{Span, counted};

#[derive(Clone, Debug, Default)]
pub struct Changes {
    pub files: Vec<FileChange>,
    pub warnings: Vec<String>,
    /// For a project that was at a `-SNAPSHOT`: the changes from the released files to the next snapshot.
    pub follow_up: Vec<FileChange>,
    /// The version that `follow_up` sets, such as `1.3.1-SNAPSHOT`.
    pub snapshot: Option<String>,
}

struct Bump<'a> {
    index: &'a PackageIndex<'a>,
    /// The release that moves each place which defines a version.
    moved: FxHashMap<(&'a str, Span), &'a Release<'a>>,
    /// Every place to be set, those that only repeat a version included.
    fields: Vec<(VersionField, &'a Version)>,
    warnings: Vec<String>,
}

/// A package's files before the release.
struct FilesBefore<'a> {
    /// The versions that they are likely to name.
    known: Vec<Version>,
    at: FilesAt,
    /// The members that do not take the new version.
    left: Vec<(&'a VersionField, &'a Component)>,
}

pub fn changes(index: &PackageIndex, releases: &[Release]) -> Result<Changes> {
    let listed = releases.iter().map(|release| index.listed(release.package)).collect::<Result<Vec<_>>>()?;
    let mut bump = Bump { index, moved: FxHashMap::default(), fields: Vec::new(), warnings: Vec::new() };
    let mut before = Vec::new();
    for (release, listed) in releases.iter().zip(&listed) {
        before.push(bump.move_package(release, listed)?);
    }
    bump.check_inheriting_packages(releases)?;

    let Bump { mut fields, mut warnings, moved, .. } = bump;
    let components = &index.inventory.components;
    let moved: Vec<_> = components.iter().map(|it| moved.get(&it.version.as_ref()?.id()).copied()).collect();
    for (component, release) in components.iter().zip(&moved) {
        if let Some(release) = release {
            fields.extend(component.copies.iter().map(|copy| (copy.clone(), &release.version)));
        }
    }
    let mut links = links::updates(index, releases, &moved)?;
    fields.append(&mut links.fields);
    warnings.append(&mut links.warnings);

    let unowned = index.unowned()?;
    let common = common_release(index, releases, &unowned, &mut warnings)?;
    let mut apply = |to_snapshot: bool| -> Result<Edits> {
        let mut edits = Edits::default();
        for (field, version) in &fields {
            if to_snapshot && field.is_snapshot() {
                edits.replace(&field.source, field.span, snapshot_at(field, version), version)?;
            } else {
                edits.set(field, version)?;
            }
        }
        links.edit_texts(&mut edits)?;
        let files = &index.files;
        for ((release, listed), FilesBefore { known, at, .. }) in releases.iter().zip(&listed).zip(&before) {
            let is_own = |name: &str, folder: &str| index.has_artifact(release.package, name, folder);
            let update = java::Update { files, release, known, is_own: &is_own, to_snapshot };
            listed.edit(&mut edits, &update, *at, &mut warnings)?;
        }
        if let Some(release) = common {
            let known: Vec<Version> = before.iter().flat_map(|before| before.known.clone()).collect();
            let update = java::Update { files, release, known: &known, is_own: &|_, _| true, to_snapshot };
            unowned.keys.iter().try_for_each(|field| edits.set(field, &release.version))?;
            unowned.edit(&mut edits, &update, before[0].at, &mut warnings)?;
        }
        Ok(edits)
    };
    let edits = apply(false)?;
    let files = edits.changes()?;
    let snapshot = fields.iter().find(|(field, _)| field.is_snapshot()).map(|(_, version)| next_snapshot(version));
    let follow_up = if snapshot.is_some() { between(&files, apply(true)?.changes()?) } else { Vec::new() };

    for (release, FilesBefore { mut left, .. }) in releases.iter().zip(before) {
        left.retain(|(field, _)| !edits.covers(field) && !field.version().is_some_and(|it| is_placeholder(&it)));
        warnings.extend(left_behind(release, &left));
    }
    if let absent @ [first, ..] = &index.files.absent()[..] {
        let files = counted(absent.len(), "file");
        warnings.push(format!("not checked out, and so not searched for the version: {files}, such as {first}"));
    }
    let mut seen = FxHashSet::default();
    warnings.retain(|warning| seen.insert(warning.clone()));
    Ok(Changes { files, warnings, follow_up, snapshot })
}

impl<'a> Bump<'a> {
    fn move_package(&mut self, release: &'a Release<'a>, listed: &'a ListedFiles) -> Result<FilesBefore<'a>> {
        let version = &release.version;
        let candidates = self.index.candidates(release.package, listed);
        let chosen = choose(self.index, &candidates, release)?;
        let is_untouched = chosen.fields.is_empty() && !listed.has_versions();
        if let Some(component) =
            self.index.components(release.package).find(|component| is_untouched && component.computed)
        {
            self.warnings.push(format!(
                "{} computes its version, so no file was changed; list the file that contains it under `[[file]]`, \
                 or if it comes from the tag, list this one with `skip = true`",
                component.manifest
            ));
        }
        for field in chosen.fields {
            self.moved.insert(field.id(), release);
            self.fields.push((field.clone(), version));
        }
        let stated = candidates.stated()?;
        if let Some((_, field)) = stated.as_ref().filter(|(stated, field)| stated > version && !field.is_snapshot()) {
            self.warnings.push(format!(
                "{} goes down from {} to {version}, as versions come from tags; pass `--as` to release another",
                field.place(),
                field.text()
            ));
        }
        let checks = self.index.inventory.checks.iter();
        let checks = checks.filter(|(folder, _)| *folder == self.index.folders[release.package]);
        self.warnings.extend(checks.filter_map(|(_, check)| check(version)));
        let unlisted = unlisted::find(self.index, release.package, listed, Search::Quick)?;
        self.warnings.extend(unlisted.iter().map(|file| file.warning()));

        let holds = |version: &Version| candidates.any_holds(version) || listed.any_match_holds(version);
        let at = match &release.previous {
            Some(previous) if holds(previous) => FilesAt::LastRelease,
            _ if holds(version) => FilesAt::ThisRelease,
            _ => FilesAt::Neither,
        };
        let known = stated.map(|(version, _)| version).into_iter().chain(release.previous.clone()).collect();
        Ok(FilesBefore { known, at, left: chosen.left })
    }

    /// A package that inherits a version which moves would get that version without a release.
    fn check_inheriting_packages(&self, releases: &[Release]) -> Result<()> {
        let nothing_listed = ListedFiles::default();
        for (id, package) in self.index.ids().zip(&self.index.packages) {
            if releases.iter().any(|release| release.package == id) {
                continue;
            }
            let candidates = self.index.candidates(id, &nothing_listed);
            if let Some(field) = candidates.own().find(|field| self.moved.contains_key(&field.id())) {
                let name = package.name.unwrap_or(package.path);
                return Err(field
                    .error(format!(
                        "`{name}` is not being released, but it shares this version in {}",
                        field.source.path
                    ))
                    .hint(SHARED_VERSION_REMEDY));
            }
        }
        Ok(())
    }
}

/// Which of a package's version fields take the version of `release`.
pub fn choose<'a>(index: &PackageIndex, candidates: &Candidates<'a>, release: &Release) -> Result<ChosenVersions<'a>> {
    let mut chosen = candidates.chosen(release)?;
    if let Some(changed) = &release.lockstep {
        catch_up(index, &mut chosen, changed, &release.version);
    }
    Ok(chosen)
}

/// Gives `version` to the published members that lag behind and have changed, or that need one which takes it.
fn catch_up(index: &PackageIndex, chosen: &mut ChosenVersions<'_>, changed: &[String], version: &Version) {
    loop {
        let moving: FxHashSet<_> = chosen.fields.iter().copied().map(VersionField::id).collect();
        let is_updated = |(link, target): (&Link, &Component)| {
            let stays = |range| link.kind == LinkKind::Peer && fits(range, target.version.as_ref(), version);
            target.version.as_ref().is_some_and(|it| moving.contains(&it.id())) && !link.field.iter().any(stays)
        };
        let taken = chosen.left.extract_if(.., |(field, member)| {
            !member.private
                && !field.text().is_empty()
                && field.version().is_some_and(|own| own < *version)
                && (changed.contains(&member.folder) || index.needs(member).any(is_updated))
        });
        let count = chosen.fields.len();
        chosen.fields.extend(taken.map(|(field, _)| field));
        if chosen.fields.len() == count {
            return;
        }
    }
}

fn left_behind(release: &Release, members: &[(&VersionField, &Component)]) -> Option<String> {
    let published = || members.iter().filter(|(_, member)| !member.private);
    let (first, _) = published().next()?;
    let remedy = match release.lockstep {
        Some(_) => "each gets the new version when it changes, unless its own is higher",
        None => "give each a `[[package]]` to release it, or set `[version] lockstep = true` for those that changed",
    };
    Some(format!(
        "not updated, because their version is not the released one: {}, such as {} at {}; {remedy}",
        counted(published().count(), "member"),
        first.place(),
        first.text()
    ))
}

/// The release for the files that lie in no package: there is one only if all packages move as one.
fn common_release<'a>(
    index: &PackageIndex,
    releases: &'a [Release<'a>],
    unowned: &ListedFiles,
    warnings: &mut Vec<String>,
) -> Result<Option<&'a Release<'a>>> {
    const UNCLEAR: &str = "is in no package's folder, so it is not clear which package's version it contains";
    const REMEDY: &str =
        "list it under that package's `[[package.file]]`, with a path relative to the package's folder";
    let Some(first) = releases.first() else { return Ok(None) };
    if releases.len() == index.packages.len() && releases.iter().all(|release| release.version == first.version) {
        return Ok(Some(first));
    }
    if let Some(path) = unowned.first_path() {
        return Err(Error::new(format!("{path} {UNCLEAR}")).hint(REMEDY));
    }
    warnings.extend(unowned.marked_readme().map(|path| format!("{path} {UNCLEAR}, and its markers stay; {REMEDY}")));
    Ok(None)
}

/// After a pre-release, work goes on towards the same version.
fn next_snapshot(released: &Version) -> String {
    let Version { major, minor, patch, .. } = released;
    format!("{major}.{minor}.{}{SNAPSHOT}", patch.saturating_add(u64::from(released.is_stable())))
}

/// The part of the next snapshot that `field` holds.
fn snapshot_at(field: &VersionField, released: &Version) -> String {
    match field.spelling {
        Spelling::Revision => next_snapshot(released).trim_end_matches(SNAPSHOT).to_owned(),
        Spelling::Changelist => SNAPSHOT.to_owned(),
        _ => next_snapshot(released),
    }
}

/// The changes that lead from the `released` files to the `later` ones, when both start from the same files.
fn between(released: &[FileChange], later: Vec<FileChange>) -> Vec<FileChange> {
    let undone = |change: &FileChange| (change.path.clone(), (change.new.clone(), change.old.clone()));
    let mut files: BTreeMap<_, _> = released.iter().map(undone).collect();
    for FileChange { path, old, new } in later {
        files.entry(path).or_insert((old, Vec::new())).1 = new;
    }
    files
        .into_iter()
        .filter(|(_, (old, new))| old != new)
        .map(|(path, (old, new))| FileChange { path, old, new })
        .collect()
}
