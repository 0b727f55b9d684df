//! What one package asks of another, and whether a new version is still within that.

use super::document::to_json;
use super::field::VersionField;
use super::files::Tree;
use super::inventory::{Component, Link, LinkKind};
use super::paths;
use super::requirement::Dialect;
use super::spelling::Spelling;
use crate::scheme::Version;
use crate::text::TextFile;
use crate::version::{Dependants, PackageId};

/// A package that another one needs at run time.
pub struct Dependency {
    pub package: PackageId,
    /// Whether every requirement on it is a peer range.
    only_peer: bool,
    /// For each peer range, its manifest and the name that it is on.
    peers: Vec<(String, String)>,
    /// Each requirement, with the place of the version that it is on.
    requirements: Vec<(VersionField, Option<VersionField>)>,
}

impl Dependency {
    pub(super) fn new(package: PackageId) -> Self {
        Self { package, only_peer: true, peers: Vec::new(), requirements: Vec::new() }
    }

    pub(super) fn add(&mut self, link: &Link, target: &Component) {
        self.only_peer &= link.kind == LinkKind::Peer;
        if let (LinkKind::Peer, Some(name)) = (link.kind, &target.name) {
            self.peers.push((paths::child(&link.from, "package.json"), name.clone()));
        }
        self.requirements.extend(link.field.clone().map(|field| (field, target.version.clone())));
    }

    /// Whether the dependant has to be released if this package is at `version`.
    pub fn causes_release(&self, policy: Dependants, version: &Version) -> bool {
        self.follows(policy, |field, current| fits(field, current, version))
    }

    /// The same for a step that the files have already taken. `workspace:^` then meant `before`.
    pub fn was_out_of_range(&self, policy: Dependants, before: &Version, after: &Version) -> bool {
        self.follows(policy, |field, _| [before, after].iter().all(|version| fits_from(field, Some(before), version)))
    }

    fn follows(&self, policy: Dependants, fits: impl Fn(&VersionField, Option<&VersionField>) -> bool) -> bool {
        match policy {
            Dependants::Never => false,
            Dependants::Always if !self.only_peer => true,
            _ => !self.requirements.iter().all(|(field, current)| fits(field, current.as_ref())),
        }
    }

    /// Whether a release of the dependant, for any reason, brings its users the new `version` of this package.
    pub fn is_updated(&self, policy: Dependants, version: &Version) -> bool {
        self.causes_release(policy, version) || policy != Dependants::Never && !self.only_peer
    }

    /// For a past release: whether only peer ranges asked for this package, and in the files from `before` they all
    /// held for its step from `old` to `new`.
    pub fn was_kept(&self, before: &dyn Tree, old: Option<&Version>, new: &Version) -> bool {
        let range = |(path, name): &(String, String)| {
            let manifest = to_json(path, &TextFile::read(&before.read(path).ok()??).text).ok()?;
            manifest["peerDependencies"][name].as_str().map(str::to_owned)
        };
        let holds = |peer| match range(peer) {
            Some(range) if !range.starts_with("catalog:") => Dialect::Npm.fits(&range, old, new),
            // Where the old range is not at hand, today's stands in for it.
            _ => !self.causes_release(Dependants::OutOfRange, new),
        };
        self.only_peer && self.peers.iter().all(holds)
    }
}

/// Whether `requirement`, on something whose version is written at `current`, holds for `version` too.
pub fn fits(requirement: &VersionField, current: Option<&VersionField>, version: &Version) -> bool {
    fits_from(requirement, current.and_then(VersionField::version).as_ref(), version)
}

fn fits_from(requirement: &VersionField, current: Option<&Version>, version: &Version) -> bool {
    let Spelling::Requirement(dialect) = requirement.spelling else { return true };
    dialect.fits(requirement.text(), current, version)
}
