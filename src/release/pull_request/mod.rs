//! The release pull request: one for a branch or a package, refreshed as the branch moves, and tagged once it is merged.

mod claims;
mod contents;
mod description;
mod edits;
mod merged;
mod propose;
mod rebuild;
mod separate;
mod version_check;

pub use merged::Merged;
pub use propose::{Outcome, Proposal, State};

use super::Settings;
use super::{catch_up, tags};
use crate::forge::{self, Forge, Need, PullRequest};
use crate::git::{Commit, Oid};
use crate::project::{Project, Selection};
use crate::remote::Remote;
use crate::report::{Error, Reporter, Result};
use crate::version::{PackageId, ReleaseHeader};
use crate::worktree::lock::Lock;
use merged::MergedPullRequest;
use version_check::warn_of_unlisted_changes;

pub const CORRECT_BY_HAND: &str = "run `relx release-pr` for a corrected pull request";

const BRANCH_PREFIX: &str = "relx/release/";
const PENDING: &str = "autorelease: pending";
const TAGGED: &str = "autorelease: tagged";

/// What a release pull request is made from.
#[derive(Clone, Copy)]
pub struct Inputs<'a> {
    pub project: &'a Project<'a>,
    pub settings: Settings<'a>,
    pub selection: &'a Selection,
    pub reporter: &'a dyn Reporter,
}

/// What [`run`] would propose. It needs neither a token nor the remote.
pub fn preview(inputs: &Inputs<'_>) -> Result<Outcome> {
    inputs.check_settings()?;
    propose::run(inputs, merged::find(inputs, None)?, None)
}

/// `relx release-pr`.
pub fn run(inputs: &Inputs<'_>) -> Result<Outcome> {
    let (repo, forge_settings) = (inputs.project.repo(), inputs.settings.project.forge);
    inputs.check_settings()?;
    let remote = Remote::require(repo, forge_settings, inputs.reporter)?;
    let forge = forge::connect(forge_settings, Some(remote.url), inputs.settings.project.trust, inputs.reporter)?;
    forge.check_access(Need::PullRequests)?;
    let _lock = Lock::take(repo)?;
    let refs = remote.refs()?;
    let missing = catch_up::missing_tags(inputs.project, &remote, &refs)?;
    tags::set(repo, missing.into_iter().map(|(name, target)| (name, Some(target))))?;
    let target = propose::Target { forge: &*forge, remote: &remote, refs: &refs };
    propose::run(inputs, merged::find(inputs, Some(&*forge))?, Some(target))
}

/// A merged release pull request that has no tags yet.
pub enum UntaggedPullRequest {
    /// With the number of pull requests that were merged after it, and are ready too.
    Ready(Merged, usize),
    /// Its version no longer matches the commits, as the error says.
    Outdated(Error),
}

/// The one that was merged first. The later ones may need its versions, so they wait while it is outdated.
pub fn find_untagged(inputs: &Inputs<'_>, forge: Option<&dyn Forge>) -> Result<Option<UntaggedPullRequest>> {
    let mut ready = Vec::new();
    for found in merged::find(inputs, forge)? {
        match found {
            MergedPullRequest::Ready(merged) => ready.push(merged),
            MergedPullRequest::Outdated { mismatch: Some(mismatch), .. } if ready.is_empty() => {
                return Ok(Some(UntaggedPullRequest::Outdated(Error::new(format!("{mismatch}; nothing was tagged")))));
            }
            MergedPullRequest::Outdated { mismatch: Some(mismatch), .. } => {
                if ready.len() == 1 {
                    inputs.reporter.warn(&format!("{mismatch}; it is not tagged, so {CORRECT_BY_HAND}"));
                }
                break;
            }
            MergedPullRequest::Outdated { mismatch: None, .. } | MergedPullRequest::PossiblyManual(_) => {}
        }
    }
    let later = ready.len().saturating_sub(1);
    let Some(first) = ready.into_iter().next() else { return Ok(None) };
    warn_of_unlisted_changes(inputs, &first)?;
    Ok(Some(UntaggedPullRequest::Ready(first, later)))
}

/// Opens a pull request that corrects an outdated one, and adds to that one's `error` how this went.
pub fn correct(inputs: &Inputs<'_>, remote: &Remote<'_>, forge: &dyn Forge, error: Error) -> Error {
    let corrected = forge.check_access(Need::PullRequests).and_then(|()| {
        let refs = remote.refs()?;
        propose::run(inputs, merged::find(inputs, Some(forge))?, Some(propose::Target { forge, remote, refs: &refs }))
    });
    let urls = |outcome: Outcome| outcome.proposals.into_iter().filter(|it| it.is_correction).filter_map(|it| it.url);
    match corrected.map(|outcome| urls(outcome).collect::<Vec<_>>().join(", ")) {
        Ok(urls) if urls.is_empty() => error.hint(CORRECT_BY_HAND),
        Ok(urls) => error.hint(format!("merge the corrected pull request: {urls}")),
        Err(failure) => failure.context(format_args!("{error}, and no corrected pull request could be opened")),
    }
}

/// The release pull request that brought `commit`, if one did and it is not labelled as tagged yet.
pub fn find_unlabelled(forge: &dyn Forge, commit: Oid, reporter: &dyn Reporter) -> Option<PullRequest> {
    let found = forge.pull_request_of(&commit.to_string()).unwrap_or_else(|error| {
        reporter.warn(&format!("cannot look for a release pull request to label: {error}"));
        None
    });
    let is_labelled = |found: &PullRequest| {
        let has = |name: &str| found.labels.iter().any(|label| label == name);
        has(TAGGED) && !has(PENDING)
    };
    found.filter(|found| is_ours(found) && !is_labelled(found))
}

pub fn mark_tagged(forge: &dyn Forge, pull_request: &PullRequest, reporter: &dyn Reporter) {
    label(forge, pull_request, TAGGED, PENDING, reporter);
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

impl Inputs<'_> {
    fn check_settings(&self) -> Result<()> {
        let release = self.settings.release;
        if !(release.commit && release.tag && (release.files || release.changelog)) {
            return Err(Error::new("a release pull request needs a commit, a tag, and a changelog or version files")
                .hint("under [release], leave `commit` and `tag` on, and `changelog` or `files`"));
        }
        Ok(())
    }

    /// Whether each package or group has a pull request of its own.
    fn is_separate(&self) -> bool {
        self.settings.release.separate_pull_requests && self.project.packages().iter().all(|it| it.name.is_some())
    }

    fn names(&self, packages: impl IntoIterator<Item = PackageId>) -> Vec<String> {
        packages.into_iter().filter_map(|index| self.project.packages()[index].name).map(str::to_owned).collect()
    }

    /// The selection as of `commit`, where an untagged release commit is a release still to be made.
    fn at(&self, commit: Oid) -> Selection {
        Selection {
            to: Some(commit.to_string()),
            releasing: true,
            tags_only: true,
            is_reviewed: true,
            ..self.selection.clone()
        }
    }

    fn is_release_commit(&self, commit: &Commit) -> bool {
        let template = &self.settings.release.message;
        let header = self.project.parser().parse(&commit.message).header;
        ReleaseHeader::new(template.as_str()).matches(header) && !template.names_a_snapshot(&commit.message)
    }
}
