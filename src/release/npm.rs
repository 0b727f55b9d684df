//! The npm registry, through the user's own `npm` and its settings.

use std::cell::OnceCell;
use std::path::{Path, PathBuf};
use std::process::Command;

use semver::Version;
use serde_json::Value;

use super::child;
use super::settings::{PublishSettings, Target};
use crate::report::{Error, Reporter, Result};
use crate::text::TextFile;

const PROGRAM: &str = if cfg!(windows) { "npm.cmd" } else { "npm" };

/// npm reads no token from the environment by itself, but this is where pipelines put one.
const TOKEN: &str = "NPM_TOKEN";

/// Set where a CI system vouches for the job, so that `npm publish` needs no token.
const TRUSTED_PUBLISHING: [&str; 2] = ["ACTIONS_ID_TOKEN_REQUEST_URL", "NPM_ID_TOKEN"];

/// One package on its registry.
pub struct Npm<'a> {
    pub name: String,
    /// Where npm runs, and so where it looks for `.npmrc`.
    folder: PathBuf,
    registry: Option<String>,
    token_setting: OnceCell<Option<String>>,
    reporter: &'a dyn Reporter,
}

impl<'a> Npm<'a> {
    /// The package whose `package.json` is in `folder`, if there is one that is not private.
    /// `registry` wins over its `publishConfig`, and that over npm's settings.
    pub fn open(folder: &Path, registry: Option<&str>, reporter: &'a dyn Reporter) -> Result<Option<Self>> {
        let manifest = Manifest::read(folder)?.filter(|manifest| !manifest.is_private);
        Ok(manifest.and_then(|manifest| Self::of(&manifest, folder, registry, reporter)))
    }

    pub(super) fn of(
        manifest: &Manifest,
        folder: &Path,
        registry: Option<&str>,
        reporter: &'a dyn Reporter,
    ) -> Option<Self> {
        Some(Self {
            name: manifest.name.clone()?,
            folder: folder.to_owned(),
            registry: registry.map(str::to_owned).or_else(|| manifest.registry.clone()),
            token_setting: OnceCell::new(),
            reporter,
        })
    }

