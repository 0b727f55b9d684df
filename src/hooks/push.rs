//! What a push brings, as pre-push and pre-receive are told it, and which of its commits are new.

use std::env;

use rustc_hash::FxHashSet;

use super::file;
use super::state::State;
use crate::git::{Oid, Repo};
use crate::report::{Error, Result};
use crate::version::MAIN_NAMES;

const BRANCHES: &str = "refs/heads/";
const TAGS: &str = "refs/tags/";

/// Where commits are written by people. Notes, stashes and the like have messages of git's own.
const CHECKED: [&str; 3] = [BRANCHES, TAGS, "refs/for/"];

/// A ref that gets a commit.
pub struct Update {
    /// Its full name on the remote.
    name: String,
    pub commit: Oid,
    /// Its commit before the push, if that is known here.
    previous: Option<Oid>,
}

impl Update {
    fn new(name: &str, commit: Option<Oid>, previous: Option<Oid>) -> Option<Self> {
        let commit = commit.filter(|_| CHECKED.iter().any(|prefix| name.starts_with(prefix)))?;
        Some(Self { name: name.to_owned(), commit, previous })
    }

    /// Reads pre-receive's lines of `OLD-ID NEW-ID REF`. A server must not skip what it cannot read.
    pub fn received(repo: &Repo, input: &str) -> Result<Vec<Self>> {
        let mut updates = Vec::new();
        for line in input.lines().filter(|line| !line.is_empty()) {
            let fields = line.split_once(' ').and_then(|(_, rest)| rest.split_once(' '));
            let Some((new, name)) = fields.and_then(|(new, name)| Some((Oid::parse(new)?, name))) else {
                return Err(Error::new(format!("pre-receive expects lines of `OLD-ID NEW-ID REF`, but got `{line}`")));
            };
            if !new.is_zero() {
                updates.extend(Self::new(name, repo.tagged_commit(name, new)?, None));
            }
        }
        Ok(updates)
    }

    pub fn branch(&self) -> Option<&str> {
        self.name.strip_prefix(BRANCHES)
    }

    /// The name of the tag, if it is one.
    pub fn tag(&self) -> Option<&str> {
        self.name.strip_prefix(TAGS)
    }
}

pub struct Push<'a> {
    repo: &'a Repo,
    /// Empty if the push only deletes, or sends nothing that people write messages for.
    pub updates: Vec<Update>,
    /// The tips of what is known to be published.
    published: Vec<Oid>,
    side: Side,
}

enum Side {
    /// With where the push goes, if that is told.
    Client(Option<String>),
    Server,
}

impl<'a> Push<'a> {
    /// Reads pre-push's lines of `LOCAL-REF LOCAL-ID REMOTE-REF REMOTE-ID`.
    pub fn sent(repo: &'a Repo, url: Option<String>, input: &str) -> Result<Self> {
        // pre-commit and prek keep git's arguments and input to themselves, and describe one ref in variables.
        let variable = |name| env::var(format!("PRE_COMMIT_{name}")).ok();
        let (mut updates, mut published) = (Vec::new(), Vec::new());
        for line in input.lines() {
            // The local ref is whatever was typed, spaces and all.
            if let [old, name, new] = line.split_ascii_whitespace().rev().take(3).collect::<Vec<_>>()[..] {
                let commit = |hex| match Oid::parse(hex).filter(|id| !id.is_zero()) {
                    Some(id) => repo.peel(id),
                    None => Ok(None),
                };
                updates.extend(Update::new(name, commit(new)?, commit(old)?));
                published.extend(commit(old)?);
            }
        }
        if let Some(name) = variable("REMOTE_BRANCH").filter(|_| input.trim().is_empty()) {
            let commit = |revision: Option<String>| repo.try_resolve(&revision.unwrap_or_default());
            let previous = commit(variable("FROM_REF"))?;
            updates.extend(Update::new(&name, commit(variable("TO_REF").or(variable("LOCAL_BRANCH")))?, previous));
            published.extend(previous);
        }
        if !updates.is_empty() {
            published.extend(tips(repo, "refs/remotes/", |_| true)?);
        }
        Ok(Self { repo, updates, published, side: Side::Client(url.or_else(|| variable("REMOTE_URL"))) })
    }

    /// Only a ref that is checked vouches for its commits. Else a push to any other ref would get them past the check.
    pub fn received(repo: &'a Repo, mut updates: Vec<Update>, is_ignored: impl Fn(&str) -> bool) -> Result<Self> {
        updates.retain(|update| !update.branch().is_some_and(&is_ignored));
        let published = tips(repo, BRANCHES, |branch| !is_ignored(branch))?;
        Ok(Self { repo, updates, published, side: Side::Server })
    }

