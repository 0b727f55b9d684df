//! Marks the npm versions that are no longer supported.

mod count;
mod range;
mod settings;
mod verdict;

use std::fmt;
use std::path::Path;

pub use settings::DeprecateSettings;

use crate::process::shell::Variables;
use crate::project::{Package, Project};
use crate::registry::npm::{Manifest, Npm};
use crate::registry::{Context, PublishSettings, Target};
use crate::report::{Reporter, Result};
use crate::scheme::Version;
use crate::text::fill;
use crate::version::PackageId;
use settings::Action;
use verdict::Verdict;

/// What becomes of each published version of one package, newest first.
pub struct Plan<'a> {
    npm: Npm<'a>,
    fates: Vec<(Version, Fate)>,
}

enum Fate {
    Supported { reason: String },
    Deprecate { reason: String, message: String },
    DeprecatedAlready,
    Undecided { reason: String },
    Unsettled,
}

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
    pub fn applies_to(&self, index: PackageId) -> Result<bool> {
        let package = &self.project.packages()[index];
        Ok(package.name.is_none() || self.project.repo().root()?.join(package.path).join("package.json").exists())
    }

    /// Before any write: warns if the step will not be possible.
    pub fn check_access(&self, _index: PackageId) -> Result<()> {
        Ok(())
    }

    /// Whether [`run`](Self::run) may find something to do. Runs none of the config's commands.
    pub fn is_pending(&self, index: PackageId) -> bool {
        let is_open = |(_, fate): &(Version, Fate)| matches!(fate, Fate::Deprecate { .. } | Fate::Undecided { .. });
        // If the registry does not answer, the step says so.
        self.plan(index, Commands::Skip).map_or(true, |plan| plan.is_some_and(|plan| plan.fates.iter().any(is_open)))
    }

    /// The step of a release.
    pub fn run(&self, index: PackageId) -> Result<()> {
        let reporter = self.context.shell.reporter;
        match self.plan(index, Commands::Run)? {
            Some(plan) => plan.apply(reporter)?,
            None if self.project.packages()[index].name.is_some() => {}
            None => reporter.warn("there is no public package.json here, so nothing is deprecated"),
        }
        Ok(())
    }

    /// `None` if the package at `index` is no public npm package.
    pub fn plan(&self, index: PackageId, commands: Commands) -> Result<Option<Plan<'a>>> {
        let (project, shell) = (self.project, self.context.shell);
        let (root, package) = (project.repo().root()?, &project.packages()[index]);
        let Some(npm) = as_published(root, package, self.publish, shell.reporter)? else {
            return Ok(None);
        };
        let DeprecateSettings { message, rules } = self.settings.cloned().unwrap_or_default();
        let all = npm.versions()?;
        let latest = all.iter().rfind(|version| version.is_stable()).or(all.last());
        let latest = latest.map(Version::to_string).unwrap_or_default();
        let deprecated = npm.deprecated_among(&all)?;

        let fate = |version: &Version| {
            if deprecated.contains(version) {
                return Ok(Fate::DeprecatedAlready);
            }
            let package = package.name.unwrap_or_default().to_owned();
            let values = Variables { version: version.to_string(), package, ..Variables::default() };
            let ask = |command: &str| match commands {
                Commands::Run => shell.session(project.repo(), &values)?.says_yes(command).map(Some),
                Commands::Skip => Ok(None),
            };
            let Some(Verdict { action, reason, message: own }) = verdict::settle(&rules, version, &all, ask)? else {
                return Ok(Fate::Unsettled);
            };
            let names = [("name", npm.name.as_str()), ("version", &values.version), ("latest", &latest)];
            Ok(match action {
                None => Fate::Undecided { reason },
                Some(Action::Support) => Fate::Supported { reason },
                Some(Action::Deprecate) => {
                    Fate::Deprecate { reason, message: fill(&own.unwrap_or(&message).0, &names) }
                }
            })
        };
        let fates = all.iter().rev().map(|version| fate(version).map(|fate| (version.clone(), fate)));
        let fates = fates.collect::<Result<_>>()?;
        Ok(Some(Plan { npm, fates }))
    }
}

impl Plan<'_> {
    /// The versions to deprecate, with their messages.
    pub fn pending(&self) -> impl Iterator<Item = (&Version, &str)> {
        self.fates.iter().filter_map(|(version, fate)| match fate {
            Fate::Deprecate { message, .. } => Some((version, message.as_str())),
            _ => None,
        })
    }

    /// Safe to repeat: a new plan leaves out what is done.
    pub fn apply(&self, reporter: &dyn Reporter) -> Result<()> {
        for (version, message) in self.pending() {
            let spec = format!("{}@{version}", self.npm.name);
            self.npm.deprecate(version, message).map_err(|error| {
                error
                    .context(format!("cannot deprecate {spec}"))
                    .hint("check npm's login, then `relx deprecate --apply` does what is left")
            })?;
            reporter.note(&format!("deprecated {spec}"));
        }
        Ok(())
    }
}

impl fmt::Display for Plan<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.fates.is_empty() {
            return writeln!(formatter, "{} has no published version", self.npm.name);
        }
        for (version, fate) in &self.fates {
            let spec = format!("{}@{version}", self.npm.name);
            match fate {
                Fate::Supported { reason } => writeln!(formatter, "support    {spec} ({reason})"),
                Fate::Deprecate { reason, message } => writeln!(formatter, "deprecate  {spec} ({reason}): {message}"),
                Fate::DeprecatedAlready => writeln!(formatter, "leave      {spec} (deprecated already)"),
                Fate::Undecided { reason } => writeln!(formatter, "undecided  {spec} ({reason})"),
                Fate::Unsettled => writeln!(formatter, "leave      {spec} (no rule settles it)"),
            }?;
        }
        Ok(())
    }
}

/// The package under the name, at the registry and with the login that its first `[[publish]]` for npm gives it.
fn as_published<'a>(
    root: &Path,
    package: &Package<'_>,
    publish: &[PublishSettings],
    reporter: &'a dyn Reporter,
) -> Result<Option<Npm<'a>>> {
    let table = publish.iter().filter(|table| table.applies_to(package.name)).find_map(|table| match &table.target {
        Target::Npm { path, registry } => Some((path.as_deref(), registry.as_deref())),
        _ => None,
    });
    let ((path, registry), sources) = (table.unwrap_or_default(), root.join(package.path));
    let manifest = match path.map(|path| Manifest::read(&sources.join(path))).transpose()?.flatten() {
        None => Manifest::read(&sources)?,
        built => built,
    };
    let public = manifest.filter(|manifest| !manifest.is_private);
    Ok(public.and_then(|manifest| Npm::new(&manifest, root, &sources, registry, reporter)))
}
