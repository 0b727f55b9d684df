//! Stand-ins for GitHub, GitLab and Gitea on loopback. Each keeps state, and its original's status codes,
//! paging, permissions and limits.

mod faults;
mod gitea;
mod github;
mod gitlab;
mod hosted;
mod http;
mod state;

use std::process::Command;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use faults::{Fault, When};
pub use hosted::{Hosted, RELEASE_BRANCH};
pub use http::{Request, Response, Server};
pub use state::{Access, Asset, Comment, Pull, PullState, Release, State};

use super::{Outcome, RELX, Repo, Run};
use faults::Faults;
use predicates::prelude::*;
use predicates::str::contains;

/// The one token that a fake accepts.
pub const TOKEN: &str = "fake-token-5f0c1d9e7b";
pub const REPOSITORY: &str = "acme/widget";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Github,
    Gitlab,
    Gitea,
}

impl Kind {
    pub const ALL: [Self; 3] = [Self::Github, Self::Gitlab, Self::Gitea];
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Merge {
    Commit,
    Squash,
    Rebase,
}

pub struct FakeForge {
    pub kind: Kind,
    remote: Repo,
    shared: Arc<Shared>,
    api: Server,
    /// GitHub takes uploads on a host of their own.
    _uploads: Server,
}

struct Shared {
    state: Mutex<State>,
    faults: Mutex<Faults>,
}

impl FakeForge {
    /// A forge whose git side is the bare repository `remote`.
    pub fn start(kind: Kind, remote: &Repo) -> Self {
        let shared =
            Arc::new(Shared { state: Mutex::new(State::new(kind, remote.root.clone())), faults: Mutex::default() });
        let [api, uploads] = [(); 2].map(|()| {
            let shared = Arc::clone(&shared);
            Server::start(move |request| shared.answer(&request))
        });
        shared.state().link_origin = api.url();
        shared.state().upload_origin = uploads.url();
        Self { kind, remote: remote.clone(), shared, api, _uploads: uploads }
    }

    pub fn api_url(&self) -> String {
        let version = match self.kind {
            Kind::Github => "v3",
            Kind::Gitlab => "v4",
            Kind::Gitea => "v1",
        };
        format!("{}/api/{version}", self.api.url())
    }

    /// A `[forge]` table that points here. More keys may follow it.
    pub fn config(&self) -> String {
        let kind = format!("{:?}", self.kind).to_lowercase();
        format!("[forge]\nkind = \"{kind}\"\napi-url = \"{}\"\nrepository = \"{REPOSITORY}\"\n", self.api_url())
    }

    pub fn token_variable(&self) -> &'static str {
        match self.kind {
            Kind::Github => "GITHUB_TOKEN",
            Kind::Gitlab if self.state().access == Access::Job => "CI_JOB_TOKEN",
            Kind::Gitlab => "GITLAB_TOKEN",
            Kind::Gitea => "GITEA_TOKEN",
        }
    }

    /// The host and port of the API, as `RELX_TRUSTED_HOSTS` takes them.
    pub fn host(&self) -> String {
        self.api.url().trim_start_matches("http://").to_owned()
    }

    /// relx, set to run in `repo` with the token, and to trust this forge with it.
    pub fn command(&self, repo: &Repo) -> Command {
        let mut command = repo.command(RELX);
        command.env(self.token_variable(), TOKEN).env("RELX_TRUSTED_HOSTS", self.host());
        command
    }

    /// Runs relx with the token, which it must not print.
    #[track_caller]
    pub fn relx(&self, repo: &Repo, args: &[&str]) -> Outcome {
        self.command(repo).args(args).run().stdout(contains(TOKEN).not()).stderr(contains(TOKEN).not())
    }

