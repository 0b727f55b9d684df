//! Runs in front of verdaccio and adds what the public npm registry does: trusted publishing, two-factor
//! authentication, and showing a version late. It follows npm's `lib/utils/oidc.js` and `lib/utils/auth.js`.

use std::sync::{Arc, Mutex, MutexGuard};

use serde_json::{Value, json};
use tiny_http::{Header, Request, Response, Server};

use super::verdaccio::Verdaccio;
use crate::support::Repo;

/// What the CI system gives a job, for the registry.
pub const ID_TOKEN: &str = "id-token-of-the-job";
/// What GitHub Actions gives a job, to ask for that.
const REQUEST_TOKEN: &str = "request-token-of-the-job";
/// What the registry gives for the ID token. It can only publish.
const PUBLISH_TOKEN: &str = "short-lived-publish-token";

#[derive(Default)]
pub struct State {
    /// The packages that have the job as a trusted publisher.
    pub trusting: Vec<&'static str>,
    /// The one-time password that each write needs.
    pub otp: Option<&'static str>,
    /// A version that is taken, but not shown.
    pub hidden_version: Option<&'static str>,
    pub refuses_uploads_of: Option<&'static str>,
    /// Whether reading needs a login too.
    pub is_private: bool,
    /// Each request: its method, its path, and its token or `-`.
    pub log: Vec<String>,
}

pub struct Proxy {
    server: Arc<Server>,
    state: Arc<Mutex<State>>,
    home: Repo,
}

impl Proxy {
    pub fn start(repo: &Repo, registry: &Verdaccio) -> Self {
        let server = Arc::new(Server::http("127.0.0.1:0").unwrap());
        let proxy = Self { server: Arc::clone(&server), state: Arc::default(), home: repo.beside("home") };
        let backend = Backend { url: registry.url(), token: registry.token.clone(), state: Arc::clone(&proxy.state) };
        std::thread::spawn(move || server.incoming_requests().for_each(|request| backend.serve(request)));
        proxy
    }

    pub fn url(&self) -> String {
        format!("http://{}/", self.server.server_addr())
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }

    /// The line of an `.npmrc` that logs in here.
    pub fn login(&self, token: &str) -> String {
        format!("//{}/:_authToken={token}\n", self.server.server_addr())
    }

    /// Makes this the registry of the sandbox's `~/.npmrc`, with this token or none.
    pub fn log_in(&self, token: Option<&str>) {
        let login = token.map(|token| self.login(token)).unwrap_or_default();
        self.home.write(".npmrc", format!("registry={}\nupdate-notifier=false\nfetch-retries=0\n{login}", self.url()));
    }

    /// The variables of a GitHub Actions job with `id-token: write`. This server hands out its ID token too.
    pub fn github_job(&self) -> Vec<(&'static str, String)> {
        vec![
            ("GITHUB_ACTIONS", "true".to_owned()),
            ("GITHUB_REF", "refs/heads/main".to_owned()),
            ("ACTIONS_ID_TOKEN_REQUEST_URL", format!("{}id-token?api-version=2.0", self.url())),
            ("ACTIONS_ID_TOKEN_REQUEST_TOKEN", REQUEST_TOKEN.to_owned()),
        ]
    }
}

impl Drop for Proxy {
    fn drop(&mut self) {
        self.server.unblock();
    }
}

struct Backend {
    url: String,
    token: String,
    state: Arc<Mutex<State>>,
}

impl Backend {
    fn serve(&self, mut request: Request) {
        let mut body = String::new();
        request.as_reader().read_to_string(&mut body).unwrap();
        let (status, reply) = self.answer(&request, &body);
        let mut response = Response::from_string(reply.to_string()).with_status_code(status);
        response.add_header(Header::from_bytes("Content-Type", "application/json").unwrap());
        if reply["error"] == "a one-time pass is needed" {
            response.add_header(Header::from_bytes("WWW-Authenticate", "OTP").unwrap());
        }
        let _ = request.respond(response);
    }

    fn answer(&self, request: &Request, body: &str) -> (u16, Value) {
        let header = |name| request.headers().iter().find(|it| it.field.equiv(name)).map(|it| it.value.as_str());
        let token = header("Authorization").map_or("-", |value| value.trim_start_matches("Bearer "));
        let (method, path) = (request.method().as_str(), request.url().replace("%2f", "/"));
        let mut state = self.state.lock().unwrap();
        state.log.push(format!("{method} {path} {token}"));
        let refuse = |status, error: &str| (status, json!({ "error": error }));

        if path.starts_with("/id-token") {
            let is_right = token == REQUEST_TOKEN && path.ends_with("audience=npm%3A127.0.0.1");
            return if is_right { (200, json!({ "value": ID_TOKEN })) } else { refuse(401, "bad request token") };
        }
        if let Some(name) = path.strip_prefix("/-/npm/v1/oidc/token/exchange/package/") {
            if token == ID_TOKEN && state.trusting.contains(&name) {
                return (201, json!({ "token": PUBLISH_TOKEN }));
            }
            return (404, json!({ "message": "OIDC token exchange error - package not found" }));
        }
        let sent: Value = serde_json::from_str(body).unwrap_or_default();
        let is_upload = sent["_attachments"].as_object().is_some_and(|files| !files.is_empty());
        let is_logged_in = token == self.token || token == PUBLISH_TOKEN && is_upload;
        if !is_logged_in && (method != "GET" || path == "/-/whoami" || state.is_private) {
            return refuse(401, "not logged in");
        }
        if method != "GET" && state.otp.is_some() && header("npm-otp") != state.otp {
            return refuse(401, "a one-time pass is needed");
        }
        if is_upload && sent["name"].as_str() == state.refuses_uploads_of {
            return refuse(403, "uploads are closed");
        }

        let (status, mut reply) = self.forward(method, request.url(), body);
        if let Some(version) = state.hidden_version {
            if is_upload && status == 409 {
                return refuse(409, &format!("Cannot publish over previously staged version \"{version}\"."));
            }
            if let Some(versions) = reply.get_mut("versions").and_then(Value::as_object_mut) {
                versions.remove(version);
                if versions.is_empty() {
                    return refuse(404, "not found");
                }
            }
        }
        (status, reply)
    }

    fn forward(&self, method: &str, path: &str, body: &str) -> (u16, Value) {
        let request = ureq::http::Request::builder()
            .method(method)
            .uri(format!("{}{}", self.url, &path[1..]))
            .header("Authorization", format!("Bearer {}", self.token))
            .header("Content-Type", "application/json");
        let agent = ureq::Agent::config_builder().http_status_as_error(false).proxy(None).build().new_agent();
        let sent =
            if method == "GET" { agent.run(request.body(()).unwrap()) } else { agent.run(request.body(body).unwrap()) };
        let mut response = sent.unwrap();
        (response.status().as_u16(), serde_json::from_str(&response.body_mut().read_to_string().unwrap()).unwrap())
    }
}
