//! Takes the user's uncommitted changes off the files that a release commits, and lays them back afterwards.

use std::collections::BTreeMap;

use super::journal::Journal;
use super::leftovers;
use super::leftovers::Leftovers;
use crate::git::Repo;
use crate::report::{Error, Reporter, Result};
use crate::worktree::files;
use crate::worktree::index::Index;
use crate::worktree::merge::merge;
use crate::worktree::path::GitPath;
use crate::worktree::status::{Change, Entry};

/// The files that were set aside, as they were with the changes off.
pub struct SetAsideFiles(BTreeMap<GitPath, Option<Vec<u8>>>);

pub fn conflict(path: &GitPath) -> Error {
    Error::new(format!("the release and your uncommitted changes touch the same lines of {path}"))
        .hint("commit or stash that file, then release")
}

/// Makes each file of `journal.record.set_aside` what HEAD has, in the index and the work tree.
pub fn set_aside(repo: &Repo, journal: &mut Journal) -> Result<SetAsideFiles> {
    let mut bases = BTreeMap::new();
    for (path, change) in changes_set_aside(journal) {
        let base = change.base(repo, &path)?;
        journal.announce(&path, base.as_deref())?;
        bases.insert(path, base);
    }
    journal.save()?;

    let changes = changes_set_aside(journal);
    let index = Index::of(repo);
    index.set(changes.iter().filter(|(_, change)| change.is_staged()).map(|(path, change)| (path, &change.in_head)))?;
    index.check_out(changes.iter().filter(|(_, change)| change.in_head.exists()).map(|(path, _)| path))?;
    for (path, _) in changes.iter().filter(|(_, change)| !change.in_head.exists()) {
        files::remove(&path.under(repo.root()?))?;
    }
    Ok(SetAsideFiles(bases))
}

/// Joins the changes that were set aside with the release's, staged ones as staged.
pub fn reapply(repo: &Repo, journal: &mut Journal, bases: &SetAsideFiles, reporter: &dyn Reporter) -> Result<()> {
    let leftovers = Leftovers::load(repo);
    for (path, change) in changes_set_aside(journal) {
        let file = path.under(repo.root()?);
        let (mut base, own) = (bases.0.get(&path).cloned().flatten(), journal.before(&path)?);
        if base.is_none() && leftovers.0.contains(&path) {
            // The killed release made this file, with what the plan has for it again.
            base = journal.first_written(&path)?;
        }
        let Some(joined) = merge(base.as_deref(), own.as_deref(), files::read(&file)?.as_deref()) else {
            if !leftovers.0.contains(&path) {
                return Err(conflict(&path));
            }
            if let Some(own) = own {
                let copy = leftovers::keep(repo, &path, &own)?;
                reporter.warn(&format!("{path} was rewritten; its previous content is kept in {}", copy.display()));
            }
            continue;
        };
        journal.announce(&path, joined.as_deref())?;
        journal.save()?;
        files::restore(&file, joined.as_deref())?;
        files::set_mode(&file, journal.record.files.get(&path).and_then(|saved| saved.mode))?;
        if change.is_staged() && !stage_again(repo, &path, &change)? && !leftovers.0.contains(&path) {
            return Err(conflict(&path));
        }
    }
    Ok(())
}

fn stage_again(repo: &Repo, path: &GitPath, change: &Change) -> Result<bool> {
    let (base, staged) = (change.in_head.content(repo)?, change.in_index.content(repo)?);
    let released = repo.git(["cat-file", "blob"]).arg(path.in_head()).bytes().ok();
    let entry = match merge(base.as_deref(), staged.as_deref(), released.as_deref()) {
        None => return Ok(false),
        Some(None) => change.in_index.clone(),
        Some(Some(joined)) => Entry {
            mode: if change.in_index.exists() { &change.in_index } else { &change.in_head }.mode.clone(),
            object: repo.git(["hash-object", "-w", "--no-filters", "--stdin"]).stdin(joined).run()?,
        },
    };
    Index::of(repo).set([(path, &entry)]).map(|()| true)
}

fn changes_set_aside(journal: &Journal) -> Vec<(GitPath, Change)> {
    let changes = journal.record.before.changed.iter().filter(|(path, _)| journal.record.set_aside.contains(path));
    changes.map(|(path, change)| (path.clone(), change.clone())).collect()
}
