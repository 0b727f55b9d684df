//! The differences in files that come from one of relx's own rules, and not from a file that it does not know.

use rustc_hash::FxHashMap;

use super::files::FileComparison;
use super::past_release::PastRelease;
use crate::manifest::Manifests;
use crate::project::Project;
use crate::report::Result;
use crate::version::Dependants;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FileRule {
    /// Under one tag, a member below the last release's version may stay there.
    LaggingMember { lockstep: bool },
    /// Under one tag, a member at the last release's version takes the next one.
    CurrentMember,
    /// A requirement on a member that lags stays with that member.
    RequirementOnLagging,
    /// `dependants` leaves a requirement on the package as it is.
    KeptRequirement,
}

/// By path. `manifests` are those that the release started from.
pub fn behind(
    files: &FileComparison,
    project: &Project<'_>,
    release: &PastRelease<'_>,
    manifests: &Manifests<'_>,
) -> Result<FxHashMap<String, FileRule>> {
    let mut rules = FxHashMap::default();
    if files.missed.is_empty() && files.extra.is_empty() {
        return Ok(rules);
    }
    for real in &release.versions {
        let Some(previous) = &release.previous[real.package] else { continue };
        let settings = project.packages()[real.package].version;
        let missed = |path: &str| files.missed.iter().find(|file| file.path == path && file.package == real.package);
        let mut has_lagging = false;
        for (path, version) in manifests.member_versions(real.package)? {
            if version < *previous && missed(path).is_some() {
                has_lagging = true;
                rules.insert(path.to_owned(), FileRule::LaggingMember { lockstep: settings.lockstep });
            } else if version == *previous && files.extra.iter().any(|extra| extra == path) {
                rules.insert(path.to_owned(), FileRule::CurrentMember);
            }
        }
        let rule = match settings.dependants {
            _ if has_lagging => FileRule::RequirementOnLagging,
            Dependants::Always => continue,
            Dependants::OutOfRange | Dependants::Never => FileRule::KeptRequirement,
        };
        for (path, count) in manifests.requirements_on(real.package)? {
            if missed(path).is_some_and(|file| file.replacements.spans.len() <= count) {
                rules.entry(path.to_owned()).or_insert(rule);
            }
        }
    }
    Ok(rules)
}

impl FileRule {
    /// The cause and the fix.
    pub fn explanation(self) -> (&'static str, &'static str) {
        match self {
            Self::LaggingMember { lockstep: false } => (
                "a member that is behind the last release's version stays there",
                "set `lockstep = true` under `[version]`, for the members that changed",
            ),
            Self::LaggingMember { lockstep: true } => (
                "a member that is behind gets the new version only if it is published, and it or what it needs at \
                 run time has changed",
                "none; to update it anyway, give it the last release's version before you release",
            ),
            Self::CurrentMember => (
                "under one tag, each member at the last release's version gets the next one, whether it changed or not",
                "none; to release only the members that changed, give each a `[[package]]`",
            ),
            Self::RequirementOnLagging => (
                "it has a requirement on a member that relx would have left behind",
                "none; the requirement is raised when that member gets the new version",
            ),
            Self::KeptRequirement => (
                "it has a requirement on a released package, and `dependants` leaves that as it is",
                "to raise such requirements at each release, set `dependants = \"always\"` under `[version]`",
            ),
        }
    }
}
