//! GitLab, with a personal, project or group token, or a CI job's.

mod access;
mod merge_requests;
mod releases;

use serde_json::json;
use ureq::http::Method;

use super::http::{Api, Call};
use super::url::encode;
use super::{
    Asset, Forge, Limits, Need, NewComment, NewPullRequest, NewRelease, PullRequest, Release, Thread, comment,
};
use crate::report::Result;

pub struct Gitlab<'a> {
    api: Api<'a>,
    /// `[forge] draft`, which GitLab cannot honour.
    wants_drafts: bool,
}

impl<'a> Gitlab<'a> {
    pub fn new(api: Api<'a>, wants_drafts: bool) -> Self {
        Self { api, wants_drafts }
    }

    fn path(&self, path: &str) -> String {
        format!("/projects/{}{path}", encode(&self.api.site.repository))
    }

    fn call(&self, method: Method, path: &str) -> Call {
        Call::new(method, &self.api.site.api, self.path(path))
    }

    fn get(&self, path: &str) -> Call {
        self.call(Method::GET, path)
    }
}

impl Forge for Gitlab<'_> {
    fn limits(&self) -> Limits {
        self.api.site.profile().limits
    }

    fn has_drafts(&self) -> bool {
        false
    }

    fn check_access(&self, need: Need) -> Result<()> {
        access::check(self, need)
    }

    fn find_release(&self, tag: &str) -> Result<Option<Release>> {
        releases::find(self, tag)
    }

    fn start_release(&self, new: &NewRelease<'_>) -> Result<Release> {
        releases::start(self, new.tag)
    }

    fn upload_asset(&self, release: &mut Release, asset: &Asset) -> Result<bool> {
        releases::upload(self, release, asset)
    }

    fn finish_release(&self, release: Release, new: &NewRelease<'_>) -> Result<Release> {
        releases::publish(self, release, new)
    }

    fn find_pull_request(&self, head: &str, base: &str) -> Result<Option<PullRequest>> {
        Ok(merge_requests::find_open(self, head, base)?.map(PullRequest::from))
    }

    fn create_pull_request(&self, new: &NewPullRequest<'_>) -> Result<PullRequest> {
        merge_requests::create(self, new)
    }

    fn update_pull_request(&self, number: u64, title: &str, body: &str) -> Result<PullRequest> {
        merge_requests::change(self, number, &json!({ "title": title, "description": body }))
    }

    fn close_pull_request(&self, number: u64) -> Result<()> {
        merge_requests::change(self, number, &json!({ "state_event": "close" })).map(drop)
    }

    fn pull_request_of(&self, commit: &str) -> Result<Option<PullRequest>> {
        merge_requests::of_commit(self, commit)
    }

    fn relabel(&self, pull_request: &PullRequest, add: &str, remove: &str) -> Result<()> {
        if pull_request.has_label(add) && !pull_request.has_label(remove) {
            return Ok(());
        }
        access::refuse_job_token(self, "label merge requests")?;
        let change = json!({ "add_labels": add, "remove_labels": remove });
        merge_requests::change(self, pull_request.number, &change).map(drop)
    }

    fn has_comment(&self, thread: Thread, key: &str) -> Result<bool> {
        access::refuse_job_token(self, "read comments")?;
        comment::exists(&self.api, &self.get(&notes_path(thread)), key)
    }

    fn comment_once(&self, thread: Thread, new: &NewComment<'_>) -> Result<bool> {
        access::refuse_job_token(self, "comment")?;
        let path = notes_path(thread);
        comment::post_once(&self.api, &self.get(&path), self.call(Method::POST, &path), new)
    }
}

fn notes_path(thread: Thread) -> String {
    match thread {
        Thread::Issue(number) => format!("/issues/{number}/notes"),
        Thread::PullRequest(number) => format!("/merge_requests/{number}/notes"),
    }
}
