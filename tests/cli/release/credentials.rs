//! The forge's token lets git in from every checkout that CI makes, and gets into no output, file or argument.
#![cfg(unix)]

use std::sync::{Arc, Mutex};

use base64::prelude::{BASE64_STANDARD, Engine};
use predicates::prelude::*;
use predicates::str::contains;

use super::{assert_released_once, files_under, hosted, logged, project, pushed};
use crate::support::forge::{Kind, TOKEN};
use crate::support::{Outcome, RELX, Repo, Run};

/// A CI job's token. GitHub's start like this.
const JOB_TOKEN: &str = "ghs_job-token-91c2";
const DEVELOPER_PASSWORD: &str = "developer-password";

/// The `Authorization` header of HTTP's basic scheme.
fn basic(user: &str, password: &str) -> String {
    format!("Basic {}", BASE64_STANDARD.encode(format!("{user}:{password}")))
}

/// Whose password an `Authorization` header holds.
fn account(authorization: &str) -> Option<&'static str> {
    let login = String::from_utf8(BASE64_STANDARD.decode(authorization.split_once(' ')?.1).ok()?).ok()?;
    match login.split_once(':')? {
        ("x-access-token" | "oauth2", TOKEN) => Some("token"),
        ("x-access-token" | "gitlab-ci-token", JOB_TOKEN) => Some("job"),
        ("developer", DEVELOPER_PASSWORD) => Some("developer"),
        _ => None,
    }
}

/// A bare repository behind git's own HTTP backend, on loopback, that checks passwords. The job may push only if the
/// repository has a file `job-may-push`. Hooks find the account in `REMOTE_USER`.
struct GitServer {
    server: Arc<tiny_http::Server>,
    logins: Arc<Mutex<Vec<Option<&'static str>>>>,
}

