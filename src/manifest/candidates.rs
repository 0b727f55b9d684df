//! Decides which of the versions in a package's folder are the package's own.

use super::field::VersionField;
use super::inventory::Component;
use super::release::Release;
use super::spelling::is_placeholder;
use crate::report::{Error, Result};
use crate::scheme::Version;

/// The places that may hold one package's version.
#[derive(Default)]
pub struct Candidates<'a> {
    /// The manifests in the package's own folder, with whether each is private, and the configured keys.
    /// These have to agree.
    own: Vec<(&'a VersionField, bool)>,
    /// The paths of the files with a configured key.
    keyed: Vec<&'a str>,
    /// Workspace members and followers, which move only if they share the version.
    others: Vec<(&'a VersionField, &'a Component)>,
}

/// What a release does to the candidates.
pub struct ChosenVersions<'a> {
    pub fields: Vec<&'a VersionField>,
    /// The members that keep a version of their own.
    pub left: Vec<(&'a VersionField, &'a Component)>,
}

impl<'a> Candidates<'a> {
    pub fn add_component(&mut self, component: &'a Component, package_folder: &str) {
        match &component.version {
            Some(field) if component.folder == package_folder && !component.follower => {
                self.own.push((field, component.private))
            }
            Some(field) => self.others.push((field, component)),
            None => {}
        }
    }

    pub fn add_key(&mut self, field: &'a VersionField) {
        self.own.push((field, false));
        self.keyed.push(&field.source.path);
    }

    /// The places that are the package's whatever they say.
    pub fn own(&self) -> impl Iterator<Item = &'a VersionField> {
        self.own.iter().map(|&(field, _)| field)
    }

    /// The version that the package's files name, and where.
    pub fn stated(&self) -> Result<Option<(Version, &'a VersionField)>> {
        Ok(self.agreed()?.or_else(|| self.shared_by_members().ok().flatten()))
    }

    pub fn highest_published(&self) -> Option<Version> {
        let published = self.members().filter(|(_, member)| !member.private);
        published.filter_map(|(field, _)| field.version()).filter(|version| !is_placeholder(version)).max()
    }

    pub fn any_holds(&self, version: &Version) -> bool {
        self.own().chain(self.others.iter().map(|&(field, _)| field)).any(|field| field.holds(version))
    }

    pub fn chosen(&self, release: &Release) -> Result<ChosenVersions<'a>> {
        let is_previous =
            |field: &VersionField| release.previous.iter().chain(&release.untagged).any(|it| field.holds(it));
        let stated = match self.agreed()? {
            None if self.members().any(|(field, _)| is_previous(field)) => None,
            None if release.lockstep.is_some() => self.shared_by_members().ok().flatten(),
            None => self.shared_by_members()?,
            agreed => agreed,
        };
        let shares = |field: &VersionField| {
            is_previous(field)
                || stated.as_ref().is_some_and(|(stated, _)| field.holds(stated))
                || release.lockstep.is_some() && field.holds(&release.version)
        };
        let is_unset = |field: &VersionField| field.version().is_some_and(|version| is_placeholder(&version));
        let is_real = |field: &VersionField| shares(field) || release.lockstep.is_some() && !is_unset(field);
        let nothing_is_set = stated.is_none() && !self.members().any(|(field, _)| is_real(field));

        // A private manifest at 0.0.0 beside the real one is there for tools, and is never released.
        let own = self.own.iter().filter(|(field, private)| !(*private && is_unset(field)) || nothing_is_set);
        let mut chosen = ChosenVersions { fields: own.map(|&(field, _)| field).collect(), left: Vec::new() };
        for &(field, component) in &self.others {
            if shares(field) || nothing_is_set && is_unset(field) && !field.text().is_empty() {
                chosen.fields.push(field);
            } else if !component.follower {
                chosen.left.push((field, component));
            }
        }
        Ok(chosen)
    }

    fn members(&self) -> impl Iterator<Item = (&'a VersionField, &'a Component)> {
        self.others.iter().copied().filter(|(_, component)| !component.follower)
    }

    fn agreed(&self) -> Result<Option<(Version, &'a VersionField)>> {
        let (snapshots, released): (Vec<_>, Vec<_>) = self.own().partition(|field| field.is_snapshot());
        let agree = |fields: Vec<&'a VersionField>| {
            one_version(fields, |error, first, second| {
                let is_private = self.own.iter().any(|(field, private)| *private && field.id() == first.id());
                let suspect = if is_private { first } else { second };
                error.hint("give both the same version").hint(match &suspect.source.path {
                    path if self.keyed.contains(&path.as_str()) => {
                        format!("if that version in {path} is not the project's, correct its `key` in the config")
                    }
                    _ => suspect.skip_hint(),
                })
            })
        };
        // A snapshot is ahead of the other files by design.
        Ok(agree(snapshots)?.or(agree(released)?))
    }

    /// With no version at the top, the package's is the one that all its published members have.
    fn shared_by_members(&self) -> Result<Option<(Version, &'a VersionField)>> {
        let published = self.members().filter(|(_, component)| !component.private).map(|(field, _)| field);
        let remedy = |error: Error, _: &VersionField, _: &VersionField| {
            error.hint("give them one version, or give each a `[[package]]` in .relx.toml (`relx init` writes them)")
        };
        let private = || self.members().map(|(field, _)| field).filter(|field| field.version().is_some());
        Ok(one_version(published, remedy)?.or_else(|| one_version(private(), remedy).ok().flatten()))
    }
}

/// The version at all of `fields`, placeholders aside.
fn one_version<'a>(
    fields: impl IntoIterator<Item = &'a VersionField>,
    remedy: impl Fn(Error, &VersionField, &VersionField) -> Error,
) -> Result<Option<(Version, &'a VersionField)>> {
    let mut first: Option<(Version, &VersionField)> = None;
    for field in fields {
        let version = field.require_version()?;
        match &first {
            _ if is_placeholder(&version) => {}
            None => first = Some((version, field)),
            Some((expected, other)) => {
                if !field.holds(expected) && !other.holds(&version) {
                    let (here, there) = (field.place(), other.place());
                    let message = format!(
                        "the version files disagree: {there} has {}, but {here} has {}",
                        other.text(),
                        field.text()
                    );
                    return Err(remedy(field.error(message), other, field));
                }
            }
        }
    }
    Ok(first)
}
