//! A back-merge by itself, of the commit that is checked out.

use super::{BackmergeSettings, Source};
use crate::process::shell::{Shell, Variables};
use crate::project::{Project, Selection};
use crate::report::Result;
use crate::worktree::lock::Lock;

pub fn run_alone(
    project: &Project<'_>,
    settings: &BackmergeSettings,
    selection: &Selection,
    shell: Shell<'_>,
) -> Result<()> {
    let (repo, branch) = (project.repo(), project.branch(selection)?);
    let values = Variables { channel: branch.channel.clone().unwrap_or_default(), ..last_release(project, selection)? };
    let _lock = Lock::take(repo)?;
    super::run(
        project,
        settings,
        &Source { branch: branch.require_name()?, commit: repo.head()?, values: &values },
        shell,
    )
}

/// Of several packages, that of the one that was released last.
fn last_release(project: &Project<'_>, selection: &Selection) -> Result<Variables> {
    let repo = project.repo();
    let releases =
        project.current(selection)?.into_iter().filter_map(|current| Some((current.package, current.release?)));
    let time =
        |commit: &str| repo.resolve(commit).and_then(|id| repo.commit(id)).map(|commit| commit.time.seconds).ok();
    let last = releases.max_by_key(|(_, release)| time(&release.commit));
    Ok(last.map_or_else(Variables::default, |(package, release)| Variables {
        package: package.unwrap_or_default().to_owned(),
        version: release.version.to_string(),
        tag: release.tag.unwrap_or_default(),
        ..Variables::default()
    }))
}
