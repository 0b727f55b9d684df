//! What a fake forge holds. Tests read it, and change it as a person on the web site would.

use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

use super::{Kind, REPOSITORY, Request, Response};
use crate::support::system::clear_environment;

/// What the token that the forge knows may do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Write,
    /// Its user may only read.
    ReadOnly,
    /// Its user may write, but its scopes allow only reading.
    ReadScope,
    /// A CI job's: on GitHub it shows no permissions, and on GitLab it goes in `JOB-TOKEN` and may do less.
    Job,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Release {
    pub id: u64,
    pub tag: String,
    pub name: String,
    pub notes: String,
    pub draft: bool,
    pub prerelease: bool,
    pub assets: Vec<Asset>,
    /// In Unix time.
    pub released_at: i64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Asset {
    pub id: u64,
    pub name: String,
    pub label: Option<String>,
    pub content: Vec<u8>,
    /// What GitHub keeps of an upload that failed.
    pub is_cut_off: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum PullState {
    #[default]
    Open,
    Closed,
    Merged,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Pull {
    pub number: u64,
    pub title: String,
    pub body: String,
    pub head: String,
    pub base: String,
    pub state: PullState,
    pub labels: Vec<String>,
    pub is_from_fork: bool,
    /// The commits that merging it added to its base, newest first.
    pub commits: Vec<String>,
}

impl Pull {
    pub(super) fn change(&mut self, title: Option<String>, body: Option<String>, closes: bool) {
        self.title = title.unwrap_or_else(|| self.title.clone());
        self.body = body.unwrap_or_else(|| self.body.clone());
        if closes {
            self.state = PullState::Closed;
        }
    }

    pub(super) fn add_label(&mut self, name: &str) {
        if !self.labels.iter().any(|label| label == name) {
            self.labels.push(name.to_owned());
        }
    }

    pub(super) fn merged_at(&self) -> Option<&str> {
        (self.state == PullState::Merged).then_some("2024-01-15T12:00:00Z")
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Comment {
    /// The issue or pull request.
    pub number: u64,
    pub body: String,
}

/// A file in GitLab's generic package registry.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PackageFile {
    pub package: String,
    pub version: String,
    pub name: String,
    pub content: Vec<u8>,
}

pub struct State {
    pub access: Access,
    pub is_public: bool,
    pub is_archived: bool,
    /// GitHub's setting that locks a release's assets once it is published.
    pub releases_are_immutable: bool,
    /// Whether a CI job's token may open a pull request: a setting on GitHub; on Forgejo, not in a private repository.
    pub jobs_may_open_pulls: bool,
    /// The tags whose push Gitea has not handled yet, and the number of requests that it answers before it does.
    /// While this is unset the queue is empty, and `updated_at` moves on as in a busy repository.
    pub push_queue: Option<(Vec<String>, usize)>,
    pub(super) updates: i64,
    pub releases: Vec<Release>,
    pub pulls: Vec<Pull>,
    /// The numbers of the issues that exist.
    pub issues: Vec<u64>,
    pub comments: Vec<Comment>,
    /// The repository's labels. On Gitea a label's id is its place here, from 1.
    pub labels: Vec<String>,
    pub package_files: Vec<PackageFile>,
    /// Every request so far, failed ones too.
    pub requests: Vec<Request>,
    /// Where GitHub's releases send uploads.
    pub upload_origin: String,
    /// The host that `Link` headers name.
    pub link_origin: String,
    pub(super) kind: Kind,
    pub(super) marked_latest: Option<String>,
    remote: PathBuf,
    last_id: u64,
}

impl State {
    pub(super) fn new(kind: Kind, remote: PathBuf) -> Self {
        Self {
            access: Access::Write,
            is_public: false,
            is_archived: false,
            releases_are_immutable: false,
            jobs_may_open_pulls: true,
            push_queue: None,
            updates: 0,
            releases: Vec::new(),
            pulls: Vec::new(),
            issues: Vec::new(),
            comments: Vec::new(),
            labels: Vec::new(),
            package_files: Vec::new(),
            requests: Vec::new(),
            upload_origin: String::new(),
            link_origin: String::new(),
            kind,
            marked_latest: None,
            remote,
            last_id: 100,
        }
    }

    /// The tag that the forge shows as its latest release.
    pub fn latest(&self) -> Option<String> {
        if self.kind == Kind::Github {
            return self.marked_latest.clone();
        }
        let public = self.releases.iter().filter(|release| !release.draft && !release.prerelease);
        public.max_by_key(|release| release.released_at).map(|release| release.tag.clone())
    }

    /// Adds a release, an hour after the last, and returns its place.
    pub fn add_release(&mut self, release: Release) -> usize {
        let id = self.next_id();
        if !release.draft && !release.prerelease {
            self.marked_latest = Some(release.tag.clone());
        }
        self.releases.push(Release { id, released_at: 1_705_320_000 + 3600 * id as i64, ..release });
        self.releases.len() - 1
    }

    /// Adds a pull request under the next free number, and returns that.
    pub fn add_pull(&mut self, pull: Pull) -> u64 {
        let number = self.pulls.iter().map(|pull| pull.number).chain(self.issues.clone()).max().unwrap_or(0) + 1;
        self.pulls.push(Pull { number, ..pull });
        number
    }

    #[track_caller]
    pub fn pull(&mut self, number: u64) -> &mut Pull {
        self.pulls.iter_mut().find(|pull| pull.number == number).expect("no such pull request")
    }

    pub(super) fn next_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }

    pub(super) fn release_at(&self, id: &str) -> Option<usize> {
        self.releases.iter().position(|release| release.id.to_string() == id)
    }

    pub(super) fn pull_at(&self, number: &str) -> Option<usize> {
        self.pulls.iter().position(|pull| pull.number.to_string() == number)
    }

    pub(super) fn open_pull(&mut self, title: String, head: String, base: String, body: Option<String>) {
        self.add_pull(Pull { title, head, base, body: body.unwrap_or_default(), ..Pull::default() });
    }

    pub(super) fn has_branches(&self, head: &str, base: &str) -> bool {
        [head, base].iter().all(|branch| self.has(&format!("refs/heads/{branch}")))
    }

    pub(super) fn has_open_pull(&self, head: &str, base: &str) -> bool {
        self.open_pulls().any(|pull| pull.head == head && pull.base == base && !pull.is_from_fork)
    }

    /// Newest first, as the forges list them.
    pub(super) fn open_pulls(&self) -> impl Iterator<Item = &Pull> {
        self.pulls.iter().rev().filter(|pull| pull.state == PullState::Open)
    }

    /// The number, if it is an issue's or a pull request's.
    pub(super) fn thread(&self, number: &str) -> Option<u64> {
        number.parse().ok().filter(|known| self.issues.contains(known) || self.pull_at(number).is_some())
    }

    pub(super) fn comments_on(&self, number: u64) -> Vec<Value> {
        let on_it = self.comments.iter().filter(|comment| comment.number == number);
        on_it.map(|comment| serde_json::json!({ "body": comment.body })).collect()
    }

    /// Whether the git remote has a ref or a commit.
    pub(super) fn has(&self, revision: &str) -> bool {
        self.git(&["cat-file", "-e", revision]).is_some()
    }

    /// What git prints in the remote, if it succeeds.
    pub(super) fn git(&self, args: &[&str]) -> Option<String> {
        let mut git = Command::new("git");
        clear_environment(&mut git).env("PATH", std::env::var_os("PATH").unwrap()).arg("--git-dir").arg(&self.remote);
        let output = git.args(args).output().unwrap();
        output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().to_owned())
    }

    pub(super) fn web_url(&self, page: impl std::fmt::Display) -> String {
        format!("https://forge.example.com/{REPOSITORY}/{page}")
    }

    /// One page of `items`, in the sizes and with the headers of this forge.
    pub(super) fn page(&self, request: &Request, items: Vec<Value>) -> Response {
        let (size_name, usual, most) = match self.kind {
            Kind::Github => ("per_page", 30, 100),
            Kind::Gitlab => ("per_page", 20, 100),
            Kind::Gitea => ("limit", 30, 50),
        };
        let number = |name, default| request.parameter(name).map_or(default, |value| value.parse().unwrap());
        let (page, size, total): (usize, usize, _) =
            (number("page", 1), number(size_name, usual).min(most), items.len());
        let mut response = Response::json(200, items.into_iter().skip((page - 1) * size).take(size).collect());
        let next = (page * size < total).then_some(page + 1);
        if let Some(next) = next {
            let link = format!("<{}{}?{size_name}={size}&page={next}>; rel=\"next\"", self.link_origin, request.path);
            response = response.with("Link", link);
        }
        match self.kind {
            Kind::Github => response,
            Kind::Gitlab => response.with("X-Next-Page", next.map(|next| next.to_string()).unwrap_or_default()),
            Kind::Gitea => response.with("X-Total-Count", total),
        }
    }
}
