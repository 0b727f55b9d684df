//! What a release does to the requirements on a package, and to the lock files that repeat them.

use rustc_hash::{FxHashMap, FxHashSet};

use super::dependency::fits;
use super::ecosystems::{self, Ecosystem};
use super::edits::Edits;
use super::field::VersionField;
use super::index::PackageIndex;
use super::inventory::{Component, Link, LinkKind};
use super::release::Release;
use super::requirement::Dialect;
use super::spelling::Spelling;
use crate::report::Result;
use crate::scheme::Version;
use crate::version::{Dependants, PackageId};

#[derive(Default)]
pub struct LinkUpdates<'a> {
    pub fields: Vec<(VersionField, &'a Version)>,
    /// Places whose new text is more than a version.
    texts: Vec<(VersionField, String, &'a Version)>,
    pub warnings: Vec<String>,
}

/// What one dependant wants for a requirement. An entry of a shared table has several, and `Keep` wins.
#[derive(Clone, Copy, PartialEq)]
enum Action {
    Update,
    Keep,
}

/// A requirement in a manifest, on a component that is being released.
struct DeclaredRequirement<'a> {
    link: &'a Link,
    field: &'a VersionField,
    action: Action,
}

/// `moved` has, for each component, the release that gives it a new version.
pub fn updates<'a>(
    index: &PackageIndex,
    releases: &[Release],
    moved: &[Option<&'a Release<'a>>],
) -> Result<LinkUpdates<'a>> {
    let inventory = &index.inventory;
    let moves =
        |ecosystem| inventory.components.iter().zip(moved).any(|(it, by)| it.ecosystem == ecosystem && by.is_some());
    let resolve = |ecosystem, link: &Link| inventory.resolve(ecosystem, link).and_then(|at| Some((at, moved[at]?)));
    let released: FxHashSet<PackageId> = releases.iter().map(|release| release.package).collect();
    let outside =
        if moves(Ecosystem::Cargo) { ecosystems::outside_crates(&index.files, inventory) } else { Default::default() };
    let owned =
        inventory.components.iter().flat_map(|it| it.links.iter().map(move |link| (it.ecosystem, Some(it), link)));
    let loose = inventory.loose_links.iter().map(|(ecosystem, link)| (*ecosystem, None, link));
    let of_outside = outside.requirements.iter().map(|link| (Ecosystem::Cargo, None, link));

    let mut updates = LinkUpdates::default();
    let mut actions = FxHashMap::default();
    let mut requirements = Vec::new();
    for (ecosystem, dependant, link) in owned.chain(loose).chain(of_outside) {
        let Some((at, release)) = resolve(ecosystem, link) else { continue };
        let Some(field) = &link.field else {
            updates.warnings.extend(link.warning.clone());
            continue;
        };
        let owner = dependant.and_then(|dependant| index.owner(&dependant.folder));
        let requirement = Requirement {
            kind: link.kind,
            field,
            target: &inventory.components[at],
            release,
            dependant: match owner {
                Some(owner) if owner == release.package => Dependant::SamePackage,
                Some(owner) if released.contains(&owner) => Dependant::Released,
                _ => Dependant::Unreleased,
            },
        };
        if let Some(action) = requirement.action()
            && actions.get(&field.id()) != Some(&Action::Keep)
        {
            actions.insert(field.id(), action);
        }
        updates.warnings.extend(dependant.and_then(|dependant| requirement.warning(dependant)));
        requirements.push((at, link, field, release));
    }

    let mut declared: FxHashMap<usize, Vec<DeclaredRequirement>> = FxHashMap::default();
    for (at, link, field, release) in requirements {
        let action = actions.get(&field.id()).copied().unwrap_or(Action::Keep);
        if action == Action::Update {
            updates.add(link, field, &release.version);
        }
        declared.entry(at).or_default().push(DeclaredRequirement { link, field, action });
    }

    let mut locks = vec![(Ecosystem::Cargo, outside.lock_entries.clone())];
    for (ecosystem, path, read) in inventory.locks.iter().filter(|(ecosystem, ..)| moves(*ecosystem)) {
        if let Some(lock) = index.files.source(path)? {
            locks.push((*ecosystem, read(&lock)?));
        }
    }
    for (ecosystem, links) in &locks {
        for link in links {
            if let Some((at, release)) = resolve(*ecosystem, link) {
                updates.follow(link, declared.get(&at).map(Vec::as_slice).unwrap_or_default(), &release.version)?;
            }
        }
    }
    Ok(updates)
}

impl<'a> LinkUpdates<'a> {
    pub fn edit_texts(&self, edits: &mut Edits) -> Result<()> {
        self.texts.iter().try_for_each(|(at, text, version)| edits.replace(&at.source, at.span, text.clone(), version))
    }

