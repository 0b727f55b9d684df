//! The push of the branch and its tags, which decides whether a new release is kept.

use crate::git::{Oid, Repo};
use crate::release::context::Context;
use crate::release::observe::Observation;
use crate::release::step::Push;
use crate::release::transaction::{ReleaseCommits, Transaction};
use crate::remote::{PushFailure, PushHints, PushedRefs, Refs, RefsReceived, Remote, Update};
use crate::report::{Error, Result};

/// Fails if the remote is known to refuse it.
pub fn check(repo: &Repo, push: &Push, refs: &Refs) -> Result<()> {
    let Push { remote, branch, .. } = push;
    if let Some(&tip) = refs.branches.get(branch).filter(|_| push.moves_branch)
        && (repo.peel(tip)?.is_none() || !repo.history().is_ancestor(tip, repo.head()?)?)
    {
        let behind = format!("{branch} is behind {remote}/{branch}");
        return Err(Error::new(format!("{behind}: someone else pushed first, so the push would be rejected")).hint(
            format!(
                "run `{}`, then the command again; in CI, the run for the newer commit makes the release",
                pull(push)
            ),
        ));
    }
    match push.tags.iter().find(|tag| refs.tags.contains_key(*tag)) {
        Some(tag) => Err(Error::new(format!("the tag {tag} already exists on {remote}"))
            .hint("run `git fetch --tags`, then the command again")),
        None => Ok(()),
    }
}

/// If the push fails, the `open` transaction of the `new` release is ended by what the remote then has.
/// What was released earlier stays in the clone whatever happens.
pub fn send(
    context: &Context<'_>,
    push: &Push,
    observed: &Observation,
    open: &mut Option<Transaction<'_>>,
    new: Option<&ReleaseCommits>,
) -> Result<()> {
    let (Some(remote), Some(refs)) = (&context.remote, &observed.refs) else { return Ok(()) };
    match open.take().zip(new) {
        None => deliver(context.repo, remote, push, refs, context.repo.head()?)?,
        Some((mut transaction, made)) => {
            let tags = observed.state.next.release().map_or(&[][..], |local| &local.tags);
            let (branch, tags) = (push.branch.clone(), tags.iter().map(|tag| tag.name.clone()).collect());
            let sent =
                PushedRefs { remote: remote.name.clone(), branch, commit: made.commit, tags, tagged: made.tagged };
            let begun = transaction.begin_push(&sent).map_err(PushFailure::Refused);
            match begun.and_then(|()| deliver(context.repo, remote, push, refs, made.tip)) {
                Ok(()) => {}
                Err(PushFailure::Refused(error)) => return Err(transaction.roll_back(error)),
                Err(PushFailure::Unknown(error)) => match remote.received(&sent) {
                    Ok(RefsReceived::Nothing) => return Err(transaction.roll_back(error)),
                    Ok(RefsReceived::All) => {
                        context.reporter.warn(&format!("the push succeeded, though git reported a failure: {error}"));
                    }
                    Ok(RefsReceived::Part) => {
                        transaction.finish()?;
                        return Err(error.hint("the branch is pushed; run the same command again to push the tags"));
                    }
                    Err(_) => {
                        return Err(error.hint(format!(
                            "whether the push succeeded is not known; once {} answers, run the same command again",
                            remote.name
                        )));
                    }
                },
            }
            *open = Some(transaction);
        }
    }
    context.reporter.note(&format!("pushed {push}"));
    Ok(())
}

fn deliver(repo: &Repo, remote: &Remote<'_>, push: &Push, refs: &Refs, tip: Oid) -> Result<(), PushFailure> {
    let mut updates = Vec::new();
    if push.tags.is_empty() || !refs.branch_has(repo, &push.branch, tip).map_err(PushFailure::Refused)? {
        updates.push(Update::branch(&push.branch, tip));
    }
    updates.extend(push.tags.iter().map(|tag| Update::tag(tag)));
    let hints = PushHints {
        overtaken: &format!("someone else pushed first: run `{}`, then the command again", pull(push)),
        forbidden: "let this user push there, or release through a pull request with `relx release-pr`",
    };
    remote.push(&updates, &hints)
}

fn pull(push: &Push) -> &'static str {
    if push.has_earlier { "git pull --no-rebase" } else { "git pull --rebase" }
}
