//! The forge's token lets git in where nothing else does, and gets into no output, file or argument.
#![cfg(unix)]

use std::sync::{Arc, Mutex};

use super::{assert_released_once, files_under, hosted, logged, project};
use crate::support::forge::{Kind, TOKEN};
use crate::support::{Outcome, RELX, Repo, Run};

/// `x-access-token:` and the token, as HTTP's basic scheme sends them.
const LOGIN: &str = "Basic eC1hY2Nlc3MtdG9rZW46ZmFrZS10b2tlbi01ZjBjMWQ5ZTdi";

/// A bare repository behind git's own HTTP backend, on loopback, that lets only [`LOGIN`] in.
struct GitServer {
    server: Arc<tiny_http::Server>,
    logins: Arc<Mutex<Vec<String>>>,
}

impl GitServer {
    /// With `moved_to`, it only redirects there.
    fn start(remote: &Repo, moved_to: Option<String>) -> Self {
        let server = Arc::new(tiny_http::Server::http("127.0.0.1:0").unwrap());
        let started = Self { server: Arc::clone(&server), logins: Arc::default() };
        let (logins, root) = (Arc::clone(&started.logins), remote.root.clone());
        std::thread::spawn(move || {
            for mut request in server.incoming_requests() {
                let login = header(&request, "Authorization");
                logins.lock().unwrap().push(login.clone());
                let (status, line, body) = match &moved_to {
                    Some(origin) => (302, format!("Location: {origin}{}", request.url()), Vec::new()),
                    None if login != LOGIN => (401, "WWW-Authenticate: Basic realm=\"git\"".to_owned(), Vec::new()),
                    None => backend(&root, &mut request),
                };
                let response = tiny_http::Response::from_data(body).with_status_code(status);
                let _ = request.respond(response.with_header(line.parse::<tiny_http::Header>().unwrap()));
            }
        });
        started
    }

    fn origin(&self) -> String {
        format!("http://{}", self.server.server_addr())
    }

    fn saw_the_token(&self) -> bool {
        self.logins.lock().unwrap().iter().any(|login| login == LOGIN)
    }
}

impl Drop for GitServer {
    fn drop(&mut self) {
        self.server.unblock();
    }
}

fn header(request: &tiny_http::Request, name: &'static str) -> String {
    let found = request.headers().iter().find(|header| header.field.equiv(name));
    found.map(|header| header.value.to_string()).unwrap_or_default()
}

fn backend(root: &std::path::Path, request: &mut tiny_http::Request) -> (u16, String, Vec<u8>) {
    let mut body = Vec::new();
    request.as_reader().read_to_end(&mut body).unwrap();
    let url = request.url().trim_start_matches("/acme/widget.git");
    let (path, query) = url.split_once('?').unwrap_or((url, ""));
    let output = assert_cmd::Command::new("git")
        .arg("http-backend")
        .envs([("GIT_HTTP_EXPORT_ALL", "1"), ("REMOTE_USER", "test"), ("PATH_INFO", path), ("QUERY_STRING", query)])
        .envs([("GIT_CONFIG_GLOBAL", "/dev/null"), ("GIT_CONFIG_NOSYSTEM", "1")])
        .env("GIT_PROJECT_ROOT", root)
        .env("REQUEST_METHOD", request.method().as_str())
        .env("CONTENT_TYPE", header(request, "Content-Type"))
        .write_stdin(body)
        .output()
        .unwrap()
        .stdout;
    let end = output.windows(4).position(|bytes| bytes == b"\r\n\r\n").unwrap();
    let head = String::from_utf8_lossy(&output[..end]);
    let content_type = head.lines().find(|line| line.starts_with("Content-Type")).unwrap().to_owned();
    (200, content_type, output[end + 4..].to_vec())
}