impl GitServer {
    /// With `moved_to`, it only redirects there.
    fn start(remote: &Repo, moved_to: Option<String>) -> Self {
        let server = Arc::new(tiny_http::Server::http("127.0.0.1:0").unwrap());
        let started = Self { server: Arc::clone(&server), logins: Arc::default() };
        let (logins, root) = (Arc::clone(&started.logins), remote.root.clone());
        std::thread::spawn(move || {
            for mut request in server.incoming_requests() {
                let login = account(&header(&request, "Authorization"));
                logins.lock().unwrap().push(login);
                let is_push = request.url().ends_with("git-receive-pack");
                let (status, line, body) = match (&moved_to, login) {
                    (Some(origin), _) => (302, format!("Location: {origin}{}", request.url()), Vec::new()),
                    (None, None) => (401, "WWW-Authenticate: Basic realm=\"git\"".to_owned(), Vec::new()),
                    (None, Some("job")) if is_push && !root.join("job-may-push").exists() => {
                        (403, "Content-Type: text/plain".to_owned(), b"You are not allowed to upload code.".to_vec())
                    }
                    (None, Some(account)) => backend(&root, account, &mut request),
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
        self.logins.lock().unwrap().contains(&Some("token"))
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

fn backend(root: &std::path::Path, account: &str, request: &mut tiny_http::Request) -> (u16, String, Vec<u8>) {
    let mut body = Vec::new();
    request.as_reader().read_to_end(&mut body).unwrap();
    let url = request.url().trim_start_matches("/acme/widget.git");
    let (path, query) = url.split_once('?').unwrap_or((url, ""));
    let output = assert_cmd::Command::new("git")
        .arg("http-backend")
        .envs([("GIT_HTTP_EXPORT_ALL", "1"), ("REMOTE_USER", account), ("PATH_INFO", path), ("QUERY_STRING", query)])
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
    relx.args(["release", "--push", "--config"])
        .arg(config)
        .env("GITHUB_TOKEN", TOKEN)
        .run()
        .stdout(contains(TOKEN).not())
        .stderr(contains(TOKEN).not())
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
        assert!(
            !content.contains(TOKEN) && !content.contains(&basic("x-access-token", TOKEN)[6..]),
            "the token is in {path}"
        );
    }
}

#[test]
fn git_gets_the_token_for_the_forges_own_host_and_stores_it_nowhere() {
    let repo = project("");
    let remote = repo.add_remote();
    let server = GitServer::start(&remote, None);
    repo.git(&["config", "credential.helper", "store"]);
    push(&repo, &server.origin(), &server.origin()).success();
    assert_eq!(remote.head(), repo.head());
    assert_no_file_holds_the_token(&repo);
}

/// How a CI system leaves the job's token in its checkout.
#[derive(Clone, Copy, Debug)]
enum Layout {
    /// GitLab Runner before 18.6.
    TokenInUrl,
    /// GitLab Runner: an included file rewrites the remote's URL.
    InsteadOf,
    /// GitLab Runner with `FF_GIT_URLS_WITHOUT_TOKENS`.
    CredentialHelper,
    /// actions/checkout up to v5.
    ExtraHeader,
    /// actions/checkout v6.
    IncludedHeader,
    /// actions/checkout with `persist-credentials: false`.
    NoCredentials,
}

/// A job in a fresh checkout, in which 1.3.0 is due.
struct Job {
    repo: Repo,
    remote: Repo,
    server: GitServer,
    layout: Layout,
}

impl Job {
    fn new(layout: Layout) -> Self {
        let (repo, remote) = pushed("");
        remote.script("hooks/post-receive", "echo \"$REMOTE_USER\" >> pushers");
        let server = GitServer::start(&remote, None);
        let origin = server.origin();
        let url = format!("{origin}/acme/widget.git");
        let with_token = |url: &str| url.replace("//", &format!("//gitlab-ci-token:{JOB_TOKEN}@"));
        let header = format!("AUTHORIZATION: {}", basic("x-access-token", JOB_TOKEN).replace("Basic", "basic"));
        let file = repo.beside("runner").path("credentials.config").display().to_string();
        let set = |key: &str, value: &str| drop(repo.git(&["config", "--add", key, value]));
        let set_in_file = |key: &str, value: &str| drop(repo.git(&["config", "--file", &file, "--add", key, value]));

        repo.git(&["remote", "set-url", "origin", &url]);
        match layout {
            Layout::TokenInUrl => drop(repo.git(&["remote", "set-url", "origin", &with_token(&url)])),
            Layout::InsteadOf => {
                set_in_file(&format!("url.{}.insteadOf", with_token(&url)), &url);
                set_in_file(&format!("url.{}.insteadOf", with_token(&origin)), &origin);
                set("include.path", &file);
                set("credential.interactive", "never");
            }
            Layout::CredentialHelper => {
                set_in_file(&format!("credential.{origin}.helper"), "");
                set_in_file(&format!("credential.{origin}.helper"), "!f() { echo \"password=$CI_JOB_TOKEN\"; }; f");
                set_in_file(&format!("credential.{origin}.username"), "gitlab-ci-token");
                set("include.path", &file);
                set("credential.interactive", "never");
            }
            Layout::ExtraHeader => set(&format!("http.{origin}/.extraheader"), &header),
            Layout::IncludedHeader => {
                set_in_file(&format!("http.{origin}/.extraheader"), &header);
                set(&format!("includeIf.gitdir:{}.path", repo.path(".git").display()), &file);
            }
            Layout::NoCredentials => {}
        }
        Self { repo, remote, server, layout }
    }

    fn is_on_gitlab(&self) -> bool {
        matches!(self.layout, Layout::TokenInUrl | Layout::InsteadOf | Layout::CredentialHelper)
    }

    /// `relx release --push` with the variables of the CI system, the job's token among them.
    fn relx(&self) -> std::process::Command {
        let (mark, api, version, repository, token) = match self.is_on_gitlab() {
            true => ("GITLAB_CI", "CI_API_V4_URL", "v4", "CI_PROJECT_PATH", "CI_JOB_TOKEN"),
            false => ("GITHUB_ACTIONS", "GITHUB_API_URL", "v3", "GITHUB_REPOSITORY", "GITHUB_TOKEN"),
        };
        let mut relx = self.repo.command(RELX);
        relx.args(["release", "--push", "--verbose"]).env(api, format!("{}/api/{version}", self.server.origin()));
        relx.envs([(mark, "true"), (repository, "acme/widget"), (token, JOB_TOKEN)]);
        relx
    }

    fn token_variable(&self) -> &'static str {
        if self.is_on_gitlab() { "GITLAB_TOKEN" } else { "GH_TOKEN" }
    }

    /// Lets the job's token push, but rejects the pushes of `account`, as a protected branch does.
    fn protect_from(&self, account: &str) {
        self.remote.write("job-may-push", "");
        self.remote.script("hooks/pre-receive", &format!("test \"$REMOTE_USER\" != {account}"));
    }

    #[track_caller]
    fn assert_pushed_by(&self, account: &str, relx: &mut std::process::Command) {
        relx.run()
            .success()
            .stdout(contains(TOKEN).not())
            .stderr(contains(TOKEN).not())
            .stdout(contains(JOB_TOKEN).not())
            .stderr(contains(JOB_TOKEN).not());
        assert_released_once(&self.remote);
        assert_eq!(self.remote.read("pushers").trim(), account, "{:?}", self.layout);
        assert_eq!(self.repo.git(&["rev-parse", "origin/main"]), self.remote.head());
    }
}

const LAYOUTS: [Layout; 6] = [
    Layout::TokenInUrl,
    Layout::InsteadOf,
    Layout::CredentialHelper,
    Layout::ExtraHeader,
    Layout::IncludedHeader,
    Layout::NoCredentials,
];

#[test]
fn from_every_checkout_the_token_that_the_user_gave_pushes_whether_or_not_the_job_may() {
    for layout in LAYOUTS {
        for job_may_push in [false, true] {
            let job = Job::new(layout);
            if job_may_push {
                job.remote.write("job-may-push", "");
            }
            job.assert_pushed_by("token", job.relx().env(job.token_variable(), TOKEN));
        }
    }
}

#[test]
fn from_every_checkout_the_token_of_the_job_pushes_if_there_is_no_other() {
    for layout in LAYOUTS {
        let job = Job::new(layout);
        let error = job.relx().run().code(2).stdout(contains(JOB_TOKEN).not()).stderr(contains(JOB_TOKEN).not()).stderr;
        assert!(error.contains("not allowed to upload code"), "{layout:?}: {error}");
        job.remote.write("job-may-push", "");
        job.assert_pushed_by("job", &mut job.relx());
    }
}

#[test]
fn in_ci_the_other_credentials_are_tried_when_a_protected_branch_rejects_the_first() {
    // In this variable, relx cannot tell the token from the job's.
    let job = Job::new(Layout::IncludedHeader);
    job.protect_from("job");
    job.assert_pushed_by("token", job.relx().env("GITHUB_TOKEN", TOKEN));

    let job = Job::new(Layout::InsteadOf);
    job.protect_from("token");
    job.assert_pushed_by("job", job.relx().env("GITLAB_TOKEN", TOKEN));
}

#[test]
fn a_token_that_looks_like_the_jobs_goes_first_only_on_request() {
    for (prefers, account) in [("", "job"), ("true", "token")] {
        let job = Job::new(Layout::ExtraHeader);
        job.remote.write("job-may-push", "");
        job.assert_pushed_by(account, job.relx().env("GITHUB_TOKEN", TOKEN).env("RELX_PREFER_TOKEN", prefers));
    }
}

#[test]
fn a_runner_that_clones_from_another_address_pushes_with_the_token_if_that_host_is_trusted() {
    let job = Job::new(Layout::InsteadOf);
    let public = GitServer::start(&job.remote, None);
    let relx = || {
        let mut relx = job.relx();
        relx.env("CI_API_V4_URL", format!("{}/api/v4", public.origin())).env("GITLAB_TOKEN", TOKEN);
        relx
    };
    relx().run().code(2);
    assert!(!job.server.saw_the_token());
    job.assert_pushed_by("token", relx().env("RELX_TRUSTED_HOSTS", job.server.origin().replace("http://", "")));
}

#[test]
fn a_developers_own_credentials_are_used_and_their_rejection_is_final() {
    let job = Job::new(Layout::NoCredentials);
    let login = job.server.origin().replace("//", &format!("//developer:{DEVELOPER_PASSWORD}@"));
    job.repo.beside("home").write(".git-credentials", login + "\n");
    job.repo.git(&["config", "credential.helper", "store"]);
    let release = || push(&job.repo, &job.server.origin(), &job.server.origin());
    job.protect_from("developer");
    release().code(2).stderr(contains("pre-receive hook declined"));
    job.protect_from("nobody");
    release().success();
    assert_eq!((job.remote.read("pushers").trim(), job.server.saw_the_token()), ("developer", false));
}

#[test]
fn a_tag_that_github_refuses_for_its_workflows_gets_a_hint_that_names_the_permission() {
    let (repo, remote) = pushed("");
    // Only this hook can give the reason for a ref. It uses git's packet lines.
    let reason = "refusing to allow a GitHub App to create or update workflow `.github/workflows/ci.yml` without `workflows` permission";
    let packet = |text: &str| format!("{:04x}{text}", text.len() + 4);
    let (branch, tag) = ("ng refs/heads/main atomic transaction failed", format!("ng refs/tags/v1.3.0 {reason}"));
    let replies = format!("{}0000{}{}0000", packet("version=1"), packet(branch), packet(&tag));
    remote.script("hooks/proc-receive", &format!("printf %s '{replies}'; exec >&-; cat > /dev/null"));
    remote.git(&["config", "receive.procReceiveRefs", "refs"]);
    let error = repo.relx(&["release", "--push"]).code(2).stderr;
    assert!(error.contains(reason) && error.contains("set GH_TOKEN to a token with `workflows: write`"), "{error}");
}

#[test]
fn a_remote_on_another_host_never_gets_it_not_even_by_a_redirect() {
    let repo = project("");
    let remote = repo.add_remote();
    let other = GitServer::start(&remote, None);
    let forge = GitServer::start(&remote, Some(other.origin()));
    for origin in [other.origin(), forge.origin()] {
        push(&repo, &forge.origin(), &origin).code(2).stderr(contains("cannot reach the remote"));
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
        relx.run().code(2).stderr(contains("_TOKEN=***")).stdout(contains(TOKEN).not()).stderr(contains(TOKEN).not());
        assert_released_once(&remote);
        assert_no_file_holds_the_token(&repo);
    }
}
