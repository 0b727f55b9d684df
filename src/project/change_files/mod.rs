//! Change files as a source of changes: which of them belong to a package's release.
//!
//! A file is pending while the tip has it. One that a release commit removed belongs to that release, so a merged
//! release pull request and a past release are decided like any other. One that another commit removed is withdrawn.

mod checks;
mod coverage;
mod names;
mod recorded;
mod store;
mod untagged;

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::change_reader::ChangeReader;
use super::commit_range::CommitRange;
use super::relations::{Relations, closure};
use super::tags::ReleasePoint;
use super::unreleased::UnreleasedChanges;
use super::{Project, Selection};
use crate::git::Oid;
use crate::manifest::change_file::{PRE_MODE_FILE, PreMode, SIZE_LIMIT};
use crate::report::Result;
use crate::scheme::Version;
use crate::version::{Bump, Change, ChangeFile, Commit, Label, PackageId, PackageSet, Role, add_change_files};
pub(super) use checks::warn_of_shipped;
pub use coverage::{Coverage, coverage};
pub use names::{Choice, Names, offered};
use recorded::RecordedVersions;
pub(super) use store::FileHistory;
use store::{Store, StoredFile};
pub(super) use untagged::UntaggedRelease;

/// The part of the history that one release is made of.
#[derive(Clone, Copy)]
pub(super) struct Bounds<'a> {
    pub tip: Oid,
    /// The version that the tip was released as, for a past release.
    pub released_as: Option<&'a Version>,
    /// The last stable release.
    pub base: Option<&'a ReleasePoint>,
    /// `--from`, which takes the base's place.
    pub from: Option<Oid>,
    /// The last pre-release, if only the changes after it are wanted.
    pub prerelease: Option<Oid>,
}

impl Bounds<'_> {
    /// The commits whose history is left out.
    pub fn bases(&self) -> Vec<Oid> {
        self.from.or(self.base.map(|base| base.commit)).into_iter().chain(self.prerelease).collect()
    }
}

pub(super) struct ChangeFiles<'a> {
    project: &'a Project<'a>,
    selection: &'a Selection,
    store: Store<'a>,
    recorded: RecordedVersions<'a>,
}

impl<'a> ChangeFiles<'a> {
    pub fn new(project: &'a Project<'a>, selection: &'a Selection) -> Self {
        let store = Store::new(project, Names::new(project, selection));
        Self { project, selection, store, recorded: RecordedVersions::new(project, selection) }
    }

    /// Fails if a file of `tip` is wrong, and warns of those that are not used.
    pub fn check(&self, tip: Oid) -> Result<()> {
        checks::warn_of_other_folders(self.project, tip)?;
        if !self.project.uses_change_files() {
            return checks::warn_if_unused(self.project, tip);
        }
        if self.selection.to.is_none() && !self.project.repo.is_head_assumed() {
            checks::warn_of_uncommitted(self.project, tip)?;
        }
        checks::check_files(self.project, &self.store, tip, &|_| true)
    }

    /// Adds the package's change files to `changes`, which are those of its commits.
    pub fn add_to(
        &self,
        changes: &mut Vec<Change>,
        reader: &ChangeReader<'_>,
        commits: &CommitRange,
        bounds: Bounds<'_>,
        package: PackageId,
    ) -> Result<()> {
        let history = self.store.history(commits)?;
        let mut files = self.in_tree(bounds, package)?;
        let in_tree = files.len();
        // Without a tag, the version files give the package's version, and they hold all earlier releases.
        if bounds.base.is_some()
            || bounds.released_as.is_some()
            || files.iter().all(|it| it.bump(package) == Bump::None)
        {
            files.extend(self.removed_by_releases(reader, commits, bounds, package)?);
        }
        let cuts = bounds.from.into_iter().chain(bounds.prerelease).map(|cut| self.store.at(cut));
        let cuts = cuts.collect::<Result<Vec<_>>>()?;
        let mut found = Vec::new();
        for (index, file) in files.into_iter().enumerate() {
            let positions = history.added.get(file.name()).map_or(&[][..], Vec::as_slice);
            let adders: Vec<Rc<Commit>> =
                positions.iter().map(|&at| Rc::clone(reader.commit(&commits.nodes[at]))).collect();
            let own = positions.iter().position(|&at| commits.nodes[at].stored.parents.len() < 2);
            let own = own.or(positions.len().checked_sub(1));
            let commit = own.map(|own| Rc::clone(&adders[own]));
            if cuts.iter().any(|cut| cut.has(package, &file)) || !self.has_wanted_scope(commit.as_deref()) {
                continue;
            }
            let Some((bump, names)) = file.requests.get(&package).cloned() else { continue };
            let change_file = ChangeFile {
                path: file.path.clone(),
                names,
                note: Rc::clone(&file.note),
                commit,
                // That of its own commit, or else of the first merge that brought it.
                pull_request: own.and_then(|own| adders[..=own].iter().rev().find_map(|adder| adder.pull_request)),
                is_removed: index >= in_tree,
            };
            // Only a merge can bring a file from beside a release.
            let added_in = own.filter(|_| history.has_merge).map(|own| commits.nodes[positions[own]].stored.id);
            let change = Change::of_file(change_file, bump, self.shipped_in(bounds, package, &file, added_in)?);
            found.push((own.map_or(usize::MAX, |own| positions[own]), change, adders));
        }
        found.sort_by_key(|&(position, ..)| position);
        add_change_files(changes, found.into_iter().map(|(_, change, adders)| (change, adders)));
        Ok(())
    }

