//! The repository's address on the web, for links: from the git remote, `[forge]` and CI.

use crate::changelog::{Remote, RemoteKind};
use crate::ci::Ci;
use crate::project::Project;
use crate::report::Result;

pub fn find(project: &Project<'_>) -> Result<Option<Remote>> {
    let forge = project.settings.forge;
    let kind = forge.kind.map(RemoteKind::from);
    let of_git = of_git(project)?;
    // A project's number serves GitLab's API, but no page.
    let path = forge.repository.as_ref().map(|path| path.as_str()).filter(|path| path.contains('/'));
    let path = path.or(of_git.as_ref().map(|remote| remote.path.as_str()));

    let is_known = of_git.as_ref().is_some_and(|remote| remote.kind.is_some());
    if let (Some(api_url), Some(path), false) = (&forge.api_url, path, is_known) {
        return Ok(Remote::from_api(api_url.as_str(), path, kind));
    }
    let job = Ci::detect().and_then(Ci::forge);
    let Some(remote) = &of_git else {
        return Ok(job
            .and_then(|job| Remote::from_api(&job.api_url, path.unwrap_or(&job.repository), kind.or(Some(job.kind)))));
    };
    let of_job = job.filter(|job| remote.path.ends_with(&job.repository)).map(|job| job.kind);
    let path = path.unwrap_or(&remote.path).to_owned();
    Ok(Some(Remote { kind: kind.or(remote.kind).or(of_job), path, ..remote.clone() }))
}

fn of_git(project: &Project<'_>) -> Result<Option<Remote>> {
    let Some(url) = project.remote_url()? else {
        return Ok(None);
    };
    // `insteadOf` may expand a short name to the forge's address, or send that address to a mirror.
    let spelled = Remote::parse(url, None);
    if spelled.as_ref().is_some_and(|remote| remote.kind.is_some()) {
        return Ok(spelled);
    }
    Ok(Remote::parse(&project.repo.rewritten_url(url)?, None).or(spelled))
}
