//! A repository: its folders, settings, refs and commits.

use std::cell::{OnceCell, RefCell};
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::assumed::AssumedRefs;
use super::commit::{READ_LIMIT, RawObject};
use super::history::{CommitSink, Graph, History};
use super::location::{Location, absolute_path, path_from_git};
use super::program::forget_repository;
use super::store::{Database, Kind, Libgit2, ObjectSource, Plumbing, Store};
use super::tree::{RecentTrees, Trees, damaged};
use super::{Commit, Git, GitConfig, Oid, Time};
use crate::report::{Error, Result};

const STATE_FOLDER: &str = "relx";

/// Refs are read anew on each call. Commits, which never change, are read once.
pub struct Repo {
    location: Location,
    config: OnceCell<GitConfig>,
    store: Box<dyn Store>,
    pub(super) objects: Box<dyn ObjectSource>,
    assumed: RefCell<AssumedRefs>,
    pub(super) graph: RefCell<Graph>,
    pub(super) recent_trees: RefCell<RecentTrees>,
}

/// A tag or a branch. Listing reads no object; [`Repo::peel`] finds the commit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Ref {
    /// Without the prefix that it was listed under: `v1.2.0`.
    pub name: String,
    /// A commit, or an annotated tag's own object.
    pub target: Oid,
}

impl Ref {
    pub(super) fn new(name: &str, target: Oid) -> Self {
        Self { name: name.to_owned(), target }
    }
}

/// Where a chain of tags ends.
enum Peeled {
    Commit(Oid),
    Missing(Oid),
    Other,
}

impl Repo {
    /// The repository around the current folder, or the one that `GIT_DIR` names.
    pub fn discover() -> Result<Self> {
        Self::find()?.ok_or_else(|| not_a_repository(&absolute_path(Path::new("."))))
    }

    /// As [`discover`](Self::discover), for commands that also work outside a repository.
    pub fn find() -> Result<Option<Self>> {
        match Libgit2::discover() {
            Ok((libgit2, location)) => Ok(Some(Self::new(location, Box::new(libgit2)))),
            Err(error)
                if error.code() == git2::ErrorCode::NotFound && error.class() == git2::ErrorClass::Repository =>
            {
                Ok(None)
            }
            // Git has the last word on every refusal: a newer format, another owner, a damaged config.
            Err(_) => Self::through_git(None),
        }
    }

    /// The repository around `folder`, such as a scratch worktree, whatever the environment says.
    pub fn open(folder: &Path) -> Result<Self> {
        Self::through_git(Some(folder))?.ok_or_else(|| not_a_repository(folder))
    }

    fn through_git(folder: Option<&Path>) -> Result<Option<Self>> {
        Ok(Location::ask_git(folder)?.map(|location| Self::new(location.clone(), Box::new(Plumbing::new(location)))))
    }

    pub(super) fn new(location: Location, store: Box<dyn Store>) -> Self {
        let objects = Box::new(Database::new(location.clone()));
        Self {
            location,
            store,
            objects,
            config: OnceCell::new(),
            assumed: RefCell::default(),
            graph: RefCell::default(),
            recent_trees: RefCell::default(),
        }
    }

    /// The top of the work tree; an error in a bare repository.
    pub fn root(&self) -> Result<&Path> {
        self.work_tree().ok_or_else(|| {
            Error::new(format!("{} is a bare repository, and this needs a work tree", self.git_dir().display()))
                .hint("run the command in a clone of it")
        })
    }

    /// `None` in a bare repository.
    pub fn work_tree(&self) -> Option<&Path> {
        self.location.work_tree.as_deref()
    }

    /// This work tree's own git folder.
    pub fn git_dir(&self) -> &Path {
        &self.location.git_dir
    }

    /// The git folder that all the work trees share.
    pub fn common_dir(&self) -> &Path {
        &self.location.common_dir
    }

    pub(super) fn index_file(&self) -> PathBuf {
        self.location.index_file()
    }

