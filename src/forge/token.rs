//! The token, from each forge's usual variables.

use ureq::http::HeaderValue;

use super::ForgeKind;
use super::site::Site;
use crate::report::{Error, Result};

const JOB_TOKEN: &str = "CI_JOB_TOKEN";

/// Every variable that a token is read from.
pub const TOKEN_VARIABLES: [&str; 9] = [
    "GH_ENTERPRISE_TOKEN",
    "GITHUB_ENTERPRISE_TOKEN",
    "GH_TOKEN",
    "GITHUB_TOKEN",
    "GITLAB_TOKEN",
    "GL_TOKEN",
    JOB_TOKEN,
    "GITEA_TOKEN",
    "FORGEJO_TOKEN",
];

/// What git asks a credential helper for. Like a [`Token`], it cannot be printed.
pub struct GitLogin {
    pub user: &'static str,
    pub password: String,
}

/// Has neither `Debug` nor `Display`, and gives its value up only as a header or a login.
pub struct Token {
    pub variable: &'static str,
    secret: String,
}

impl Token {
    pub fn from_environment(site: &Site) -> Option<Self> {
        variables(site).into_iter().find_map(|variable| {
            let secret = std::env::var(variable).ok()?.trim().to_owned();
            (!secret.is_empty()).then_some(Self { variable, secret })
        })
    }

    pub fn header(&self, kind: ForgeKind) -> Result<(&'static str, HeaderValue)> {
        let (name, scheme) = match kind {
            ForgeKind::Github => ("authorization", "Bearer "),
            ForgeKind::Gitlab if self.is_job_token() => ("job-token", ""),
            ForgeKind::Gitlab => ("private-token", ""),
            ForgeKind::Gitea => ("authorization", "token "),
        };
        let value = HeaderValue::try_from(format!("{scheme}{}", self.secret)).ok();
        let mut value = value.filter(|_| self.secret.bytes().all(|byte| byte.is_ascii_graphic())).ok_or_else(|| {
            Error::new(format!("{} holds a space, a line break or another character that no token has", self.variable))
                .hint("set it to the token alone")
        })?;
        value.set_sensitive(true);
        Ok((name, value))
    }

    pub fn into_git_login(self, kind: ForgeKind) -> GitLogin {
        let user = match kind {
            ForgeKind::Github => "x-access-token",
            ForgeKind::Gitlab if self.is_job_token() => "gitlab-ci-token",
            ForgeKind::Gitlab | ForgeKind::Gitea => "oauth2",
        };
        GitLogin { user, password: self.secret }
    }

    /// A GitLab job's own token, also when it was copied into another variable.
    pub fn is_job_token(&self) -> bool {
        std::env::var(JOB_TOKEN).is_ok_and(|job_token| job_token.trim() == self.secret)
    }

    /// GitHub's tokens tell their kind by how they start.
    pub fn has_prefix(&self, prefix: &str) -> bool {
        self.secret.starts_with(prefix)
    }

    /// A server's words without the token, should it have repeated it.
    pub fn hide_in(&self, text: &str) -> String {
        text.replace(&self.secret, "***")
    }
}

/// The variables that may hold a token for `site`; the first that is set wins.
pub fn variables(site: &Site) -> Vec<&'static str> {
    // A token that a CI system issued is good only at the forge that runs the job. Gitea's has GitHub's name.
    let unless_foreign = |name, issuers: &[ForgeKind]| {
        (site.runs_this_job || site.ci_kind.is_none_or(|kind| !issuers.contains(&kind))).then_some(name)
    };
    let names = match site.kind {
        ForgeKind::Github => {
            let is_server = !site.api.host().starts_with("api.");
            vec![
                is_server.then_some("GH_ENTERPRISE_TOKEN"),
                is_server.then_some("GITHUB_ENTERPRISE_TOKEN"),
                Some("GH_TOKEN"),
                unless_foreign("GITHUB_TOKEN", &[ForgeKind::Github, ForgeKind::Gitea]),
            ]
        }
        ForgeKind::Gitlab => {
            vec![Some("GITLAB_TOKEN"), Some("GL_TOKEN"), unless_foreign(JOB_TOKEN, &[ForgeKind::Gitlab])]
        }
        ForgeKind::Gitea => {
            vec![Some("GITEA_TOKEN"), Some("FORGEJO_TOKEN"), site.runs_this_job.then_some("GITHUB_TOKEN")]
        }
    };
    names.into_iter().flatten().collect()
}