    fn add(&mut self, link: &Link, field: &VersionField, version: &'a Version) {
        self.fields.push((field.clone(), version));
        self.warnings.extend(link.warning.clone());
    }

    /// A lock file has to say what the manifests say, so its copy of a requirement changes only with the original.
    fn follow(&mut self, link: &Link, declared: &[DeclaredRequirement], version: &'a Version) -> Result<()> {
        let Some(field) = &link.field else {
            self.warnings.extend(link.warning.clone());
            return Ok(());
        };
        if link.kind == LinkKind::YarnKey {
            let is_installed =
                |it: &&DeclaredRequirement| matches!(it.link.kind, LinkKind::Runtime | LinkKind::Development);
            let mut ranges = Vec::new();
            for DeclaredRequirement { field, action, .. } in declared.iter().filter(is_installed) {
                let new = if *action == Action::Update { field.written(version)? } else { field.text().to_owned() };
                ranges.push((field.text(), new));
            }
            if ranges.iter().any(|(old, new)| old != new) {
                self.texts.push((field.clone(), ecosystems::yarn_key(field.text(), &ranges), version));
            }
            return Ok(());
        }
        // Yarn writes a plain range with this protocol.
        let is_same = |original: &str| original == field.text() || Some(original) == field.text().strip_prefix("npm:");
        let originals = declared.iter().filter(|it| it.link.from == link.from && is_same(it.field.text()));
        // pnpm lists a peer among the dependencies, and Yarn a dev-dependency.
        let original = originals.min_by_key(|it| (it.link.kind != link.kind, it.link.kind == LinkKind::Peer));
        let is_requirement = field.spelling == Spelling::Requirement(Dialect::Npm);
        if !is_requirement || original.is_none_or(|original| original.action == Action::Update) {
            self.add(link, field, version);
        }
        Ok(())
    }
}

#[derive(PartialEq)]
enum Dependant {
    /// A member of the workspace that is released as one.
    SamePackage,
    Released,
    Unreleased,
}

struct Requirement<'a> {
    kind: LinkKind,
    field: &'a VersionField,
    target: &'a Component,
    release: &'a Release<'a>,
    dependant: Dependant,
}

impl Requirement<'_> {
    fn fits(&self) -> bool {
        fits(self.field, self.target.version.as_ref(), &self.release.version)
    }

    fn policy(&self) -> Dependants {
        if self.dependant == Dependant::SamePackage { Dependants::Always } else { self.release.dependants }
    }

    /// Whether the package manager refuses the whole workspace once this is outgrown.
    fn must_fit(&self) -> bool {
        self.field.spelling == Spelling::Requirement(Dialect::Cargo) || self.field.text().starts_with("workspace:")
    }

    /// `None` leaves it to the others that share the requirement.
    fn action(&self) -> Option<Action> {
        let is_released = self.dependant != Dependant::Unreleased;
        let is_on_prerelease = || {
            let previous = self.release.previous.as_ref().filter(|previous| !previous.is_stable());
            previous.is_some_and(|previous| self.field.text().ends_with(&previous.to_string()))
        };
        let updates = match (self.policy(), self.kind) {
            (Dependants::Never, _) => !self.fits() && self.must_fit(),
            _ if !self.fits() => true,
            (_, LinkKind::Loose) => return None,
            (_, LinkKind::Peer) => is_released && is_on_prerelease(),
            (Dependants::Always, _) => true,
            (Dependants::OutOfRange, _) => is_released,
        };
        Some(if updates { Action::Update } else { Action::Keep })
    }

    fn warning(&self, dependant: &Component) -> Option<String> {
        let is_public_peer =
            self.kind == LinkKind::Peer && !dependant.private && self.dependant != Dependant::SamePackage;
        let is_left = self.policy() == Dependants::Never;
        if !is_public_peer && !is_left || self.fits() {
            return None;
        }
        let name = |component: &Component| component.name.clone().unwrap_or_else(|| component.manifest.clone());
        let (target, dependant, version) = (name(self.target), name(dependant), &self.release.version);
        let (range, path) = (self.field.text(), &self.field.source.path);
        if !is_left {
            return Some(format!(
                "{target} {version} is outside the peer range `{range}` of `{dependant}`, so that range is updated; \
                 this breaks the users of `{dependant}` who stay on an older {target}"
            ));
        }
        let outcome = match self.action() {
            _ if self.field.written(version).is_ok_and(|new| new == range) => return None,
            Some(Action::Update) => "it is updated so that the workspace still builds",
            _ => "it is left as it is, since `dependants` is \"never\"",
        };
        Some(format!("{target} {version} is outside the requirement `{range}` in {path}; {outcome}"))
    }
}
