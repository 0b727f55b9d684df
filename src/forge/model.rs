//! What the forges have in common, as plain data.

use std::path::PathBuf;

/// What a command is about to do, and so what its token must allow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// Read pull requests. A public repository needs no token for it.
    Reading,
    Releases,
    PullRequests,
}

/// The most that a forge takes, in bytes, which no count of characters exceeds.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub notes: usize,
    pub description: usize,
    /// `None` where the forge's administrator decides.
    pub asset: Option<u64>,
    /// Whether an asset may have no bytes at all.
    pub takes_empty_assets: bool,
}

impl Limits {
    /// The most that the notes of a new release may hold.
    pub fn room_for_notes(self) -> usize {
        self.notes - UNFINISHED.len() - 1
    }
}

/// A release as it should be.
#[derive(Clone, Copy, Debug)]
pub struct NewRelease<'a> {
    /// A tag that is already pushed. It is the release's name too.
    pub tag: &'a str,
    pub notes: &'a str,
    pub prerelease: bool,
    /// False for a pre-release, and when a higher stable version exists.
    pub latest: bool,
    /// Whether it stays a draft when it is complete, for a person to publish.
    pub stays_draft: bool,
}

/// Ends the notes of a release until relx has taken every step of it. Readers do not see it.
///
/// The draft flag cannot serve: a person, or the forge itself, may clear it early.
pub(super) const UNFINISHED: &str = "<!-- relx: unfinished -->";

/// A release as the forge has it.
#[derive(Clone, Debug)]
pub struct Release {
    pub tag: String,
    /// Its web page, where the forge names one.
    pub url: Option<String>,
    pub draft: bool,
    pub(super) notes: String,
    pub(super) id: u64,
    pub(super) upload_url: Option<String>,
    pub(super) assets: Vec<StoredAsset>,
}

impl Release {
    /// Whether relx began it, and has not finished it.
    pub fn is_unfinished(&self) -> bool {
        self.notes.contains(UNFINISHED)
    }

    /// Whether a file of this name is attached, whole.
    pub fn has_asset(&self, name: &str) -> bool {
        self.assets.iter().any(|asset| asset.is_whole && asset.is_named(name))
    }
}

/// A file to attach to a release.
#[derive(Clone, Debug)]
pub struct Asset {
    pub name: String,
    pub path: PathBuf,
}

#[derive(Clone, Debug)]
pub(super) struct StoredAsset {
    pub id: u64,
    pub name: String,
    /// The name that it was uploaded under, where the forge changed that.
    pub label: Option<String>,
    pub is_whole: bool,
}

impl StoredAsset {
    pub fn is_named(&self, name: &str) -> bool {
        self.name == name || self.label.as_deref() == Some(name)
    }
}

/// A pull request as it should be, between two branches of the repository.
#[derive(Clone, Copy, Debug)]
pub struct NewPullRequest<'a> {
    pub head: &'a str,
    pub base: &'a str,
    pub title: &'a str,
    pub body: &'a str,
}

#[derive(Clone, Debug)]
pub struct PullRequest {
    pub number: u64,
    pub url: String,
    pub title: String,
    /// With `\n` line ends, whatever a browser sent.
    pub body: String,
    /// The name of its branch.
    pub head: String,
    pub labels: Vec<String>,
    /// The commit that merging it left at the tip of its base, where the forge says.
    pub merge_commit: Option<String>,
}

impl PullRequest {
    pub(super) fn has_label(&self, name: &str) -> bool {
        self.labels.iter().any(|label| label == name)
    }
}

/// Where a comment goes. GitLab numbers issues and merge requests apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Thread {
    Issue(u64),
    PullRequest(u64),
}

impl Thread {
    pub fn number(self) -> u64 {
        let (Self::Issue(number) | Self::PullRequest(number)) = self;
        number
    }
}

pub struct NewComment<'a> {
    /// What it is known again by, such as a tag.
    pub key: &'a str,
    pub text: &'a str,
    /// Whether an earlier run may have posted it.
    pub may_exist: bool,
}
