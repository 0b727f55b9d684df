//! One step of a release.

use std::fmt;

use schemars::JsonSchema;
use serde::Serialize;

use super::assets::AssetPattern;
use super::local_plan::LocalPlan;
use crate::backmerge::Hop;
use crate::version::PackageId;

/// A step of a release.
#[derive(Serialize, JsonSchema)]
pub struct Step {
    /// The step's name, which is the same in every run of this release.
    ///
    /// A run may start with `recover`, `fast-forward` and `fetch-tags`. Then come `commit`, `push`, `draft:TAG`,
    /// `upload:TAG:ENTRY`, `publish:KIND:…`, `release:TAG`, `label:NUMBER`, `comment:TAG`, `floating-tags`, `deprecate`
    /// or `deprecate:PACKAGE`, and `backmerge:FROM:TO`.
    pub id: String,
    /// What the step does. The wording may change.
    pub description: String,
    /// What a dry run prints, if that is more than the description.
    #[serde(skip)]
    pub(super) details: Option<String>,
    #[serde(skip)]
    pub(super) phase: Phase,
    #[serde(skip)]
    pub(super) action: Action,
}

/// Whatever stops one phase does not hold up those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    Recover,
    Resume,
    Release,
}

pub enum Action {
    Recover,
    FastForward,
    FetchTags,
    CorrectPullRequest,
    /// The local transaction: files, `prepare`, the commit and the tags.
    Commit,
    Push(Push),
    /// With the place of its batch in the state.
    Publish(usize, Task),
    MoveFloatingTags,
    Deprecate(PackageId),
    Backmerge(Hop),
}

/// The numbers are places in the batch's `items`, or for an upload in its `uploads`.
pub enum Task {
    Draft(usize),
    Attach(usize, AssetPattern),
    Upload(usize),
    /// An upload that turns out to be done or not only when its step is taken.
    UploadIfMissing(usize),
    Finish(usize),
    Label,
    Comment(usize),
}

/// The one push of a release.
pub struct Push {
    pub remote: String,
    pub branch: String,
    /// False where the remote's branch has everything already, and only tags are new.
    pub moves_branch: bool,
    pub tags: Vec<String>,
    /// Whether it carries a release from before this run, whose tag a rebase would strand.
    pub has_earlier: bool,
}

impl Step {
    pub(super) fn new(id: impl Into<String>, description: impl Into<String>, phase: Phase, action: Action) -> Self {
        Self { id: id.into(), description: description.into(), details: None, phase, action }
    }

    /// What a dry run prints for it. `local` is the release that is due.
    pub(super) fn show(&self, local: Option<&LocalPlan>) -> String {
        let text = self.details.as_ref().unwrap_or(&self.description);
        match (&self.action, local) {
            (Action::Commit, Some(local)) => format!("{text}{local}").trim_end_matches('\n').to_owned(),
            _ => text.clone(),
        }
    }

    /// The batch that this step is part of.
    pub(super) fn batch(&self) -> Option<usize> {
        match self.action {
            Action::Publish(batch, _) => Some(batch),
            _ => None,
        }
    }

    /// The batch that this step shows to be unfinished.
    pub(super) fn advanced_batch(&self) -> Option<usize> {
        self.batch().filter(|_| !matches!(self.action, Action::Publish(_, Task::UploadIfMissing(_) | Task::Label)))
    }
}

impl fmt::Display for Push {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let refs = self.moves_branch.then_some(&self.branch).into_iter().chain(&self.tags);
        write!(formatter, "{} to {}", refs.map(String::as_str).collect::<Vec<_>>().join(", "), self.remote)
    }
}
