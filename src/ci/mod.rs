//! What a CI system's variables say about the run, and the results that its pipelines read.

mod actions;
mod commands;
mod event;
mod gitlab;
mod others;
mod output;
mod range;

pub use commands::{azure_command, github_command};
pub use event::{CiValue, Event};
pub use output::{Output, Released, append_step_summary};
pub use range::{Range, commit_range, head_commit, target_tip};

use crate::changelog::RemoteKind;
use crate::report::Result;
use event::Base;

/// The CI system that relx runs in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ci {
    Github,
    /// Forgejo too.
    Gitea,
    Gitlab,
    Azure,
    Bitbucket,
    Jenkins,
    Circle,
}

/// The forge that started the run.
#[derive(Clone, Debug)]
pub struct CiForge {
    pub kind: RemoteKind,
    pub api_url: String,
    /// Such as `owner/name`.
    pub repository: String,
}

impl Ci {
    pub fn detect() -> Option<Self> {
        let is_on = |name: &&str| variable(name).is_some_and(|value| !value.eq_ignore_ascii_case("false"));
        // Gitea sets GitHub's variables too.
        let marks: [(Self, &[&str]); 7] = [
            (Self::Gitea, &["GITEA_ACTIONS", "FORGEJO_ACTIONS"]),
            (Self::Github, &["GITHUB_ACTIONS"]),
            (Self::Gitlab, &["GITLAB_CI"]),
            (Self::Azure, &["TF_BUILD"]),
            (Self::Bitbucket, &["BITBUCKET_COMMIT"]),
            (Self::Circle, &["CIRCLECI"]),
            (Self::Jenkins, &["JENKINS_URL"]),
        ];
        marks.into_iter().find(|(_, names)| names.iter().any(is_on)).map(|(system, _)| system)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Github => "GitHub Actions",
            Self::Gitea if variable("FORGEJO_ACTIONS").is_some() => "Forgejo Actions",
            Self::Gitea => "Gitea Actions",
            Self::Gitlab => "GitLab CI",
            Self::Azure => "Azure Pipelines",
            Self::Bitbucket => "Bitbucket Pipelines",
            Self::Jenkins => "Jenkins",
            Self::Circle => "CircleCI",
        }
    }

    /// The branch that is being built: for a pull request its source, never its target. `None` for a tag.
    pub fn branch(self) -> Option<String> {
        let full_ref = |name| variable(name)?.strip_prefix("refs/heads/").map(str::to_owned);
        match self {
            Self::Github | Self::Gitea => variable("GITHUB_HEAD_REF").or_else(|| {
                // The short name, which may be all that a container is given, does not tell a branch from a tag.
                let is_tag = variable("GITHUB_REF_TYPE").is_some_and(|kind| kind == "tag");
                match variable("GITHUB_REF") {
                    Some(_) => full_ref("GITHUB_REF"),
                    None => variable("GITHUB_REF_NAME").filter(|_| !is_tag && !self.is_pull_request()),
                }
            }),
            Self::Gitlab if variable("CI_COMMIT_TAG").is_some() => None,
            Self::Gitlab => ["CI_MERGE_REQUEST_SOURCE_BRANCH_NAME", "CI_COMMIT_BRANCH", "CI_COMMIT_REF_NAME"]
                .into_iter()
                .find_map(variable),
            Self::Azure => variable("SYSTEM_PULLREQUEST_SOURCEBRANCH")
                .map(|branch| short_branch(&branch))
                .or_else(|| full_ref("BUILD_SOURCEBRANCH")),
            Self::Bitbucket => variable("BITBUCKET_BRANCH"),
            Self::Jenkins if variable("TAG_NAME").is_some() => None,
            Self::Jenkins if self.is_pull_request() => variable("CHANGE_BRANCH"),
            Self::Jenkins => variable("BRANCH_NAME").or_else(|| {
                let branch = variable("GIT_BRANCH")?;
                Some(short_branch(branch.trim_start_matches("refs/remotes/").trim_start_matches("origin/")))
            }),
            Self::Circle => variable("CIRCLE_BRANCH"),
        }
    }

    /// The branch that a pull request is to be merged into, if the system tells it.
    pub fn target_branch(self) -> Option<String> {
        self.event().ok()?.target_branch()
    }

    /// Whether the run is for a pull request, whose branch may be a fork's and have any name.
    pub fn is_pull_request(self) -> bool {
        let marks: &[&str] = match self {
            Self::Github | Self::Gitea => {
                return variable("GITHUB_EVENT_NAME").is_some_and(|event| event.starts_with("pull_request"));
            }
            Self::Gitlab => &["CI_MERGE_REQUEST_IID"],
            Self::Azure => &["SYSTEM_PULLREQUEST_PULLREQUESTID", "SYSTEM_PULLREQUEST_PULLREQUESTNUMBER"],
            Self::Bitbucket => &["BITBUCKET_PR_ID"],
            Self::Jenkins => &["CHANGE_ID"],
            Self::Circle => &["CIRCLE_PULL_REQUEST"],
        };
        marks.iter().any(|name| variable(name).is_some())
    }

    /// The API and the repository, on the systems that belong to a forge.
    pub fn forge(self) -> Option<CiForge> {
        let (kind, api_url, repository) = match self {
            Self::Github => (RemoteKind::Github, variable("GITHUB_API_URL")?, "GITHUB_REPOSITORY"),
            Self::Gitea => {
                let from_server = || Some(variable("GITHUB_SERVER_URL")?.trim_end_matches('/').to_owned() + "/api/v1");
                (RemoteKind::Gitea, variable("GITHUB_API_URL").or_else(from_server)?, "GITHUB_REPOSITORY")
            }
            Self::Gitlab => (RemoteKind::Gitlab, variable("CI_API_V4_URL")?, "CI_PROJECT_PATH"),
            _ => return None,
        };
        Some(CiForge { kind, api_url, repository: variable(repository)? })
    }

    /// What started the run, with the title and the commits that it brings.
    pub fn event(self) -> Result<Event> {
        let mut event = match self {
            Self::Github | Self::Gitea => actions::event()?,
            Self::Gitlab => gitlab::event(),
            Self::Azure => others::azure(),
            Self::Bitbucket => others::bitbucket(),
            Self::Jenkins => others::jenkins(),
            Self::Circle => others::circle(),
        };
        event.take_overrides();
        Ok(event)
    }
}

/// A variable's value; CI systems set those that do not apply to nothing.
fn variable(name: &str) -> Option<String> {
    let value = std::env::var_os(name)?;
    Some(value.to_string_lossy().into_owned()).filter(|value| !value.is_empty())
}

fn short_branch(name: &str) -> String {
    name.strip_prefix("refs/heads/").unwrap_or(name).to_owned()
}
