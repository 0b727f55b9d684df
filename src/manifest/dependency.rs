//! What one package asks of another, and whether a new version is still within that.

use super::field::VersionField;
use super::inventory::{Component, Link, LinkKind};
use super::spelling::Spelling;
use crate::scheme::Version;
use crate::version::{Dependants, PackageId};

/// A package that another one needs at run time.
pub struct Dependency {
    pub package: PackageId,
    /// Whether every requirement on it is a peer range.
    only_peer: bool,
    /// Each requirement, with the place of the version that it is on.
    requirements: Vec<(VersionField, Option<VersionField>)>,
}

impl Dependency {
    pub(super) fn new(package: PackageId) -> Self {
        Self { package, only_peer: true, requirements: Vec::new() }
    }

    pub(super) fn add(&mut self, link: &Link, target: &Component) {
        self.only_peer &= link.kind == LinkKind::Peer;
        self.requirements.extend(link.field.clone().map(|field| (field, target.version.clone())));
    }

    /// Whether the dependant has to be released if this package is at `version`.
    pub fn causes_release(&self, policy: Dependants, version: &Version) -> bool {
        match policy {
            Dependants::Never => false,
            Dependants::Always if !self.only_peer => true,
            _ => !self.requirements.iter().all(|(field, current)| fits(field, current.as_ref(), version)),
        }
    }

    /// Whether a release of the dependant, for any reason, brings its users the new `version` of this package.
    pub fn is_updated(&self, policy: Dependants, version: &Version) -> bool {
        self.causes_release(policy, version) || policy != Dependants::Never && !self.only_peer
    }
}

/// Whether `requirement`, on something whose version is written at `current`, holds for `version` too.
pub fn fits(requirement: &VersionField, current: Option<&VersionField>, version: &Version) -> bool {
    let Spelling::Requirement(dialect) = requirement.spelling else { return true };
    dialect.fits(requirement.text(), current.and_then(VersionField::version).as_ref(), version)
}
