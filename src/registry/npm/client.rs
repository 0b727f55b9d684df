//! The npm registry, through the user's own `npm` and its settings.

use std::cell::OnceCell;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use super::Manifest;
use crate::process::child;
use crate::report::{Error, Reporter, Result};
use crate::scheme::Version;

pub(super) const PROGRAM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };

/// One package on its registry.
pub struct Npm<'a> {
    pub name: String,
    /// Where npm runs, and so where it looks for `.npmrc`.
    pub(super) folder: PathBuf,
    pub(super) registry: Option<String>,
    pub(super) token_setting: OnceCell<Option<String>>,
    pub(super) reporter: &'a dyn Reporter,
}

impl<'a> Npm<'a> {
    /// `None` if `manifest` has no name. `sources` is the package's own folder below `root`, even if a build folder is
    /// what is published. `registry` wins over `publishConfig`, and that over npm's settings.
    pub fn new(
        manifest: &Manifest,
        root: &Path,
        sources: &Path,
        registry: Option<&str>,
        reporter: &'a dyn Reporter,
    ) -> Option<Self> {
        Some(Self {
            name: manifest.name.clone()?,
            // A workspace keeps its npm settings at the root.
            folder: if sources.join(".npmrc").exists() { sources } else { root }.to_owned(),
            registry: registry.map(str::to_owned).or_else(|| manifest.registry.clone()),
            token_setting: OnceCell::new(),
            reporter,
        })
    }

    /// Every published version, lowest first; none if the registry does not know the package.
    pub fn versions(&self) -> Result<Vec<Version>> {
        let mut listed = self.view(&self.name, &["versions"])?;
        if listed.as_ref().is_some_and(Value::is_null) {
            // npm says nothing of a package that has no `latest`, unless it is asked for a range that matches.
            listed = self.view(&format!("{}@>=0.0.0-0", self.name), &["versions"])?;
        }
        let mut versions: Vec<_> = flattened(listed).iter().filter_map(version_in).collect();
        versions.sort();
        versions.dedup();
        Ok(versions)
    }

    /// Those of `versions` that are deprecated.
    pub fn deprecated_among(&self, versions: &[Version]) -> Result<BTreeSet<Version>> {
        // No range takes in every pre-release, so each version is named; few enough for a Windows command line.
        const AT_ONCE: usize = 200;
        let mut deprecated = BTreeSet::new();
        for some in versions.chunks(AT_ONCE) {
            let range = some.iter().map(Version::to_string).collect::<Vec<_>>().join("||");
            // With two fields that every version has, npm always answers in objects.
            let answer = self.view(&format!("{}@{range}", self.name), &["name", "version", "deprecated"])?;
            for about in flattened(answer) {
                if about["deprecated"].as_str().is_some_and(|message| !message.is_empty()) {
                    deprecated.extend(version_in(&about["version"]));
                }
            }
        }
        Ok(deprecated)
    }

    pub fn has(&self, version: &Version) -> Result<bool> {
        let found = self.view(&format!("{}@{version}", self.name), &["version"])?;
        Ok(found.is_some_and(|found| found.is_string() || found.as_array().is_some_and(|list| !list.is_empty())))
    }

    /// `npm view` as JSON: `None` if the registry has no such thing, null if npm printed nothing.
    fn view(&self, spec: &str, fields: &[&str]) -> Result<Option<Value>> {
        match self.ask(&[&["view", "--prefer-online", spec], fields].concat())? {
            Ok(value) => Ok(Some(value)),
            Err(refusal) if refusal.code == "E404" => Ok(None),
            Err(refusal) => Err(Error::new(format!("cannot ask npm about {spec}: {}", refusal.summary))
                .hint("check the network, and npm's registry and login; then run the command again")),
        }
    }

    /// Publishes the package in `folder`, and points the dist-tag `tag` at it.
    pub fn publish(&self, folder: &Path, tag: &str) -> Result<()> {
        self.reporter.working(&format!("publishing {} to npm", self.name));
        let mut command = self.command(&["publish", "--tag", tag]);
        if folder != self.folder {
            command.arg(folder);
        }
        child::run(command, Some(self.reporter))?.check("npm publish")
    }

    /// Marks one version as deprecated.
    pub fn deprecate(&self, version: &Version, message: &str) -> Result<()> {
        let spec = format!("{}@{version}", self.name);
        self.reporter.working(&format!("deprecating {spec}"));
        let mut command = self.command(&["deprecate"]);
        command.args(["--", &spec, message]);
        child::run(command, None)?.check("npm deprecate")
    }

    pub(super) fn ask(&self, args: &[&str]) -> Result<Result<Value, Refusal>> {
        self.reporter.working(&format!("asking npm about {}", self.name));
        let output = child::ask(self.command(&[args, &["--json"]].concat()))?;
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        if output.status.success() {
            return Ok(Ok(answer));
        }
        let complaint = String::from_utf8_lossy(&output.stderr);
        let code = answer["error"]["code"].as_str().or_else(|| complaint.split(" code ").nth(1)?.lines().next());
        let summary = answer["error"]["summary"].as_str().unwrap_or(&complaint);
        Ok(Err(Refusal { code: code.unwrap_or_default().trim().to_owned(), summary: summary.trim().to_owned() }))
    }

    pub(super) fn command(&self, args: &[&str]) -> Command {
        let mut command = self.command_without_token(args);
        command.envs(self.token_variable());
        command
    }

    pub(super) fn command_without_token(&self, args: &[&str]) -> Command {
        let mut command = Command::new(PROGRAM);
        command.current_dir(&self.folder).args(args).env("npm_config_update_notifier", "false");
        if let Some(registry) = &self.registry {
            command.arg(format!("--registry={registry}"));
            // A scope's own setting would win over the plain one.
            command.args(self.scope().map(|scope| format!("--{scope}:registry={registry}")));
        }
        command
    }

    pub(super) fn scope(&self) -> Option<&str> {
        self.name.split_once('/').map(|(scope, _)| scope)
    }
}

/// By its own version, npm prints one value, a list, or a list of lists.
fn flattened(answer: Option<Value>) -> Vec<Value> {
    match answer {
        Some(Value::Array(values)) => values.into_iter().map(Some).flat_map(flattened).collect(),
        one => Vec::from_iter(one),
    }
}

pub(super) fn version_in(value: &Value) -> Option<Version> {
    value.as_str()?.parse().ok()
}

pub(super) struct Refusal {
    pub code: String,
    pub summary: String,
}
