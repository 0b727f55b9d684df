//! One package's unreleased changes, and what they say about its version.

use rustc_hash::FxHashSet;

use super::Project;
use super::change_files::Bounds;
use super::change_reader::ChangeReader;
use super::position::Position;
use super::tags::ReleasePoint;
use crate::git::Oid;
use crate::report::{Error, Result};
use crate::text::counted;
use crate::version::{Bump, Change, Label, ReleaseAs, VersionSettings, VersionState, numbering, parse_version};

pub struct UnreleasedChanges {
    pub position: Position,
    /// Since the base, newest first.
    pub changes: Vec<Change>,
    /// The last pre-release under the effective label, and the changes since.
    pub last_prerelease: Option<(ReleasePoint, Vec<Change>)>,
    pub release_as: Option<ReleaseAs>,
}

impl UnreleasedChanges {
    pub fn read(
        project: &Project<'_>,
        reader: &ChangeReader<'_>,
        position: Position,
        label: Option<&Label>,
    ) -> Result<Self> {
        let since = |prerelease: Option<Oid>| {
            reader.changes(&position.commits, Bounds { prerelease, ..position.bounds() }, position.package)
        };
        let changes = since(None)?;
        let last = label.and_then(|label| position.prereleases.iter().find(|point| label.marks(&point.version)));
        let last_prerelease = match last {
            Some(point) => Some((point.clone(), since(Some(point.commit))?)),
            None => None,
        };
        let mut unreleased = Self { position, changes, last_prerelease, release_as: None };
        unreleased.release_as = unreleased.find_release_as(project);
        Ok(unreleased)
    }

    /// The changes that the next release would bring.
    pub fn fresh(&self) -> &[Change] {
        self.last_prerelease.as_ref().map_or(&self.changes, |(_, changes)| changes)
    }

    /// The changes that some pre-release has brought.
    pub fn prereleased(&self) -> impl Iterator<Item = &Change> {
        let Position { commits, prereleases, .. } = &self.position;
        let later = commits.after(prereleases.iter().map(|point| point.commit));
        let position = |change: &Change| commits.position(Oid::parse(&change.made_in()?.id)?);
        self.changes.iter().filter(move |change| position(change).is_some_and(|at| !later.contains(at)))
    }

    pub fn previous(&self) -> Option<&ReleasePoint> {
        self.last_prerelease.as_ref().map(|(point, _)| point).or(self.position.base.as_ref())
    }

    pub fn state(&self, settings: &VersionSettings) -> VersionState<'_> {
        let Position { base, prereleases, tags, .. } = &self.position;
        // The 0.x settings can make a feature go further than a breaking change.
        let effect = |&bump: &Bump| (base.as_ref().map(|base| settings.limit(bump, &base.version)), bump);
        let largest = |changes: &[Change]| changes.iter().map(Change::bump).max_by_key(effect).unwrap_or(Bump::None);
        VersionState {
            base: base.as_ref().map(|base| &base.version),
            prerelease: prereleases.first().map(|point| &point.version),
            promotable: self.position.is_promotable(),
            taken: tags.iter().map(|tag| &tag.version).chain(prereleases.iter().map(|point| &point.version)).collect(),
            bump: largest(&self.changes),
            fresh_bump: largest(self.fresh()),
            release_as: self.release_as.clone(),
            in_files: None,
            follows_change_files: false,
            are_files_released: false,
        }
    }

    /// The newest footer that can be obeyed. One that cannot is skipped: history cannot be corrected, and it
    /// must not block every later release.
    fn find_release_as(&self, project: &Project<'_>) -> Option<ReleaseAs> {
        let position = &self.position;
        let settings = project.packages[position.package].version;
        for (change, text) in self.changes.iter().filter_map(|change| Some((change, change.release_as()?))) {
            let commit = change.origin().to_owned();
            let named = parse_version(text.split_whitespace().next().unwrap_or_default());
            let fault = match (named.and_then(|named| numbering::convert(settings, &named)), &position.base) {
                (Err(_), _) => match settings.calendar() {
                    Some(format) => format!("it does not have the form {format}"),
                    None => "it is not a version such as 2.0.0".to_owned(),
                },
                (Ok(version), Some(base)) if version <= base.version => format!("it is not above {}", base.version),
                // It named a pre-release, which has been made.
                (Ok(version), _)
                    if !version.is_stable() && position.current().is_some_and(|last| last.version >= version) =>
                {
                    return None;
                }
                (Ok(version), _) => {
                    let is_fresh = self
                        .fresh()
                        .iter()
                        .any(|fresh| fresh.commit().map(|it| &it.id) == change.commit().map(|it| &it.id));
                    return Some(ReleaseAs { version, commit, is_fresh });
                }
            };
            project.warn(format!("`Release-As: {text:.60}` in commit {commit} is ignored: {fault}"));
        }
        None
    }
}

/// Strict mode's check of the unreleased changes.
pub fn require_conventions<'a>(changes: impl Iterator<Item = &'a Change>) -> Result<()> {
    const LISTED: usize = 20;
    let mut seen = FxHashSet::default();
    let unknown: Vec<&Change> =
        changes.filter(|change| change.is_unknown() && seen.insert(change.commit().map(|commit| &commit.id))).collect();
    let Some(first) = unknown.first() else { return Ok(()) };
    let lines = unknown.iter().take(LISTED).map(|change| change.listed());
    let more = if unknown.len() > LISTED { format!("\nand {} more", unknown.len() - LISTED) } else { String::new() };
    let verb = if unknown.len() == 1 { "matches" } else { "match" };
    let count = counted(unknown.len(), "unreleased commit");
    Err(Error::rejected(format!("{count} {verb} no convention:{}{more}", lines.collect::<String>()))
        .hint(format!(
            "say what a commit should have said, in .relx.toml:\n[[override]]\ncommit = \"{}\"\nmessage = \"fix: …\"",
            first.origin()
        ))
        .hint("or turn off `--strict` and `[version] strict`; then such commits cause no release"))
}
