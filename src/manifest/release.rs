//! One package's release, as its version files need to know it.

use super::files::Tree;
use crate::scheme::Version;
use crate::version::{Dependants, PackageId};

pub struct Release<'a> {
    pub package: PackageId,
    /// The version that was last released.
    pub previous: Option<Version>,
    /// The versions that release commits have written since, and that were never tagged.
    pub untagged: Vec<Version>,
    pub version: Version,
    pub dependants: Dependants,
    /// With `lockstep`: the folders of the members that changed.
    pub lockstep: Option<Vec<String>>,
    pub baseline: Baseline<'a>,
}

/// What build numbers increase from. The files at hand may hold this release already, from a run without a tag.
#[derive(Clone, Copy)]
pub enum Baseline<'a> {
    CurrentFiles,
    LastRelease(&'a dyn Tree),
    /// No new release is made: the files catch up with those of another branch.
    OtherBranch(&'a dyn Tree),
}

impl Release<'_> {
    pub fn new(package: PackageId, previous: Option<Version>, version: Version) -> Self {
        let dependants = Dependants::default();
        Self {
            package,
            previous,
            untagged: Vec::new(),
            version,
            dependants,
            lockstep: None,
            baseline: Baseline::CurrentFiles,
        }
    }
}