    fn in_tree(&self, bounds: Bounds<'_>, package: PackageId) -> Result<Vec<Rc<StoredFile>>> {
        let files: Vec<_> = self.store.at(bounds.tip)?.of(package).cloned().collect();
        // A file that a stable release left came too late for its notes, and waits for the next.
        let is_left = |version: &Version| version.is_stable() && self.recorded.is_at(bounds.tip, package, version);
        Ok(if !files.is_empty() && bounds.released_as.is_some_and(is_left) { Vec::new() } else { files })
    }

    fn removed_by_releases(
        &self,
        reader: &ChangeReader<'_>,
        commits: &CommitRange,
        bounds: Bounds<'_>,
        package: PackageId,
    ) -> Result<Vec<Rc<StoredFile>>> {
        let Some(removals) = self.store.history(commits)?.removed.get(&package) else { return Ok(Vec::new()) };
        let (kept, present) = (commits.after(bounds.bases()), self.store.at(bounds.tip)?);
        // Only a file's newest removal tells what became of it.
        let mut seen = FxHashSet::default();
        let newest = |(at, file): &&(usize, Rc<StoredFile>)| {
            kept.contains(*at) && file.bump(package) > Bump::None && present.get(package, file.name()).is_none()
        };
        let removals: Vec<_> = removals.iter().filter(newest).filter(|(_, file)| seen.insert(file.name())).collect();
        let mut files = Vec::new();
        for of_commit in removals.chunk_by(|one, other| one.0 == other.0) {
            let node = &commits.nodes[of_commit[0].0];
            let is_tagged = bounds.released_as.is_some() && node.stored.id == bounds.tip;
            if is_tagged
                || reader.commit(node).role == Role::Release
                || self.recorded.is_changed_by(&node.stored, package)
            {
                files.extend(of_commit.iter().map(|(_, file)| Rc::clone(file)));
                if bounds.base.is_none() {
                    break;
                }
            }
        }
        Ok(files)
    }

    /// The base's version, if that already has the change.
    fn shipped_in(
        &self,
        bounds: Bounds<'_>,
        package: PackageId,
        file: &StoredFile,
        added_in: Option<Oid>,
    ) -> Result<Option<Version>> {
        let Some(base) = bounds.base else { return Ok(None) };
        let has_shipped = if self.store.at(base.commit)?.has(package, file) {
            // A release that was only a tag could not remove it.
            !self.recorded.is_at(base.commit, package, &base.version)
        } else {
            added_in.map_or(Ok(false), |added_in| self.is_copy_released(base.commit, added_in, package, file))?
        };
        Ok(has_shipped.then(|| base.version.clone()))
    }

    /// Whether a release up to `base` removed the same file on another branch, as after a cherry-pick or a squash.
    fn is_copy_released(&self, base: Oid, added_in: Oid, package: PackageId, file: &StoredFile) -> Result<bool> {
        let is_copy = |(of, other): &(PackageId, Rc<StoredFile>)| {
            *of == package && other.name() == file.name() && other.note == file.note
        };
        for id in self.project.repo.history().visible_range(&[base], &[added_in])? {
            let commit = self.project.repo.commit(id)?;
            if self.store.edits(&commit)?.removed.iter().any(is_copy)
                && (id == base || self.recorded.is_changed_by(&commit, package))
            {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Under `--scope`, a file has the scopes of the commit that added it.
    fn has_wanted_scope(&self, commit: Option<&Commit>) -> bool {
        let mut scopes = commit.into_iter().flat_map(Commit::scopes).flatten();
        let wanted = &self.selection.scopes;
        wanted.is_empty() || scopes.any(|scope| wanted.iter().any(|glob| glob.matches(scope)))
    }
}

/// The label that `changeset pre enter` has set for every release.
pub(super) fn pre_mode_label(project: &Project<'_>, selection: &Selection) -> Result<Option<Label>> {
    if !project.uses_change_files() {
        return Ok(None);
    }
    let Ok(tip) = project.tip(selection) else { return Ok(None) };
    let Some(bytes) = project.repo.trees().file_at(tip, PRE_MODE_FILE, SIZE_LIMIT)? else { return Ok(None) };
    Ok(match PreMode::parse(&bytes)? {
        PreMode::Entered(label) => Some(label),
        PreMode::Exited => None,
    })
}

/// The packages that a pending change file names, and those without commits as a source that can follow them.
pub(super) fn led_by_files(
    project: &Project<'_>,
    relations: &Relations,
    unreleased: &BTreeMap<PackageId, UnreleasedChanges>,
) -> PackageSet {
    let is_pending = |change: &Change| change.bump() > Bump::None && change.file().is_some_and(|file| !file.is_removed);
    let named = unreleased.iter().filter(|(_, own)| own.changes.iter().any(is_pending));
    let dependants = relations.dependants();
    closure(&named.map(|(&package, _)| package).collect::<Vec<_>>(), |package| {
        let following = dependants[package].iter().filter(|&&it| !project.packages[it].version.uses_commits());
        following.chain(relations.group(package)).copied().collect()
    })
}
