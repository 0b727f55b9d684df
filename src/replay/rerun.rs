//! One past release, decided and planned again by the code of `relx release`.

use jiff::Timestamp;
use jiff::tz::TimeZone;

use super::files::{CurrentFiles, FileComparison};
use super::past_release::PastRelease;
use super::rules;
use crate::config::Config;
use crate::manifest::Manifests;
use crate::project::{Project, Selection, TaggedVersion};
use crate::release::LocalPlanner;
use crate::report::{Result, Silent};
use crate::version::{Decision, Label, MAIN_NAMES};

/// Reads the release's manifests once, for any number of configs that have the same packages and version files.
pub struct Rerun<'a> {
    pub release: &'a PastRelease<'a>,
    pub manifests: Manifests<'a>,
    project: &'a Project<'a>,
}

/// What relx would have done.
pub struct RerunResult {
    /// Empty if relx would have stopped before it had them.
    pub decisions: Vec<Decision>,
    /// Or why relx would have stopped.
    pub files: Result<FileComparison>,
}

impl<'a> Rerun<'a> {
    pub fn new(project: &'a Project<'a>, release: &'a PastRelease<'a>) -> Self {
        Self { release, manifests: project.manifests(&release.tree).with_age(release.age), project }
    }

    pub fn run(&self, config: &Config, today: &CurrentFiles<'_>) -> RerunResult {
        match self.decide(config) {
            Ok(decisions) => RerunResult { files: self.compare_files(config, &decisions, today), decisions },
            Err(error) => RerunResult { decisions: Vec::new(), files: Err(error) },
        }
    }

    pub fn decide(&self, config: &Config) -> Result<Vec<Decision>> {
        let repo = self.project.repo();
        let project = self.project.under(config.project())?;
        let selection = self.selection(config)?;
        repo.assume_only_tags(self.release.tags.clone());
        let decisions = project.decide_with(&selection, &self.manifests);
        repo.forget_assumptions();
        decisions
    }

    /// The real versions are written, so that a wrong version does not count a second time as wrong files.
    pub fn compare_files(
        &self,
        config: &Config,
        decisions: &[Decision],
        today: &CurrentFiles<'_>,
    ) -> Result<FileComparison> {
        let with_real_version = |decision: &Decision| {
            let TaggedVersion { version, tag, .. } = self.release.version_of(decision.package_id)?.clone();
            let current = self.release.previous[decision.package_id].as_ref().and(decision.current.clone());
            Some(Decision { next: Some(version), tag: Some(tag), current, ..decision.clone() })
        };
        let due: Vec<Decision> = decisions.iter().filter_map(with_real_version).collect();
        let project = self.project.under(config.project())?;
        let planner =
            LocalPlanner { project: &project, settings: &config.release, tree: &self.release.tree, reporter: &Silent };
        let due: Vec<&Decision> = due.iter().collect();
        let (bumped, changelogs) = (planner.version_files(&self.manifests, &due)?, planner.changelogs(&due)?);
        let files = FileComparison::new(&project, self.release, &bumped.files, changelogs, today);
        Ok(FileComparison { rules: rules::behind(&files, &project, self.release, &self.manifests)?, ..files })
    }

    /// What a person would have asked for: the pre-release label, and under separate pull requests the packages.
    fn selection(&self, config: &Config) -> Result<Selection> {
        let PastRelease { versions, tip, .. } = self.release;
        let pre = versions.iter().find_map(|real| Label::of_series(&real.version));
        let here = self.project.branch(&Selection::default())?;
        let branch = match (here.name, &pre) {
            (Some(name), _) if here.prerelease.is_none() || here.prerelease == pre => name,
            (_, Some(label)) => label.to_string(),
            (_, None) => MAIN_NAMES[0].to_owned(),
        };
        let picked = versions.iter().filter(|_| config.release.separate_pull_requests);
        let names = picked.filter_map(|real| self.project.packages()[real.package].name);
        let moment = Timestamp::from_second(self.project.repo().commit(self.release.after)?.time.seconds);
        Ok(Selection {
            to: Some(tip.to_string()),
            packages: names.map(str::to_owned).collect(),
            branch: Some(branch),
            pre,
            releasing: true,
            date: moment.ok().map(|moment| TimeZone::UTC.to_datetime(moment).date()),
            ..Selection::default()
        })
    }
}

/// The decisions that differ from the real release.
pub fn mismatches<'d>(release: &PastRelease<'_>, decisions: &'d [Decision]) -> Vec<&'d Decision> {
    let differs = |decision: &&Decision| match (release.version_of(decision.package_id), &decision.next) {
        _ if release.previous[decision.package_id].is_none() => false,
        (Some(real), Some(next)) => !real.version.is_like(next),
        (real, next) => real.is_some() || next.is_some(),
    };
    decisions.iter().filter(differs).collect()
}