    /// Locks the forge: let go of it before relx runs, and take it once in a statement.
    pub fn state(&self) -> MutexGuard<'_, State> {
        self.shared.state()
    }

    pub fn releases(&self) -> Vec<Release> {
        self.state().releases.clone()
    }

    pub fn pulls(&self) -> Vec<Pull> {
        self.state().pulls.clone()
    }

    pub fn requests(&self) -> Vec<Request> {
        self.state().requests.clone()
    }

    /// The requests other than GETs, as `METHOD path`.
    pub fn writes(&self) -> Vec<String> {
        let writes = self.requests().into_iter().filter(Request::is_write);
        writes.map(|request| format!("{} {}", request.method, request.path)).collect()
    }

    /// The fault must hit a request before `recover` or the end of the test, or the test fails.
    pub fn fail(&self, when: When, fault: Fault) {
        self.shared.faults.lock().unwrap().add(when, fault, true);
    }

    /// A fault for a request that relx may or may not make.
    pub fn fail_if_asked(&self, when: When, fault: Fault) {
        self.shared.faults.lock().unwrap().add(when, fault, false);
    }

    pub fn a_fault_has_fired(&self) -> bool {
        self.shared.faults.lock().unwrap().any_fired()
    }

    /// Takes every fault away.
    #[track_caller]
    pub fn recover(&self) {
        let missed = std::mem::take(&mut *self.shared.faults.lock().unwrap()).missed();
        assert!(missed.is_empty(), "these faults hit no request on {:?}: {missed:?}", self.kind);
    }

    /// Merges a pull request in the remote as the forge's button does, and returns the new tip of its base.
    #[track_caller]
    pub fn merge(&self, number: u64, how: Merge) -> String {
        let Pull { title, head, base, .. } = self.state().pull(number).clone();
        let clone = self.remote.clone_as(&format!("merge-{number}"), &["--branch", &base]);
        let (before, branch) = (clone.head(), format!("origin/{head}"));
        match how {
            Merge::Commit => {
                let message = match self.kind {
                    Kind::Github => format!("Merge pull request #{number} from acme/{head}\n\n{title}"),
                    Kind::Gitlab => format!(
                        "Merge branch '{head}' into '{base}'\n\n{title}\n\nSee merge request {REPOSITORY}!{number}"
                    ),
                    Kind::Gitea => format!("Merge pull request '{title}' (#{number}) from {head} into {base}"),
                };
                clone.git(&["merge", "--no-ff", "--message", &message, &branch]);
            }
            Merge::Squash => {
                clone.git(&["merge", "--squash", &branch]);
                clone.commit(&if self.kind == Kind::Gitlab { title } else { format!("{title} (#{number})") });
            }
            Merge::Rebase => {
                clone.git(&["cherry-pick", "--allow-empty", &format!("HEAD..{branch}")]);
            }
        }
        clone.git(&["push", "--quiet", "origin", "HEAD"]);
        let commits = clone.git(&["rev-list", "--topo-order", &format!("{before}..HEAD")]);
        let mut state = self.state();
        let pull = state.pull(number);
        (pull.state, pull.commits) = (PullState::Merged, commits.lines().map(str::to_owned).collect());
        clone.head()
    }
}

impl Drop for FakeForge {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.recover();
        }
    }
}

impl Shared {
    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn answer(&self, request: &Request) -> Option<Response> {
        let kind = self.state().kind;
        self.state().requests.push(request.clone());
        let act = || {
            let route = match kind {
                Kind::Github => github::answer,
                Kind::Gitlab => gitlab::answer,
                Kind::Gitea => gitea::answer,
            };
            let segments = request.segments();
            let segments: Vec<_> = segments.iter().map(String::as_str).collect();
            route(&mut self.state(), request, &segments).unwrap_or_else(|| Response::error(404, "Not Found"))
        };
        let Some(fault) = self.faults.lock().unwrap().for_request(request) else {
            return Some(act());
        };
        if matches!(fault, Fault::LostReply | Fault::HangUp | Fault::After(_)) {
            act();
        }
        match fault {
            Fault::Status(status) => Some(faults::failure(status)),
            Fault::RateLimit(seconds) => Some(faults::rate_limit(kind, seconds)),
            Fault::Reply(response) => Some(response),
            Fault::LostReply => Some(faults::failure(502)),
            Fault::HangUp => None,
            Fault::CutUpload => {
                github::cut_upload(&mut self.state(), request);
                Some(faults::failure(502))
            }
            Fault::After(call) => {
                call();
                None
            }
        }
    }
}
