//! Releases that were made, each in the shape of the decision that made it.

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::change_files::Bounds;
use super::change_reader::ChangeReader;
use super::commit_range::CommitRange;
use super::files::CommitTree;
use super::tags::{ReachableCommits, ReleasePoint, Tag};
use super::{Project, Selection, dependencies};
use crate::git::Oid;
use crate::manifest::{Dependency, SharedTables};
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::version::{Branch, Bump, Change, Decision, Dependants, DependencyBump, Label, PackageId, Role};

/// The tip and the bottom of a range.
type Ends = (Oid, Option<Oid>);

/// Reads the tags and the manifests once, for any number of releases.
pub struct PastReleases<'a> {
    project: &'a Project<'a>,
    reader: ChangeReader<'a>,
    branch: Branch,
    /// For each package, as the manifests are today.
    needs: Vec<Vec<Dependency>>,
    /// For each package, highest first.
    tags: Vec<Vec<Tag>>,
    /// For each package, the place in `tags` of the tag on a commit.
    by_commit: Vec<OnceCell<FxHashMap<Oid, usize>>>,
    last_range: Cell<Option<(Ends, Rc<CommitRange>)>>,
}

impl<'a> PastReleases<'a> {
    pub fn new(project: &'a Project<'a>, selection: &'a Selection) -> Result<Self> {
        let refs = project.repo.tags()?;
        let (mut needs, mut shared_tables) = (vec![Vec::new()], SharedTables::default());
        if !project.settings.packages.is_empty() {
            let tree = project.tree(selection, project.tip(selection)?)?;
            let manifests = project.manifests(&*tree);
            needs = dependencies::read(project, &manifests)?;
            shared_tables = dependencies::shared_tables(project, &manifests);
        }
        Ok(Self {
            project,
            reader: ChangeReader::new(project, selection, shared_tables)?,
            branch: project.branch(selection)?,
            needs,
            tags: project.packages.iter().map(|package| Tag::all(project, &refs, package)).collect::<Result<_>>()?,
            by_commit: project.packages.iter().map(|_| OnceCell::new()).collect(),
            last_range: Cell::new(None),
        })
    }

    /// The release of `package` that has this version.
    pub fn get(&self, package: PackageId, version: &Version) -> Result<Decision> {
        let tags = &self.tags[package];
        for tag in tags.iter().filter(|tag| tag.version == *version) {
            if let Some(commit) = tag.commit(self.project.repo)? {
                let lower = &tags[tags.partition_point(|other| other.version >= *version)..];
                return self.release(package, tag, commit, lower);
            }
        }
        let of = self.project.packages[package].name.map(|name| format!(" of {name}")).unwrap_or_default();
        let missing = format!("no tag names the version {version}{of}");
        Err(match tags.first() {
            _ if self.project.repo.is_shallow() => {
                self.project.repo.shallow_error(&format!("{missing} in this shallow clone"))
            }
            Some(tag) => {
                Error::new(missing).hint(format!("the highest is {}; `git fetch --tags` may find more", tag.name))
            }
            None => Error::new(missing).hint("there is no release tag at all; `git fetch --tags` may find some"),
        })
    }

    /// Every release reachable from the tip but not from `--from`, pre-releases too: package by package, highest
    /// first. Only one release's changes are held at a time.
    pub fn each(&self, selection: &Selection, mut take: impl FnMut(Decision) -> Result<()>) -> Result<()> {
        let project = self.project;
        let mut reach = ReachableCommits::new(project.repo, project.tip(selection)?)?;
        let mut before = match &selection.from {
            Some(from) => Some(ReachableCommits::new(project.repo, project.repo.resolve(from)?)?),
            None => None,
        };
        for package in project.chosen(selection)? {
            project.reporter.working("reading the history");
            let mut lower = &self.tags[package][..];
            // The walk stays just ahead of the releases, so that the commits it has read are still at hand.
            for twins in lower.chunk_by(|a, b| a.version == b.version) {
                lower = &lower[twins.len()..];
                let Some(point) = reach.highest(twins)? else { continue };
                let Some(tag) = twins.iter().find(|tag| Some(&tag.name) == point.tag.as_ref()) else { continue };
                if let Some(before) = &mut before
                    && before.release(tag)?.is_some()
                {
                    continue;
                }
                take(self.release(package, tag, point.commit, lower)?)?;
            }
        }
        Ok(())
    }

