//! The token, from each forge's usual variables, and whether the forge may have it.

use ureq::http::HeaderValue;

use super::profile::{Auth, Profile};
use super::site::Site;
use super::{ForgeKind, Trust, is_trusted_host};
use crate::report::{Error, Result};

/// Every variable that a token is read from.
pub const TOKEN_VARIABLES: [&str; 9] = [
    "GH_ENTERPRISE_TOKEN",
    "GITHUB_ENTERPRISE_TOKEN",
    "GH_TOKEN",
    "GITHUB_TOKEN",
    "GITLAB_TOKEN",
    "GL_TOKEN",
    "CI_JOB_TOKEN",
    "GITEA_TOKEN",
    "FORGEJO_TOKEN",
];

/// How GitHub's tokens start when they belong to a person, and so never to a job.
const PERSONAL_PREFIXES: [&str; 4] = ["ghp_", "github_pat_", "gho_", "ghu_"];

/// What git asks a credential helper for. Like a [`Token`], it cannot be printed.
pub struct GitLogin {
    pub user: &'static str,
    pub password: String,
    pub priority: LoginPriority,
}

/// When git is given the token, in place of the credentials that it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoginPriority {
    /// Those are someone's own choice: only if they do not get in.
    IfDenied,
    /// Those may be a CI job's: also if they get in, and the remote rejects the push.
    IfRejected,
    /// The user gave this token to a CI job: before them.
    First,
}

/// Has neither `Debug` nor `Display`, and gives its value up only as a header or a login.
pub struct Token {
    pub variable: &'static str,
    secret: String,
}

/// A token that is set, and that the forge does not get.
pub struct WithheldToken {
    pub reason: String,
    pub remedy: String,
    /// Whether a command that trusts the config would send it.
    pub is_for_lack_of_trust: bool,
}

impl Token {
    /// The first token that `site` may have. Fails if tokens are set, and it may have none of them.
    pub fn find(site: &Site, trust: Trust) -> Result<Option<Self>, WithheldToken> {
        let mut withheld = None;
        for variable in variables(site) {
            let Some(secret) = read(variable) else { continue };
            let token = Self { variable, secret };
            match token.check_destination(site, trust) {
                Ok(()) => return Ok(Some(token)),
                Err(refusal) => withheld = withheld.or(Some(refusal)),
            }
        }
        match withheld {
            Some(withheld) => Err(withheld),
            None => Ok(None),
        }
    }

    fn check_destination(&self, site: &Site, trust: Trust) -> Result<(), WithheldToken> {
        let is_of_this_job = site.ci_kind.is_some_and(|ci| self.is_job_token(ci));
        let (why, condition) = if is_of_this_job && !site.runs_this_job {
            ("it is this CI job's own token, and that is another server", "if that is this CI's forge by another name")
        } else if trust == Trust::Environment && !site.is_known && !is_trusted_host(site.api.as_str()) {
            ("only the config names that host, and this command does not trust the config", "if you trust that host")
        } else {
            return Ok(());
        };
        Err(WithheldToken {
            reason: format!("the token in {} is not sent to {}: {why}", self.variable, site.api.origin()),
            remedy: format!("{condition}, add {} to RELX_TRUSTED_HOSTS", site.api.host_and_port()),
            is_for_lack_of_trust: site.runs_this_job || !is_of_this_job,
        })
    }

    pub fn header(&self, kind: ForgeKind) -> Result<(&'static str, HeaderValue)> {
        let Auth { header, scheme, .. } = self.auth(kind);
        let value = HeaderValue::try_from(format!("{scheme}{}", self.secret)).ok();
        let mut value = value.filter(|_| self.secret.bytes().all(|byte| byte.is_ascii_graphic())).ok_or_else(|| {
            Error::new(format!(
                "{} contains a space, a line break or another character that is not valid in a token",
                self.variable
            ))
            .hint("set it to only the token")
        })?;
        value.set_sensitive(true);
        Ok((header, value))
    }

    pub fn into_git_login(self, site: &Site) -> GitLogin {
        let job_token = &site.profile().job_token;
        let is_recognizable = job_token.prefix.is_some() || read(job_token.variable).is_some();
        let priority = if read("RELX_PREFER_TOKEN").is_some_and(|value| value == "true") {
            LoginPriority::First
        } else if !site.runs_this_job {
            LoginPriority::IfDenied
        } else if is_recognizable && !self.is_job_token(site.kind) {
            LoginPriority::First
        } else {
            LoginPriority::IfRejected
        };
        GitLogin { user: self.auth(site.kind).git_user, password: self.secret, priority }
    }

    fn auth(&self, kind: ForgeKind) -> &'static Auth {
        let profile = Profile::of(kind);
        match &profile.job_token.auth {
            Some(auth) if self.is_job_token(kind) => auth,
            _ => &profile.auth,
        }
    }

    /// Whether it looks like the token that the CI of `issuer` gives a job, also when copied into another variable.
    pub fn is_job_token(&self, issuer: ForgeKind) -> bool {
        let job_token = &Profile::of(issuer).job_token;
        let is_personal = PERSONAL_PREFIXES.iter().any(|prefix| self.has_prefix(prefix));
        job_token.prefix.is_some_and(|prefix| self.has_prefix(prefix))
            || !is_personal && read(job_token.variable).is_some_and(|value| value == self.secret)
    }

    /// GitHub's tokens tell their kind by how they start.
    pub fn has_prefix(&self, prefix: &str) -> bool {
        self.secret.starts_with(prefix)
    }

    /// A server's message without the token, should it have repeated it.
    pub fn hide_in(&self, text: &str) -> String {
        text.replace(&self.secret, "***")
    }
}

/// The variables that may hold a token for `site`, in the order in which they are read.
pub fn variables(site: &Site) -> Vec<&'static str> {
    let profile = site.profile();
    let mut names = Vec::new();
    if !site.api.host().starts_with("api.") {
        names.extend(profile.server_token_variables);
    }
    names.extend(profile.token_variables);
    if !profile.job_token.is_borrowed_name || site.ci_kind == Some(site.kind) {
        names.push(profile.job_token.variable);
    }
    names
}

fn read(variable: &str) -> Option<String> {
    let value = std::env::var(variable).ok()?.trim().to_owned();
    Some(value).filter(|value| !value.is_empty())
}
