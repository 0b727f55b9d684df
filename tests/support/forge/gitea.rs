//! Gitea's routes. `None` is a 404.

use serde_json::{Value, json};

use super::{Access, Asset, Comment, Pull, PullState, REPOSITORY, Release, Request, Response, State, TOKEN};

pub fn answer(state: &mut State, request: &Request, path: &[&str]) -> Option<Response> {
    handle_pushes(state);
    match request.header("authorization") {
        Some(given) if given != format!("token {TOKEN}") => return Some(Response::error(401, "user does not exist")),
        None if request.is_write() || !state.is_public => return None,
        _ if request.is_write() && matches!(state.access, Access::ReadOnly | Access::ReadScope) => {
            return Some(Response::error(403, "token does not have at least one of required scope(s)"));
        }
        _ => {}
    }
    match path.strip_prefix(&["api", "v1", "repos", "acme", "widget"])? {
        [] => {
            let permissions = json!({ "admin": false, "pull": true, "push": state.access != Access::ReadOnly });
            let updated_at = jiff::Timestamp::from_second(1_705_320_000 + state.updates).unwrap().to_string();
            Some(Response::json(
                200,
                json!({ "full_name": REPOSITORY, "archived": state.is_archived, "permissions": permissions, "updated_at": updated_at }),
            ))
        }
        ["tags", tag] => {
            let commit = state.git(&["rev-parse", "--verify", &format!("refs/tags/{tag}^{{commit}}")])?;
            Some(Response::json(200, json!({ "name": tag, "commit": { "sha": commit } })))
        }
        ["releases", rest @ ..] => releases(state, request, rest),
        rest => pulls_and_issues(state, request, rest),
    }
}

/// As `pushUpdates` does in the background: a draft of a pushed tag is made public, then `updated_at` is set.
fn handle_pushes(state: &mut State) {
    match state.push_queue.clone() {
        Some((tags, _)) if !state.has(&format!("refs/tags/{}", tags[0])) => {}
        Some((tags, wait @ 1..)) => state.push_queue = Some((tags, wait - 1)),
        due => {
            let tags = due.unwrap_or_default().0;
            state.releases.iter_mut().filter(|release| tags.contains(&release.tag)).for_each(|it| it.draft = false);
            (state.push_queue, state.updates) = (None, state.updates + 1);
        }
    }
}

fn releases(state: &mut State, request: &Request, path: &[&str]) -> Option<Response> {
    Some(match (request.method.as_str(), path) {
        ("GET", []) => {
            state.page(request, state.releases.iter().rev().map(|release| release_json(state, release)).collect())
        }
        ("GET", ["tags", tag]) => {
            Response::json(200, release_json(state, state.releases.iter().find(|release| release.tag == *tag)?))
        }
        ("POST", []) => {
            let (tag, notes, body) =
                (request.text("tag_name")?, request.text("body").unwrap_or_default(), request.json());
            if state.releases.iter().any(|release| release.tag == tag) {
                return Some(Response::error(409, "Release is has no Tag"));
            } else if notes.len() > 65_535 {
                return Some(Response::error(500, "Data too long for column 'note'").with("Retry-After", 0));
            } else if !state.has(&format!("refs/tags/{tag}")) {
                return None;
            }
            let (name, draft, prerelease) =
                (request.text("name").unwrap_or_default(), body["draft"] == true, body["prerelease"] == true);
            let at = state.add_release(Release { tag, name, notes, draft, prerelease, ..Release::default() });
            Response::json(201, release_json(state, &state.releases[at]))
        }
        ("PATCH", [id]) => {
            let (at, body) = (state.release_at(id)?, request.json());
            let release = &mut state.releases[at];
            // An empty string means "no change".
            if let Some(notes) = request.text("body").filter(|notes| !notes.is_empty()) {
                release.notes = notes;
            }
            release.draft = body["draft"].as_bool().unwrap_or(release.draft);
            release.prerelease = body["prerelease"].as_bool().unwrap_or(release.prerelease);
            Response::json(200, release_json(state, &state.releases[at]))
        }
        ("GET", [id, "assets"]) => {
            Response::json(200, state.releases[state.release_at(id)?].assets.iter().map(asset_json).collect())
        }
        // A name that is taken is taken again.
        ("POST", [id, "assets"]) => {
            let (at, name) = (state.release_at(id)?, request.parameter("name")?.to_owned());
            let Some(content) = attachment(request) else {
                return Some(Response::error(400, "no attachment"));
            };
            let asset = Asset { id: state.next_id(), name, content, ..Asset::default() };
            let response = Response::json(201, asset_json(&asset));
            state.releases[at].assets.push(asset);
            response
        }
        _ => return None,
    })
}