/// Runs `relx release --push` with the token for the forge at `forge`, and `origin` as the remote's host.
fn push(repo: &Repo, forge: &str, origin: &str) -> Outcome {
    let config = repo.beside("home").path("relx.toml");
    std::fs::write(&config, format!("[forge]\nkind = \"github\"\napi-url = \"{forge}/api/v3\"\n")).unwrap();
    repo.git(&["remote", "set-url", "origin", &format!("{origin}/acme/widget.git")]);
    let mut relx = watched(repo);
    relx.args(["release", "--push", "--config"]).arg(config).env("GITHUB_TOKEN", TOKEN).run().never_says(TOKEN)
}

/// relx with a `git` and an `sh` that note their arguments, and a git that notes those of its own children.
fn watched(repo: &Repo) -> std::process::Command {
    let (spies, path) = (repo.beside("spies"), std::env::var("PATH").unwrap());
    for program in ["git", "sh"] {
        spies.script(program, &format!("echo \"$*\" >> \"$HOME/arguments\"; PATH='{path}' exec {program} \"$@\""));
    }
    let mut relx = repo.command(RELX);
    relx.env("PATH", format!("{}:{path}", spies.root.display())).env("GIT_TRACE", repo.beside("home").path("trace"));
    relx
}

/// The notes of [`watched`] are among the sandbox's files.
#[track_caller]
fn assert_no_file_holds_the_token(repo: &Repo) {
    assert!(logged(repo, "arguments").contains("push") && logged(repo, "trace").contains("push"));
    for (path, content) in files_under(repo.root.parent().unwrap()) {
        assert!(!content.contains(TOKEN) && !content.contains(&LOGIN[6..]), "the token is in {path}");
    }
}

#[test]
fn git_gets_the_token_for_the_forges_own_host_and_stores_it_nowhere() {
    let repo = project("");
    let remote = repo.add_remote();
    let server = GitServer::start(&remote, None);
    repo.git(&["config", "credential.helper", "store"]);
    push(&repo, &server.origin(), &server.origin()).succeeds();
    assert_eq!(remote.head(), repo.head());
    assert_no_file_holds_the_token(&repo);
}

#[test]
fn it_takes_over_from_weak_credentials_that_a_ci_checkout_left() {
    for is_in_the_url in [true, false] {
        let repo = project("");
        let remote = repo.add_remote();
        let server = GitServer::start(&remote, None);
        let mut origin = server.origin();
        if is_in_the_url {
            origin = origin.replace("//", "//job:read-only@");
        } else {
            repo.git(&["config", &format!("http.{origin}/.extraheader"), "Authorization: Basic am9iOm5v"]);
        }
        push(&repo, &server.origin(), &origin).succeeds().never_says("read-only");
        assert_eq!(remote.head(), repo.head());
    }
}

#[test]
fn a_remote_on_another_host_never_gets_it_not_even_by_a_redirect() {
    let repo = project("");
    let remote = repo.add_remote();
    let other = GitServer::start(&remote, None);
    let forge = GitServer::start(&remote, Some(other.origin()));
    for origin in [other.origin(), forge.origin()] {
        push(&repo, &forge.origin(), &origin).exits(2).says("cannot reach the remote");
        assert!(!other.saw_the_token() && !other.logins.lock().unwrap().is_empty());
    }
}

#[test]
fn a_whole_release_leaves_the_token_in_no_output_file_or_argument() {
    let config = "assets = [\"docs.md\"]\ncomment = true\n[release]\nprepare = ['env > \"$HOME/env\"']\n[[publish]]\ncommand = 'env; false'\n";
    for kind in Kind::ALL {
        let (repo, remote, forge) = hosted(kind, config);
        let mut relx = watched(&repo);
        relx.args(["release", "--publish"]).env(forge.token_variable(), TOKEN);
        relx.run().exits(2).says("_TOKEN=***").never_says(TOKEN);
        assert_released_once(&remote);
        assert_no_file_holds_the_token(&repo);
    }
}
