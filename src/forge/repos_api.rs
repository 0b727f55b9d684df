//! The part of GitHub's `/repos/{owner}/{name}` API that Gitea shares.

use serde::Deserialize;
use serde_json::{Value, json};
use ureq::http::Method;

use super::http::{Api, Call, Reply};
use super::model::{StoredAsset, UNFINISHED};
use super::url::encode;
use super::{NewComment, NewPullRequest, NewRelease, PullRequest, Release, Thread, comment};
use crate::report::Result;

pub struct ReposApi<'a> {
    pub api: Api<'a>,
}

impl ReposApi<'_> {
    pub fn call(&self, method: Method, path: &str) -> Call {
        let repository: Vec<_> = self.api.site.repository.split('/').map(encode).collect();
        Call::new(method, &self.api.site.api, format!("/repos/{}{path}", repository.join("/")))
    }

    pub fn get(&self, path: &str) -> Call {
        self.call(Method::GET, path)
    }

    pub fn repository(&self) -> Result<Option<Reply>> {
        self.api.repository(&self.get(""), &[self.get("/releases"), self.get("/pulls")])
    }

    pub fn find_release(&self, tag: &str) -> Result<Option<ReleaseJson>> {
        match self.api.fetch_if_there(&self.get(&format!("/releases/tags/{}", encode(tag))))? {
            Some(release) => Ok(Some(release)),
            // Only the list shows drafts.
            None => self.api.find(&self.get("/releases"), |release: &ReleaseJson| release.tag_name == tag),
        }
    }

    pub fn start_release(&self, new: &NewRelease<'_>) -> Result<Release> {
        match self.find_release(new.tag)? {
            Some(release) => Ok(release.into()),
            None => self.create_draft(new),
        }
    }

    pub fn create_draft(&self, new: &NewRelease<'_>) -> Result<Release> {
        let look = || self.find_release(new.tag);
        let notes = format!("{}\n{UNFINISHED}", new.notes);
        let mut draft =
            json!({ "tag_name": new.tag, "name": new.tag, "body": notes, "draft": true, "prerelease": new.prerelease });
        self.mark_latest(&mut draft, new, false);
        Ok(self.api.create(&self.call(Method::POST, "/releases").json(&draft), look)?.into())
    }

    pub fn finish_release(&self, release: Release, new: &NewRelease<'_>) -> Result<Release> {
        let stays_draft = release.draft && new.stays_draft;
        if !release.is_unfinished() && release.draft == stays_draft {
            return Ok(release);
        }
        // Without its tag's name, GitHub unties a draft from the tag.
        let mut change = json!({ "tag_name": new.tag, "draft": stays_draft, "prerelease": new.prerelease });
        if release.is_unfinished() {
            // Someone may have edited the notes. Gitea takes an empty string for "no change".
            change["body"] = format!("{}\n", release.notes.replace(UNFINISHED, "").trim_end()).into();
        }
        self.mark_latest(&mut change, new, !stays_draft);
        let call = self.call(Method::PATCH, &format!("/releases/{}", release.id)).json(&change);
        Ok(self.api.fetch::<ReleaseJson>(&call)?.into())
    }

    /// A draft cannot be the latest.
    fn mark_latest(&self, release: &mut Value, new: &NewRelease<'_>, is_public: bool) {
        if self.api.site.profile().has_latest_flag && (is_public || !new.latest) {
            release["make_latest"] = (new.latest && !new.prerelease).to_string().into();
        }
    }

    /// `list` is the open pull requests, narrowed as far as the forge can.
    pub fn find_pull_request(&self, list: &Call, head: &str, base: &str) -> Result<Option<PullJson>> {
        let repository = &self.api.site.repository;
        self.api.find(list, |pull: &PullJson| {
            pull.head.name == head && pull.base.name == base && !pull.is_from_fork(repository)
        })
    }

    pub fn create_pull_request(&self, list: &Call, new: &NewPullRequest<'_>) -> Result<PullRequest> {
        let pull = json!({ "title": new.title, "head": new.head, "base": new.base, "body": new.body });
        let look = || self.find_pull_request(list, new.head, new.base);
        Ok(self.api.create(&self.call(Method::POST, "/pulls").json(&pull), look)?.into())
    }

    pub fn update_pull_request(&self, number: u64, title: &str, body: &str) -> Result<PullRequest> {
        self.change_pull_request(number, &json!({ "title": title, "body": body }))
    }

    pub fn close_pull_request(&self, number: u64) -> Result<()> {
        self.change_pull_request(number, &json!({ "state": "closed" })).map(drop)
    }

    fn change_pull_request(&self, number: u64, change: &Value) -> Result<PullRequest> {
        Ok(self.api.fetch::<PullJson>(&self.call(Method::PATCH, &format!("/pulls/{number}")).json(change))?.into())
    }

    pub fn comment_once(&self, thread: Thread, new: &NewComment<'_>) -> Result<bool> {
        let path = format!("/issues/{}/comments", thread.number());
        comment::post_once(&self.api, &self.get(&path), self.call(Method::POST, &path), new)
    }

    pub fn has_comment(&self, thread: Thread, key: &str) -> Result<bool> {
        comment::exists(&self.api, &self.get(&format!("/issues/{}/comments", thread.number())), key)
    }

    /// The asset called `name` as the forge has it now.
    pub fn find_asset(&self, release: &Release, name: &str) -> Result<Option<AssetJson>> {
        let is_it = |asset: &AssetJson| StoredAsset::from(asset.clone()).is_named(name);
        match self.api.find(&self.get(&format!("/releases/{}/assets", release.id)), is_it)? {
            Some(asset) => Ok(Some(asset)),
            // An absent list reads as an empty one, so the release itself has the last word.
            None => Ok(self.find_release(&release.tag)?.and_then(|found| found.assets?.into_iter().find(is_it))),
        }
    }
}

