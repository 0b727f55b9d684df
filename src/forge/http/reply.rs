//! What a forge answered.

use serde::de::DeserializeOwned;
use serde_json::Value;
use ureq::http::{HeaderMap, StatusCode};

use crate::forge::ForgeKind;
use crate::forge::token::Token;
use crate::report::{Error, Result};

pub struct Reply {
    /// The call that it answers, for messages.
    pub(super) call: String,
    pub status: u16,
    pub(super) headers: HeaderMap,
    pub(super) body: Vec<u8>,
}

impl Reply {
    pub fn is_success(&self) -> bool {
        (200..300).contains(&self.status)
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        Some(self.headers.get(name)?.to_str().ok()?.trim())
    }

    pub(super) fn number(&self, header: &str) -> Option<u64> {
        self.header(header)?.parse().ok()
    }

    pub fn json<T: DeserializeOwned>(&self) -> Result<T> {
        let body: &[u8] = if self.body.is_empty() { b"null" } else { &self.body };
        serde_json::from_slice(body).map_err(|error| {
            // serde's own message may quote the body, and the body may hold anything.
            let fault = if error.is_data() { "not what this kind of forge sends" } else { "not JSON" };
            Error::new(format!("the response to {} is {fault}", self.call))
                .with_source(format!("the JSON parser stopped at line {}, column {}", error.line(), error.column()))
                .hint("check `kind` and `api-url` under [forge]; the URL is the root of the API, not of the web site")
        })
    }

    /// The status and the forge's own message, on one short line.
    pub(super) fn describe(&self, kind: ForgeKind, token: Option<&Token>) -> String {
        const LONGEST: usize = 400;
        let reason = StatusCode::from_u16(self.status).ok().and_then(|status| status.canonical_reason());
        let mut text = format!("{kind} answered {} {}", self.status, reason.unwrap_or_default()).trim_end().to_owned();
        text.push_str(&format!(" to {}", self.call));
        let words = self.words();
        let words = token.map_or_else(|| words.clone(), |token| token.hide_in(&words));
        let words: String = words.split_whitespace().collect::<Vec<_>>().join(" ").chars().take(LONGEST).collect();
        if !words.is_empty() {
            text.push_str(&format!(": {words}"));
        }
        text
    }

    pub(super) fn words(&self) -> String {
        let Ok(json) = serde_json::from_slice::<Value>(&self.body) else {
            let text = String::from_utf8_lossy(&self.body);
            // A gateway's HTML page says no more than its status does.
            return if text.trim_start().starts_with('<') { String::new() } else { text.into_owned() };
        };
        let parts = ["message", "error", "error_description", "errors"].map(|key| flatten(&json[key]));
        joined(parts, "; ")
    }
}

/// GitLab's `message` may be a string, a list or a map of fields to lists; GitHub's `errors` are objects.
/// The depth is bounded by the JSON parser's own limit.
fn flatten(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => joined(items.iter().map(flatten), "; "),
        Value::Object(fields) if fields.contains_key("message") => flatten(&value["message"]),
        Value::Object(fields) if fields.contains_key("code") => {
            joined([flatten(&value["field"]), flatten(&value["code"])], " ")
        }
        Value::Object(fields) => joined(fields.iter().map(|(name, value)| format!("{name} {}", flatten(value))), "; "),
        other => other.to_string(),
    }
}

fn joined(parts: impl IntoIterator<Item = String>, joint: &str) -> String {
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(joint)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_shape_of_error_gives_its_words() {
        for (body, words) in [
            (
                r#"{"message":"Validation Failed","errors":[{"field":"tag_name","code":"already_exists"}]}"#,
                "Validation Failed; tag_name already_exists",
            ),
            (r#"{"message":["a","b"]}"#, "a; b"),
            (r#"{"message":{"title":["is too long"]}}"#, "title is too long"),
            ("Retry later", "Retry later"),
            ("<html>Bad gateway</html>", ""),
            ("[1]", ""),
        ] {
            let reply = Reply { call: String::new(), status: 400, headers: HeaderMap::new(), body: body.into() };
            assert_eq!(reply.words(), words);
        }
    }
}
