//! Comments that are posted once, known again by a mark that readers do not see.

use serde::Deserialize;
use serde_json::json;

use super::http::{Api, Call};
use super::url::encode;
use crate::report::Result;

#[derive(Deserialize)]
struct Comment {
    body: Option<String>,
}

pub fn post_once(api: &Api<'_>, list: &Call, post: Call, key: &str, text: &str) -> Result<bool> {
    // Encoded, so that no key can end the HTML comment.
    let mark = format!("<!-- relx: {} -->", encode(key));
    let look = || api.find(list, |comment: &Comment| comment.body.as_ref().is_some_and(|body| body.contains(&mark)));
    if look()?.is_some() {
        return Ok(false);
    }
    api.create(&post.json(&json!({ "body": format!("{}\n\n{mark}", text.trim_end()) })), look)?;
    Ok(true)
}
