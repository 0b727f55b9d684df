//! Releases that were begun before this run, here or in another clone.

use crate::release::survey::Survey;
use crate::release::tags::{self, Stamped};
use crate::report::{Error, Result};

/// The tags that relx made, and that HEAD reaches.
#[derive(Default)]
pub struct Earlier {
    /// For each package, the last that was made on this branch, if the remote has it.
    pub pushed: Vec<Stamped>,
    /// Those that the remote lacks, lowest first.
    pub unpushed: Vec<Stamped>,
}

impl Survey<'_> {
    /// `packages` are those that the run is about.
    pub fn earlier(&self, packages: &[Option<&str>]) -> Result<Earlier> {
        let repo = self.project.repo();
        let head = repo.head()?;
        let mut history = repo.ancestry(head)?;
        let mut all = tags::stamped(repo)?;
        all.retain(|tag| self.branch.map_or(tag.commit == head, |branch| tag.stamp.branch == branch));
        all.sort_by(|a, b| b.stamp.version.cmp(&a.stamp.version));

        let mut earlier = Earlier::default();
        for package in self.project.packages().iter().map(|package| package.name) {
            let mut is_last = true;
            for tag in all.iter().filter(|tag| tag.stamp.package.as_deref() == package) {
                if !history.contains(tag.commit)? {
                    continue;
                }
                match self.refs.tags.get(&tag.name) {
                    Some(theirs) if theirs.commit != tag.commit => return Err(self.rival(tag)),
                    Some(_) => {
                        earlier.pushed.extend((is_last && packages.contains(&package)).then(|| tag.clone()));
                        break;
                    }
                    // An old tag whose commit is on the remote was deleted there, and not by accident.
                    None if !is_last && self.is_on_remote(tag.commit)? => break,
                    None => earlier.unpushed.push(tag.clone()),
                }
                is_last = false;
            }
        }
        earlier.unpushed.reverse();
        Ok(earlier)
    }

    fn rival(&self, tag: &Stamped) -> Error {
        let (name, remote) = (&tag.name, &self.remote.name);
        Error::new(format!("{name} was released twice: {remote} has it on another commit than this clone")).hint(
            format!(
                "the pushed one counts: run `git tag -d {name}`, drop the commit {}, then `git pull --rebase --tags`",
                tag.commit.short()
            ),
        )
    }
}