    /// Where relx keeps what belongs to this work tree.
    pub fn state_dir(&self) -> PathBuf {
        self.git_dir().join(STATE_FOLDER)
    }

    /// Where relx keeps what all the work trees share.
    pub fn common_state_dir(&self) -> PathBuf {
        self.common_dir().join(STATE_FOLDER)
    }

    /// The folder in which git looks for hooks, by its own account.
    pub fn hooks_dir(&self) -> Result<PathBuf> {
        let printed = self.git(["rev-parse", "--git-path", "hooks"]).bytes()?;
        let folder = path_from_git(printed.strip_suffix(b"\n").unwrap_or(&printed));
        Ok(absolute_path(&self.work_tree().unwrap_or(self.git_dir()).join(folder)))
    }

    pub fn is_shallow(&self) -> bool {
        self.common_dir().join("shallow").metadata().is_ok_and(|file| file.len() > 0)
    }

    /// Git's settings as they were when first asked for.
    pub fn config(&self) -> Result<&GitConfig> {
        if let Some(config) = self.config.get() {
            return Ok(config);
        }
        let config = self.store.config()?;
        Ok(self.config.get_or_init(|| config))
    }

    /// A run of `git` at the top of the work tree.
    pub fn git(&self, args: impl IntoIterator<Item = impl AsRef<OsStr>>) -> Git {
        self.location.git(args)
    }

    /// Makes another program start at the top of the work tree, where a git that it runs finds this repository.
    pub fn set_up_command(&self, command: &mut Command) -> Result<()> {
        command.current_dir(self.root()?);
        if !self.location.is_ambient {
            forget_repository(command);
        }
        Ok(())
    }

    /// Whether reading an old file may make git fetch it.
    pub fn is_partial(&self) -> Result<bool> {
        let is_promisor = |key: &str| key.starts_with("remote.") && key.ends_with(".partialclonefilter");
        Ok(self.config()?.entries().any(|(key, _)| is_promisor(key)))
    }

