//! Past releases made again with today's config, and compared with what happened. Nothing is written.
//!
//! `past_release` finds what a release started from, `rerun` puts that through the code of `relx release`, `advice`
//! looks for the settings that would remove the differences, and `difference` describes them.

mod advice;
mod difference;
mod files;
mod past_release;
mod rerun;
mod rules;
mod setting;
mod version_lines;

pub use advice::{Advice, Remedy, Topic};
pub use difference::{Difference, grouped};
pub use setting::Setting;

use schemars::JsonSchema;
use serde::Serialize;

use crate::config::Config;
use crate::git::Repo;
use crate::manifest::{Tree, TreeAge};
use crate::project::{CommitDiffs, Project, latest_releases};
use crate::report::{Reporter, Result, Silent};
use crate::text::counted;
use past_release::PastRelease;
use rerun::Rerun;

/// How many releases are compared, unless the user says.
pub const USUAL_COUNT: usize = 20;

/// In how many of them the lock files are compared too.
const WITH_LOCK_FILES: usize = 3;

#[derive(Default, Serialize, JsonSchema)]
pub struct Comparison {
    /// How many releases were compared. The tags of one commit are one release.
    pub checked: usize,
    /// How many of them have no difference.
    pub agreed: usize,
    /// Newest first.
    pub differences: Vec<Difference>,
    #[serde(skip)]
    pub advice: Vec<Advice>,
    /// Why this clone allows no comparison, or only a short one.
    #[serde(skip)]
    pub obstacle: Option<IncompleteClone>,
}

#[derive(Clone, Copy)]
pub enum IncompleteClone {
    Shallow,
    Partial,
}

impl IncompleteClone {
    pub fn message(self) -> &'static str {
        match self {
            Self::Shallow => "this clone is shallow, so releases before its start are not compared",
            Self::Partial => "this is a partial clone, so past releases are not compared: their files need the network",
        }
    }

    pub fn fix(self) -> &'static str {
        match self {
            Self::Shallow => "run `git fetch --unshallow --tags`",
            Self::Partial => "use a clone that was made without `--filter`",
        }
    }
}

impl Comparison {
    /// `agrees with 19 of the last 20 releases`.
    pub fn summary(&self) -> Option<String> {
        let releases = counted(self.checked, "release");
        (self.checked > 0).then(|| format!("agrees with {} of the last {releases}", self.agreed))
    }
}

/// The latest releases, read once for any number of configs that have the same packages and tags.
pub struct History<'r> {
    repo: &'r Repo,
    releases: Vec<PastRelease<'r>>,
    diffs: CommitDiffs,
    obstacle: Option<IncompleteClone>,
}

/// Whether a comparison tries other `[version]` settings on the releases, which takes most of its time.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum VersionAdvice {
    Try,
    Skip,
}

impl<'r> History<'r> {
    /// The last `count` releases reachable from HEAD.
    pub fn read(repo: &'r Repo, config: &Config, count: usize, reporter: &dyn Reporter) -> Result<Self> {
        let mut history = Self { repo, releases: Vec::new(), diffs: CommitDiffs::kept(), obstacle: None };
        if count > 0 && repo.is_partial()? {
            return Ok(Self { obstacle: Some(IncompleteClone::Partial), ..history });
        }
        reporter.working("comparing with past releases");
        let project = Project::open(repo, config.project(), &Silent)?;
        for tagged in latest_releases(&project, count)? {
            let age = if history.releases.len() < WITH_LOCK_FILES { TreeAge::Past } else { TreeAge::PastWithoutLocks };
            history.releases.extend(PastRelease::find(repo, project.packages(), tagged, age)?);
        }
        if repo.is_shallow() && history.releases.len() < count {
            history.obstacle = Some(IncompleteClone::Shallow);
        }
        Ok(history)
    }

    /// `today` holds the files that the next release starts from.
    pub fn compare(&self, config: &Config, today: &dyn Tree, version_advice: VersionAdvice) -> Result<Comparison> {
        let mut comparison =
            Comparison { checked: self.releases.len(), obstacle: self.obstacle, ..Comparison::default() };
        if self.releases.is_empty() {
            return Ok(comparison);
        }
        let project = Project::open(self.repo, config.project(), &Silent)?.with_diffs(self.diffs.clone());
        let reruns: Vec<Rerun<'_>> = self.releases.iter().map(|release| Rerun::new(&project, release)).collect();
        let today = files::CurrentFiles::new(&project, today)?;
        let outcomes: Vec<_> = reruns.iter().map(|rerun| rerun.run(config, &today)).collect();
        comparison.advice = advice::find(&project, config, &today, &reruns, &outcomes, version_advice);
        for (release, outcome) in self.releases.iter().zip(&outcomes) {
            let differences = difference::of(config, release, outcome, &comparison.advice);
            comparison.agreed += usize::from(differences.is_empty());
            comparison.differences.extend(differences);
        }
        Ok(comparison)
    }
}
