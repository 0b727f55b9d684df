//! Releases to changed files: the packages' own versions, then everything that mentions them.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Ecosystem;
use super::edits::{Edits, FileChange, SHARED_VERSION_REMEDY};
use super::field::VersionField;
use super::index::PackageIndex;
use super::inventory::Link;
use super::listed::Listed;
use super::spelling::{SNAPSHOT, Spelling};
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::text::{Span, counted};

#[derive(Clone, Debug)]
pub struct Release {
    pub package: usize,
    /// The version that was last released.
    pub previous: Option<Version>,
    pub version: Version,
}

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
    /// The new version of each place that defines one.
    moved: FxHashMap<(&'a str, Span), &'a Version>,
    /// Every place to be set, those that only repeat a version included.
    fields: Vec<(VersionField, &'a Version)>,
    warnings: Vec<String>,
}

pub fn changes(index: &PackageIndex, releases: &[Release]) -> Result<Changes> {
    let listed = releases.iter().map(|release| index.listed(release.package)).collect::<Result<Vec<_>>>()?;
    let mut bump = Bump { index, moved: FxHashMap::default(), fields: Vec::new(), warnings: Vec::new() };
    let mut known = Vec::new();
    for (release, listed) in releases.iter().zip(&listed) {
        let stated = bump.move_package(release, listed)?;
        known.push(stated.into_iter().chain(release.previous.clone()).collect::<Vec<_>>());
    }
    bump.check_bystanders(releases)?;
    bump.follow_links()?;

    let Bump { fields, mut warnings, .. } = bump;
    let unowned = index.unowned()?;
    let common = common_version(index, releases, &unowned, &mut warnings)?;
    let mut apply = |to_snapshot: bool| {
        let mut edits = Edits::default();
        for (field, version) in &fields {
            if to_snapshot && field.is_snapshot() {
                edits.replace(&field.source, field.span, snapshot_at(field, version), version)?;
            } else {
                edits.set(field, version)?;
            }
        }
        for ((release, listed), known) in releases.iter().zip(&listed).zip(&known) {
            listed.edit(&mut edits, &release.version, known, &mut warnings)?;
        }
        if let Some(version) = common {
            unowned.keys.iter().try_for_each(|field| edits.set(field, version))?;
            unowned.edit(&mut edits, version, &known.concat(), &mut warnings)?;
        }
        edits.changes()
    };
    let files = apply(false)?;
    let snapshot = fields.iter().find(|(field, _)| field.is_snapshot()).map(|(_, version)| next_snapshot(version));
    let follow_up = if snapshot.is_some() { between(&files, apply(true)?) } else { Vec::new() };

    if let absent @ [first, ..] = &index.files.absent()[..] {
        let files = counted(absent.len(), "file");
        warnings.push(format!("not checked out, and so not searched for the version: {files}, such as {first}"));
    }
    let mut seen = FxHashSet::default();
    warnings.retain(|warning| seen.insert(warning.clone()));
    Ok(Changes { files, warnings, follow_up, snapshot })
}

impl<'a> Bump<'a> {
    /// Returns the version that the package's files have now.
    fn move_package(&mut self, release: &'a Release, listed: &'a Listed) -> Result<Option<Version>> {
        let version = &release.version;
        let candidates = self.index.candidates(release.package, listed);
        let chosen = candidates.chosen(release.previous.as_ref())?;
        let is_untouched = chosen.fields.is_empty() && listed.first_path().is_none();
        if let Some(component) =
            self.index.components(release.package).find(|component| is_untouched && component.computed)
        {
            self.warnings.push(format!(
                "{} computes its version, so no file was changed; list the file that holds it under `[[file]]`, \
                 or if it comes from the tag, list this one with `skip = true`",
                component.manifest
            ));
        }
        for field in chosen.fields {
            self.moved.insert(field.id(), version);
            self.fields.push((field.clone(), version));
        }
        if let Some(first) = chosen.left.iter().find(|field| !self.moved.contains_key(&field.id())) {
            self.warnings.push(format!(
                "left as they are, for not sharing the released version: {}, such as {} at {}; \
                 give each a `[[package]]` to release it",
                counted(chosen.left.len(), "member"),
                first.place(),
                first.text()
            ));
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
        Ok(stated.map(|(version, _)| version))
    }

    /// A package that inherits a version which moves would get that version without a release.
    fn check_bystanders(&self, releases: &[Release]) -> Result<()> {
        let nothing_listed = Listed::default();
        for (position, package) in self.index.packages.iter().enumerate() {
            if releases.iter().any(|release| release.package == position) {
                continue;
            }
            let candidates = self.index.candidates(position, &nothing_listed);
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

    fn follow_links(&mut self) -> Result<()> {
        let inventory = &self.index.inventory;
        let new_version = |field: &Option<VersionField>| self.moved.get(&field.as_ref()?.id()).copied();
        let versions: Vec<_> = inventory.components.iter().map(|component| new_version(&component.version)).collect();
        for (component, version) in inventory.components.iter().zip(&versions) {
            self.fields.extend(
                version.iter().flat_map(|&version| component.copies.iter().map(move |it| (it.clone(), version))),
            );
            self.follow(component.ecosystem, &component.links, &versions);
        }
        for (ecosystem, path, read) in &inventory.locks {
            if inventory
                .components
                .iter()
                .zip(&versions)
                .any(|(component, new)| component.ecosystem == *ecosystem && new.is_some())
                && let Some(lock) = self.index.files.source(path)?
            {
                self.follow(*ecosystem, &read(&lock)?, &versions);
            }
        }
        Ok(())
    }

    fn follow(&mut self, ecosystem: Ecosystem, links: &[Link], versions: &[Option<&'a Version>]) {
        for link in links {
            if let Some(version) =
                self.index.inventory.resolve(ecosystem, link).and_then(|component| versions[component])
            {
                self.fields.extend(link.field.clone().map(|field| (field, version)));
                self.warnings.extend(link.warning.clone());
            }
        }
    }
}

/// The version for the files that lie in no package: there is one only if all packages move as one.
fn common_version<'a>(
    index: &PackageIndex,
    releases: &'a [Release],
    unowned: &Listed,
    warnings: &mut Vec<String>,
) -> Result<Option<&'a Version>> {
    const UNCLEAR: &str = "is in no package's folder, so it is not clear whose version it holds";
    const REMEDY: &str = "list it under that package's `[[package.file]]`, with a path from the package's folder";
    let Some(first) = releases.first() else { return Ok(None) };
    if releases.len() == index.packages.len() && releases.iter().all(|release| release.version == first.version) {
        return Ok(Some(&first.version));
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
