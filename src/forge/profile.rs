//! All that differs between the forges and is plain data: one value for each.

use std::time::Duration;

use super::{ForgeKind, Limits};

pub struct Profile {
    pub name: &'static str,
    /// What follows a server's web address in the address of its API.
    pub api_suffix: &'static str,
    /// Sent with every request.
    pub headers: &'static [(&'static str, &'static str)],
    /// The parameter that sets the size of a page, and its largest value.
    pub page_size: (&'static str, &'static str),
    /// How long a rate limit lasts when the reply does not say.
    pub rate_limit_wait: Duration,
    /// Whether a release can be marked as the latest. Other forges go by date.
    pub has_latest_flag: bool,
    pub limits: Limits,

    /// Where a token is read from, in order. The variable of [`job_token`](Self::job_token) comes last.
    pub token_variables: &'static [&'static str],
    /// Read before those, for a server that the vendor does not run.
    pub server_token_variables: &'static [&'static str],
    /// What a token needs, for hints.
    pub token_rights: &'static str,
    pub auth: Auth,
    pub job_token: JobToken,
}

/// How a token is sent.
pub struct Auth {
    pub header: &'static str,
    /// The text before the token in the header.
    pub scheme: &'static str,
    pub git_user: &'static str,
}

/// The token that the forge's CI gives to each job.
pub struct JobToken {
    pub variable: &'static str,
    /// Whether the variable has the name of another forge's, and so counts only in this forge's own CI.
    pub is_borrowed_name: bool,
    /// How such a token starts, if it can be told by that.
    pub prefix: Option<&'static str>,
    /// Set if it is sent in another way than other tokens.
    pub auth: Option<Auth>,
}

const GITHUB: Profile = Profile {
    name: "GitHub",
    api_suffix: "/api/v3",
    headers: &[("accept", "application/vnd.github+json"), ("x-github-api-version", "2022-11-28")],
    page_size: ("per_page", "100"),
    rate_limit_wait: Duration::from_secs(60),
    has_latest_flag: true,
    limits: Limits { notes: 125_000, description: 65_536, asset: Some((2 << 30) - 1), takes_empty_assets: false },
    token_variables: &["GH_TOKEN"],
    server_token_variables: &["GH_ENTERPRISE_TOKEN", "GITHUB_ENTERPRISE_TOKEN"],
    token_rights: "`contents: write`, and `pull-requests: write` for pull requests (classic: `repo`)",
    auth: Auth { header: "authorization", scheme: "Bearer ", git_user: "x-access-token" },
    job_token: JobToken { variable: "GITHUB_TOKEN", is_borrowed_name: false, prefix: Some("ghs_"), auth: None },
};

const GITLAB: Profile = Profile {
    name: "GitLab",
    api_suffix: "/api/v4",
    headers: &[("accept", "application/json")],
    page_size: ("per_page", "100"),
    rate_limit_wait: Duration::from_secs(5),
    has_latest_flag: false,
    limits: Limits { notes: 1_000_000, description: 1_000_000, asset: None, takes_empty_assets: true },
    token_variables: &["GITLAB_TOKEN", "GL_TOKEN"],
    server_token_variables: &[],
    token_rights: "the `api` scope and the Developer role or higher",
    auth: Auth { header: "private-token", scheme: "", git_user: "oauth2" },
    job_token: JobToken {
        variable: "CI_JOB_TOKEN",
        is_borrowed_name: false,
        prefix: None,
        auth: Some(Auth { header: "job-token", scheme: "", git_user: "gitlab-ci-token" }),
    },
};

const GITEA: Profile = Profile {
    name: "Gitea",
    api_suffix: "/api/v1",
    headers: &[("accept", "application/json")],
    page_size: ("limit", "50"),
    rate_limit_wait: Duration::from_secs(5),
    has_latest_flag: false,
    // What a TEXT column holds, on a server that runs on MySQL.
    limits: Limits { notes: 65_535, description: 65_535, asset: None, takes_empty_assets: true },
    token_variables: &["GITEA_TOKEN", "FORGEJO_TOKEN"],
    server_token_variables: &[],
    token_rights: "write access, and the scopes `write:repository` and `write:issue`",
    auth: Auth { header: "authorization", scheme: "token ", git_user: "oauth2" },
    job_token: JobToken { variable: "GITHUB_TOKEN", is_borrowed_name: true, prefix: None, auth: None },
};

impl Profile {
    pub fn of(kind: ForgeKind) -> &'static Self {
        match kind {
            ForgeKind::Github => &GITHUB,
            ForgeKind::Gitlab => &GITLAB,
            ForgeKind::Gitea => &GITEA,
        }
    }
}
