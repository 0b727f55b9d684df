//! Gitea, and Forgejo, which keeps its API.

use std::cell::RefCell;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use ureq::http::Method;

use super::http::{Api, Call};
use super::repos_api::{LabelJson, PullJson, ReposApi, RepositoryJson};
use super::url::encode;
use super::{Asset, Forge, Limits, Need, NewComment, NewPullRequest, NewRelease, PullRequest, Release, Thread};
use crate::report::{Kind, Result};

/// Gitea's queues look for new work at least every two seconds, and then wait a moment for more.
const LONGEST_PUSH_DELAY: Duration = Duration::from_secs(3);
const PUSH_POLL: Duration = Duration::from_millis(250);

pub struct Gitea<'a> {
    repos: ReposApi<'a>,
    /// When the repository was last updated, as of the check of access or the last push that was waited for.
    updated_at: RefCell<Option<String>>,
    /// The tagged commit of that push. Tags on one commit are pushed together.
    awaited_commit: RefCell<Option<Value>>,
}

impl<'a> Gitea<'a> {
    pub fn new(api: Api<'a>) -> Self {
        Self { repos: ReposApi { api }, updated_at: RefCell::default(), awaited_commit: RefCell::default() }
    }

    /// Gitea handles a push in the background, and then makes public any draft that it finds for a pushed tag.
    /// The last thing that it does is to set the repository's `updated_at`, so a draft is safe once that has changed.
    fn wait_for_push(&self, tag: &str) -> Result<()> {
        let (api, deadline) = (&self.repos.api, Instant::now() + LONGEST_PUSH_DELAY);
        let found: Option<Value> = api.fetch_if_there(&self.repos.get(&format!("/tags/{}", encode(tag))))?;
        let commit = found.unwrap_or_default()["commit"]["sha"].clone();
        if self.awaited_commit.replace(Some(commit.clone())) == Some(commit) {
            return Ok(());
        }
        api.reporter.working("waiting for Gitea to handle the push");
        while Instant::now() < deadline {
            let repository: Option<RepositoryJson> = api.fetch_if_there(&self.repos.get(""))?;
            let now = repository.and_then(|repository| repository.updated_at);
            let before = self.updated_at.replace(now.clone());
            if before.is_some() && before != now {
                break;
            }
            std::thread::sleep(PUSH_POLL);
        }
        Ok(())
    }

    /// There is no filter by branch.
    fn open_pulls(&self) -> Call {
        self.repos.get("/pulls").query("state", "open")
    }

    /// Adds a label, and returns all that the pull request then has.
    fn add_label(&self, path: &str, name: &str) -> Result<Vec<LabelJson>> {
        let api = &self.repos.api;
        let add = |label| self.repos.call(Method::POST, path).json(&json!({ "labels": [label] }));
        // A name finds the organisation's labels too. An unknown one is dropped in silence, and old
        // servers take only numbers.
        let labels: Vec<LabelJson> = api.send(&add(json!(name)))?.json().unwrap_or_default();
        if labels.iter().any(|label| label.name == name) {
            return Ok(labels);
        }
        let look = || api.find(&self.repos.get("/labels"), |label: &LabelJson| label.name == name);
        let create = self.repos.call(Method::POST, "/labels").json(&json!({ "name": name, "color": "#ededed" }));
        let label = look()?.map_or_else(|| api.create(&create, look), Ok)?;
        api.fetch(&add(json!(label.id)))
    }
}

impl Forge for Gitea<'_> {
    fn limits(&self) -> Limits {
        self.repos.api.site.profile().limits
    }

    fn check_access(&self, need: Need) -> Result<()> {
        let api = &self.repos.api;
        api.token_for(need)?;
        let reply = self.repos.repository()?;
        let Some(reply) = reply.filter(|_| need != Need::Reading) else {
            return Ok(());
        };
        let repository: RepositoryJson = reply.json()?;
        api.check_not_archived(repository.archived)?;
        self.updated_at.replace(repository.updated_at.clone());
        if repository.is_read_only() { Err(api.permission_error("may not write to")) } else { Ok(()) }
    }

    fn find_release(&self, tag: &str) -> Result<Option<Release>> {
        Ok(self.repos.find_release(tag)?.map(Release::from))
    }

    fn start_release(&self, new: &NewRelease<'_>) -> Result<Release> {
        if let Some(release) = self.find_release(new.tag)? {
            return Ok(release);
        }
        self.wait_for_push(new.tag)?;
        self.repos.create_draft(new)
    }

    fn upload_asset(&self, release: &mut Release, asset: &Asset) -> Result<bool> {
        if release.has_asset(&asset.name) {
            return Ok(false);
        }
        let call = self.repos.call(Method::POST, &format!("/releases/{}/assets", release.id));
        let call = call.query("name", &asset.name).form("attachment", asset);
        let stored = self.repos.api.create(&call, || self.repos.find_asset(release, &asset.name))?;
        release.assets.push(stored.into());
        Ok(true)
    }

    fn finish_release(&self, release: Release, new: &NewRelease<'_>) -> Result<Release> {
        if release.draft && !new.stays_draft && !new.latest && !new.prerelease {
            let warning = format!("Gitea picks the latest release by date, so it may show {} as the latest", new.tag);
            self.repos.api.reporter.warn(&warning);
        }
        self.repos.finish_release(release, new)
    }

    fn find_pull_request(&self, head: &str, base: &str) -> Result<Option<PullRequest>> {
        Ok(self.repos.find_pull_request(&self.open_pulls(), head, base)?.map(PullRequest::from))
    }

    fn create_pull_request(&self, new: &NewPullRequest<'_>) -> Result<PullRequest> {
        self.repos.create_pull_request(&self.open_pulls(), new).map_err(|mut error| {
            // The usual advice is to check the repository's name, but the token has just read that repository.
            if error.kind == Kind::NotFound {
                error.hints = vec![
                    "the token of a Forgejo Actions job cannot open a pull request in a private repository; \
                     set GITEA_TOKEN to a user's token with the scopes `write:repository` and `write:issue`"
                        .to_owned(),
                    "check that pull requests are turned on in the repository's settings".to_owned(),
                ];
            }
            error
        })
    }

    fn update_pull_request(&self, number: u64, title: &str, body: &str) -> Result<PullRequest> {
        self.repos.update_pull_request(number, title, body)
    }

    fn close_pull_request(&self, number: u64) -> Result<()> {
        self.repos.close_pull_request(number)
    }

    fn pull_request_of(&self, commit: &str) -> Result<Option<PullRequest>> {
        let call = self.repos.get(&format!("/commits/{}/pull", encode(commit)));
        Ok(self.repos.api.fetch_if_there::<PullJson>(&call)?.map(PullRequest::from))
    }

    fn relabel(&self, pull_request: &PullRequest, add: &str, remove: &str) -> Result<()> {
        if pull_request.has_label(add) && !pull_request.has_label(remove) {
            return Ok(());
        }
        let path = format!("/issues/{}/labels", pull_request.number);
        for label in self.add_label(&path, add)?.iter().filter(|label| label.name == remove) {
            self.repos.api.perform(&self.repos.call(Method::DELETE, &format!("{path}/{}", label.id)))?;
        }
        Ok(())
    }

    fn has_comment(&self, thread: Thread, key: &str) -> Result<bool> {
        self.repos.has_comment(thread, key)
    }

    fn comment_once(&self, thread: Thread, new: &NewComment<'_>) -> Result<bool> {
        self.repos.comment_once(thread, new)
    }
}
