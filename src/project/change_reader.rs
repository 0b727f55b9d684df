//! Reads the commits of a range, each once, and hands each package the changes that belong to it.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::change_files::{Bounds, ChangeFiles};
use super::commit_range::{CommitRange, Node, Subrange};
use super::copies::{CopyFinder, FoundCopies, UncheckedCopies};
use super::overrides::Overrides;
use super::ownership::{Owners, TouchedPackages};
use super::{Package, Project, Selection};
use crate::git::{self, Oid};
use crate::manifest::SharedTables;
use crate::report::Result;
use crate::version::{
    Bump, Change, Commit, PackageId, RangeCommit, RawCommit, Reader, ReleaseHeader, Relevance, Role, RulesId, count,
};

pub struct ChangeReader<'a> {
    project: &'a Project<'a>,
    selection: &'a Selection,
    reader: Reader<'a>,
    /// For each package.
    rules: Vec<RulesId>,
    overrides: Overrides<'a>,
    /// `None` without packages and `exclude`, where no commit's files are looked at.
    owners: Option<Owners<'a>>,
    shared_tables: SharedTables,
    pub files: ChangeFiles<'a>,
    copies: CopyFinder<'a>,
    /// The ranges of different packages overlap, and comparing trees is the dear part.
    known_owners: RefCell<FxHashMap<Oid, Rc<TouchedPackages>>>,
}

impl<'a> ChangeReader<'a> {
    pub fn new(project: &'a Project<'a>, selection: &'a Selection, shared_tables: SharedTables) -> Result<Self> {
        let settings = project.settings;
        let mut reader = Reader::new(project.parser(), ReleaseHeader::new(settings.release_message));
        let rules = project.packages.iter().map(|package| reader.add_rules(package.version)).collect();
        let needs_files = !settings.packages.is_empty() || !settings.version.exclude.is_empty();
        Ok(Self {
            project,
            selection,
            reader,
            rules,
            overrides: Overrides::new(project, selection)?,
            owners: needs_files.then(|| Owners::new(&project.packages)),
            shared_tables,
            files: ChangeFiles::new(project, selection),
            copies: CopyFinder::new(project.repo),
            known_owners: RefCell::default(),
        })
    }

    pub fn range(&self, tip: Oid, bottom: Option<Oid>) -> Result<CommitRange> {
        let commits = CommitRange::new(self.project.repo, tip, bottom)?;
        self.overrides.ask_forge(&commits.nodes)?;
        Ok(commits)
    }

