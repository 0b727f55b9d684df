//! Pushing several refs as one, and saying why the remote would not have them.

use super::Remote;
use crate::git::{Git, Oid, Output};
use crate::report::{Error, Result};
use crate::worktree::in_flight;

/// GitHub counts a new tag as a change to the workflows if they differ from those of every branch.
const WORKFLOW_HINT: &str = "a workflow's own token cannot push a tag or a branch whose workflow files differ from \
    those on GitHub; set GH_TOKEN to a token with `workflows: write` (classic: the `workflow` scope)";

/// One ref to set on the remote.
#[derive(Clone, Debug)]
pub struct Update {
    source: String,
    target: String,
    lease: Option<String>,
}

impl Update {
    /// Moves a branch forward to `commit`, or makes it.
    pub fn branch(name: &str, commit: Oid) -> Self {
        Self { source: commit.to_string(), target: format!("refs/heads/{name}"), lease: None }
    }

    pub fn tag(name: &str) -> Self {
        let name = format!("refs/tags/{name}");
        Self { source: name.clone(), target: name, lease: None }
    }

    /// Sets a lightweight tag, which the clone need not have.
    pub fn tag_at(name: &str, commit: Oid) -> Self {
        Self { source: commit.to_string(), ..Self::tag(name) }
    }

    /// Forces the update, as long as the remote still has `expected` there; `None` is no such ref.
    #[must_use]
    pub fn with_lease(self, expected: Option<Oid>) -> Self {
        let expected = expected.map(|commit| commit.to_string()).unwrap_or_default();
        Self { lease: Some(format!("--force-with-lease={}:{expected}", self.target)), ..self }
    }

    fn is_tag(&self) -> bool {
        self.target.starts_with("refs/tags/")
    }
}

#[derive(Debug)]
pub enum PushFailure {
    /// The remote said no, and is as it was.
    Refused(Error),
    /// There was no clear answer: only asking the remote tells what it has.
    Unknown(Error),
}

impl From<PushFailure> for Error {
    fn from(failure: PushFailure) -> Self {
        let (PushFailure::Refused(error) | PushFailure::Unknown(error)) = failure;
        error
    }
}

/// What to advise when the remote refuses, which depends on whose branch it is.
pub struct PushHints<'a> {
    /// Someone else pushed first.
    pub overtaken: &'a str,
    pub forbidden: &'a str,
}

pub(super) fn all_or_none(remote: &Remote<'_>, updates: &[Update], hints: &PushHints<'_>) -> Result<(), PushFailure> {
    remote.reporter.note(&format!("pushing to {}", remote.name));
    remote.reporter.pause();
    let output = send(remote, updates, updates.len() > 1)?;
    if !output.status.success() && output.stderr.contains("does not support --atomic") {
        // In this order no tag ever points outside the branch, and a rerun adds the tags that are missing.
        remote.reporter.warn(&format!(
            "{} does not support atomic pushes, so the branch is pushed first, then the tags",
            remote.name
        ));
        let (tags, branches): (Vec<_>, Vec<_>) = updates.iter().cloned().partition(Update::is_tag);
        if !branches.is_empty() {
            check_push(remote, &send(remote, &branches, false)?, hints)?;
        }
        if tags.is_empty() {
            return Ok(());
        }
        let checked = check_push(remote, &send(remote, &tags, false)?, hints);
        return checked.map_err(|failure| PushFailure::Unknown(failure.into()));
    }
    check_push(remote, &output, hints)
}

fn send(remote: &Remote<'_>, updates: &[Update], atomic: bool) -> Result<Output, PushFailure> {
    let in_flight = in_flight::input(remote.repo, "").map_err(PushFailure::Refused)?;
    let push = || {
        let git = remote
            .repo
            .git(["-c", "advice.pushUpdateRejected=false", "push", "--porcelain", "--no-follow-tags"])
            .args(atomic.then_some("--atomic"))
            .args(updates.iter().filter_map(|update| update.lease.as_ref()))
            .args(["--", &remote.name])
            .args(updates.iter().map(|update| format!("{}:{}", update.source, update.target)));
        in_flight.try_clone().into_iter().fold(git, Git::stdin_file)
    };
    remote.access.write(push).map_err(PushFailure::Unknown)
}

fn check_push(remote: &Remote<'_>, output: &Output, hints: &PushHints<'_>) -> Result<(), PushFailure> {
    if output.status.success() {
        return Ok(());
    }
    let report = output.text();
    let refusals: Vec<_> = report.lines().filter_map(refusal).collect();
    if refusals.is_empty() {
        let mut error = output.error().context(format_args!("cannot push to {}", remote.name));
        // What a pre-push hook printed is among git's own report.
        let is_gits = |line: &&str| line.starts_with("To ") || *line == "Done" || line.get(1..2) == Some("\t");
        report.lines().filter(|line| !is_gits(line)).for_each(|line| error.message.extend(["\n", line]));
        return Err(PushFailure::Unknown(error));
    }

    // One refusal takes the other refs with it, which says nothing about the cause.
    let is_cause = |(_, reason): &&(&str, &str)| !reason.starts_with("atomic ");
    let (name, reason) = refusals.iter().find(is_cause).unwrap_or(&refusals[0]);
    let mut message = format!("{} refused the push of {name}: {reason}", remote.name);
    for line in output.stderr.lines().filter(|line| line.starts_with("remote:")) {
        message.extend(["\n", line.trim_end()]);
    }
    // Where the other push lands during this one, only the remote notices, and it gives a vaguer reason.
    let was_overtaken = matches!(*reason, "fetch first" | "non-fast-forward" | "stale info")
        || reason.contains("incorrect old value")
        || output.stderr.lines().any(|line| line.contains(" is at ") && line.contains(" but expected "));
    let hint = match *reason {
        _ if was_overtaken => hints.overtaken,
        "already exists" => "run `git fetch --tags`, then the command again",
        _ if reason.contains("`workflow") => WORKFLOW_HINT,
        _ => hints.forbidden,
    };
    Err(PushFailure::Refused(Error::new(message).hint(hint)))
}

/// The ref and the reason of a line such as `! a1b2:refs/heads/main [rejected] (fetch first)`, which has tabs.
fn refusal(line: &str) -> Option<(&str, &str)> {
    let (refspec, summary) = line.strip_prefix("!\t")?.split_once('\t')?;
    let name = refspec.split_once(':')?.1.splitn(3, '/').last()?;
    // `[remote failure]` means that the remote's answer did not come.
    let reason = summary.strip_prefix("[rejected]").or_else(|| summary.strip_prefix("[remote rejected]"))?;
    Some((name, reason.trim().trim_start_matches('(').trim_end_matches(')')))
}