#[derive(Deserialize)]
pub struct RepositoryJson {
    pub full_name: Option<String>,
    #[serde(default)]
    pub private: bool,
    #[serde(default)]
    pub archived: bool,
    pub updated_at: Option<String>,
    permissions: Option<Permissions>,
}

#[derive(Deserialize)]
struct Permissions {
    pull: Option<bool>,
    push: Option<bool>,
}

impl RepositoryJson {
    /// An app's token is shown with no permissions at all, not even the one to read that it just used.
    pub fn is_read_only(&self) -> bool {
        self.permissions.as_ref().is_some_and(|may| may.push == Some(false) && may.pull != Some(false))
    }
}

#[derive(Deserialize)]
pub struct ReleaseJson {
    id: u64,
    tag_name: String,
    body: Option<String>,
    html_url: Option<String>,
    upload_url: Option<String>,
    #[serde(default)]
    draft: bool,
    assets: Option<Vec<AssetJson>>,
}

impl From<ReleaseJson> for Release {
    fn from(json: ReleaseJson) -> Self {
        let assets = json.assets.into_iter().flatten().map(StoredAsset::from).collect();
        Self {
            tag: json.tag_name,
            url: json.html_url,
            draft: json.draft,
            notes: json.body.unwrap_or_default(),
            id: json.id,
            upload_url: json.upload_url,
            assets,
        }
    }
}

#[derive(Clone, Deserialize)]
pub struct AssetJson {
    id: u64,
    name: String,
    label: Option<String>,
    state: Option<String>,
}

impl From<AssetJson> for StoredAsset {
    fn from(json: AssetJson) -> Self {
        let is_whole = json.state.is_none_or(|state| state == "uploaded");
        Self { id: json.id, name: json.name, label: json.label, is_whole }
    }
}

#[derive(Clone, Deserialize)]
pub struct PullJson {
    number: u64,
    #[serde(default)]
    html_url: String,
    #[serde(default)]
    title: String,
    body: Option<String>,
    #[serde(default)]
    head: BranchJson,
    #[serde(default)]
    base: BranchJson,
    labels: Option<Vec<LabelJson>>,
    pub merged_at: Option<String>,
    pub merge_commit_sha: Option<String>,
}

#[derive(Clone, Default, Deserialize)]
struct BranchJson {
    #[serde(rename = "ref")]
    name: String,
    /// Gitea's name for the branch, which stays when the branch is deleted and `ref` no longer names it.
    label: Option<String>,
    repo: Option<RepoName>,
}

#[derive(Clone, Deserialize)]
struct RepoName {
    full_name: Option<String>,
}

#[derive(Clone, Deserialize)]
pub struct LabelJson {
    #[serde(default)]
    pub id: u64,
    pub name: String,
}

impl PullJson {
    fn is_from_fork(&self, repository: &str) -> bool {
        let name = |branch: &BranchJson| branch.repo.as_ref().and_then(|repo| repo.full_name.clone());
        match (name(&self.head), name(&self.base)) {
            (Some(head), base) => !head.eq_ignore_ascii_case(base.as_deref().unwrap_or(repository)),
            // A fork that has been deleted.
            (None, base) => base.is_some(),
        }
    }
}

impl From<PullJson> for PullRequest {
    fn from(json: PullJson) -> Self {
        let BranchJson { name, label, .. } = json.head;
        Self {
            number: json.number,
            url: json.html_url,
            title: json.title,
            body: json.body.unwrap_or_default().replace("\r\n", "\n"),
            head: label.filter(|_| name.starts_with("refs/pull/")).unwrap_or(name),
            labels: json.labels.into_iter().flatten().map(|label| label.name).collect(),
            // Until it is merged, GitHub puts a trial merge there.
            merge_commit: json.merged_at.and(json.merge_commit_sha),
        }
    }
}