    /// Packages that were released together mostly share their commits, which are then read once.
    fn range(&self, tip: Oid, bottom: Option<Oid>) -> Result<Rc<CommitRange>> {
        let commits = match self.last_range.take() {
            Some((ends, commits)) if ends == (tip, bottom) => commits,
            _ => Rc::new(self.reader.range(tip, bottom)?),
        };
        self.last_range.set(Some(((tip, bottom), Rc::clone(&commits))));
        Ok(commits)
    }

    /// `lower` are the tags below `tag`, highest first.
    fn release(&self, package: PackageId, tag: &Tag, commit: Oid, lower: &[Tag]) -> Result<Decision> {
        let repo = self.project.repo;
        let mut reach = ReachableCommits::new(repo, commit)?;
        let base = reach.highest(lower.iter().filter(|tag| tag.is_stable()))?;
        let is_ahead = |tag: &&Tag| base.as_ref().is_none_or(|base| tag.version > base.version);
        let prereleases = || lower.iter().take_while(is_ahead).filter(|tag| !tag.is_stable());
        let label = Label::of_series(&tag.version);
        let alike = prereleases().filter(|tag| label.as_ref().is_some_and(|label| label.marks(&tag.version)));
        let (last, highest) = (reach.highest(alike)?, reach.highest(prereleases())?);
        let prerelease = last.as_ref().map(|point: &ReleasePoint| point.commit);
        let bounds =
            Bounds { tip: commit, released_as: Some(&tag.version), base: base.as_ref(), from: None, prerelease };
        let commits = self.range(commit, bounds.bases().first().copied())?;
        let mut changes = self.reader.changes(&commits, bounds, package)?;
        if let Some(previous) = last.as_ref().or(base.as_ref()) {
            let dependencies = self.dependencies(package, previous.commit, commit, &changes)?;
            changes.extend(dependencies.into_iter().map(Change::from));
        }
        let largest = || changes.iter().map(Change::bump).fold(Bump::Patch, Bump::max);
        Ok(Decision {
            package: self.project.packages[package].name.map(str::to_owned),
            package_id: package,
            commit: commit.to_string(),
            time: repo.commit(commit)?.time.seconds,
            current: highest.as_ref().or(base.as_ref()).map(|point| point.version.clone()),
            current_commit: None,
            previous: last.as_ref().or(base.as_ref()).map(Into::into),
            next: Some(tag.version.clone()),
            tag: Some(tag.name.clone()),
            bump: base
                .as_ref()
                .and_then(|base| self.project.packages[package].version.bump_between(&base.version, &tag.version))
                .unwrap_or_else(largest),
            branch: label.map_or_else(|| self.branch.clone(), |label| self.branch.clone().with_label(&label)),
            changes,
            reasons: Vec::new(),
            refusal: None,
        })
    }

    /// The packages that `package` needs, and that were tagged on its commit or on a release commit among its changes.
    fn dependencies(
        &self,
        package: PackageId,
        previous: Oid,
        commit: Oid,
        changes: &[Change],
    ) -> Result<Vec<DependencyBump>> {
        let earlier = changes.iter().filter_map(Change::commit).filter(|earlier| earlier.role == Role::Release);
        let commits = std::iter::once(commit).chain(earlier.filter_map(|earlier| Oid::parse(&earlier.id)));
        let mut bumps = Vec::new();
        for dependency in &self.needs[package] {
            let need = dependency.package;
            if self.project.packages[need].version.dependants == Dependants::Never {
                continue;
            }
            let tagged = self.tagged(need)?;
            let at = commits.clone().find_map(|commit| tagged.get(&commit));
            let (Some(&at), Some(name)) = (at, self.project.packages[need].name) else { continue };
            let (to, lower) = (&self.tags[need][at].version, &self.tags[need][at + 1..]);
            let label = Label::of_series(to);
            let precedes =
                |tag: &&Tag| tag.is_stable() || label.as_ref().is_some_and(|label| label.marks(&tag.version));
            let from = ReachableCommits::new(self.project.repo, commit)?.highest(lower.iter().filter(precedes))?;
            let from = from.map(|point| point.version);
            if !dependency.was_kept(&CommitTree::new(self.project.repo, previous), from.as_ref(), to) {
                bumps.push(DependencyBump { name: name.to_owned(), from, to: to.clone() });
            }
        }
        Ok(bumps)
    }

    fn tagged(&self, package: PackageId) -> Result<&FxHashMap<Oid, usize>> {
        if let Some(known) = self.by_commit[package].get() {
            return Ok(known);
        }
        let mut places = FxHashMap::default();
        for (at, tag) in self.tags[package].iter().enumerate().rev() {
            places.extend(tag.commit(self.project.repo)?.map(|commit| (commit, at)));
        }
        Ok(self.by_commit[package].get_or_init(|| places))
    }
}
