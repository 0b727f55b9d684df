//! The branches that a back-merge reads and moves: the remote's, or with no remote the clone's own.

use crate::git::{Oid, Repo};
use crate::remote::{Refs, Remote, Update};
use crate::report::{Error, Result};
use crate::text::nearest;

pub struct Branches<'a> {
    repo: &'a Repo,
    remote: Option<&'a Remote<'a>>,
    refs: Refs,
}

impl<'a> Branches<'a> {
    /// Lists the branches, and fetches nothing.
    pub fn read(repo: &'a Repo, remote: Option<&'a Remote<'a>>) -> Result<Self> {
        let refs = match &remote {
            Some(remote) => remote.refs()?,
            None => Refs {
                branches: repo.refs("refs/heads/")?.into_iter().map(|branch| (branch.name, branch.target)).collect(),
                ..Refs::default()
            },
        };
        Ok(Self { repo, remote, refs })
    }

    /// With the remote's refs as they were just listed.
    pub fn of_remote(repo: &'a Repo, remote: &'a Remote<'a>, refs: &Refs) -> Self {
        Self { repo, remote: Some(remote), refs: Refs { branches: refs.branches.clone(), ..Refs::default() } }
    }

    pub fn remote_name(&self) -> Option<&str> {
        self.remote.as_ref().map(|remote| remote.name.as_str())
    }

    pub fn tip(&self, name: &str) -> Result<Oid> {
        self.refs.branches.get(name).copied().ok_or_else(|| {
            let owner = self.remote_name().unwrap_or("this repository");
            Error::new(format!("{owner} has no branch `{name}`")).hint(
                match nearest(name, self.refs.branches.keys().map(String::as_str)) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None => "create the branch, or remove it from `[backmerge] branches`".to_owned(),
                },
            )
        })
    }

    /// As [`tip`](Self::tip), with the commit brought into this clone.
    pub fn fetched_tip(&self, name: &str) -> Result<Oid> {
        if let Some(remote) = &self.remote {
            remote.fetched_tip(&self.refs, name)?;
        }
        self.tip(name)
    }

    /// Commits that are only in this clone must not get out by way of another branch.
    pub fn check_is_pushed(&self, name: &str, commit: Oid) -> Result<()> {
        match &self.remote {
            Some(remote) => remote.check_has(&self.refs, name, commit),
            None => Ok(()),
        }
    }

    /// Moves a branch to `commit`, unless it has moved since it was listed.
    pub fn advance(&mut self, name: &str, commit: Oid, rewrites: bool) -> Result<()> {
        let old = self.tip(name)?;
        let update = Update::branch(name, commit);
        match &self.remote {
            Some(remote) => {
                remote.push_generated_branch(if rewrites { update.with_lease(Some(old)) } else { update })?
            }
            // Unlike `update-ref`, this refuses a branch that is checked out in another work tree.
            None => drop(self.repo.git(["branch", "--force", "--", name, &commit.to_string()]).run()?),
        }
        self.refs.branches.insert(name.to_owned(), commit);
        Ok(())
    }
}
