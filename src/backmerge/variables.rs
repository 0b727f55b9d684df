//! What `relx backmerge` tells its commands. It runs outside a release, so it reads that from the tags.

use super::versions;
use crate::process::shell::Variables;
use crate::project::{Project, Selection};
use crate::report::Result;
use crate::version::Bump;

pub fn variables(project: &Project<'_>, selection: &Selection) -> Result<Variables> {
    let channel = project.branch(selection)?.channel.unwrap_or_default();
    Ok(Variables { channel, ..last_release(project, selection)? })
}

/// Of several packages, that of the one that was released last.
fn last_release(project: &Project<'_>, selection: &Selection) -> Result<Variables> {
    let repo = project.repo();
    let releases =
        project.current(selection)?.into_iter().filter_map(|current| Some((current.package, current.release?)));
    let time =
        |commit: &str| repo.resolve(commit).and_then(|id| repo.commit(id)).map(|commit| commit.time.seconds).ok();
    let last = releases.max_by_key(|(_, release)| time(&release.commit));
    let Some((name, release)) = last else { return Ok(Variables::default()) };
    let tags = versions::tags_at(repo, repo.head()?)?;
    let package = project.packages().iter().filter(|package| package.name == name);
    let earlier = package.flat_map(|package| versions::tagged(package, &tags));
    let previous = earlier.filter(|version| version.is_stable() && *version < release.version).max();
    Ok(Variables {
        package: name.unwrap_or_default().to_owned(),
        version: release.version.to_string(),
        bump: previous.map(|previous| Bump::between(&previous, &release.version).to_string()).unwrap_or_default(),
        tag: release.tag.unwrap_or_default(),
        ..Variables::default()
    })
}