/// The content of a form's one field, which must be a file called `attachment`.
fn attachment(request: &Request) -> Option<Vec<u8>> {
    let boundary = request.header("content-type")?.strip_prefix("multipart/form-data; boundary=")?;
    let part = request.body.strip_prefix(format!("--{boundary}\r\n").as_bytes())?;
    let part = part.strip_suffix(format!("\r\n--{boundary}--\r\n").as_bytes())?;
    let (head, content) = part.split_at(part.windows(4).position(|bytes| bytes == b"\r\n\r\n")? + 4);
    String::from_utf8_lossy(head).contains("name=\"attachment\"; filename=\"").then(|| content.to_vec())
}

fn pulls_and_issues(state: &mut State, request: &Request, path: &[&str]) -> Option<Response> {
    Some(match (request.method.as_str(), path) {
        ("GET", ["pulls"]) => state.page(request, state.open_pulls().map(|pull| pull_json(state, pull)).collect()),
        ("POST", ["pulls"]) => {
            let (title, head, base) = (request.text("title")?, request.text("head")?, request.text("base")?);
            if state.access == Access::Job && !state.jobs_may_open_pulls {
                return Some(Response::error(404, "Can't read pulls or can't read UnitTypeCode"));
            } else if !state.has_branches(&head, &base) {
                return None;
            } else if state.has_open_pull(&head, &base) {
                return Some(Response::error(409, "pull request already exists for these targets"));
            }
            state.open_pull(title, head, base, request.text("body"));
            Response::json(201, pull_json(state, state.pulls.last()?))
        }
        ("PATCH", ["pulls", number]) => {
            let at = state.pull_at(number)?;
            state.pulls[at].change(request.text("title"), request.text("body"), request.json()["state"] == "closed");
            Response::json(201, pull_json(state, &state.pulls[at]))
        }
        ("GET", ["commits", commit, "pull"]) => {
            let pull = state.pulls.iter().find(|pull| pull.commits.first().is_some_and(|merge| merge == commit))?;
            Response::json(200, pull_json(state, pull))
        }
        ("GET", ["labels"]) => state.page(request, labels_json(state, &state.labels)),
        ("POST", ["labels"]) => {
            let name = request.text("color").and(request.text("name"))?;
            state.labels.push(name.clone());
            Response::json(201, json!({ "id": state.labels.len(), "name": name }))
        }
        // A label that the repository lacks is dropped.
        ("POST", ["issues", number, "labels"]) => {
            let at = state.pull_at(number)?;
            for given in request.json()["labels"].as_array()? {
                let known = state.labels.iter().zip(1..).find(|(name, id)| given == name.as_str() || *given == *id);
                if let Some((name, _)) = known {
                    state.pulls[at].add_label(name);
                }
            }
            Response::json(200, labels_json(state, &state.pulls[at].labels).into())
        }
        ("DELETE", ["issues", number, "labels", id]) => {
            let (at, name) = (state.pull_at(number)?, state.labels.get(id.parse::<usize>().ok()? - 1)?);
            state.pulls[at].labels.retain(|label| label != name);
            Response::text(204, "")
        }
        // This list is not paged.
        ("GET", ["issues", number, "comments"]) => {
            let comments = state.comments_on(state.thread(number)?);
            Response::json(200, json!(comments)).with("X-Total-Count", comments.len())
        }
        ("POST", ["issues", number, "comments"]) => {
            state.comments.push(Comment { number: state.thread(number)?, body: request.text("body")? });
            Response::json(201, request.json())
        }
        _ => return None,
    })
}

fn release_json(state: &State, release: &Release) -> Value {
    let Release { id, tag, name, notes, draft, prerelease, assets, .. } = release;
    json!({
        "id": id, "tag_name": tag, "name": name, "body": notes, "draft": draft, "prerelease": prerelease,
        "html_url": state.web_url(format!("releases/tag/{tag}")),
        "assets": assets.iter().map(asset_json).collect::<Vec<_>>(),
    })
}

fn asset_json(asset: &Asset) -> Value {
    json!({ "id": asset.id, "name": asset.name, "size": asset.content.len() })
}

fn labels_json(state: &State, names: &[String]) -> Vec<Value> {
    let known = state.labels.iter().zip(1..).filter(|(name, _)| names.contains(name));
    known.map(|(name, id)| json!({ "id": id, "name": name })).collect()
}

fn pull_json(state: &State, pull: &Pull) -> Value {
    let source = if pull.is_from_fork { "fork/widget" } else { REPOSITORY };
    // Once the branch is deleted, only the label names it.
    let head =
        if pull.state == PullState::Merged { format!("refs/pull/{}/head", pull.number) } else { pull.head.clone() };
    json!({
        "number": pull.number, "title": pull.title, "body": pull.body,
        "html_url": state.web_url(format!("pulls/{}", pull.number)),
        "state": if pull.state == PullState::Open { "open" } else { "closed" },
        "head": { "ref": head, "label": pull.head, "repo": { "full_name": source } },
        "base": { "ref": pull.base, "label": pull.base, "repo": { "full_name": REPOSITORY } },
        "labels": labels_json(state, &pull.labels),
        "merged_at": pull.merged_at(), "merge_commit_sha": pull.commits.first(),
    })
}
