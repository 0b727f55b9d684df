//! The last release of each package, and a version for a commit that is none.

use super::change_reader::ChangeReader;
use super::position::{self, Position};
use super::{Project, Selection};
use crate::git::Oid;
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::version::{Release, VersionSettings, numbering};

pub struct CurrentVersion<'a> {
    pub package: Option<&'a str>,
    /// The highest release that is reachable from the commit, pre-releases included.
    pub release: Option<Release>,
    /// That version at its own commit; elsewhere one above it, below any release that can follow, and unique.
    pub described: Version,
}

impl<'a> CurrentVersion<'a> {
    /// For each selected package, in the config's order.
    pub fn of(project: &Project<'a>, selection: &Selection) -> Result<Vec<Self>> {
        let (tip, range) = (project.tip(selection)?, project.branch(selection)?.range);
        let reader = ChangeReader::new(project, selection, Default::default())?;
        let current = |position: &Position| {
            let package = &project.packages[position.package];
            let described = describe(position, tip, package.version)?;
            Ok(Self { package: package.name, release: position.current().map(Into::into), described })
        };
        position::find_all(project, &reader, selection, &project.chosen(selection)?, tip, range)?
            .iter()
            .map(current)
            .collect()
    }
}

fn describe(position: &Position, tip: Oid, settings: &VersionSettings) -> Result<Version> {
    let last = position.current();
    if let Some(last) = last.filter(|last| last.commit == tip) {
        return Ok(last.version.clone());
    }
    let kept = position.commits.after(position.start.into_iter().chain(last.map(|last| last.commit)));
    let distance = kept.positions().count();
    let described =
        numbering::describe(settings, last.map(|last| &last.version), distance, &format!("g{:.12}", tip.to_string()));
    described.ok_or_else(|| Error::new("the last version's number is too large to increase"))
}
