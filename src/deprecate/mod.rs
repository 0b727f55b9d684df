//! Marks the npm versions that are no longer supported.

mod count;
mod plan;
mod range;
mod rules;
mod settings;

pub use plan::Plan;
pub use settings::DeprecateSettings;

use crate::process::shell::Variables;
use crate::project::Project;
use crate::registry::npm::{Login, Manifest, Npm};
use crate::registry::{Context, PublishSettings, Target};
use crate::report::Result;
use crate::scheme::Version;
use crate::text::fill;
use crate::version::PackageId;
use plan::Status;
use rules::RuleMatch;
use settings::Action;

/// Works out what to deprecate, for one package at a time.
#[derive(Clone, Copy)]
pub struct Deprecator<'a> {
    pub project: &'a Project<'a>,
    /// Unset for the defaults.
    pub settings: Option<&'a DeprecateSettings>,
    pub publish: &'a [PublishSettings],
    pub context: Context<'a>,
}

/// Whether the rules' commands are run.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Commands {
    Run,
    Skip,
}

impl<'a> Deprecator<'a> {
    /// Whether a release of the package at `index` ends with this step. In a monorepo, other ecosystems have none.
    pub fn applies_to(&self, package_id: PackageId) -> Result<bool> {
        let package = &self.project.packages()[package_id];
        Ok(package.name.is_none() || self.project.repo().root()?.join(package.path).join("package.json").exists())
    }

    /// Before any write: warns if the step will not be possible.
    pub fn check_access(&self, package_id: PackageId) -> Result<()> {
        if let Some(npm) = self.client(package_id)?
            && let Login::Refused(_) = npm.login()?
        {
            let cause = if npm.has_id_token() { "trusted publishing cannot do that" } else { "npm is not logged in" };
            self.context.shell.reporter.warn(&format!(
                "old versions of {} cannot be deprecated: {cause}; \
                 set NPM_TOKEN, or run `relx deprecate --apply` where npm is logged in",
                npm.name
            ));
        }
        Ok(())
    }

    /// Whether [`run`](Self::run) may find something to do. Runs none of the config's commands.
    pub fn is_pending(&self, package_id: PackageId) -> bool {
        if self.can_only_publish(package_id).unwrap_or(false) {
            return false;
        }
        let is_open =
            |(_, status): &(Version, Status)| matches!(status, Status::Deprecate { .. } | Status::Undecided { .. });
        // If the registry does not answer, the step says so.
        self.plan(package_id, Commands::Skip)
            .map_or(true, |plan| plan.is_some_and(|plan| plan.statuses.iter().any(is_open)))
    }

    /// The step of a release.
    pub fn run(&self, package_id: PackageId) -> Result<()> {
        let reporter = self.context.shell.reporter;
        if self.can_only_publish(package_id)? {
            reporter.note("nothing is deprecated: that needs a token, and this job has only trusted publishing");
            return Ok(());
        }
        match self.plan(package_id, Commands::Run)? {
            Some(plan) => plan.apply(reporter)?,
            None if self.project.packages()[package_id].name.is_some() => {}
            None => reporter.warn("there is no public package.json here, so nothing is deprecated"),
        }
        Ok(())
    }

    /// `None` if the package at `index` is no public npm package.
    pub fn plan(&self, package_id: PackageId, commands: Commands) -> Result<Option<Plan<'a>>> {
        let (project, shell) = (self.project, self.context.shell);
        let package = &project.packages()[package_id];
        let Some(npm) = self.client(package_id)? else { return Ok(None) };
        let DeprecateSettings { message, rules } = self.settings.cloned().unwrap_or_default();
        let all = npm.versions()?;
        let latest = all.iter().rfind(|version| version.is_stable()).or(all.last());
        let latest = latest.map(Version::to_string).unwrap_or_default();
        let deprecated = npm.deprecated_among(&all)?;

        let status = |version: &Version| {
            if deprecated.contains(version) {
                return Ok(Status::DeprecatedAlready);
            }
            let package = package.name.unwrap_or_default().to_owned();
            let values = Variables { version: version.to_string(), package, ..Variables::default() };
            let ask = |command: &str| match commands {
                Commands::Run => shell.session(project.repo(), &values)?.says_yes(command).map(Some),
                Commands::Skip => Ok(None),
            };
            let Some(RuleMatch { action, reason, message: own }) = rules::first_match(&rules, version, &all, ask)?
            else {
                return Ok(Status::NoRule);
            };
            let names = [("name", npm.name.as_str()), ("version", &values.version), ("latest", &latest)];
            Ok(match action {
                None => Status::Undecided { reason },
                Some(Action::Support) => Status::Supported { reason },
                Some(Action::Deprecate) => {
                    Status::Deprecate { reason, message: fill(&own.unwrap_or(&message).0, &names) }
                }
            })
        };
        let statuses = all.iter().rev().map(|version| status(version).map(|status| (version.clone(), status)));
        let statuses = statuses.collect::<Result<_>>()?;
        Ok(Some(Plan { npm, statuses }))
    }

    /// The package under the name, at the registry and with the login that its first `[[publish]]` for npm gives it.
    fn client(&self, package_id: PackageId) -> Result<Option<Npm<'a>>> {
        let (root, package) = (self.project.repo().root()?, &self.project.packages()[package_id]);
        let mut tables = self.publish.iter().filter(|table| table.applies_to(package.name));
        let table = tables.find_map(|table| match &table.target {
            Target::Npm { path, registry } => Some((path.as_deref(), registry.as_deref())),
            _ => None,
        });
        let ((path, registry), sources) = (table.unwrap_or_default(), root.join(package.path));
        let manifest = match Manifest::read(&sources.join(path.unwrap_or_default()))? {
            None => Manifest::read(&sources)?,
            built => built,
        };
        let Some(manifest) = manifest.filter(|manifest| !manifest.is_private) else { return Ok(None) };
        Npm::new(&manifest, root, &sources, registry, self.context)
    }

    /// Trusted publishing lets a job publish, and nothing else.
    fn can_only_publish(&self, package_id: PackageId) -> Result<bool> {
        let Some(npm) = self.client(package_id)? else { return Ok(false) };
        Ok(npm.has_id_token() && matches!(npm.login()?, Login::Refused(_)))
    }
}
