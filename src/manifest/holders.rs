//! Decides which of the versions in a package's folder are the package's own.

use semver::Version;

use super::site::Site;
use super::spelling::is_placeholder;
use super::survey::Unit;
use crate::report::{Error, Result};

/// The places that may hold one package's version.
#[derive(Default)]
pub struct Holders<'a> {
    /// The manifests in the package's own folder, with whether each is private, and the configured keys.
    /// These have to agree.
    own: Vec<(&'a Site, bool)>,
    /// The paths of the files with a configured key.
    keyed: Vec<&'a str>,
    /// Workspace members and followers, which move only if they share the version.
    others: Vec<(&'a Site, &'a Unit)>,
}

/// What a release does to the holders.
pub struct Moves<'a> {
    pub sites: Vec<&'a Site>,
    /// The published members that keep a version of their own.
    pub left: Vec<&'a Site>,
}

impl<'a> Holders<'a> {
    pub fn add_unit(&mut self, unit: &'a Unit, package_folder: &str) {
        match &unit.version {
            Some(site) if unit.folder == package_folder && !unit.follower => self.own.push((site, unit.private)),
            Some(site) => self.others.push((site, unit)),
            None => {}
        }
    }

    pub fn add_key(&mut self, site: &'a Site) {
        self.own.push((site, false));
        self.keyed.push(&site.source.path);
    }

    /// The places that are the package's whatever they say.
    pub fn own(&self) -> impl Iterator<Item = &'a Site> {
        self.own.iter().map(|&(site, _)| site)
    }

    /// The version that the package's files name, and where.
    pub fn stated(&self) -> Result<Option<(Version, &'a Site)>> {
        Ok(self.agreed()?.or_else(|| self.shared_by_members().ok().flatten()))
    }

    pub fn moves(&self, previous: Option<&Version>) -> Result<Moves<'a>> {
        let is_previous = |site: &Site| previous.is_some_and(|previous| site.holds(previous));
        let stated = match self.agreed()? {
            None if self.members().any(|(site, _)| is_previous(site)) => None,
            None => self.shared_by_members()?,
            agreed => agreed,
        };
        let shares = |site: &Site| is_previous(site) || stated.as_ref().is_some_and(|(stated, _)| site.holds(stated));
        let is_unset = |site: &Site| site.version().is_some_and(|version| is_placeholder(&version));
        let nothing_is_set = stated.is_none() && !self.members().any(|(site, _)| shares(site));

        // A private manifest at 0.0.0 beside the real one is there for tools, and is never released.
        let own = self.own.iter().filter(|(site, private)| !(*private && is_unset(site)) || nothing_is_set);
        let mut moves = Moves { sites: own.map(|&(site, _)| site).collect(), left: Vec::new() };
        for &(site, unit) in &self.others {
            let is_published = !unit.private && !unit.follower;
            if shares(site) || nothing_is_set && is_unset(site) && !site.text().is_empty() {
                moves.sites.push(site);
            } else if is_published && !is_unset(site) {
                moves.left.push(site);
            }
        }
        Ok(moves)
    }

    fn members(&self) -> impl Iterator<Item = (&'a Site, &'a Unit)> {
        self.others.iter().copied().filter(|(_, unit)| !unit.follower)
    }

    fn agreed(&self) -> Result<Option<(Version, &'a Site)>> {
        let (snapshots, released): (Vec<_>, Vec<_>) = self.own().partition(|site| site.is_snapshot());
        let agree = |sites: Vec<&'a Site>| {
            one_version(sites, |error, first, second| {
                let is_private = self.own.iter().any(|(site, private)| *private && site.id() == first.id());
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
    fn shared_by_members(&self) -> Result<Option<(Version, &'a Site)>> {
        let published = self.members().filter(|(_, unit)| !unit.private).map(|(site, _)| site);
        let remedy = |error: Error, _: &Site, _: &Site| {
            error.hint("give them one version, or give each a `[[package]]` in .relx.toml (`relx init` writes them)")
        };
        let private = || self.members().map(|(site, _)| site).filter(|site| site.version().is_some());
        Ok(one_version(published, remedy)?.or_else(|| one_version(private(), remedy).ok().flatten()))
    }
}

/// The version at all of `sites`, placeholders aside.
fn one_version<'a>(
    sites: impl IntoIterator<Item = &'a Site>,
    remedy: impl Fn(Error, &Site, &Site) -> Error,
) -> Result<Option<(Version, &'a Site)>> {
    let mut first: Option<(Version, &Site)> = None;
    for site in sites {
        let version = site.require_version()?;
        match &first {
            _ if is_placeholder(&version) => {}
            None => first = Some((version, site)),
            Some((expected, other)) => {
                if !site.holds(expected) && !other.holds(&version) {
                    let (here, there) = (site.place(), other.place());
                    let message = format!(
                        "the version files disagree: {there} has {}, but {here} has {}",
                        other.text(),
                        site.text()
                    );
                    return Err(remedy(site.error(message), other, site));
                }
            }
        }
    }
    Ok(first)
}
