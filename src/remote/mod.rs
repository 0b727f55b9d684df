//! The git remote: what it has, fetching from it, and pushing to it.

mod access;
mod push;

use std::collections::BTreeMap;

pub use push::{PushFailure, PushHints, Update};

use crate::forge::ForgeSettings;
use crate::git::{Oid, Repo};
use crate::report::{Error, Reporter, Result};
use crate::text::nearest;
use access::Access;

pub struct Remote<'a> {
    pub name: String,
    /// As the config spells it. It may hold credentials.
    pub url: &'a str,
    repo: &'a Repo,
    access: Access,
    reporter: &'a dyn Reporter,
}

/// The remote's branches and tags at one moment, by their short names.
#[derive(Default)]
pub struct Refs {
    pub branches: BTreeMap<String, Oid>,
    pub tags: BTreeMap<String, RemoteTag>,
}

impl Refs {
    /// Whether the branch has `commit`, as far as the clone can tell without fetching.
    pub fn branch_has(&self, repo: &Repo, branch: &str, commit: Oid) -> Result<bool> {
        let Some(&tip) = self.branches.get(branch) else { return Ok(false) };
        Ok(repo.peel(tip)?.is_some() && repo.history().is_ancestor(commit, tip)?)
    }
}

#[derive(Clone, Copy)]
pub struct RemoteTag {
    /// The tag's own object, if it is annotated.
    pub target: Oid,
    pub commit: Oid,
}

impl<'a> Remote<'a> {
    /// The remote that `[forge] remote` names, else the usual one; `None` if the clone has none.
    pub fn find(repo: &'a Repo, settings: &ForgeSettings, reporter: &'a dyn Reporter) -> Result<Option<Self>> {
        let Some(name) = settings.remote.as_deref().or(repo.default_remote()?) else { return Ok(None) };
        Ok(Some(Self::named(repo, name, settings, reporter)?))
    }

    /// As [`find`](Self::find), for work that cannot do without one.
    pub fn require(repo: &'a Repo, settings: &ForgeSettings, reporter: &'a dyn Reporter) -> Result<Self> {
        Self::find(repo, settings, reporter)?.ok_or_else(|| {
            Error::new("this repository has no remote to push to").hint("add one with `git remote add origin URL`")
        })
    }

    pub fn named(repo: &'a Repo, name: &str, settings: &ForgeSettings, reporter: &'a dyn Reporter) -> Result<Self> {
        let Some(url) = repo.remote_url(name)? else {
            let hint = match nearest(name, repo.remotes()?) {
                Some(meant) => format!("did you mean `{meant}`?"),
                None => format!("add it with `git remote add {name} URL`"),
            };
            return Err(Error::new(format!("there is no remote named `{name}`")).hint(hint));
        };
        Ok(Self { name: name.to_owned(), url, repo, access: Access::new(repo, name, url, settings)?, reporter })
    }

    pub fn refs(&self) -> Result<Refs> {
        // A spinner would wipe what git or ssh asks on the terminal.
        self.reporter.pause();
        let output = self.access.read(|| self.repo.git(["ls-remote", "--heads", "--tags", "--", &self.name]))?;
        let listing = output.success().map_err(|error| self.unreachable(error))?.text();
        let mut refs = Refs::default();
        for (id, name) in listing.lines().filter_map(|line| line.split_once('\t')) {
            let Some(id) = Oid::parse(id) else { continue };
            if let Some(branch) = name.strip_prefix("refs/heads/") {
                refs.branches.insert(branch.to_owned(), id);
            } else if let Some(tag) = name.strip_prefix("refs/tags/") {
                // The commit of an annotated tag follows it, as `NAME^{}`.
                let name = tag.trim_end_matches("^{}").to_owned();
                refs.tags.entry(name).or_insert(RemoteTag { target: id, commit: id }).commit = id;
            }
        }
        Ok(refs)
    }

