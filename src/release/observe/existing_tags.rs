//! Releases that were begun before this run, here or in another clone.

use std::collections::BTreeMap;

use crate::release::context::Context;
use crate::release::tags::{self, ReleaseTag};
use crate::remote::Refs;
use crate::report::{Error, Result};

/// The tags that relx made on this branch, and that are reachable from HEAD.
#[derive(Default)]
pub struct ExistingTags {
    /// The last of each selected package, if it needs no push.
    pub pushed: Vec<ReleaseTag>,
    /// Those that the remote lacks, lowest first.
    pub unpushed: Vec<ReleaseTag>,
}

impl ExistingTags {
    /// `all` starts with the tags that a recovery will add.
    pub fn find(context: &Context<'_>, refs: Option<&Refs>, mut all: Vec<ReleaseTag>) -> Result<Self> {
        let (repo, branch) = (context.repo, context.branch.name.as_ref());
        let is_needed = match context.remote {
            Some(_) => refs.is_some(),
            None => context.has_floating_tags(),
        };
        let mut found = Self::default();
        if !is_needed {
            return Ok(found);
        }
        let head = repo.head()?;
        all.extend(tags::made_by_relx(repo)?);
        all.retain(|tag| branch.map_or(tag.commit == head, |branch| tag.metadata.branch == *branch));
        all.sort_by(|a, b| b.metadata.version.cmp(&a.metadata.version));
        let mut by_package: BTreeMap<_, Vec<_>> = BTreeMap::new();
        all.iter().for_each(|tag| by_package.entry(tag.metadata.package.as_deref()).or_default().push(tag));

        let (mut history, chosen) =
            (repo.history().ancestry(head)?, context.project.chosen(&context.options.selection)?);
        for package in context.project.packages() {
            let mut is_last = true;
            for &tag in by_package.get(&package.name).into_iter().flatten() {
                if !history.contains(tag.commit)? {
                    continue;
                }
                match (refs.map(|refs| (refs, refs.tags.get(&tag.name))), branch) {
                    (Some((_, Some(theirs))), _) if theirs.commit != tag.commit => {
                        return Err(released_twice(context, tag));
                    }
                    (Some((_, Some(_))) | None, _) => {
                        if is_last && chosen.binary_search(&package.id).is_ok() {
                            found.pushed.push(tag.clone());
                        }
                        break;
                    }
                    // An old tag whose commit is on the remote was deleted there, and not by accident.
                    (Some((refs, None)), Some(branch)) if !is_last && refs.branch_has(repo, branch, tag.commit)? => {
                        break;
                    }
                    (Some((_, None)), _) => found.unpushed.push(tag.clone()),
                }
                is_last = false;
            }
        }
        found.unpushed.reverse();
        Ok(found)
    }
}

fn released_twice(context: &Context<'_>, tag: &ReleaseTag) -> Error {
    let (name, remote) = (&tag.name, context.remote.as_ref().map_or("", |remote| &remote.name));
    Error::new(format!("{name} was released twice: {remote} has it on another commit than this clone")).hint(format!(
        "keep the pushed one: run `git tag -d {name}`, drop the commit {}, then `git pull --rebase --tags`",
        tag.commit.short()
    ))
}
