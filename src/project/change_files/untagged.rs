//! A release that removed change files, and whose version has no tag. It may well have been published.

use crate::manifest::Manifests;
use crate::project::Project;
use crate::report::Error;
use crate::scheme::Version;
use crate::version::Decision;

pub struct UntaggedRelease<'a> {
    decision: &'a Decision,
    version: Version,
    tag: String,
}

impl<'a> UntaggedRelease<'a> {
    /// `None` also for a release commit of relx, which publishes only after it has tagged.
    pub fn of(project: &Project<'_>, manifests: &Manifests<'_>, decision: &'a Decision) -> Option<Self> {
        decision.files().find(|(_, file)| file.is_removed)?;
        if !project.untagged_versions(decision).is_empty() {
            return None;
        }
        // A manifest that cannot be read stops the release later.
        let version = manifests.version(decision.package_id).ok()??;
        let tag = project.packages[decision.package_id].tags.format(&version, None);
        (decision.current.as_ref()? < &version).then_some(Self { decision, version, tag })
    }

    /// Counting from the last tag would give a version that has been passed, and its notes again.
    pub fn refusal(&self) -> Option<Error> {
        let next = self.decision.next.as_ref().filter(|&next| next.stable() < self.version.stable())?;
        let only = self.decision.package.as_ref().map(|name| format!(" --package {name}")).unwrap_or_default();
        Some(
            Error::new(format!("{}{next} is below {}, a release that has no tag", self.name(), self.version))
                .hint(format!("fetch the tags; or tag the commit that set that version as `{}`", self.tag))
                .hint(format!("if it was never released, name the version with `--as {next}{only}`")),
        )
    }

    /// With pending files, it is joined to the next release. That is right only if it was never published.
    pub fn warn_if_joined(&self, project: &Project<'_>) {
        let is_pending = self.decision.files().any(|(change, file)| !file.is_removed && change.counts());
        if is_pending && self.decision.refusal.is_none() {
            project.warn(format!(
                "{}{} has no tag, so its change files count again; if it was published, fetch the tags, \
                 or tag the commit that set that version as `{}`",
                self.name(),
                self.version,
                self.tag
            ));
        }
    }

    fn name(&self) -> String {
        self.decision.package.as_ref().map(|name| format!("{name} ")).unwrap_or_default()
    }
}
