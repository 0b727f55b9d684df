//! How far the releases of a branch have got, as plain data.

use std::rc::Rc;

use super::assets::AssetPattern;
use super::local_plan::LocalPlan;
use super::step::Phase;
use super::tag_metadata::TagMetadata;
use super::tags::ReleaseTag;
use super::transaction::Recovery;
use crate::backmerge::Hop;
use crate::forge::PullRequest;
use crate::git::Oid;
use crate::registry::{Presence, ReleasedPackage, Upload};
use crate::report::Error;
use crate::version::PackageId;

/// All after the first three fields is as it will be once those have been seen to.
#[derive(Default)]
pub struct ReleaseState {
    /// What becomes of a release that was killed.
    pub recovery: Option<Recovery>,
    /// A release on the remote that was made from HEAD, as a retried CI job finds it.
    pub release_ahead: Option<ReleaseTag>,
    /// The version tags of the history that the clone lacks, with their objects.
    pub missing_tags: Vec<(String, Oid)>,
    /// The releases that recovering or catching up brings to HEAD.
    pub adopted: Vec<ReleaseTag>,
    /// The releases that the remote lacks, lowest first.
    pub unpushed: Vec<ReleaseTag>,
    pub next: NextRelease,
    /// Set under `--push`, unless HEAD is detached.
    pub remote: Option<RemoteBranch>,
    /// Under `--publish`: each package's last release and the unpushed ones, then the new release.
    pub batches: Vec<Batch>,
    /// The place in `batches` of the newest.
    pub newest: Option<usize>,
    /// Those that are not where they belong.
    pub floating_tags: Vec<FloatingTag>,
    /// The merges of the newest release that are not made.
    pub backmerges: Vec<Hop>,
}

impl ReleaseState {
    /// Whether this run is another try at one that got as far as its commit.
    pub fn continues_earlier_run(&self) -> bool {
        self.release_ahead.is_some() || self.recovery.is_some_and(|recovery| recovery != Recovery::RollBack)
    }
}

/// What comes once the releases that were begun are finished.
#[derive(Default)]
pub enum NextRelease {
    #[default]
    Nothing,
    Release(LocalPlan),
    /// A merged release pull request no longer fits the commits, as the error says.
    Correction(Error),
    /// No release can be made. Those that were begun are still finished.
    Refused(Error),
}

impl NextRelease {
    pub fn release(&self) -> Option<&LocalPlan> {
        match self {
            Self::Release(local) => Some(local),
            _ => None,
        }
    }
}

pub struct RemoteBranch {
    pub remote: String,
    pub branch: String,
    pub has_head: bool,
    /// Whether it lacks a pre-release that has no tag, and only its commit to show for it.
    pub lacks_release_commit: bool,
}

/// The releases of one commit.
pub struct Batch {
    /// Unset for the new release.
    pub commit: Option<Oid>,
    pub stage: Stage,
    /// In [`Phase::Resume`], it is finished before a new release is begun, and even if that is refused.
    pub phase: Phase,
    /// In dependency order.
    pub items: Vec<BatchItem>,
    /// In the order of the `[[publish]]` tables.
    pub uploads: Vec<UploadState>,
    /// The merged release pull request, if it is not labelled as tagged.
    pub unlabelled: Option<PullRequest>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    /// This run pushes it, so nothing of it is published yet.
    Unpushed,
    /// Pushed, and either HEAD is at it or this clone began to publish it.
    Current,
    /// Pushed, and the branch has moved on.
    Past,
}

/// The release of one package.
pub struct BatchItem {
    /// The package's place in the project.
    pub package_id: PackageId,
    pub metadata: TagMetadata,
    pub package: Rc<ReleasedPackage>,
    pub on_forge: OnForge,
    /// The entries of `[forge] assets` that may have a file that is not attached.
    pub missing_assets: Vec<AssetPattern>,
    pub lacks_comments: bool,
    pub deprecation: Deprecation,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OnForge {
    /// Also where there is no forge.
    Missing,
    Unfinished,
    /// relx has taken its last step, which comes after the uploads.
    Finished,
    /// It was public before relx began the uploads, and so says nothing about them.
    PublicEarly,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deprecation {
    NotConfigured,
    /// Nothing is to be deprecated, unless this run publishes the package.
    UpToDate,
    Pending,
}

pub struct UploadState {
    /// The place of its `[[publish]]` table.
    pub table: usize,
    /// The place of its package in the batch.
    pub item: usize,
    pub upload: Upload,
    pub presence: Presence,
}

impl Batch {
    pub fn tags(&self) -> String {
        self.items.iter().map(|item| item.package.tag.as_str()).collect::<Vec<_>>().join(", ")
    }

    pub fn is_committed(&self) -> bool {
        self.items.iter().all(|item| item.metadata.committed)
    }
}

impl BatchItem {
    /// `None` for the new release.
    pub fn tag(&self, batch: &Batch) -> Option<ReleaseTag> {
        Some(ReleaseTag { name: self.package.tag.clone(), commit: batch.commit?, metadata: self.metadata.clone() })
    }
}

/// A floating tag that is to be moved.
pub struct FloatingTag {
    pub name: String,
    /// The tag of the release that it moves to.
    pub release: String,
    /// What the remote has under its name.
    pub on_remote: Option<Oid>,
}
