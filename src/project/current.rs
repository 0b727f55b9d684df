//! The last release of each package, and a version for a commit that is none.

use super::change_reader::ChangeReader;
use super::position::Position;
use super::{Project, Selection};
use crate::git::Oid;
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::version::{Bump, Release};

pub struct Current<'a> {
    pub package: Option<&'a str>,
    /// The highest release that the commit reaches, pre-releases included.
    pub release: Option<Release>,
    /// That version at its own commit; elsewhere one above it, below any release that can follow, and unique.
    pub described: Version,
}

impl<'a> Project<'a> {
    /// For each selected package, in the config's order.
    pub fn current(&self, selection: &Selection) -> Result<Vec<Current<'a>>> {
        let (tip, range) = (self.tip(selection)?, self.branch(selection)?.range);
        let ledger = ChangeReader::new(self, selection, Default::default())?;
        let current = |position: &Position| {
            let package = self.packages[position.package].name;
            Ok(Current { package, release: position.current().map(Into::into), described: describe(position, tip)? })
        };
        self.positions(&ledger, selection, &self.chosen(selection)?, tip, range)?.iter().map(current).collect()
    }
}

/// `1.2.1-0.dev.3.g1a2b3c4d5e6f`. The leading 0 sorts it below every pre-release of 1.2.1, and the id stands before
/// any `+`, since registries and SemVer itself overlook what follows one.
fn describe(position: &Position, tip: Oid) -> Result<Version> {
    let last = position.current();
    let (version, lead) = match last {
        Some(last) if last.commit == tip => return Ok(last.version.clone()),
        Some(last) if !last.version.is_stable() => (Some(last.version.clone()), last.version.prerelease()),
        Some(last) => (Bump::Patch.apply(&last.version), "0".into()),
        None => (Some(Version::new(0, 0, 0)), "0".into()),
    };
    let kept = position.stretch.after(position.start.into_iter().chain(last.map(|last| last.commit)));
    let distance = kept.into_iter().filter(|&is_kept| is_kept).count();
    let pre = format!("{lead}.dev.{distance}.g{:.12}", tip.to_string());
    let described = version.and_then(|version| version.with_prerelease(&pre));
    described.ok_or_else(|| Error::new("the last version's patch number is too large to count on from"))
}
