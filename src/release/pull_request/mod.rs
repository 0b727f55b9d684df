//! The release pull request: one for a branch, refreshed as the branch moves, and tagged once it is merged.

mod claims;
mod contents;
mod description;
mod edits;
mod fit;
mod merged;
mod propose;
mod replay;

pub use merged::Merged;
pub use propose::{Outcome, Proposal, State};

use super::Settings;
use super::survey::Survey;
use crate::forge::{self, Forge, Need, PullRequest};
use crate::git::{Commit, Oid};
use crate::project::{Project, Selection};
use crate::remote::Remote;
use crate::report::{Error, Reporter, Result};
use crate::version::ReleaseHeader;
use crate::worktree::lock::Lock;
use fit::warn_of_latecomers;
use merged::Found;

const BRANCH_PREFIX: &str = "relx/release/";
const PENDING: &str = "autorelease: pending";
const TAGGED: &str = "autorelease: tagged";

/// What a release pull request is made from.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    pub project: &'a Project<'a>,
    pub settings: Settings<'a>,
    pub selection: &'a Selection,
    pub reporter: &'a dyn Reporter,
}

/// `relx release-pr`. A dry run needs neither a token nor the remote.
pub fn run(job: &Job<'_>, dry_run: bool) -> Result<Outcome> {
    let (repo, forge_settings) = (job.project.repo(), job.settings.project.forge);
    job.check_settings()?;
    if dry_run {
        return propose::run(job, merged::find(job, None)?, None);
    }
    let remote = Remote::require(repo, forge_settings, job.reporter)?;
    let forge = forge::connect(forge_settings, Some(remote.url), job.settings.project.trust, job.reporter)?;
    forge.check_access(Need::PullRequests)?;
    let _lock = Lock::take(repo)?;
    let refs = remote.refs()?;
    Survey { project: job.project, remote: &remote, refs: &refs, branch: None, reporter: job.reporter }.take_tags()?;
    let target = propose::Target { forge: &*forge, remote: &remote, refs: &refs };
    propose::run(job, merged::find(job, Some(&*forge))?, Some(target))
}

/// The merged release pull request that waits for its tags, if there is one. If its version no longer fits
/// the commits, that is an error, after a corrected one has been opened on `forge`.
pub fn merged(job: &Job<'_>, remote: &Remote<'_>, forge: Option<&dyn Forge>) -> Result<Option<Merged>> {
    let found = merged::find(job, forge)?;
    let misfit = match found {
        Found::Fitting(merged) => {
            warn_of_latecomers(job, &merged)?;
            return Ok(Some(merged));
        }
        Found::Outdated { misfit: Some(ref misfit), .. } => misfit.clone(),
        Found::Outdated { misfit: None, .. } | Found::Lookalike(_) | Found::Nothing => return Ok(None),
    };
    let error = Error::new(format!("{misfit}; nothing was tagged"));
    let Some(forge) = forge else {
        return Err(error.hint("run `relx release-pr` for a corrected pull request"));
    };
    let corrected = forge.check_access(Need::PullRequests).and_then(|()| {
        let refs = remote.refs()?;
        propose::run(job, found, Some(propose::Target { forge, remote, refs: &refs }))
    });
    Err(match corrected.map(|outcome| outcome.proposal.and_then(|proposal| proposal.url)) {
        Ok(Some(url)) => error.hint(format!("merge the corrected pull request: {url}")),
        Ok(None) => error.hint("run `relx release-pr` for a corrected pull request"),
        Err(mut failure) => {
            failure.message =
                format!("{}, and no corrected pull request could be opened: {}", error.message, failure.message);
            failure
        }
    })
}

/// Relabels the release pull request that brought `commit`, if one did.
pub fn mark_tagged(forge: &dyn Forge, commit: Oid, reporter: &dyn Reporter) {
    match forge.pull_request_of(&commit.to_string()) {
        Ok(Some(pull_request)) if is_ours(&pull_request) => label(forge, &pull_request, TAGGED, PENDING, reporter),
        Ok(_) => {}
        Err(error) => reporter.warn(&format!("cannot look for a release pull request to label: {error}")),
    }
}

/// Labels are for people and other tools. relx never reads its state from them, so it goes on without.
fn label(forge: &dyn Forge, pull_request: &PullRequest, add: &str, remove: &str, reporter: &dyn Reporter) {
    if let Err(error) = forge.relabel(pull_request, add, remove) {
        reporter.warn(&format!("cannot label {} `{add}`: {error}", pull_request.url));
    }
}

fn is_ours(pull_request: &PullRequest) -> bool {
    pull_request.head.starts_with(BRANCH_PREFIX)
}

impl Job<'_> {
    fn check_settings(&self) -> Result<()> {
        let release = self.settings.release;
        if !(release.commit && release.tag && (release.files || release.changelog)) {
            return Err(Error::new("a release pull request needs a commit, a tag, and a changelog or version files")
                .hint("under [release], leave `commit` and `tag` on, and `changelog` or `files`"));
        }
        Ok(())
    }

    /// The selection as of `commit`, where an untagged release commit is a release still to be made.
    fn at(&self, commit: Oid) -> Selection {
        Selection { to: Some(commit.to_string()), releasing: true, tags_only: true, ..self.selection.clone() }
    }

    fn is_release_commit(&self, commit: &Commit) -> bool {
        let template = &self.settings.release.message;
        let header = self.project.parser().parse(&commit.message).header;
        ReleaseHeader::new(template.as_str()).matches(header) && !template.names_a_snapshot(&commit.message)
    }
}
