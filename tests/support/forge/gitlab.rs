//! GitLab's routes. `None` is a 404.

use jiff::Timestamp;
use serde_json::{Value, json};

use super::state::PackageFile;
use super::{Access, Asset, Comment, Pull, PullState, REPOSITORY, Release, Request, Response, State, TOKEN};

pub fn answer(state: &mut State, request: &Request, path: &[&str]) -> Option<Response> {
    let is_job = state.access == Access::Job;
    let has_token = request.header("private-token").or(request.header("job-token")).is_some();
    if has_token && request.header(if is_job { "job-token" } else { "private-token" }) != Some(TOKEN) {
        return Some(unauthorized());
    } else if !has_token && (request.is_write() || !state.is_public) {
        return None;
    } else if request.is_write() && matches!(state.access, Access::ReadOnly | Access::ReadScope) {
        return Some(Response::error(403, "403 Forbidden"));
    }
    match path.strip_prefix(&["api", "v4"])? {
        ["projects", REPOSITORY, "releases", rest @ ..] => releases(state, request, rest),
        ["projects", REPOSITORY, "packages", rest @ ..] => packages(state, request, rest),
        ["projects", REPOSITORY] if is_job => None,
        ["projects", REPOSITORY] => {
            let level = if state.access == Access::ReadOnly { 20 } else { 30 };
            let permissions =
                json!({ "project_access": { "access_level": 10 }, "group_access": { "access_level": level } });
            Some(Response::json(200, json!({ "id": 1, "archived": state.is_archived, "permissions": permissions })))
        }
        _ if is_job && request.is_write() => Some(unauthorized()),
        ["projects", REPOSITORY, rest @ ..] => merge_requests_and_issues(state, request, rest),
        ["personal_access_tokens", "self"] if !is_job => {
            let scope = if state.access == Access::ReadScope { "read_api" } else { "api" };
            Some(Response::json(200, json!({ "scopes": [scope, "write_repository"] })))
        }
        _ => None,
    }
}

fn unauthorized() -> Response {
    Response::error(401, "401 Unauthorized")
}

fn releases(state: &mut State, request: &Request, path: &[&str]) -> Option<Response> {
    let place = |state: &State, tag: &str| state.releases.iter().position(|release| release.tag == tag);
    Some(match (request.method.as_str(), path) {
        ("GET", []) => {
            let mut releases: Vec<_> = state.releases.iter().collect();
            releases.sort_by_key(|release| -release.released_at);
            state.page(request, releases.into_iter().map(|release| release_json(state, release)).collect())
        }
        ("GET", [tag]) => Response::json(200, release_json(state, &state.releases[place(state, tag)?])),
        ("POST", []) => {
            let (tag, notes) = (request.text("tag_name")?, request.text("description").unwrap_or_default());
            if place(state, &tag).is_some() {
                return Some(Response::error(409, "Release already exists"));
            } else if !state.has(&format!("refs/tags/{tag}")) {
                return Some(Response::error(422, "Ref is not specified"));
            } else if notes.chars().count() > 1_000_000 {
                return Some(Response::error(400, "Validation failed: Description is too long"));
            }
            let links = request.json()["assets"]["links"].as_array().cloned().unwrap_or_default();
            let assets = links.iter().map(|link| linked_asset(state, link)).collect::<Option<_>>()?;
            let name = request.text("name").unwrap_or_default();
            let at = state.add_release(Release { tag, name, notes, assets, ..Release::default() });
            if let Some(time) = request.text("released_at") {
                state.releases[at].released_at = time.parse::<Timestamp>().ok()?.as_second();
            }
            Response::json(201, release_json(state, &state.releases[at]))
        }
        ("POST", [tag, "assets", "links"]) => {
            let (at, asset) = (place(state, tag)?, linked_asset(state, &request.json())?);
            if state.releases[at].assets.iter().any(|other| other.name == asset.name) {
                return Some(Response::json(400, json!({ "message": { "name": ["has already been taken"] } })));
            }
            state.releases[at].assets.push(asset);
            Response::json(201, request.json())
        }
        _ => return None,
    })
}

/// A link as the asset that a download from it gives. Unlike GitLab, this refuses one that leads nowhere.
fn linked_asset(state: &State, link: &Value) -> Option<Asset> {
    let url = percent_encoding::percent_decode_str(link["url"].as_str()?).decode_utf8_lossy();
    let is_it = |file: &&PackageFile| {
        url.ends_with(&format!("/packages/generic/{}/{}/{}", file.package, file.version, file.name))
    };
    let content = state.package_files.iter().rfind(is_it)?.content.clone();
    Some(Asset { name: link["name"].as_str()?.to_owned(), content, ..Asset::default() })
}

