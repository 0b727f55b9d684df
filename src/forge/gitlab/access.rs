//! Whether a GitLab token will do.

use serde::Deserialize;
use ureq::http::Method;

use super::Gitlab;
use crate::forge::http::Call;
use crate::forge::token::Token;
use crate::forge::{ForgeKind, Need};
use crate::report::{Error, Result};

const DEVELOPER: u64 = 30;

#[derive(Deserialize)]
struct ProjectJson {
    #[serde(default)]
    archived: bool,
    permissions: Option<Permissions>,
}

#[derive(Deserialize)]
struct Permissions {
    project_access: Option<Membership>,
    group_access: Option<Membership>,
}

#[derive(Deserialize)]
struct Membership {
    access_level: u64,
}

#[derive(Deserialize)]
struct TokenJson {
    scopes: Vec<String>,
}

pub fn check(gitlab: &Gitlab<'_>, need: Need) -> Result<()> {
    let api = &gitlab.api;
    if need == Need::Releases && gitlab.wants_drafts {
        return Err(Error::new("GitLab has no draft releases").hint("remove `draft = true` from [forge]"));
    }
    let list = |path| gitlab.get(path).query("per_page", "1");
    if api.token_for(need)?.is_some_and(is_job_token) {
        if need == Need::PullRequests {
            refuse_job_token(gitlab, "open merge requests")?;
        }
        // The project itself is not among the things that a job may read.
        return api.repository(&list("/releases"), &[list("/merge_requests")]).map(drop);
    }
    let reply = api.repository(&gitlab.get(""), &[list("/releases"), list("/merge_requests")])?;
    let Some(reply) = reply.filter(|_| need != Need::Reading) else {
        return Ok(());
    };
    let project: ProjectJson = reply.json()?;
    api.check_not_archived(project.archived)?;
    // An administrator needs no membership, so only a role that is shown and too low counts against a token.
    let memberships = project.permissions.into_iter().flat_map(|of| [of.project_access, of.group_access]).flatten();
    if memberships.map(|membership| membership.access_level).max().is_some_and(|level| level < DEVELOPER) {
        return Err(api.permission_error("has a role below Developer in"));
    }
    if lacks_scope(gitlab)? {
        return Err(api.permission_error("lacks the `api` scope, which it needs to write to"));
    }
    Ok(())
}

fn is_job_token(token: &Token) -> bool {
    token.is_job_token(ForgeKind::Gitlab)
}

pub fn refuse_job_token(gitlab: &Gitlab<'_>, task: &str) -> Result<()> {
    if gitlab.api.token.as_ref().is_some_and(is_job_token) {
        return Err(Error::new(format!("GitLab does not let CI_JOB_TOKEN {task}"))
            .hint("set GITLAB_TOKEN to a project access token with the `api` scope and the Developer role or higher"));
    }
    Ok(())
}

/// Older servers and other kinds of token do not tell their scopes, and fine-grained tokens have none of these.
fn lacks_scope(gitlab: &Gitlab<'_>) -> Result<bool> {
    let call = Call::new(Method::GET, &gitlab.api.site.api, "/personal_access_tokens/self".to_owned());
    let scopes = gitlab.api.send(&call)?.json::<TokenJson>().map(|token| token.scopes).unwrap_or_default();
    Ok(!scopes.is_empty() && !scopes.iter().any(|scope| scope == "api" || scope == "granular"))
}
