//! Comments that are posted once, known again by a mark that readers do not see.

use serde::Deserialize;
use serde_json::json;

use super::NewComment;
use super::http::{Api, Call};
use super::url::encode;
use crate::report::Result;

#[derive(Deserialize)]
struct Comment {
    body: Option<String>,
}

/// Fails if the list cannot be read.
pub fn exists(api: &Api<'_>, list: &Call, key: &str) -> Result<bool> {
    if find(api, list, key)?.is_some() {
        return Ok(true);
    }
    // A list that cannot be read looks empty, and so proves nothing.
    api.perform(list).map(|()| false)
}

pub fn post_once(api: &Api<'_>, list: &Call, post: Call, new: &NewComment<'_>) -> Result<bool> {
    let is_there = if new.may_exist { exists(api, list, new.key)? } else { find(api, list, new.key)?.is_some() };
    if !is_there {
        let body = format!("{}\n\n{}", new.text.trim_end(), mark(new.key));
        api.create(&post.json(&json!({ "body": body })), || find(api, list, new.key))?;
    }
    Ok(!is_there)
}

fn find(api: &Api<'_>, list: &Call, key: &str) -> Result<Option<Comment>> {
    let mark = mark(key);
    api.find(list, |comment: &Comment| comment.body.as_ref().is_some_and(|body| body.contains(&mark)))
}

/// The key is encoded, so that it cannot end the HTML comment.
fn mark(key: &str) -> String {
    format!("<!-- relx: {} -->", encode(key))
}