    /// Whether this is the clone's side of it.
    pub fn is_sent(&self) -> bool {
        matches!(self.side, Side::Client(_))
    }

    /// Every new commit that is reachable from `tips`, and perhaps some more: found without the long walk that stale
    /// branches or thousands of tags can call for.
    pub fn candidates(&self, tips: &[Oid]) -> Result<Vec<Oid>> {
        self.repo.history().rough_range(tips, &self.published)
    }

    /// Those of `commits` that are new. In a clone, no remote is known to have them, and they were made after the first
    /// install: a commit that is on another remote, such as a fork's upstream, can no longer be reworded.
    pub fn new_among(&self, commits: &[Oid]) -> Result<Vec<Oid>> {
        if commits.is_empty() {
            return Ok(Vec::new());
        }
        let older = match &self.side {
            Side::Client(url) => {
                [self.last_fetched(url.as_deref())?, State::of(self.repo).marked_tips(self.repo)?].concat()
            }
            Side::Server => tips(self.repo, TAGS, |_| true)?,
        };
        let bases = [&self.published[..], &older].concat();
        let new: FxHashSet<Oid> = self.repo.history().visible_range(commits, &bases)?.into_iter().collect();
        Ok(commits.iter().copied().filter(|commit| new.contains(commit)).collect())
    }

    /// The commits that the pushed `branch` gains, new or not, less those of the other branches that `is_trusted`.
    pub fn gained_by(&self, branch: &str, is_trusted: impl Fn(&str) -> bool) -> Result<Vec<Oid>> {
        let Some(update) = self.updates.iter().find(|update| update.branch() == Some(branch)) else {
            return Ok(Vec::new());
        };
        let is_base = |name: &str| name == branch || is_trusted(name);
        let mut bases = match self.side {
            Side::Client(_) => {
                let is_tracking_base = |name: &str| name.split_once('/').is_some_and(|(_, name)| is_base(name));
                tips(self.repo, "refs/remotes/", is_tracking_base)?
            }
            Side::Server => tips(self.repo, BRANCHES, is_base)?,
        };
        bases.extend(update.previous);
        // With nothing to compare with, it would be the whole history.
        if bases.is_empty() {
            return Ok(Vec::new());
        }
        if let Side::Client(_) = self.side {
            bases.extend(State::of(self.repo).marked_tips(self.repo)?);
        }
        self.repo.history().visible_range(&[update.commit], &bases)
    }

    /// The name of the default branch, or the usual names if a clone does not know it.
    pub fn default_branches(&self) -> Result<Vec<String>> {
        Ok(match self.side {
            Side::Client(_) => match self.repo.recorded_default_branch()? {
                Some(name) => vec![name],
                None => MAIN_NAMES.map(str::to_owned).into(),
            },
            Side::Server => self.repo.main_branch()?.into_iter().map(|branch| branch.name).collect(),
        })
    }

    /// What the last fetch brought, if it was from where the push goes. A pull from a URL, and a fetch of another
    /// branch in a single-branch clone, move no remote-tracking branch.
    fn last_fetched(&self, url: Option<&str>) -> Result<Vec<Oid>> {
        let Some(url) = url.map(plain_address) else { return Ok(Vec::new()) };
        let from_there = |line: &str| {
            // Each line is `ID`, a flag and `branch 'a' of URL`, or only the URL, with tabs between.
            let [id, _, source] = line.splitn(3, '\t').collect::<Vec<_>>()[..] else { return None };
            let source = source.split_once("' of ").map_or(source, |(_, url)| url);
            Oid::parse(id).filter(|_| plain_address(source) == url)
        };
        let fetched = file::peek(&self.repo.git_dir().join("FETCH_HEAD"));
        self.repo.peel_all(fetched.lines().filter_map(from_there))
    }
}

/// The commits of the refs below `prefix` whose names are wanted.
fn tips(repo: &Repo, prefix: &str, is_wanted: impl Fn(&str) -> bool) -> Result<Vec<Oid>> {
    let mut commits = Vec::new();
    for found in repo.refs(prefix)?.iter().filter(|found| is_wanted(&found.name)) {
        commits.extend(repo.peel(found.target)?);
    }
    Ok(commits)
}

/// A URL without its scheme, and without what git leaves out of `FETCH_HEAD`: the user and a final `.git`.
fn plain_address(url: &str) -> &str {
    let address = url.split_once("://").map_or(url, |(_, address)| address).trim_end_matches('/');
    let address = address.split_once('@').filter(|(user, _)| !user.contains('/')).map_or(address, |(_, host)| host);
    address.trim_end_matches(".git").trim_end_matches('/')
}
