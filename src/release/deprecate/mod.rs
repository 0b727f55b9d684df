//! Marks the npm versions that are no longer supported.

mod count;
mod range;
mod settings;
mod verdict;

use std::collections::BTreeSet;
use std::fmt;
use std::path::Path;

use semver::Version;
use serde_json::Value;

pub use settings::DeprecateSettings;

use super::child;
use super::command::{Shell, Values};
use super::npm::Npm;
use super::settings::PublishSettings;
use crate::report::{Reporter, Result};
use crate::text::fill;
use settings::Action;

/// Where an npm package may be.
pub struct Subject<'a> {
    /// The repository's root, where the rules' commands run.
    pub root: &'a Path,
    /// The folder of its `package.json`.
    pub folder: &'a Path,
    /// Its name under `[[package]]`.
    pub package: Option<&'a str>,
    pub publish: &'a [PublishSettings],
}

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

impl<'a> Plan<'a> {
    /// `None` if the subject is no public npm package. A dry run leaves the rules' commands out.
    pub fn make(
        subject: &Subject<'_>,
        settings: &DeprecateSettings,
        dry_run: bool,
        reporter: &'a dyn Reporter,
    ) -> Result<Option<Self>> {
        let Some(npm) =
            Npm::open(subject.folder, Npm::configured_registry(subject.publish, subject.package), reporter)?
        else {
            return Ok(None);
        };
        let all = npm.versions()?;
        let latest = all
            .iter()
            .rfind(|version| version.pre.is_empty())
            .or(all.last())
            .map(Version::to_string)
            .unwrap_or_default();
        let deprecated = deprecated_among(&npm, &all)?;
        let mut fates = Vec::new();
        for version in all.iter().rev() {
            if deprecated.contains(version) {
                fates.push((version.clone(), Fate::DeprecatedAlready));
                continue;
            }
            let package = subject.package.unwrap_or_default().to_owned();
            let values = Values { version: version.to_string(), package, ..Values::default() };
            let ask = |command: &str| {
                (!dry_run).then(|| picks(command, &Shell::new(subject.root, &values, reporter)?)).transpose()
            };
            let fate =
                verdict::settle(&settings.rules, version, &all, ask)?.map_or(Fate::Unsettled, |verdict| match verdict
                    .action
                {
                    None => Fate::Undecided { reason: verdict.reason },
                    Some(Action::Support) => Fate::Supported { reason: verdict.reason },
                    Some(Action::Deprecate) => {
                        let names = [("name", npm.name.as_str()), ("version", &values.version), ("latest", &latest)];
                        let message = fill(&verdict.message.unwrap_or(&settings.message).0, &names);
                        Fate::Deprecate { reason: verdict.reason, message }
                    }
                });
            fates.push((version.clone(), fate));
        }
        Ok(Some(Self { npm, fates }))
    }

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

/// A command that broke, such as `grep` without its file, must not be taken for a "no": that could deprecate
/// the very versions that it was to protect.
fn picks(command: &str, shell: &Shell<'_>) -> Result<bool> {
    let ended = child::run(shell.command(command), None)?;
    if ended.status.code() != Some(1) {
        ended.check(command).map_err(|error| error.hint("a rule's command exits 0 for yes and 1 for no"))?;
    }
    Ok(ended.status.success())
}

fn deprecated_among(npm: &Npm<'_>, versions: &[Version]) -> Result<BTreeSet<Version>> {
    // No range takes in every pre-release, so each version is named; few enough for a Windows command line.
    const AT_ONCE: usize = 200;
    let mut deprecated = BTreeSet::new();
    for some in versions.chunks(AT_ONCE) {
        let range = some.iter().map(Version::to_string).collect::<Vec<_>>().join("||");
        // With two fields that every version has, npm always answers in objects.
        let mut pending =
            Vec::from_iter(npm.view(&format!("{}@{range}", npm.name), &["name", "version", "deprecated"])?);
        while let Some(answer) = pending.pop() {
            if let Value::Array(answers) = answer {
                pending.extend(answers);
            } else if answer["deprecated"].as_str().is_some_and(|message| !message.is_empty()) {
                deprecated.extend(answer["version"].as_str().and_then(|version| version.parse().ok()));
            }
        }
    }
    Ok(deprecated)
}
