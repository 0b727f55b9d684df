//! What the differences of several releases have in common, and the settings that would remove them.

mod changelogs;
mod patterns;
mod version_files;
mod version_settings;

use super::files::{CurrentFiles, FileComparison};
use super::past_release::PastRelease;
use super::rerun::{Rerun, RerunResult};
use super::{Setting, VersionAdvice};
use crate::config::Config;
use crate::project::Project;
use crate::text::counted;
use crate::version::PackageId;

pub struct Advice {
    pub topic: Topic,
    /// What the releases show, as a sentence without its capital and its full stop.
    pub evidence: String,
    pub remedy: Remedy,
    /// The differences that it explains.
    pub(super) explains: Vec<Mismatch>,
}

impl Advice {
    /// Whether it bears on the next release, and does not only explain a past one.
    pub fn is_notable(&self) -> bool {
        matches!(self.remedy, Remedy::Settings(_)) || !matches!(self.topic, Topic::Version | Topic::Past)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Topic {
    Version,
    /// A file that the next release would leave at the old version.
    StaleFile,
    /// Any other difference in version files.
    Files,
    Changelog,
    Branch,
    /// Something that the latest releases no longer did.
    Past,
}

pub enum Remedy {
    /// The evidence is clear, and these settings follow it.
    Settings(Vec<Setting>),
    /// A person has to decide: why, and what they can do.
    Manual { reason: String, fix: String },
}

impl Remedy {
    fn manual(reason: impl Into<String>, fix: impl Into<String>) -> Self {
        Self::Manual { reason: reason.into(), fix: fix.into() }
    }

    pub fn fix(&self) -> String {
        match self {
            Self::Settings(settings) => settings.iter().map(Setting::to_string).collect::<Vec<_>>().join("; "),
            Self::Manual { fix, .. } => fix.clone(),
        }
    }
}

/// One thing that differs.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mismatch {
    /// A package's version, in the release that has this name.
    Version(String, PackageId),
    File(String),
}

/// A release whose files could be compared.
type Compared<'a> = (&'a PastRelease<'a>, &'a FileComparison);

/// `outcomes` are those of `reruns` under `config`.
pub(super) fn find(
    project: &Project<'_>,
    config: &Config,
    today: &CurrentFiles<'_>,
    reruns: &[Rerun<'_>],
    outcomes: &[RerunResult],
    tried: VersionAdvice,
) -> Vec<Advice> {
    let mut advice = Vec::new();
    if tried == VersionAdvice::Try {
        advice = version_settings::of_versions(project, config, reruns, outcomes);
    }
    advice.extend(version_settings::lockstep(config, today, reruns, outcomes));
    let compared: Vec<Compared<'_>> =
        reruns.iter().zip(outcomes).filter_map(|(rerun, it)| Some((rerun.release, it.files.as_ref().ok()?))).collect();
    let foreign = version_files::foreign(project, today, reruns);
    // Once such a file is skipped, the other files may look different.
    let is_settled = foreign.is_empty();
    advice.extend(foreign);
    if is_settled {
        let missed = version_files::missed(project, config, today, &compared, &advice);
        advice.extend(missed);
    }
    advice.extend(version_settings::prereleases(project, reruns));
    advice.extend(changelogs::find(project, config, today, &compared));
    advice
}

/// `the last release`, or `the last 3 releases`.
fn the_last(count: usize) -> String {
    if count == 1 { "the last release".to_owned() } else { format!("the last {}", counted(count, "release")) }
}

/// The path that leads from `folder` to `path`.
fn relative(folder: &str, path: &str) -> String {
    let from: Vec<&str> = folder.split('/').filter(|part| !part.is_empty()).collect();
    let to: Vec<&str> = path.split('/').collect();
    let shared = from.iter().zip(&to).take_while(|(one, other)| one == other).count();
    "../".repeat(from.len() - shared) + &to[shared..].join("/")
}
