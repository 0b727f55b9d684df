//! Making release tags, and finding those that relx made.

use super::plan::NewTag;
use super::stamp::Stamp;
use crate::git::{Oid, Repo};
use crate::report::Result;
use crate::version::{Branch, Bump, Decision};
use crate::worktree::in_flight;

/// A tag that relx made.
#[derive(Clone, Debug)]
pub struct Stamped {
    pub name: String,
    pub commit: Oid,
    pub stamp: Stamp,
}

impl Stamped {
    /// Reads the tag object `target`, if it is here and has a stamp.
    pub fn read(repo: &Repo, name: &str, target: Oid) -> Result<Option<Self>> {
        let Some(stamp) = repo.annotation(target)?.and_then(|(_, message)| Stamp::read(&message)) else {
            return Ok(None);
        };
        Ok(repo.peel(target)?.map(|commit| Self { name: name.to_owned(), commit, stamp }))
    }

    /// As much of the decision behind it as the stamp tells, for the package at `index`.
    pub fn decision(&self, index: usize) -> Decision {
        let Stamp { package, version, previous, branch, channel, .. } = self.stamp.clone();
        Decision {
            package,
            index,
            commit: self.commit.to_string(),
            time: 0,
            bump: previous.as_ref().map_or(Bump::Patch, |previous| Bump::between(previous, &version)),
            current: previous,
            previous: None,
            next: Some(version),
            tag: Some(self.name.clone()),
            branch: Branch { name: Some(branch), releases: true, channel, ..Branch::default() },
            changes: Vec::new(),
            dependencies: Vec::new(),
            reasons: Vec::new(),
            refusal: None,
        }
    }
}

pub fn stamped(repo: &Repo) -> Result<Vec<Stamped>> {
    repo.tags()?.iter().filter_map(|tag| Stamped::read(repo, &tag.name, tag.target).transpose()).collect()
}

pub fn create(repo: &Repo, tag: &NewTag, commit: Oid) -> Result<()> {
    // Git's own clean-up would drop the notes' `###` lines. `--annotate` would overrule `tag.forceSignAnnotated`.
    repo.git(["tag", "--cleanup=whitespace", "--file=-"])
        .args(tag.sign.map(|sign| if sign { "--sign" } else { "--annotate" }))
        .args(tag.sign.filter(|sign| !sign).map(|_| "--no-sign"))
        .args(["--", &tag.name, &commit.to_string()])
        .stdin_file(in_flight::input(repo, &tag.message)?)
        .run()
        .map(drop)
        .map_err(|error| error.context(format_args!("cannot make the tag {}", tag.name)))
}

/// Points each tag at its object, or deletes it, in one step.
pub fn set(repo: &Repo, tags: impl IntoIterator<Item = (String, Option<Oid>)>) -> Result<()> {
    let order = |(name, target)| match target {
        Some(target) => format!("update refs/tags/{name} {target}\n"),
        None => format!("delete refs/tags/{name}\n"),
    };
    let orders: String = tags.into_iter().map(order).collect();
    if !orders.is_empty() {
        repo.git(["update-ref", "--stdin"]).stdin(orders).run()?;
    }
    Ok(())
}