    /// For questions about ancestry.
    pub fn history(&self) -> History<'_> {
        History { repo: self }
    }

    /// For the files of commits, and what commits change.
    pub fn trees(&self) -> Trees<'_> {
        Trees { repo: self }
    }

    /// Cheap for a commit that a walk has just listed.
    pub fn commit(&self, id: Oid) -> Result<Commit> {
        if let Some(commit) = self.graph.borrow().commit(id) {
            return Ok(commit);
        }
        let object = self.objects.object(id, READ_LIMIT)?.filter(|object| object.kind == Kind::Commit);
        let object = object.ok_or_else(|| self.gap_error(id))?;
        let raw = RawObject::new(&object.data, object.size);
        raw.commit(id, raw.parents().collect()).ok_or_else(|| damaged(id))
    }

    /// When the commit was first written; [`Commit::time`] is when it was committed.
    pub fn author_time(&self, id: Oid) -> Result<Time> {
        let object = self.objects.object(id, READ_LIMIT)?.ok_or_else(|| self.gap_error(id))?;
        Ok(RawObject::new(&object.data, object.size).time("author"))
    }

    /// An error that `what` went wrong because the clone is shallow, with the way to get the rest.
    pub fn shallow_error(&self, what: &str) -> Error {
        Error::new(what)
            .hint("fetch the whole history: `git fetch --unshallow --tags`")
            .hint("in CI, check out with `fetch-depth: 0` (GitHub, Gitea), `GIT_DEPTH: 0` (GitLab) or `fetchDepth: 0` (Azure)")
    }

    pub(super) fn gap_error(&self, missing: Oid) -> Error {
        if self.is_shallow() {
            self.shallow_error(&format!(
                "this shallow clone lacks history that the result depends on, from commit {} back",
                missing.short()
            ))
        } else {
            damaged(missing)
        }
    }

    /// The paths in the index, in order.
    pub fn tracked_paths(&self) -> Result<Vec<String>> {
        self.store.tracked_paths().map(sorted)
    }

    /// The paths that the next commit would change, in order.
    pub fn staged_paths(&self) -> Result<Vec<String>> {
        match self.try_resolve("HEAD")? {
            Some(head) => self.store.staged_paths(self.commit(head)?.tree).map(sorted),
            None => self.tracked_paths(),
        }
    }

    /// The commit that is checked out; an error if the branch has none yet.
    pub fn head(&self) -> Result<Oid> {
        self.try_resolve("HEAD")?.ok_or_else(|| match self.refs("refs/heads/").as_deref() {
            Ok([]) => Error::new("the repository has no commits yet").hint("make a first commit"),
            _ => Error::new("the current branch has no commits yet").hint("make a commit, or switch to another branch"),
        })
    }

    /// The branch that is checked out, even before its first commit; `None` on a detached HEAD.
    pub fn branch(&self) -> Result<Option<String>> {
        self.symbolic_ref("HEAD", "refs/heads/")
    }

    /// The branch that is checked out, or that a rebase will move.
    pub fn working_branch(&self) -> Result<Option<String>> {
        let rebased = |folder: &&str| {
            let name = std::fs::read_to_string(self.git_dir().join(folder).join("head-name")).ok()?;
            Some(name.trim_end().strip_prefix("refs/heads/")?.to_owned())
        };
        Ok(self.branch()?.or_else(|| ["rebase-merge", "rebase-apply"].iter().find_map(rebased)))
    }

    /// A bare repository's default branch.
    pub fn main_branch(&self) -> Result<Option<Ref>> {
        let branches = self.refs("refs/heads/")?;
        let name = self.main_among(&branches.iter().map(|branch| branch.name.as_str()).collect::<Vec<_>>())?;
        Ok(branches.iter().find(|branch| Some(branch.name.as_str()) == name).cloned())
    }

    /// The one of `branches` that HEAD names. HEAD may name one that was never pushed, as `master` where all use
    /// `main`; then it is one of those two, or the only branch.
    pub fn main_among<'a>(&self, branches: &[&'a str]) -> Result<Option<&'a str>> {
        let named = self.branch()?;
        let mut names = named.as_deref().into_iter().chain(["main", "master"]);
        let found = names.find_map(|name| branches.iter().find(|&&branch| branch == name));
        Ok(found.or(branches.first().filter(|_| branches.len() == 1)).copied())
    }

    /// The commit that a revision names, or an error that says how to get it.
    pub fn resolve(&self, revision: &str) -> Result<Oid> {
        if revision == "HEAD" {
            return self.head();
        }
        self.try_resolve(revision)?.ok_or_else(|| {
            if self.is_shallow() {
                self.shallow_error(&format!("`{revision}` names no commit in this shallow clone"))
            } else {
                Error::new(format!("`{revision}` names no commit in this repository"))
                    .hint("check its spelling; if it is on the remote, run `git fetch --tags`")
            }
        })
    }

    /// `None` if the revision names nothing, or no commit that is here.
    pub fn try_resolve(&self, revision: &str) -> Result<Option<Oid>> {
        if let Some((start, steps)) = first_parent_steps(revision) {
            return self.first_parent_ancestor(start, steps, None);
        }
        let named = match Oid::parse(revision) {
            None if revision.is_empty() || revision.contains('\0') => None,
            None => match self.assumed.borrow().resolve(revision) {
                Some(assumed) => assumed,
                None => self.store.resolve(revision)?,
            },
            full => full,
        };
        match named {
            Some(id) => self.peel(id),
            None => Ok(None),
        }
    }

    /// Shows the commits that a revision such as `main~12` counts past. Resolving it then reads nothing more.
    pub fn stream_steps(&self, revision: &str, sink: CommitSink<'_>) -> Result<()> {
        let Some((start, steps)) = first_parent_steps(revision) else { return Ok(()) };
        self.first_parent_ancestor(start, steps, Some(sink)).map(drop)
    }

    /// Counted here, because the commits on the way are usually the ones that a range is about to read.
    fn first_parent_ancestor(
        &self,
        start: &str,
        steps: usize,
        mut sink: Option<CommitSink<'_>>,
    ) -> Result<Option<Oid>> {
        let Some(start) = self.try_resolve(start)? else { return Ok(None) };
        let mut graph = self.graph.borrow_mut();
        let mut node = graph.node(start);
        for _ in 0..steps {
            if let Some(sink) = &mut sink {
                graph.stream(node, sink);
            }
            match graph.parents(node).first().copied() {
                Some(parent) if graph.read(&*self.objects, parent)? => node = parent,
                _ => return Ok(None),
            }
        }
        graph.stop_reading_ahead();
        Ok(Some(graph.id(node)))
    }

    /// The commit that `id` is, or that it tags; `None` if it is absent or leads to a tree or a blob.
    pub fn peel(&self, id: Oid) -> Result<Option<Oid>> {
        Ok(match self.follow_tags(id)? {
            Peeled::Commit(commit) => Some(commit),
            Peeled::Missing(_) | Peeled::Other => None,
        })
    }

    /// The commits that [`peel`](Self::peel) finds for `ids`.
    pub fn peel_all(&self, ids: impl IntoIterator<Item = Oid>) -> Result<Vec<Oid>> {
        let mut commits = Vec::new();
        for id in ids {
            commits.extend(self.peel(id)?);
        }
        Ok(commits)
    }

    /// As [`peel`](Self::peel), but an absent object is an error.
    pub fn tagged_commit(&self, name: &str, target: Oid) -> Result<Option<Oid>> {
        match self.follow_tags(target)? {
            Peeled::Commit(commit) => Ok(Some(commit)),
            Peeled::Other => Ok(None),
            Peeled::Missing(id) => Err(Error::new(format!("the tag {name} points at {id}, which is missing here"))
                .hint(format!("delete it with `git tag -d {name}`, then get it again with `git fetch --tags`"))),
        }
    }

    fn follow_tags(&self, mut id: Oid) -> Result<Peeled> {
        // Only a damaged repository has tags that form a ring.
        const DEEPEST: usize = 1000;
        for _ in 0..DEEPEST {
            if self.graph.borrow().has(id) {
                return Ok(Peeled::Commit(id));
            }
            let Some(object) = self.objects.object(id, READ_LIMIT)? else { return Ok(Peeled::Missing(id)) };
            let raw = RawObject::new(&object.data, object.size);
            match (object.kind, raw.header("object").and_then(Oid::parse)) {
                (Kind::Commit, _) => self.graph.borrow_mut().insert(id, &raw),
                (Kind::Tag, Some(tagged)) => id = tagged,
                _ => break,
            }
        }
        Ok(Peeled::Other)
    }

    /// Every tag, by name.
    pub fn tags(&self) -> Result<Vec<Ref>> {
        let mut tags = match &self.assumed.borrow().only_tags {
            Some(tags) => tags.clone(),
            None => self.refs("refs/tags/")?,
        };
        self.assumed.borrow().apply_to_tags(&mut tags);
        Ok(tags)
    }

    /// The refs below `prefix`, such as `refs/remotes/origin/`, by name. Symbolic refs are left out.
    pub fn refs(&self, prefix: &str) -> Result<Vec<Ref>> {
        let mut refs = self.store.refs(prefix)?;
        refs.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(refs)
    }

    /// The date and message of an annotated tag, given its [`Ref::target`]; `None` for a lightweight one.
    pub fn annotation(&self, target: Oid) -> Result<Option<(Time, String)>> {
        let tag = self.objects.object(target, READ_LIMIT)?.filter(|object| object.kind == Kind::Tag);
        Ok(tag.map(|tag| {
            let raw = RawObject::new(&tag.data, tag.size);
            (raw.time("tagger"), raw.tag_message())
        }))
    }

    /// The remotes' names, in the config's order.
    pub fn remotes(&self) -> Result<Vec<&str>> {
        let mut names = Vec::new();
        for (key, _) in self.config()?.entries() {
            let name = key.strip_prefix("remote.").and_then(|key| key.strip_suffix(".url"));
            names.extend(name.filter(|name| !names.contains(name)));
        }
        Ok(names)
    }

    /// The remote that the current branch follows, else `origin`, else the first.
    pub fn default_remote(&self) -> Result<Option<&str>> {
        let (config, remotes) = (self.config()?, self.remotes()?);
        let followed = self.branch()?.and_then(|branch| config.get(&format!("branch.{branch}.remote")));
        let preferred = followed.into_iter().chain(["origin"]).find(|name| remotes.contains(name));
        Ok(preferred.or(remotes.first().copied()))
    }

    /// A remote's URL as the config spells it. It may hold credentials.
    pub fn remote_url(&self, remote: &str) -> Result<Option<&str>> {
        let key = format!("remote.{remote}.url");
        Ok(self.config()?.entries().find(|&(name, _)| name == key).map(|(_, url)| url))
    }

    /// `url` as git reaches it, after `url.<base>.insteadOf`.
    pub fn rewritten_url(&self, url: &str) -> Result<String> {
        let rules = self.config()?.entries().filter_map(|(key, prefix)| {
            Some((key.strip_prefix("url.")?.strip_suffix(".insteadof")?, url.strip_prefix(prefix)?))
        });
        Ok(rules
            .min_by_key(|(_, rest)| rest.len())
            .map_or_else(|| url.to_owned(), |(base, rest)| format!("{base}{rest}")))
    }

    /// A remote's default branch, as the clone recorded it: `main`.
    pub fn default_branch(&self, remote: &str) -> Result<Option<String>> {
        let prefix = format!("refs/remotes/{remote}/");
        self.symbolic_ref(&format!("{prefix}HEAD"), &prefix)
    }

    /// The default branch of the [default remote](Self::default_remote).
    pub fn recorded_default_branch(&self) -> Result<Option<String>> {
        match self.default_remote()? {
            Some(remote) => self.default_branch(remote),
            None => Ok(None),
        }
    }

    fn symbolic_ref(&self, name: &str, prefix: &str) -> Result<Option<String>> {
        Ok(self.store.symbolic_target(name)?.and_then(|target| target.strip_prefix(prefix).map(str::to_owned)))
    }

    pub fn assume_head(&self, commit: Oid) {
        self.assumed.borrow_mut().head = Some(commit);
    }

    /// With no `target`, the tag counts as deleted.
    pub fn assume_tag(&self, name: &str, target: Option<Oid>) {
        self.assumed.borrow_mut().tags.insert(name.to_owned(), target);
    }

    /// [`tags`](Self::tags) then lists these alone, as it did at some time in the past.
    pub fn assume_only_tags(&self, mut tags: Vec<Ref>) {
        tags.sort_by(|a, b| a.name.cmp(&b.name));
        tags.dedup();
        self.assumed.borrow_mut().only_tags = Some(tags);
    }

    /// Whether the work tree may not yet hold the files of [`head`](Self::head).
    pub fn is_head_assumed(&self) -> bool {
        self.assumed.borrow().head.is_some()
    }

    pub fn forget_assumptions(&self) {
        self.assumed.take();
    }
}

fn not_a_repository(folder: &Path) -> Error {
    Error::new(format!("not a git repository: {}", folder.display()))
        .hint("run relx inside a repository, or name one with `-C DIR`")
}

/// `main~12` as `main` and 12. After a `:` or a `{`, a `~` may be part of a path or a search.
fn first_parent_steps(revision: &str) -> Option<(&str, usize)> {
    let (start, steps) = revision.split_once('~').filter(|_| !revision.contains([':', '{', '+']))?;
    Some((start, steps.parse().ok()?))
}

/// A conflicted path is in the index several times.
fn sorted(mut paths: Vec<String>) -> Vec<String> {
    paths.sort_unstable();
    paths.dedup();
    paths
}
