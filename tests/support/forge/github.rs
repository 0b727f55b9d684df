//! GitHub's routes, as an Enterprise Server lays them out. `None` is a 404.

use serde_json::{Value, json};

use super::{Access, Asset, Comment, Pull, PullState, REPOSITORY, Release, Request, Response, State, TOKEN};

pub fn answer(state: &mut State, request: &Request, path: &[&str]) -> Option<Response> {
    if request.header("user-agent").is_none() {
        return Some(Response::error(403, "Please make sure your request has a User-Agent header"));
    }
    match request.header("authorization") {
        Some(given) if given != format!("Bearer {TOKEN}") => return Some(Response::error(401, "Bad credentials")),
        None if request.is_write() || !state.is_public => return None,
        _ if request.is_write() && matches!(state.access, Access::ReadOnly | Access::ReadScope) => {
            return Some(Response::error(403, "Resource not accessible by personal access token"));
        }
        _ => {}
    }
    let is_upload_host = state.upload_origin.strip_prefix("http://") == request.header("host");
    match path {
        ["api", "uploads", "repos", "acme", "widget", "releases", id, "assets"] if is_upload_host => {
            upload(state, request, state.release_at(id)?)
        }
        ["api", "v3", "repos", "acme", "widget"] => Some(repository(state)),
        ["api", "v3", "repos", "acme", "widget", "releases", rest @ ..] => releases(state, request, rest),
        ["api", "v3", "repos", "acme", "widget", rest @ ..] => pulls_and_issues(state, request, rest),
        _ => None,
    }
}

fn repository(state: &State) -> Response {
    let is_user = state.access != Access::Job;
    let permissions = json!({ "admin": false, "pull": is_user, "push": is_user && state.access != Access::ReadOnly });
    let body = json!({ "full_name": REPOSITORY, "private": !state.is_public, "archived": state.is_archived, "permissions": permissions });
    match state.access {
        Access::Job => Response::json(200, body),
        Access::ReadScope => Response::json(200, body).with("X-OAuth-Scopes", "read:org, repo:status"),
        Access::Write | Access::ReadOnly => Response::json(200, body).with("X-OAuth-Scopes", "read:org, repo"),
    }
}

fn releases(state: &mut State, request: &Request, path: &[&str]) -> Option<Response> {
    Some(match (request.method.as_str(), path) {
        ("GET", []) => {
            state.page(request, state.releases.iter().rev().map(|release| release_json(state, release)).collect())
        }
        ("GET", ["tags", tag]) => {
            let release = state.releases.iter().find(|release| release.tag == *tag && !release.draft)?;
            Response::json(200, release_json(state, release))
        }
        ("GET", [id, "assets"]) => {
            state.page(request, state.releases[state.release_at(id)?].assets.iter().map(asset_json).collect())
        }
        ("POST", []) => {
            let tag = request.text("tag_name")?;
            save_release(state, request, Release { tag, ..Release::default() }, None)
        }
        ("PATCH", [id]) => {
            let at = state.release_at(id)?;
            save_release(state, request, state.releases[at].clone(), Some(at))
        }
        ("DELETE", ["assets", id]) => {
            let is_it = |asset: &Asset| asset.id.to_string() == *id;
            state
                .releases
                .iter_mut()
                .find(|release| release.assets.iter().any(is_it))?
                .assets
                .retain(|asset| !is_it(asset));
            Response::text(204, "")
        }
        _ => return None,
    })
}

