//! GitHub: github.com, Enterprise Server, and Enterprise Cloud on ghe.com.

use std::cell::OnceCell;

use serde_json::json;
use ureq::http::Method;

use super::http::{Api, Call, Reply};
use super::model::StoredAsset;
use super::repos_api::{AssetJson, PullJson, ReposApi, RepositoryJson};
use super::token::Token;
use super::url::{Url, encode};
use super::{Asset, Forge, Limits, Need, NewComment, NewPullRequest, NewRelease, PullRequest, Release, Thread};
use crate::report::{Error, Kind, Result};

pub struct Github<'a> {
    repos: ReposApi<'a>,
    /// The repository's present `owner/name`. After a transfer, paths with the old one are redirected,
    /// but filters with it match nothing.
    full_name: OnceCell<String>,
}

impl<'a> Github<'a> {
    pub fn new(api: Api<'a>) -> Self {
        Self { repos: ReposApi { api }, full_name: OnceCell::new() }
    }

    fn open_pulls(&self, head: &str, base: &str) -> Call {
        let repository = self.full_name.get().unwrap_or(&self.repos.api.site.repository);
        let owner = repository.split('/').next().unwrap_or_default();
        self.repos.get("/pulls").query("state", "open").query("head", &format!("{owner}:{head}")).query("base", base)
    }

    fn upload_url(&self, release: &Release) -> Result<Url> {
        let api = &self.repos.api.site.api;
        let template = release.upload_url.as_deref().unwrap_or_default();
        let url = Url::parse(template.split(['{', '?']).next().unwrap_or_default());
        let place = url.as_ref().map_or("no valid URL".to_owned(), Url::origin);
        url.filter(|url| is_upload_host(url, api)).ok_or_else(|| {
            Error::new(format!("the release names {place} for uploads, which is not a host of {}", api.origin()))
                .hint("set `api-url` under [forge] to the public URL that the server is configured with")
        })
    }

    /// A failed upload can leave an empty asset that blocks its name.
    fn whole_asset(&self, release: &Release, name: &str) -> Result<Option<AssetJson>> {
        let Some(asset) = self.repos.find_asset(release, name)? else {
            return Ok(None);
        };
        let stored = StoredAsset::from(asset.clone());
        if !stored.is_whole {
            self.repos.api.perform(&self.repos.call(Method::DELETE, &format!("/releases/assets/{}", stored.id)))?;
        }
        Ok(stored.is_whole.then_some(asset))
    }
}

