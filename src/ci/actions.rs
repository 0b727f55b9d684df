//! The event of a run on GitHub Actions, or on Gitea's and Forgejo's, which copy it.

use serde_json::Value;

use super::{Base, CiValue, Event, variable};
use crate::report::{Error, Result};
use crate::text::TextFile;

pub fn event() -> Result<Event> {
    let name = variable("GITHUB_EVENT_NAME").ok_or_else(|| unset("GITHUB_EVENT_NAME"))?;
    let path = variable("GITHUB_EVENT_PATH").ok_or_else(|| unset("GITHUB_EVENT_PATH"))?;
    let payload = read(&path).map_err(|error| error.context("cannot read the event at GITHUB_EVENT_PATH"))?;
    let field = |source: &'static str| {
        let value = source.split('.').fold(&payload, |value, key| &value[key]).as_str()?;
        Some(CiValue { value: value.to_owned(), source })
    };
    let needed = |source: &'static str| {
        field(source)
            .ok_or_else(|| Error::new(format!("the {name} event in {path} has no `{source}`")).hint(MANUAL_RANGE_HINT))
    };
    let mut event = match name.as_str() {
        _ if name.starts_with("pull_request") => {
            // GITHUB_SHA is a trial merge, or under `pull_request_target` not the pull request at all.
            let head = needed("pull_request.head.sha")?;
            let branch = CiValue::variable("GITHUB_BASE_REF").or_else(|| field("pull_request.base.ref"));
            let base = Base::Target { commit: field("pull_request.base.sha"), branch };
            let number = payload["pull_request"]["number"].as_u64().map(|number| number.to_string());
            Event {
                title: Some(needed("pull_request.title")?),
                author: field("pull_request.user.login").map(|login| (login.value, String::new())),
                commit_count: payload["pull_request"]["commits"].as_u64(),
                ..Event::pull_request(number, base, Some(head))
            }
        }
        "merge_group" => Event {
            name: "merge group".to_owned(),
            target: field("merge_group.base_ref").map(|branch| branch.value),
            base: Base::Target { commit: Some(needed("merge_group.base_sha")?), branch: None },
            ..Event::push(None, Some(needed("merge_group.head_sha")?))
        },
        "push" if payload["deleted"] == true => Event { base: Base::Deleted, ..Event::push(None, None) },
        "push" => Event::push(field("before"), field("after").or_else(|| CiValue::variable("GITHUB_SHA"))),
        _ if variable("RELX_BASE").is_some() => Event { name, ..Event::push(None, CiValue::variable("GITHUB_SHA")) },
        _ => {
            return Err(Error::new(format!("a `{name}` event has no title and no commits to check"))
                .hint("run this step on `pull_request`, `pull_request_target`, `merge_group` or `push`")
                .hint(MANUAL_RANGE_HINT));
        }
    };
    event.default_branch = field("repository.default_branch").map(|branch| branch.value);
    Ok(event)
}

const MANUAL_RANGE_HINT: &str = "name the commits yourself, with `relx lint --range A..B`";

fn unset(name: &str) -> Error {
    Error::new(format!("{name} is not set, so the event is not known"))
        .hint("in a container, pass on the runner's GITHUB_* variables and mount the event's file")
}

fn read(path: &str) -> Result<Value> {
    let file = TextFile::read(&fs_err::read(path)?);
    serde_json::from_str(&file.text).map_err(|error| Error::caused(format_args!("{path} is not JSON"), error))
}