    /// The `registry` of the first `[[publish]]` for npm that covers `package`.
    pub fn configured_registry<'s>(publish: &'s [PublishSettings], package: Option<&str>) -> Option<&'s str> {
        publish.iter().filter(|entry| entry.applies_to(package)).find_map(|entry| match &entry.target {
            Target::Npm { registry, .. } => registry.as_deref(),
            _ => None,
        })
    }

    /// Fails if npm has no credentials for the registry, or ones that it turns down.
    pub fn check_login(&self) -> Result<()> {
        if TRUSTED_PUBLISHING.iter().any(|variable| std::env::var_os(variable).is_some()) {
            return Ok(());
        }
        // Many registries have no `whoami`, so only a plain refusal counts.
        // `whoami` knows no package, so it is told of a scope's own registry.
        let registry = self.scope().filter(|_| self.registry.is_none()).and_then(|_| self.registry_url());
        let registry = registry.map(|url| format!("--registry={url}"));
        let at_registry = |words: &[&'static str]| words.iter().copied().chain(registry.as_deref()).collect::<Vec<_>>();
        let refusal = self
            .ask(&at_registry(&["whoami", "--prefer-online"]))?
            .err()
            .filter(|refusal| matches!(refusal.code.as_str(), "ENEEDAUTH" | "E401"));
        let Some(Refusal { summary, .. }) = refusal else {
            return Ok(());
        };
        let complaint = format!("npm is not logged in to the registry of {}: {summary}", self.name);
        // A registry without TLS is a local one, and those often let anyone publish with a made-up token.
        if has_credentials(self.command(&at_registry(&WHO_OFFLINE)))
            && self.registry_url().is_some_and(|url| url.starts_with("http://"))
        {
            self.reporter.warn(&format!("{complaint}; if publishing fails, set {TOKEN} or run `npm login`"));
            return Ok(());
        }
        Err(Error::new(complaint).hint(format!("set {TOKEN} to a token that may publish, or run `npm login`")))
    }

    /// Every published version, lowest first; none if the registry does not know the package.
    pub fn versions(&self) -> Result<Vec<Version>> {
        let mut listed = self.view(&self.name, &["versions"])?;
        if listed.as_ref().is_some_and(Value::is_null) {
            // npm says nothing of a package that has no `latest`, unless it is asked for a range that matches.
            listed = self.view(&format!("{}@>=0.0.0-0", self.name), &["versions"])?;
        }
        let mut versions = Vec::new();
        let mut pending = Vec::from_iter(listed);
        // By its own version, npm prints a string, a list, or a list of lists.
        while let Some(value) = pending.pop() {
            match value {
                Value::String(text) => versions.extend(Version::parse(&text)),
                Value::Array(values) => pending.extend(values),
                _ => {}
            }
        }
        versions.sort();
        versions.dedup();
        Ok(versions)
    }

    pub fn has(&self, version: &Version) -> Result<bool> {
        let found = self.view(&format!("{}@{version}", self.name), &["version"])?;
        Ok(found.is_some_and(|found| found.is_string() || found.as_array().is_some_and(|list| !list.is_empty())))
    }

    /// `npm view` as JSON: `None` if the registry has no such thing, null if npm printed nothing.
    pub fn view(&self, spec: &str, fields: &[&str]) -> Result<Option<Value>> {
        match self.ask(&[&["view", "--prefer-online", spec], fields].concat())? {
            Ok(value) => Ok(Some(value)),
            Err(refusal) if refusal.code == "E404" => Ok(None),
            Err(refusal) => Err(Error::new(format!("cannot ask npm about {spec}: {}", refusal.summary))),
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

    /// Marks one version as deprecated. An empty `message` takes the mark off.
    pub fn deprecate(&self, version: &Version, message: &str) -> Result<()> {
        let spec = format!("{}@{version}", self.name);
        self.reporter.working(&format!("deprecating {spec}"));
        let mut command = self.command(&["deprecate"]);
        command.args(["--", &spec, message]);
        child::run(command, None)?.check("npm deprecate")
    }

    fn ask(&self, args: &[&str]) -> Result<Result<Value, Refusal>> {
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

    fn command(&self, args: &[&str]) -> Command {
        let mut command = self.command_without_token(args);
        if let Some(token) = std::env::var_os(TOKEN).filter(|token| !token.is_empty())
            && let Some(setting) = self.token_setting.get_or_init(|| self.find_token_setting())
        {
            command.env(setting, token);
        }
        command
    }

    fn command_without_token(&self, args: &[&str]) -> Command {
        let mut command = Command::new(PROGRAM);
        command.current_dir(&self.folder).args(args).env("npm_config_update_notifier", "false");
        if let Some(registry) = &self.registry {
            command.arg(format!("--registry={registry}"));
            // A scope's own setting would win over the plain one.
            command.args(self.scope().map(|scope| format!("--{scope}:registry={registry}")));
        }
        command
    }

    fn scope(&self) -> Option<&str> {
        self.name.split_once('/').map(|(scope, _)| scope)
    }

    fn registry_url(&self) -> Option<String> {
        let setting = |key: &str| {
            // Within a workspace's member, npm refuses to show its settings.
            let is_root = |folder: &&Path| folder.join(".npmrc").exists() || folder.join(".git").exists();
            let mut command = Command::new(PROGRAM);
            command.current_dir(self.folder.ancestors().find(is_root).unwrap_or(&self.folder));
            command.args(["config", "get", key, "--workspaces=false"]);
            let value = String::from_utf8(child::ask(command).ok()?.stdout).ok()?;
            value.contains("//").then(|| value.trim().to_owned())
        };
        let of_scope = || setting(&format!("{}:registry", self.scope()?));
        self.registry.clone().or_else(of_scope).or_else(|| setting("registry"))
    }

    /// The variable that hands the token to npm for this one registry, unless npm has a login of its own there.
    fn find_token_setting(&self) -> Option<String> {
        let registry = self.registry_url()?;
        let mut whoami = self.command_without_token(&WHO_OFFLINE);
        whoami.arg(format!("--registry={registry}"));
        let (_, place) = registry.split_once("//").filter(|_| !has_credentials(whoami))?;
        Some(format!("npm_config_//{}/:_authToken", place.trim_end_matches('/')))
    }
}

/// Offline, npm asks for a login only if it has no credentials at all; online, also if they name no user.
const WHO_OFFLINE: [&str; 2] = ["whoami", "--offline"];

fn has_credentials(mut who_offline: Command) -> bool {
    // The usual cache may hold the registry's last answer.
    let empty_cache = tempfile::tempdir();
    who_offline.envs(empty_cache.iter().map(|cache| ("npm_config_cache", cache.path())));
    child::ask(who_offline).is_ok_and(|output| !String::from_utf8_lossy(&output.stderr).contains("ENEEDAUTH"))
}

struct Refusal {
    code: String,
    summary: String,
}

/// What publishing needs of a `package.json`.
pub(super) struct Manifest {
    pub name: Option<String>,
    pub version: Option<Version>,
    pub is_private: bool,
    /// `publishConfig.tag`.
    pub tag: Option<String>,
    registry: Option<String>,
}

impl Manifest {
    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join("package.json");
        if !path.is_file() {
            return Ok(None);
        }
        let json: Value = serde_json::from_str(&TextFile::read(&fs_err::read(&path)?).text)
            .map_err(|error| Error::new(format!("{} is not valid JSON: {error}", path.display())))?;
        let text = |value: &Value| value.as_str().map(str::to_owned);
        let name = text(&json["name"]);
        let publish_config = &json["publishConfig"];
        let scope = name.as_deref().and_then(|name| name.split_once('/'));
        let of_scope = scope.and_then(|(scope, _)| text(&publish_config[format!("{scope}:registry")]));
        Ok(Some(Self {
            version: json["version"].as_str().and_then(|version| Version::parse(version).ok()),
            is_private: json["private"] == true || json["private"] == "true",
            tag: text(&publish_config["tag"]),
            registry: of_scope.or_else(|| text(&publish_config["registry"])),
            name,
        }))
    }
}
