//! One request, described so that it can be sent more than once.

use std::fmt;
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use serde_json::Value;
use ureq::http::Method;

use crate::forge::Asset;
use crate::forge::url::{Url, encode};
use crate::report::{Error, Result};

#[derive(Clone)]
pub struct Call {
    pub(super) method: Method,
    /// The origin that the token is meant for.
    base: Url,
    rest: String,
    body: Option<Body>,
}

#[derive(Clone)]
enum Body {
    Json(String),
    File(PathBuf),
    Form { field: &'static str, asset: Asset },
}

/// A body on its way out. A file is read as it is sent.
pub(super) struct Payload {
    pub content_type: String,
    pub length: u64,
    pub bytes: Box<dyn Read>,
}

impl Call {
    /// `path` follows `base`, and is already encoded.
    pub fn new(method: Method, base: &Url, path: String) -> Self {
        Self { method, base: base.clone(), rest: path, body: None }
    }

    #[must_use]
    pub fn query(mut self, name: &str, value: &str) -> Self {
        let joint = if self.rest.contains('?') { '&' } else { '?' };
        self.rest = format!("{}{joint}{name}={}", self.rest, encode(value));
        self
    }

    #[must_use]
    pub fn json(self, value: &Value) -> Self {
        Self { body: Some(Body::Json(value.to_string())), ..self }
    }

    #[must_use]
    pub fn file(self, asset: &Asset) -> Self {
        Self { body: Some(Body::File(asset.path.clone())), ..self }
    }

    /// A `multipart/form-data` body with the file as its one field.
    #[must_use]
    pub fn form(self, field: &'static str, asset: &Asset) -> Self {
        Self { body: Some(Body::Form { field, asset: asset.clone() }), ..self }
    }

    pub(super) fn is_removal(&self) -> bool {
        self.method == Method::DELETE
    }

    pub(super) fn url(&self) -> Result<Url> {
        Url::parse(&format!("{}{}", self.base, self.rest))
            .ok_or_else(|| Error::new(format!("cannot build a URL for {self}")).hint("check `api-url` under [forge]"))
    }

    pub(super) fn payload(&self) -> Result<Option<Payload>> {
        let Some(body) = &self.body else {
            return Ok(None);
        };
        Ok(Some(match body {
            Body::Json(text) => Payload {
                content_type: "application/json".to_owned(),
                length: text.len() as u64,
                bytes: Box::new(Cursor::new(text.clone())),
            },
            Body::File(path) => Payload::of_file(path)?,
            Body::Form { field, asset } => Payload::of_file(&asset.path)?.in_form(field, &asset.name),
        }))
    }
}

impl Payload {
    fn of_file(path: &Path) -> Result<Self> {
        let file = fs_err::File::open(path)?;
        let length = file.metadata()?.len();
        Ok(Self { content_type: "application/octet-stream".to_owned(), length, bytes: Box::new(file.take(length)) })
    }

    fn in_form(self, field: &str, name: &str) -> Self {
        use std::hash::{BuildHasher, RandomState};
        // Random, so that no file holds it: not even the relx binary.
        let boundary = format!("{:016x}{:016x}", RandomState::new().hash_one(0), RandomState::new().hash_one(1));
        let name = name.replace(|c: char| c.is_control() || c == '"' || c == '\\', "_");
        let head = format!(
            "--{boundary}\r\nContent-Disposition: form-data; name=\"{field}\"; filename=\"{name}\"\r\n\
             Content-Type: {}\r\n\r\n",
            self.content_type
        );
        let tail = format!("\r\n--{boundary}--\r\n");
        Self {
            content_type: format!("multipart/form-data; boundary={boundary}"),
            length: self.length + (head.len() + tail.len()) as u64,
            bytes: Box::new(Cursor::new(head).chain(self.bytes).chain(Cursor::new(tail))),
        }
    }
}

/// The method and the URL without its query.
impl fmt::Display for Call {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let path = self.rest.split('?').next().unwrap_or_default();
        write!(formatter, "{} {}{path}", self.method, self.base)
    }
}
