//! Runs the `prepare` commands, and tells their work from the user's own changes.

use std::collections::BTreeSet;

use super::journal::Journal;
use crate::git::Repo;
use crate::process::shell::Shell;
use crate::release::local_plan::LocalPlan;
use crate::report::{Error, Result};
use crate::worktree::files;
use crate::worktree::index::Index;
use crate::worktree::path::GitPath;
use crate::worktree::status::Status;

/// Returns the files that belong in the release commit.
pub fn prepare(
    repo: &Repo,
    journal: &mut Journal,
    plan: &LocalPlan,
    allow_dirty: bool,
    shell: Shell<'_>,
) -> Result<BTreeSet<GitPath>> {
    let root = repo.root()?;
    let untracked = journal.record.before.untracked.iter().filter(|_| allow_dirty);
    let own_untracked: Vec<_> = untracked.map(|path| (path.clone(), files::modified(&path.under(root)))).collect();
    plan.to_prepare().iter().try_for_each(|release| release.run_prepare(repo, shell))?;
    if repo.head()? != journal.record.start {
        return Err(Error::new("HEAD moved while the release was being prepared")
            .hint("`prepare` must not commit: what it changes and stages is added to the release commit"));
    }

    let status = Status::read(repo)?;
    let planned: BTreeSet<_> = plan.files.iter().map(|op| GitPath::new(op.path())).collect();
    for path in planned.iter().filter(|path| !status.has(path) && plan.message.is_some()) {
        shell.reporter.warn(&format!("git ignores {path} or sees no change in it, so it is not committed"));
    }
    let mut changed: BTreeSet<_> = status.changed.keys().cloned().collect();
    changed.extend(planned.intersection(&status.untracked).cloned());
    for path in journal.record.unrelated_changes() {
        if files::read(&path.under(root))? != journal.before(path)? {
            return Err(Error::new(format!("`prepare` changed {path}, which has your uncommitted changes"))
                .hint("commit or stash that file, then release"));
        }
        changed.remove(path);
    }
    // A command such as `git add --all` stages the user's files as well.
    for (path, before) in own_untracked {
        if changed.contains(&path) && files::modified(&path.under(root)) == before {
            changed.remove(&path);
        }
    }
    restage_own(repo, &journal.record.before, &status, &changed)?;

    for path in changed.iter().filter(|_| plan.prepare_commands().next().is_some()) {
        journal.announce(path, files::read(&path.under(root))?.as_deref())?;
    }
    journal.save().map(|()| changed)
}

/// Puts the index entries of the user's files back as they were before `prepare`.
fn restage_own(repo: &Repo, before: &Status, status: &Status, released: &BTreeSet<GitPath>) -> Result<()> {
    let own = status.changed.iter().filter(|(path, _)| !released.contains(path));
    Index::of(repo).set(own.filter_map(|(path, now)| {
        let before = before.changed.get(path).map_or(&now.in_head, |before| &before.in_index);
        (*before != now.in_index).then_some((path, before))
    }))
}
