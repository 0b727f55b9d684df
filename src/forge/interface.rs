//! What relx asks of a forge. Every write may be repeated: it finds what is there and makes nothing twice.

use super::model::{Asset, Limits, Need, NewComment, NewPullRequest, NewRelease, PullRequest, Release, Thread};
use crate::report::Result;

pub trait Forge {
    fn limits(&self) -> Limits;

    /// Whether a release can exist unseen. Without drafts, it appears with all its assets when it is published.
    fn has_drafts(&self) -> bool {
        true
    }

    /// Fails, naming the token's variable, if the token is missing or is known to be too weak. Writes nothing.
    fn check_access(&self, need: Need) -> Result<()>;

    /// The release of `tag`, be it a draft.
    fn find_release(&self, tag: &str) -> Result<Option<Release>>;

    /// The release of the tag as it is, or else a new draft. On a forge without drafts, that lives only
    /// in the returned value.
    fn start_release(&self, new: &NewRelease<'_>) -> Result<Release>;

    /// Attaches a file unless it is there, replacing one that was cut off. Returns whether it was sent.
    fn upload_asset(&self, release: &mut Release, asset: &Asset) -> Result<bool>;

    /// Marks the release as finished and, unless it is to stay a draft, makes it public. Changes nothing twice.
    fn finish_release(&self, release: Release, new: &NewRelease<'_>) -> Result<Release>;

    /// The open pull request from the repository's own branch `head` into `base`; never one from a fork.
    fn find_pull_request(&self, head: &str, base: &str) -> Result<Option<PullRequest>>;

    /// Opens a pull request, or returns the open one between the same branches.
    fn create_pull_request(&self, new: &NewPullRequest<'_>) -> Result<PullRequest>;

    fn update_pull_request(&self, number: u64, title: &str, body: &str) -> Result<PullRequest>;

    fn close_pull_request(&self, number: u64) -> Result<()>;

    /// The merged pull request that brought `commit`, given by its full id.
    fn pull_request_of(&self, commit: &str) -> Result<Option<PullRequest>>;

    /// Puts the label `add` on a pull request, making it if the repository lacks it, and takes `remove` off.
    fn relabel(&self, pull_request: &PullRequest, add: &str, remove: &str) -> Result<()>;

    /// Whether a comment with this key is there. Fails if the thread cannot be read.
    fn has_comment(&self, thread: Thread, key: &str) -> Result<bool>;

    /// Posts a comment, unless one with the same key is there. Returns whether it posted.
    fn comment_once(&self, thread: Thread, new: &NewComment<'_>) -> Result<bool>;

    /// Opens a pull request, or gives the open one between the same branches this title and body.
    fn propose(&self, new: &NewPullRequest<'_>) -> Result<PullRequest> {
        let open = match self.find_pull_request(new.head, new.base)? {
            Some(open) => open,
            None => self.create_pull_request(new)?,
        };
        if open.title == new.title && open.body.trim() == new.body.trim() {
            return Ok(open);
        }
        self.update_pull_request(open.number, new.title, new.body)
    }
}