    pub fn commit<'n>(&self, node: &'n Node) -> &'n Rc<Commit> {
        node.read.get_or_init(|| {
            let commit = self.read(&node.stored);
            if commit.oversized {
                self.project.warn(format!(
                    "the message of commit {} is over the limit of 1 MiB, so only its header counts; \
                     an `[[override]]` can say what it should have said",
                    commit.short_id()
                ));
            }
            Rc::new(commit)
        })
    }

    fn read(&self, stored: &git::Commit) -> Commit {
        let raw = RawCommit {
            id: stored.id.to_string(),
            author: &stored.author_name,
            message: &stored.message,
            is_merge: stored.parents.len() > 1,
            oversized: stored.oversized,
        };
        self.overrides.apply(stored.id, raw, &self.reader)
    }

    /// The changes of a package within `bounds`, from each of its sources.
    pub fn changes(&self, commits: &CommitRange, bounds: Bounds<'_>, id: PackageId) -> Result<Vec<Change>> {
        let settings = self.project.packages[id].version;
        let mut changes = self.commit_changes(commits, &bounds.bases(), id)?;
        if !settings.uses_commits() {
            changes.iter_mut().for_each(Change::drop_bump_and_note);
        }
        if settings.uses_change_files() {
            self.files.add_to(&mut changes, self, commits, bounds, id)?;
        }
        Ok(changes)
    }

    /// Those of the commits that are not reachable from `bases`, newest first.
    fn commit_changes(&self, commits: &CommitRange, bases: &[Oid], id: PackageId) -> Result<Vec<Change>> {
        let (package, wanted) = (&self.project.packages[id], &self.selection.scopes);
        let kept = commits.after(bases.iter().copied());
        let (nodes, range): (Vec<&Node>, Vec<RangeCommit<'_>>) =
            self.followed(commits, &kept, package).into_iter().unzip();
        let touched = nodes.into_iter().map(|node| self.touched(node)).collect::<Result<Vec<_>>>()?;
        let FoundCopies { copies, unchecked } = self.find_copies(commits, &kept, bases, package)?;
        let changes =
            count(&range, &copies, self.rules[id], &|commit| self.is_released(commit, bases), |position, scopes| {
                if !wanted.is_empty() && !wanted.iter().any(|glob| scopes.iter().any(|scope| glob.matches(scope))) {
                    return Relevance::Unrelated;
                }
                touched[position].map_or(Relevance::Belongs, |touched| touched.relevance(package, scopes))
            })?;
        if let Some(unchecked) = unchecked {
            self.warn_of_unseen_copies(&unchecked, &changes);
        }
        Ok(changes)
    }

    fn find_copies(
        &self,
        commits: &CommitRange,
        kept: &Subrange,
        bases: &[Oid],
        package: &Package<'_>,
    ) -> Result<FoundCopies> {
        let unreleased: Vec<&Node> = kept.positions().map(|at| &commits.nodes[at]).collect();
        let is_wanted = |node: &Node| {
            let Some(touched) = self.touched(node)? else { return Ok(true) };
            Ok(self.commit(node).scopes().any(|scopes| touched.relevance(package, scopes) != Relevance::Unrelated))
        };
        self.copies.find(&unreleased, bases, &is_wanted, &|commit| self.read(commit).role == Role::Release)
    }

    fn warn_of_unseen_copies(&self, unchecked: &UncheckedCopies, changes: &[Change]) {
        let mut bumping = changes.iter().filter(|change| change.bump() > Bump::None).filter_map(Change::commit);
        if bumping.any(|commit| Oid::parse(&commit.id).is_some_and(|id| unchecked.commits.contains(&id))) {
            self.project
                .warn(format!("some commits count though a copy of them may have been released: {}", unchecked.cause));
        }
    }

    /// Those of the `kept` commits that are followed.
    fn followed<'s>(
        &self,
        commits: &'s CommitRange,
        kept: &Subrange,
        package: &Package<'_>,
    ) -> Vec<(&'s Node, RangeCommit<'s>)> {
        let mut kept_before = vec![0; commits.nodes.len() + 1];
        for at in 0..commits.nodes.len() {
            kept_before[at + 1] = kept_before[at] + usize::from(kept.contains(at));
        }
        let placed = |at: usize, brings: usize, brings_nothing: bool| {
            let commit = self.commit(&commits.nodes[at]);
            (&commits.nodes[at], RangeCommit { commit, node: kept_before[at], brings, brings_nothing })
        };
        if self.selection.first_parent || package.version.first_parent {
            let line = commits.first_parents().filter(|&at| kept.contains(at));
            return line.map(|at| placed(at, 0, commits.merges_nothing(at, kept))).collect();
        }
        let place = |at: usize| {
            let node = &commits.nodes[at];
            let brings = kept_before[at + 1 + node.brings] - kept_before[at + 1];
            placed(at, brings, brings == 0 && node.stored.parents.len() > 1)
        };
        kept.positions().map(place).collect()
    }

    fn is_released(&self, id: &str, bases: &[Oid]) -> Result<bool> {
        let repo = self.project.repo;
        let Ok(Some(commit)) = repo.try_resolve(id) else { return Ok(false) };
        Ok(!bases.is_empty() && repo.history().visible_range(&[commit], bases)?.is_empty())
    }

    fn touched<'n>(&self, node: &'n Node) -> Result<Option<&'n TouchedPackages>> {
        let Some(owners) = &self.owners else { return Ok(None) };
        if let Some(known) = node.owners.get() {
            return Ok(Some(known));
        }
        let found = self.find_owners(owners, node)?;
        Ok(Some(node.owners.get_or_init(|| found)))
    }

    fn find_owners(&self, owners: &Owners<'_>, node: &Node) -> Result<Rc<TouchedPackages>> {
        if let Some(known) = self.known_owners.borrow().get(&node.stored.id) {
            return Ok(Rc::clone(known));
        }
        let Project { repo, diffs, .. } = self.project;
        let mut paths = diffs.paths(repo, &node.stored)?;
        let mut tables = diffs.tables(repo, &self.shared_tables, &node.stored, &paths)?;
        // A merge shows all that its pull request changed; the last commit of a rebased one does not.
        for covered in self.overrides.covered_by(node.stored.id) {
            let covered = repo.commit(covered)?;
            let more = diffs.paths(repo, &covered)?;
            tables.extend(diffs.tables(repo, &self.shared_tables, &covered, &more)?);
            paths = [&paths[..], &more].concat().into();
        }
        let found: Rc<TouchedPackages> = Rc::new(owners.of(&paths, &tables));
        self.known_owners.borrow_mut().insert(node.stored.id, Rc::clone(&found));
        // An empty commit is the usual carrier of `Release-As`, and it touches no package.
        let commit = self.commit(node);
        let has_package = |scopes| {
            self.project.packages.iter().any(|package| found.relevance(package, scopes) != Relevance::Unrelated)
        };
        if commit.release_as.is_some() && !commit.scopes().any(has_package) {
            self.project.warn(format!(
                "the `Release-As` of commit {} has no effect: it touches no package, and its scope is in no `scopes`",
                commit.short_id()
            ));
        }
        Ok(found)
    }
}
