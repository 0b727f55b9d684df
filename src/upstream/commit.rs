//! Generates the code again and commits it, to this branch or to a pull request's.

use std::collections::BTreeSet;

use super::{Comparison, Source, record};
use crate::forge;
use crate::forge::{ForgeSettings, Need, NewPullRequest, PullRequest, Trust};
use crate::git::Repo;
use crate::release::transaction;
use crate::release::transaction::{Interrupted, Transaction};
use crate::remote::{Remote, Update};
use crate::report::{Error, Reporter, Result};
use crate::worktree::lock::Lock;
use crate::worktree::{GitPath, Index, Status, listed};

/// The branch of the pull request into `base`.
pub fn proposal_branch(base: &str) -> String {
    format!("relx/upstream/{base}")
}

/// Locks the clone for a run that commits. What a killed run left is put right before any version is read from it.
pub fn begin(repo: &Repo, forge: &ForgeSettings, reporter: &dyn Reporter) -> Result<Lock> {
    let lock = Lock::take(repo)?;
    if let Some(interrupted) = Interrupted::find(repo, forge, reporter)? {
        interrupted.recover(repo, reporter)?;
    }
    Ok(lock)
}

pub fn commit(comparison: &Comparison<'_>, repo: &Repo, message: &str, reporter: &dyn Reporter) -> Result<()> {
    with_own_files_tracked(comparison, repo, || committed(comparison, repo, message, reporter)?.finish())
}

/// Opens or refreshes a pull request into `base`. The clone ends as it began.
pub fn propose(
    comparison: &Comparison<'_>,
    repo: &Repo,
    message: &str,
    base: &str,
    settings: &ForgeSettings,
    reporter: &dyn Reporter,
) -> Result<PullRequest> {
    let remote = Remote::require(repo, settings, reporter)?;
    let forge = forge::connect(settings, Some(remote.url), Trust::Config, reporter)?;
    forge.check_access(Need::PullRequests)?;
    let refs = remote.refs()?;
    remote.check_has(&refs, base, repo.head()?)?;

    let head = proposal_branch(base);
    let proposed = match remote.fetched_tip(&refs, &head)? {
        Some(tip) => Some(repo.commit(tip)?),
        None => None,
    };
    // relx leaves one commit there, right on the base. Any other is someone's work.
    if let Some(&parent) = proposed.as_ref().and_then(|proposed| proposed.parents.first())
        && !remote.branch_has(&refs, base, parent)?
        && let Some(open) = forge.find_pull_request(&head, base)?
    {
        reporter.warn(&format!(
            "{head} has commits that relx did not make, so it is not updated; merge or close its pull request"
        ));
        return Ok(open);
    }

    let push = || {
        let commit = repo.commit(repo.head()?)?;
        // Pushing the same change again would only start the pull request's checks anew.
        if proposed.as_ref().is_some_and(|it| (it.tree, &it.parents) == (commit.tree, &commit.parents)) {
            return Ok(());
        }
        let lease = proposed.as_ref().map(|proposed| proposed.id);
        remote.push_generated_branch(Update::branch(&head, commit.id).with_lease(lease))
    };
    with_own_files_tracked(comparison, repo, || {
        let transaction = committed(comparison, repo, message, reporter)?;
        match push() {
            Ok(()) => transaction.discard(),
            Err(error) => Err(transaction.roll_back(error)),
        }
    })?;
    let (title, body) = message.split_once("\n\n").unwrap_or((message, ""));
    forge.propose(&NewPullRequest { head: &head, base, title, body })
}

/// A transaction looks after the content of tracked files only. What `work` does not commit is untracked again.
fn with_own_files_tracked(comparison: &Comparison<'_>, repo: &Repo, work: impl FnOnce() -> Result<()>) -> Result<()> {
    let untracked = own_untracked(comparison, repo)?;
    Index::of(repo).add(&untracked)?;
    work().and(Index::of(repo).reset(&untracked))
}

/// Makes the commit, which the transaction can still take back.
fn committed<'r>(
    comparison: &Comparison<'_>,
    repo: &'r Repo,
    message: &str,
    reporter: &'r dyn Reporter,
) -> Result<Transaction<'r>> {
    let mut transaction = Transaction::begin(repo, Status::read(repo)?, reporter)?;
    match regenerate(comparison, repo).and_then(|()| transaction.commit_all(message)) {
        Ok(()) => Ok(transaction),
        Err(error) => Err(transaction.roll_back(error)),
    }
}

/// Those of the input files and the record that are untracked. Fails if any other file has changed.
fn own_untracked(comparison: &Comparison<'_>, repo: &Repo) -> Result<Vec<GitPath>> {
    let files = comparison.inputs.iter().filter_map(|input| match &input.settings.source {
        Source::File { path, .. } => Some(path.as_str()),
        Source::Command(_) => None,
    });
    let own: BTreeSet<GitPath> = files.chain([record::FILE_NAME]).map(GitPath::new).collect();
    let status = Status::read(repo)?;
    transaction::nothing_under_way(repo, &status)?;
    let others: Vec<_> = status.changed.keys().filter(|path| !own.contains(path)).collect();
    if !others.is_empty() {
        return Err(Error::new(format!("there are uncommitted changes in {}", listed(others)))
            .hint("commit or stash them, so that they are not mixed up with generated code"));
    }
    Ok(own.intersection(&status.untracked).cloned().collect())
}

fn regenerate(comparison: &Comparison<'_>, repo: &Repo) -> Result<()> {
    for (command, values) in comparison.commands() {
        comparison.shell.session(repo, &values)?.run(command)?;
    }
    let versions = comparison.inputs.iter().map(|input| (input.settings.name.clone(), input.now.clone()));
    record::write(repo, versions.collect())
}
