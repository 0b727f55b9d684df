//! A back-merge by itself, of the commit that is checked out.

use super::Source;
use crate::project::{Project, Selection};
use crate::release::Settings;
use crate::release::command::Values;
use crate::release::lock::Lock;
use crate::report::{Reporter, Result};

pub fn run_alone(
    project: &Project<'_>,
    settings: Settings<'_>,
    selection: &Selection,
    reporter: &dyn Reporter,
) -> Result<()> {
    let (repo, branch) = (project.repo(), project.branch(selection)?);
    let values = Values { channel: branch.channel.clone().unwrap_or_default(), ..last_release(project, selection)? };
    let _lock = Lock::take(repo)?;
    super::run(
        repo,
        settings,
        &Source { branch: branch.require_name()?, commit: repo.head()?, values: &values },
        reporter,
    )
}

/// Of several packages, that of the one that was released last.
fn last_release(project: &Project<'_>, selection: &Selection) -> Result<Values> {
    let repo = project.repo();
    let releases =
        project.current(selection)?.into_iter().filter_map(|current| Some((current.package, current.release?)));
    let time =
        |commit: &str| repo.resolve(commit).and_then(|id| repo.commit(id)).map(|commit| commit.time.seconds).ok();
    let last = releases.max_by_key(|(_, release)| time(&release.commit));
    Ok(last.map_or_else(Values::default, |(package, release)| Values {
        package: package.unwrap_or_default().to_owned(),
        version: release.version.to_string(),
        tag: release.tag.unwrap_or_default(),
        ..Values::default()
    }))
}
