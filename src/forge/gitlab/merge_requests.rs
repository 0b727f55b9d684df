//! GitLab's merge requests.

use serde::Deserialize;
use serde_json::{Value, json};
use ureq::http::Method;

use super::Gitlab;
use crate::forge::url::encode;
use crate::forge::{NewPullRequest, PullRequest};
use crate::report::Result;

#[derive(Clone, Default, Deserialize)]
#[serde(default)]
pub struct MergeRequestJson {
    iid: u64,
    web_url: String,
    title: String,
    description: Option<String>,
    state: String,
    source_branch: String,
    target_branch: String,
    source_project_id: Option<u64>,
    target_project_id: Option<u64>,
    labels: Vec<String>,
    merged_at: Option<String>,
    sha: Option<String>,
    merge_commit_sha: Option<String>,
    squash_commit_sha: Option<String>,
}

impl From<MergeRequestJson> for PullRequest {
    fn from(json: MergeRequestJson) -> Self {
        Self {
            number: json.iid,
            url: json.web_url,
            title: json.title,
            body: json.description.unwrap_or_default().replace("\r\n", "\n"),
            head: json.source_branch,
            labels: json.labels,
            // A fast-forward makes no merge commit.
            merge_commit: json
                .merge_commit_sha
                .or(json.squash_commit_sha)
                .or(json.sha)
                .filter(|_| json.state == "merged"),
        }
    }
}

pub fn find_open(gitlab: &Gitlab<'_>, head: &str, base: &str) -> Result<Option<MergeRequestJson>> {
    let list = gitlab.get("/merge_requests").query("state", "opened");
    gitlab.api.find(&list.query("source_branch", head).query("target_branch", base), |request: &MergeRequestJson| {
        request.source_branch == head
            && request.target_branch == base
            && request.source_project_id == request.target_project_id
    })
}

pub fn create(gitlab: &Gitlab<'_>, new: &NewPullRequest<'_>) -> Result<PullRequest> {
    let request =
        json!({ "title": new.title, "source_branch": new.head, "target_branch": new.base, "description": new.body });
    let call = gitlab.call(Method::POST, "/merge_requests").json(&request);
    Ok(gitlab.api.create(&call, || find_open(gitlab, new.head, new.base))?.into())
}

pub fn change(gitlab: &Gitlab<'_>, number: u64, change: &Value) -> Result<PullRequest> {
    let call = gitlab.call(Method::PUT, &format!("/merge_requests/{number}")).json(change);
    Ok(gitlab.api.fetch::<MergeRequestJson>(&call)?.into())
}

pub fn of_commit(gitlab: &Gitlab<'_>, commit: &str) -> Result<Option<PullRequest>> {
    let list = gitlab.get(&format!("/repository/commits/{}/merge_requests", encode(commit)));
    let merged = gitlab.api.list::<MergeRequestJson>(&list)?.into_iter().filter(|request| request.state == "merged");
    Ok(merged.min_by_key(|request| request.merged_at.clone()).map(PullRequest::from))
}