impl Forge for Github<'_> {
    fn limits(&self) -> Limits {
        self.repos.api.site.profile().limits
    }

    fn check_access(&self, need: Need) -> Result<()> {
        let api = &self.repos.api;
        let token = api.token_for(need)?;
        let Some(reply) = self.repos.repository()? else {
            return Ok(());
        };
        let repository: RepositoryJson = reply.json()?;
        if let Some(name) = &repository.full_name {
            self.full_name.get_or_init(|| name.clone());
        }
        let Some(token) = token.filter(|_| need != Need::Reading) else {
            return Ok(());
        };
        api.check_not_archived(repository.archived)?;
        // `permissions` are those of the token's user, and an app's or a workflow's token has none.
        if repository.is_read_only() && !token.has_prefix("ghs_") {
            return Err(api.permission_error("may not write to"));
        }
        if lacks_scope(&reply, token, repository.private) {
            return Err(api.permission_error("lacks the `repo` scope, which it needs to write to"));
        }
        Ok(())
    }

    fn find_release(&self, tag: &str) -> Result<Option<Release>> {
        Ok(self.repos.find_release(tag)?.map(Release::from))
    }

    fn start_release(&self, new: &NewRelease<'_>) -> Result<Release> {
        self.repos.start_release(new)
    }

    fn upload_asset(&self, release: &mut Release, asset: &Asset) -> Result<bool> {
        let look = || self.whole_asset(release, &asset.name);
        if release.has_asset(&asset.name) || look()?.is_some() {
            return Ok(false);
        }
        let mut call = Call::new(Method::POST, &self.upload_url(release)?, String::new()).query("name", &asset.name);
        // GitHub rewrites unusual names. The label is shown in the name's place, and finds the asset again.
        if encode(&asset.name) != asset.name || asset.name.contains('~') || asset.name.trim_matches('.') != asset.name {
            call = call.query("label", &asset.name);
        }
        let stored = self.repos.api.create(&call.file(asset), look)?;
        release.assets.push(stored.into());
        Ok(true)
    }

    fn finish_release(&self, release: Release, new: &NewRelease<'_>) -> Result<Release> {
        self.repos.finish_release(release, new)
    }

    fn find_pull_request(&self, head: &str, base: &str) -> Result<Option<PullRequest>> {
        Ok(self.repos.find_pull_request(&self.open_pulls(head, base), head, base)?.map(PullRequest::from))
    }

    fn create_pull_request(&self, new: &NewPullRequest<'_>) -> Result<PullRequest> {
        self.repos.create_pull_request(&self.open_pulls(new.head, new.base), new).map_err(|error| match error.kind {
            Kind::Forbidden => error.hint(
                "for a workflow's own token, also allow GitHub Actions to create pull requests, \
                 in the repository's Settings under Actions > General",
            ),
            _ => error,
        })
    }

    fn update_pull_request(&self, number: u64, title: &str, body: &str) -> Result<PullRequest> {
        self.repos.update_pull_request(number, title, body)
    }

    fn close_pull_request(&self, number: u64) -> Result<()> {
        self.repos.close_pull_request(number)
    }

    fn pull_request_of(&self, commit: &str) -> Result<Option<PullRequest>> {
        let api = &self.repos.api;
        let reply =
            api.send(&self.repos.get(&format!("/commits/{}/pulls", encode(commit))).query("per_page", "100"))?;
        // A commit that was never pushed gets a 422.
        if matches!(reply.status, 404 | 422) {
            return Ok(None);
        }
        let merged = api.accept(reply)?.json::<Vec<PullJson>>()?.into_iter().filter(|pull| pull.merged_at.is_some());
        let closest =
            merged.min_by_key(|pull| (pull.merge_commit_sha.as_deref() != Some(commit), pull.merged_at.clone()));
        Ok(closest.map(PullRequest::from))
    }

    fn relabel(&self, pull_request: &PullRequest, add: &str, remove: &str) -> Result<()> {
        let path = format!("/issues/{}/labels", pull_request.number);
        if !pull_request.has_label(add) {
            self.repos.api.perform(&self.repos.call(Method::POST, &path).json(&json!({ "labels": [add] })))?;
        }
        if pull_request.has_label(remove) {
            self.repos.api.perform(&self.repos.call(Method::DELETE, &format!("{path}/{}", encode(remove))))?;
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

/// Only classic tokens have scopes. For the other kinds the header is absent or empty.
fn lacks_scope(reply: &Reply, token: &Token, is_private: bool) -> bool {
    let scopes = reply.header("x-oauth-scopes").filter(|scopes| !scopes.is_empty() || token.has_prefix("ghp_"));
    let suffices = |scope: &str| scope == "repo" || scope == "public_repo" && !is_private;
    scopes.is_some_and(|scopes| !scopes.split(',').map(str::trim).any(suffices))
}

/// The API's own machine, or `uploads.` beside or below it, and never in the clear when the API is not.
fn is_upload_host(url: &Url, api: &Url) -> bool {
    let domain = api.host().strip_prefix("api.").unwrap_or(api.host());
    let is_own = url.host() == api.host()
        || url.host().strip_prefix("uploads.") == Some(domain)
        || url.is_loopback() && api.is_loopback();
    is_own && (url.is_https() || !api.is_https())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_token_goes_only_to_the_upload_host_of_its_own_github() {
        for (api, upload, allowed) in [
            ("https://api.github.com", "https://uploads.github.com/x", true),
            ("https://api.acme.ghe.com", "https://uploads.acme.ghe.com/x", true),
            ("https://git.example.com/api/v3", "https://git.example.com/api/uploads/x", true),
            ("https://git.example.com/api/v3", "https://uploads.git.example.com/x", true),
            ("https://api.github.com", "http://uploads.github.com/x", false),
            ("https://api.github.com", "https://uploads.github.com.example.org/x", false),
            ("https://api.acme.ghe.com", "https://uploads.other.ghe.com/x", false),
            ("https://git.example.com/api/v3", "https://uploads.github.com/x", false),
            ("http://127.0.0.1:1", "http://example.org/x", false),
        ] {
            let (api, upload) = (Url::parse(api).unwrap(), Url::parse(upload).unwrap());
            assert_eq!(is_upload_host(&upload, &api), allowed, "{upload} for {api}");
        }
    }
}
