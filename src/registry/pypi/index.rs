//! A Python index over HTTP: the files that it has, and whether it takes a login.

use serde_json::{Value, json};
use ureq::http::{Request, Response};

use super::login::Login;
use super::project::FileName;
use super::variable;
use crate::forge::{Url, agent_for};
use crate::git::without_credentials;
use crate::report::{Error, Result};

const MOST_REDIRECTS: usize = 5;
const LARGEST_REPLY: u64 = 128 << 20;

pub struct Index {
    /// As it was written, less any login: some indexes mind the final `/`.
    pub upload_url: String,
    upload: Url,
    /// The root of the simple API (PEP 503).
    simple: Url,
}

impl Index {
    pub fn new(upload_url: &str, simple_url: Option<&str>) -> Result<Self> {
        let parse = |text: &str| {
            Url::parse(&without_credentials(text)).ok_or_else(|| {
                Error::new(format!("`{}` is not the URL of a Python index", without_credentials(text)))
                    .hint("give the upload URL, such as `https://python.example.com/legacy/`")
            })
        };
        let upload = parse(upload_url)?;
        let simple = parse(&simple_url.map_or_else(|| simple_url_of(&upload), str::to_owned))?;
        Ok(Self { upload_url: without_credentials(upload_url), upload, simple })
    }

    pub fn is_at(&self, url: &str) -> bool {
        Url::parse(&without_credentials(url))
            .is_some_and(|url| url.as_str().trim_end_matches('/') == self.upload.as_str().trim_end_matches('/'))
    }

    pub fn is_on_server_of(&self, url: &str) -> bool {
        Url::parse(&without_credentials(url)).is_some_and(|url| url.has_origin_of(&self.upload))
    }

    /// The files of `project`. The login goes only to the server that takes the uploads.
    pub fn files(&self, project: &str, login: Option<&Login>) -> Result<Vec<FileName>> {
        let page = format!("{}/{project}/", self.simple.as_str().trim_end_matches('/'));
        let mut url = Url::parse(&page).ok_or_else(|| Error::new(format!("{page} is not a URL")))?;
        for _ in 0..=MOST_REDIRECTS {
            let reply = send(&url, login.filter(|_| url.has_origin_of(&self.upload)), None)?;
            let location = reply.headers().get("location").and_then(|value| url.resolve(value.to_str().ok()?));
            match (reply.status().as_u16(), location) {
                (200, _) => return Ok(file_names(reply.body(), project)),
                (300..400, Some(next)) if next.has_origin_of(&url) => url = next,
                // pypiserver and GitLab refer to the public index for a project that they do not have.
                (300..400 | 404, _) => return Ok(Vec::new()),
                (status, _) => return Err(Error::new(format!("{url} answers {status}"))),
            }
        }
        Err(Error::new(format!("{page} is redirected more than {MOST_REDIRECTS} times")))
    }

    /// Sends an upload without a file. An index checks the login before it misses the file.
    pub fn refuses(&self, login: &Login) -> Result<bool> {
        let form = ("application/x-www-form-urlencoded", "%3Aaction=file_upload&protocol_version=1".to_owned());
        Ok(matches!(send(&self.upload, Some(login), Some(form))?.status().as_u16(), 401 | 403))
    }

    /// Trusted publishing in GitLab CI. A job there has one ID token, and an index takes it once, so uv and twine
    /// could use it for one run only. relx exchanges it for a token that serves all uploads.
    pub fn exchange_gitlab_token(&self) -> Result<Login> {
        let ask = |path: &str, body: Option<Value>, key: &str| {
            let url = self.upload.resolve(path).ok_or_else(|| Error::new(format!("{path} is not a path")))?;
            let reply = send(&url, None, body.map(|body| ("application/json", body.to_string())))?;
            let answer: Value = serde_json::from_str(reply.body()).unwrap_or_default();
            let reason = answer["errors"][0]["description"].as_str().map(|it| format!(": {it}")).unwrap_or_default();
            let value = answer[key].as_str().map(str::to_owned);
            value.ok_or_else(|| Error::new(format!("{url} answers {}{reason}", reply.status().as_u16())))
        };
        let audience = ask("/_/oidc/audience", None, "audience")?;
        let name = format!("{}_ID_TOKEN", audience.to_uppercase().replace(|c: char| !c.is_ascii_alphanumeric(), "_"));
        let identity = variable(&name).ok_or_else(|| {
            Error::new(format!("{name} is not set"))
                .hint(format!("add it to the job's `id_tokens`, with `aud: {audience}`"))
        })?;
        let token = ask("/_/oidc/mint-token", Some(json!({ "token": identity })), "token")?;
        Ok(Login::of_token(token, "trusted publishing"))
    }
}

/// Indexes keep the simple API beside the upload URL, or below it. The public one uploads to a host of its own.
fn simple_url_of(upload: &Url) -> String {
    let (origin, path) = (upload.origin(), upload.path().trim_end_matches('/'));
    let origin = if path == "/legacy" { origin.replacen("://upload.", "://", 1) } else { origin };
    format!("{origin}{}/simple", path.strip_suffix("/legacy").or_else(|| path.strip_suffix("/upload")).unwrap_or(path))
}

/// The upload URL of the index for tests that goes with the public one.
pub fn test_url_of(public: &str) -> String {
    public.replacen("://upload.", "://test.", 1)
}

fn file_names(page: &str, project: &str) -> Vec<FileName> {
    let words = page.split(|c: char| !c.is_alphanumeric() && !"-_.+!".contains(c));
    words.filter_map(FileName::parse).filter(|name| name.project == project).collect()
}

/// A POST if there is a `body`, which comes after its media type.
fn send(url: &Url, login: Option<&Login>, body: Option<(&str, String)>) -> Result<Response<String>> {
    let (agent, method) = (agent_for(url)?, if body.is_some() { "POST" } else { "GET" });
    let mut request = Request::builder().method(method).uri(url.as_str());
    if let Some(login) = login {
        request = request.header("authorization", login.header());
    }
    let exchange = || -> Result<_, ureq::Error> {
        let (head, body) = match body {
            Some((media_type, body)) => agent.run(request.header("content-type", media_type).body(body)?)?,
            None => agent.run(request.header("accept", "text/html").body(())?)?,
        }
        .into_parts();
        let bytes = body.into_with_config().limit(LARGEST_REPLY).read_to_vec()?;
        Ok(Response::from_parts(head, String::from_utf8_lossy(&bytes).into_owned()))
    };
    let reply = exchange().map_err(|error| Error::caused(format_args!("{method} {url} failed"), error))?;
    log::debug!("{method} {url}: {}", reply.status().as_u16());
    Ok(reply)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_simple_api_is_found_from_the_upload_url() {
        for (upload, simple) in [
            ("https://upload.example.org/legacy/", "https://example.org/simple"),
            ("https://test.example.org/legacy/", "https://test.example.org/simple"),
            ("https://upload.example.com:8443", "https://upload.example.com:8443/simple"),
            ("https://example.com/api/packages/acme/pypi", "https://example.com/api/packages/acme/pypi/simple"),
            ("https://example.com/_packaging/feed/pypi/upload/", "https://example.com/_packaging/feed/pypi/simple"),
        ] {
            assert_eq!(simple_url_of(&Url::parse(upload).unwrap()), simple);
        }
    }
}