/// A package's id is the place of its first file.
fn packages(state: &mut State, request: &Request, path: &[&str]) -> Option<Response> {
    let same_package = |a: &PackageFile, b: &PackageFile| (&a.package, &a.version) == (&b.package, &b.version);
    let files = &state.package_files;
    Some(match (request.method.as_str(), path) {
        ("GET", []) => {
            let firsts = files
                .iter()
                .enumerate()
                .filter(|(id, file)| !files[..*id].iter().any(|other| same_package(file, other)));
            state.page(
                request,
                firsts.map(|(id, file)| json!({ "id": id, "name": file.package, "version": file.version })).collect(),
            )
        }
        ("GET", [id, "package_files"]) => {
            let first = files.get(id.parse::<usize>().ok()?)?;
            let own = files.iter().filter(|file| same_package(file, first));
            state.page(request, own.map(|file| json!({ "file_name": file.name, "size": file.content.len() })).collect())
        }
        // A file that is there is stored again.
        ("PUT", ["generic", package, version, name]) => {
            let is_valid = |part: &&str| {
                !part.contains("..") && part.chars().all(|c| c.is_ascii_alphanumeric() || "._+-".contains(c))
            };
            if ![*package, *version, *name].iter().all(is_valid) {
                return Some(Response::json(400, json!({ "error": "package_version or file_name is invalid" })));
            }
            let [package, version, name] = [package, version, name].map(|part| (*part).to_owned());
            state.package_files.push(PackageFile { package, version, name, content: request.body.clone() });
            Response::error(201, "201 Created")
        }
        _ => return None,
    })
}

fn merge_requests_and_issues(state: &mut State, request: &Request, path: &[&str]) -> Option<Response> {
    if request.text("description").is_some_and(|text| text.chars().count() > 1_048_576) {
        return Some(Response::json(400, json!({ "message": { "description": ["is too long"] } })));
    }
    Some(match (request.method.as_str(), path) {
        ("GET", ["merge_requests"]) => {
            let passes = |name, value: &str| request.parameter(name).is_none_or(|wanted| wanted == value);
            let pulls = state
                .open_pulls()
                .filter(|pull| passes("source_branch", &pull.head) && passes("target_branch", &pull.base));
            state.page(request, pulls.map(|pull| pull_json(state, pull)).collect())
        }
        ("POST", ["merge_requests"]) => {
            let (title, head, base) =
                (request.text("title")?, request.text("source_branch")?, request.text("target_branch")?);
            if !state.has_branches(&head, &base) {
                return Some(Response::json(400, json!({ "message": { "source_branch": ["does not exist"] } })));
            } else if state.has_open_pull(&head, &base) {
                return Some(Response::json(
                    409,
                    json!({ "message": ["Another open merge request already exists for this source branch"] }),
                ));
            }
            state.open_pull(title, head, base, request.text("description"));
            Response::json(201, pull_json(state, state.pulls.last()?))
        }
        ("PUT", ["merge_requests", number]) => {
            let at = state.pull_at(number)?;
            let pull = &mut state.pulls[at];
            // GitLab trims a description.
            let body = request.text("description").map(|text| text.trim_end().to_owned());
            pull.change(request.text("title"), body, request.json()["state_event"] == "close");
            request
                .text("add_labels")
                .iter()
                .flat_map(|labels| labels.split(','))
                .for_each(|label| pull.add_label(label));
            let removed = request.text("remove_labels").unwrap_or_default();
            pull.labels.retain(|label| !removed.split(',').any(|name| name == label));
            Response::json(200, pull_json(state, &state.pulls[at]))
        }
        ("GET", ["repository", "commits", commit, "merge_requests"]) if state.has(commit) => {
            let pulls = state.pulls.iter().filter(|pull| pull.commits.iter().any(|own| own == commit));
            state.page(request, pulls.map(|pull| pull_json(state, pull)).collect())
        }
        (method, [kind @ ("issues" | "merge_requests"), number, "notes"]) => {
            let number = state.thread(number).filter(|number| state.issues.contains(number) == (*kind == "issues"))?;
            if method == "GET" {
                return Some(state.page(request, state.comments_on(number)));
            }
            state.comments.push(Comment { number, body: request.text("body")? });
            Response::json(201, request.json())
        }
        _ => return None,
    })
}

fn release_json(state: &State, release: &Release) -> Value {
    json!({
        "tag_name": release.tag, "name": release.name, "description": release.notes, "upcoming_release": false,
        "released_at": Timestamp::from_second(release.released_at).unwrap().to_string(),
        "assets": { "links": release.assets.iter().map(|asset| json!({ "name": asset.name })).collect::<Vec<_>>() },
        "_links": { "self": state.web_url(format!("-/releases/{}", release.tag)) },
    })
}

fn pull_json(state: &State, pull: &Pull) -> Value {
    let status = match pull.state {
        PullState::Open => "opened",
        PullState::Closed => "closed",
        PullState::Merged => "merged",
    };
    json!({
        "id": 9000 + pull.number, "iid": pull.number, "title": pull.title, "description": pull.body, "state": status,
        "web_url": state.web_url(format!("-/merge_requests/{}", pull.number)),
        "source_branch": pull.head, "target_branch": pull.base, "labels": pull.labels,
        "source_project_id": if pull.is_from_fork { 2 } else { 1 }, "target_project_id": 1,
        "merged_at": pull.merged_at(), "merge_commit_sha": pull.commits.first(), "squash_commit_sha": null,
    })
}