/// Any number of drafts may share a tag.
fn save_release(state: &mut State, request: &Request, mut release: Release, at: Option<usize>) -> Response {
    let (body, was_public) = (request.json(), at.is_some() && !release.draft);
    release.name = request.text("name").unwrap_or(release.name);
    release.notes = request.text("body").unwrap_or(release.notes);
    release.draft = body["draft"].as_bool().unwrap_or(release.draft);
    release.prerelease = body["prerelease"].as_bool().unwrap_or(release.prerelease);
    let is_published = !release.draft && !was_public;
    if release.notes.chars().count() > 125_000 {
        return invalid("body", "body is too long (maximum is 125000 characters)");
    } else if !matches!(&body["make_latest"], Value::Null | Value::String(_)) {
        return invalid("make_latest", "is not a string");
    } else if is_published && state.releases.iter().any(|other| other.tag == release.tag && !other.draft) {
        return already_exists("tag_name");
    } else if is_published && !state.has(&format!("refs/tags/{}", release.tag)) {
        return invalid("tag_name", "Published releases must have a valid tag");
    }
    let is_latest = is_published && !release.prerelease && body["make_latest"] != "false";
    let latest = if is_latest { Some(release.tag.clone()) } else { state.marked_latest.clone() };
    let (status, at) = match at {
        Some(at) => {
            state.releases[at] = release;
            (200, at)
        }
        None => (201, state.add_release(release)),
    };
    state.marked_latest = latest;
    Response::json(status, release_json(state, &state.releases[at]))
}

fn upload(state: &mut State, request: &Request, at: usize) -> Option<Response> {
    let kept = |c: char| if c.is_ascii_alphanumeric() || "-_+@".contains(c) { c } else { '.' };
    let name: String = request.parameter("name")?.chars().map(kept).collect();
    if request.header("content-length").is_none() || request.header("content-type").is_none() {
        return Some(Response::error(400, "Bad Content-Length or Content-Type"));
    } else if request.body.is_empty() {
        return Some(invalid("size", "size must be greater than or equal to 1"));
    } else if state.releases[at].assets.iter().any(|asset| asset.name == name) {
        return Some(already_exists("name"));
    } else if !state.releases[at].draft && state.releases_are_immutable {
        return Some(Response::error(422, "Cannot upload assets to an immutable release."));
    }
    let label = request.parameter("label").map(str::to_owned);
    let asset = Asset { id: state.next_id(), name, label, content: request.body.clone(), is_cut_off: false };
    let response = Response::json(201, asset_json(&asset));
    state.releases[at].assets.push(asset);
    Some(response)
}

pub fn cut_upload(state: &mut State, request: &Request) {
    if let [_, uploads, .., id, _] = request.segments().as_slice()
        && uploads == "uploads"
        && let Some((at, name)) = state.release_at(id).zip(request.parameter("name"))
        && !state.releases[at].assets.iter().any(|asset| asset.name == name)
    {
        let asset = Asset { id: state.next_id(), name: name.to_owned(), is_cut_off: true, ..Asset::default() };
        state.releases[at].assets.push(asset);
    }
}