    /// Fetches exactly `refspecs`. One without a `:` brings the objects and changes no ref.
    pub fn fetch(&self, refspecs: &[String]) -> Result<()> {
        if refspecs.is_empty() {
            return Ok(());
        }
        self.reporter.pause();
        let fetch = || {
            self.repo
                .git(["fetch", "--quiet", "--no-tags", "--no-prune", "--no-recurse-submodules", "--refmap="])
                .args(["--no-write-fetch-head", "--no-auto-gc", "--stdin", "--", &self.name])
                .stdin(refspecs.join("\n") + "\n")
        };
        self.access.read(fetch)?.success().map(drop).map_err(|error| self.unreachable(error))
    }

    /// The tip of a branch on the remote, with its commits brought into this clone.
    pub fn fetched_tip(&self, refs: &Refs, branch: &str) -> Result<Option<Oid>> {
        let tip = refs.branches.get(branch).copied();
        if let Some(tip) = tip
            && self.repo.peel(tip)?.is_none()
        {
            self.fetch(&[format!("refs/heads/{branch}")])?;
        }
        Ok(tip)
    }

    /// Whether the branch's tip on the remote is `commit` or has it as an ancestor.
    pub fn branch_has(&self, refs: &Refs, branch: &str, commit: Oid) -> Result<bool> {
        let Some(tip) = self.fetched_tip(refs, branch)? else {
            return Ok(false);
        };
        // Git answers for as much history as a shallow clone has.
        let asked = self.repo.git(["merge-base", "--is-ancestor", &commit.to_string(), &tip.to_string()]).output()?;
        Ok(asked.status.success())
    }

    /// Fails unless the branch on the remote has `commit`.
    pub fn check_has(&self, refs: &Refs, branch: &str, commit: Oid) -> Result<()> {
        if self.branch_has(refs, branch, commit)? {
            return Ok(());
        }
        Err(Error::new(format!("{branch} has commits that {} does not", self.name))
            .hint(format!("run `git push {} {branch}` first", self.name)))
    }

    /// Finds out what became of a push whose reply is missing.
    pub fn received(&self, sent: &PushedRefs) -> Result<RefsReceived> {
        let refs = self.refs()?;
        let has = |name: &&String| refs.tags.get(*name).is_some_and(|tag| tag.commit == sent.tagged);
        let tags = sent.tags.iter().filter(has).count();
        let has_commit = || match sent.commit {
            Some(commit) => self.branch_has(&refs, &sent.branch, commit),
            None => Ok(false),
        };
        Ok(if tags == 0 && !has_commit()? {
            RefsReceived::Nothing
        } else if tags < sent.tags.len() {
            RefsReceived::Part
        } else {
            RefsReceived::All
        })
    }

    fn unreachable(&self, error: Error) -> Error {
        error
            .context(format_args!("cannot reach the remote {}", self.name))
            .hint("check the network, the remote's URL and git's credentials, then run the command again")
    }

    /// Sets all the refs or none.
    pub fn push(&self, updates: &[Update], hints: &PushHints<'_>) -> Result<(), PushFailure> {
        push::all_or_none(self, updates, hints)
    }

    /// Moves a branch that is not checked out, and that each run builds anew from what the remote has.
    pub fn push_generated_branch(&self, update: Update) -> Result<()> {
        let hints = PushHints {
            overtaken: "someone else pushed to that branch meanwhile; run the command again",
            forbidden: "let this user push to that branch",
        };
        Ok(self.push(&[update], &hints)?)
    }
}

/// What a release's push carries.
#[derive(Clone, serde::Deserialize, serde::Serialize)]
pub struct PushedRefs {
    pub remote: String,
    pub branch: String,
    /// The release commit, if one was made.
    pub commit: Option<Oid>,
    pub tags: Vec<String>,
    pub tagged: Oid,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RefsReceived {
    Nothing,
    /// Only a remote without atomic pushes can take the branch and leave the tags.
    Part,
    All,
}
