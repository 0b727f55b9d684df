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

pub fn post_once(api: &Api<'_>, list: &Call, post: Call, new: &NewComment<'_>) -> Result<bool> {
    // Encoded, so that no key can end the HTML comment.
    let mark = format!("<!-- relx: {} -->", encode(new.key));
    let look = || api.find(list, |comment: &Comment| comment.body.as_ref().is_some_and(|body| body.contains(&mark)));
    if look()?.is_some() {
        return Ok(false);
    }
    if new.may_exist {
        // A list that cannot be read looks empty, and so proves nothing.
        api.perform(list)?;
    }
    api.create(&post.json(&json!({ "body": format!("{}\n\n{mark}", new.text.trim_end()) })), look)?;
    Ok(true)
}