fn pulls_and_issues(state: &mut State, request: &Request, path: &[&str]) -> Option<Response> {
    if request.text("body").is_some_and(|body| body.chars().count() > 65_536) {
        return Some(invalid("body", "body is too long (maximum is 65536 characters)"));
    }
    Some(match (request.method.as_str(), path) {
        ("GET", ["pulls"]) => {
            let passes = |name, value: &str| request.parameter(name).is_none_or(|wanted| wanted == value);
            let pulls =
                state.open_pulls().filter(|pull| passes("head", &head_label(pull)) && passes("base", &pull.base));
            state.page(request, pulls.map(|pull| pull_json(state, pull)).collect())
        }
        ("POST", ["pulls"]) => {
            let (title, head, base) = (request.text("title")?, request.text("head")?, request.text("base")?);
            if state.access == Access::Job && !state.jobs_may_open_pulls {
                return Some(Response::error(
                    403,
                    "GitHub Actions is not permitted to create or approve pull requests.",
                ));
            } else if !state.has_branches(&head, &base) {
                return Some(invalid("head", "invalid"));
            } else if state.has_open_pull(&head, &base) {
                return Some(invalid("head", &format!("A pull request already exists for acme:{head}.")));
            } else if title.chars().count() > 256 {
                return Some(invalid("title", "title is too long (maximum is 256 characters)"));
            }
            state.open_pull(title, head, base, request.text("body"));
            Response::json(201, pull_json(state, state.pulls.last()?))
        }
        ("PATCH", ["pulls", number]) => {
            let at = state.pull_at(number)?;
            state.pulls[at].change(request.text("title"), request.text("body"), request.json()["state"] == "closed");
            Response::json(200, pull_json(state, &state.pulls[at]))
        }
        ("GET", ["commits", commit, "pulls"]) if !state.has(commit) => Response::error(422, "No commit found for SHA"),
        ("GET", ["commits", commit, "pulls"]) => {
            let pulls = state.pulls.iter().filter(|pull| pull.commits.iter().any(|own| own == commit));
            state.page(request, pulls.map(|pull| pull_json(state, pull)).collect())
        }
        ("POST", ["issues", number, "labels"]) => {
            let at = state.pull_at(number)?;
            for label in request.json()["labels"].as_array()? {
                state.pulls[at].add_label(label.as_str()?);
            }
            Response::json(200, pull_json(state, &state.pulls[at])["labels"].take())
        }
        ("DELETE", ["issues", number, "labels", name]) => {
            let at = state.pull_at(number)?;
            let place = state.pulls[at].labels.iter().position(|label| label == name)?;
            state.pulls[at].labels.remove(place);
            Response::json(200, pull_json(state, &state.pulls[at])["labels"].take())
        }
        ("GET", ["issues", number, "comments"]) => state.page(request, state.comments_on(state.thread(number)?)),
        ("POST", ["issues", number, "comments"]) => {
            state.comments.push(Comment { number: state.thread(number)?, body: request.text("body")? });
            Response::json(201, request.json())
        }
        _ => return None,
    })
}

fn invalid(field: &str, message: &str) -> Response {
    let errors = json!([{ "field": field, "code": "custom", "message": message }]);
    Response::json(422, json!({ "message": "Validation Failed", "errors": errors }))
}

fn already_exists(field: &str) -> Response {
    Response::json(
        422,
        json!({ "message": "Validation Failed", "errors": [{ "field": field, "code": "already_exists" }] }),
    )
}

fn release_json(state: &State, release: &Release) -> Value {
    let Release { id, tag, name, notes, draft, prerelease, assets, .. } = release;
    json!({
        "id": id, "tag_name": tag, "name": name, "body": notes, "draft": draft, "prerelease": prerelease,
        "html_url": state.web_url(format!("releases/tag/{}", if *draft { "untagged" } else { tag })),
        "upload_url": format!("{}/api/uploads/repos/{REPOSITORY}/releases/{id}/assets{{?name,label}}", state.upload_origin),
        "assets": assets.iter().map(asset_json).collect::<Vec<_>>(),
    })
}

fn asset_json(asset: &Asset) -> Value {
    let state = if asset.is_cut_off { "starter" } else { "uploaded" };
    json!({ "id": asset.id, "name": asset.name, "label": asset.label, "state": state, "size": asset.content.len() })
}

fn head_label(pull: &Pull) -> String {
    format!("{}:{}", if pull.is_from_fork { "fork" } else { "acme" }, pull.head)
}

fn pull_json(state: &State, pull: &Pull) -> Value {
    let source = if pull.is_from_fork { "fork/widget" } else { REPOSITORY };
    json!({
        "number": pull.number, "title": pull.title, "body": Some(&pull.body).filter(|body| !body.is_empty()),
        "html_url": state.web_url(format!("pull/{}", pull.number)),
        "state": if pull.state == PullState::Open { "open" } else { "closed" },
        "head": { "ref": pull.head, "label": head_label(pull), "repo": { "full_name": source } },
        "base": { "ref": pull.base, "repo": { "full_name": REPOSITORY } },
        "labels": pull.labels.iter().map(|name| json!({ "id": 1, "name": name })).collect::<Vec<_>>(),
        "merged_at": pull.merged_at(), "merge_commit_sha": pull.commits.first(),
    })
}
