//! One package on its registry, through the user's own `npm`.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Mutex;

use serde_json::{Value, json};
use tempfile::TempDir;

use super::endpoint::{Access, Credentials, Endpoint, Settings, TOKEN};
use super::installation::{Installation, empty_project, npm_in};
use super::manifest::{Manifest, scope_of, version_in};
use super::package_manager::folders_up;
use super::settings_file::key_of_variable;
use crate::forge::Url;
use crate::git::without_credentials;
use crate::process::child;
use crate::registry::{Context, Published};
use crate::report::{Error, Reporter, Result};
use crate::scheme::Version;

const FIRST_WITH_TRUSTED_PUBLISHING: Version = Version::new(11, 5, 1);

pub struct Npm<'a> {
    pub name: String,
    /// Where npm runs if the checkout is trusted, and so where it looks for `.npmrc`.
    folder: PathBuf,
    /// Where it runs otherwise.
    empty: TempDir,
    /// npm refuses every command in a project whose `devEngines` name another package manager.
    needs_force: bool,
    endpoint: Endpoint,
    installation: &'static Installation,
    reporter: &'a dyn Reporter,
}

/// What the registry says to npm's token or password.
pub enum Login {
    /// It takes it, or cannot be asked.
    NotRefused,
    Refused(String),
}

struct Refusal {
    code: String,
    summary: String,
}

impl<'a> Npm<'a> {
    /// `None` if `manifest` has no name. `sources` is the package's own folder below `root`, even if a build folder is
    /// what is published. `registry` wins over `publishConfig`, and that over the package manager's settings.
    pub fn new(
        manifest: &Manifest,
        root: &Path,
        sources: &Path,
        registry: Option<&str>,
        context: Context<'a>,
    ) -> Result<Option<Self>> {
        let Some(name) = manifest.name.clone() else { return Ok(None) };
        if !is_valid_name(&name) {
            // The sources of a build folder may have any name.
            if manifest.is_private {
                return Ok(None);
            }
            return Err(Error::new(format!("`{name}` is not the name of an npm package"))
                .hint("correct `name` in package.json"));
        }
        let installation = Installation::get(root, context.trust)?;
        let folders = folders_up(sources, root);
        let folder = npmrc_folder(&folders, root).to_owned();
        let settings = Settings::read(installation, &folders, &folder.join(".npmrc"), context.trust);
        let mut manifests = folders.iter().filter_map(|folder| Manifest::read(folder).ok().flatten());
        let npm = Self {
            folder,
            empty: empty_project()?,
            needs_force: manifests.any(|it| it.dev_engine().is_some_and(|(manager, _)| manager != "npm")),
            endpoint: settings.endpoint(scope_of(&name), registry.or(manifest.registry())),
            installation,
            reporter: context.shell.reporter,
            name,
        };
        npm.warn_about_endpoint();
        Ok(Some(npm))
    }

    fn warn_about_endpoint(&self) {
        static WARNED: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
        let url = self.shown_url();
        let warning = match (self.endpoint.access, &self.endpoint.unused_registry) {
            (Access::Anonymous, _) => format!(
                "npm's token is not sent to {url} in a dry run, because only the checkout names that registry; \
                 if you trust it, add its host to RELX_TRUSTED_HOSTS"
            ),
            (Access::Refused, _) => {
                format!("a dry run does not fill in the variables of {url}, so relx does not contact it")
            }
            (_, Some(unused)) => format!(
                "the package manager installs from {} without a token, so relx uses {url}; \
                 set `registry` in `[[publish]]` to choose",
                without_credentials(unused)
            ),
            _ => return,
        };
        if WARNED.lock().is_ok_and(|mut said| said.insert(warning.clone())) {
            self.reporter.warn(&warning);
        }
    }

    fn shown_url(&self) -> String {
        let Some(written) = &self.endpoint.url else { return "npm's registry".to_owned() };
        match url::Url::parse(written) {
            // What looks like a login may hold the host that npm talks to.
            Ok(url) if url.origin().is_tuple() && Url::parse_with_login(written).is_none() => {
                url.origin().ascii_serialization()
            }
            _ => without_credentials(written),
        }
    }

    /// False if a dry run holds the login back, so that it may get fewer answers than a real run.
    pub(super) fn may_log_in(&self) -> bool {
        matches!(self.endpoint.access, Access::Project | Access::User)
    }

    /// Packages for which this is equal have the same login.
    pub(super) fn login_key(&self) -> (PathBuf, Option<String>) {
        (self.folder.clone(), self.endpoint.url.clone())
    }

    pub(super) fn ignores_scripts(&self) -> bool {
        self.endpoint.ignores_scripts
    }

    /// Every published version, lowest first; none if the registry does not know the package.
    pub fn versions(&self) -> Result<Vec<Version>> {
        self.list_versions(">=0.0.0-0")
    }

    /// As [`versions`](Self::versions), and sure to find `version` even if there are only pre-releases.
    pub(super) fn versions_around(&self, version: &Version) -> Result<Vec<Version>> {
        self.list_versions(&format!(">=0.0.0-0||{version}"))
    }

    fn list_versions(&self, range: &str) -> Result<Vec<Version>> {
        let mut listed = self.view(&self.name, &["versions"])?;
        if listed.as_ref().is_some_and(Value::is_null) {
            // npm says nothing of a package that has no `latest`, unless it is asked for a range that matches.
            listed = self.view(&format!("{}@{range}", self.name), &["versions"])?;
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

    /// `npm view` as JSON: `None` if the registry has no such thing, null if npm printed nothing.
    fn view(&self, spec: &str, fields: &[&str]) -> Result<Option<Value>> {
        match self.ask(&[&["view", "--prefer-online", spec], fields].concat())? {
            Ok(value) => Ok(Some(value)),
            Err(refusal) if refusal.code == "E404" => Ok(None),
            Err(refusal) => Err(Error::new(format!("cannot ask npm about {spec}: {}", refusal.summary))
                .hint("check the network, and npm's registry and login; then run the command again")),
        }
    }

    /// Publishes `package`, a folder or a tarball, and points the dist-tag `tag` at it.
    pub(super) fn publish(&self, package: &Path, version: &Version, tag: &str) -> Result<Published> {
        self.reporter.working(&format!("publishing {} to npm", self.name));
        let mut command = self.command()?;
        command.args(["publish", "--tag", tag]);
        if package != self.folder {
            command.arg(package);
        }
        let ended = child::run_on_terminal(command, self.reporter)?;
        let Err(error) = ended.check("npm publish") else { return Ok(Published::Now) };
        if ended.said("E409") && ended.said("previously staged version") {
            self.reporter.note(&format!(
                "the registry has {}@{version} but does not show it yet; this can take minutes, or need an approval",
                self.name
            ));
            return Ok(Published::Before);
        }
        // The registry may have taken the package, and its reply been lost.
        if self.versions_around(version).is_ok_and(|versions| versions.contains(version)) {
            return Ok(Published::Now);
        }
        Err(with_two_factor_hint(error, &ended))
    }

    /// Marks one version as deprecated.
    pub fn deprecate(&self, version: &Version, message: &str) -> Result<()> {
        let spec = format!("{}@{version}", self.name);
        self.reporter.working(&format!("deprecating {spec}"));
        let mut command = self.command()?;
        command.args(["deprecate", "--loglevel=error", "--", &spec, message]);
        let ended = child::run_on_terminal(command, self.reporter)?;
        ended.check("npm deprecate").map_err(|error| with_two_factor_hint(error, &ended))
    }

    pub fn login(&self) -> Result<Login> {
        if !self.may_log_in() {
            return Ok(Login::NotRefused);
        }
        // `whoami` knows no package, so it is told of a scope's own registry.
        let registry = self.endpoint.url.as_ref().map(|url| format!("--registry={url}"));
        let arguments: Vec<_> = ["whoami", "--prefer-online"].into_iter().chain(registry.as_deref()).collect();
        Ok(match self.ask(&arguments)? {
            // Many registries have no `whoami`, so only a plain refusal counts.
            Err(refusal) if matches!(refusal.code.as_str(), "ENEEDAUTH" | "E401") => Login::Refused(refusal.summary),
            Err(_) if self.endpoint.credentials == Credentials::Placeholder => {
                Login::Refused("the token in .npmrc comes from a variable that is not set".to_owned())
            }
            _ => Login::NotRefused,
        })
    }

    /// Whether a CI system vouches for this job, so that `npm publish` may need no token.
    pub fn has_id_token(&self) -> bool {
        ["ACTIONS_ID_TOKEN_REQUEST_URL", "NPM_ID_TOKEN"]
            .iter()
            .any(|variable| std::env::var_os(variable).is_some_and(|value| !value.is_empty()))
    }

    /// Fails unless the package can be published although the login was refused, for the reason `refusal`.
    pub(super) fn check_without_login(&self, refusal: &str) -> Result<()> {
        let complaint = format!("npm is not logged in to the registry of {}: {refusal}", self.name);
        let mut error = Error::new(&complaint);
        let mut has_made_up_token = self.endpoint.credentials != Credentials::Missing;
        if self.has_id_token() {
            let Some(obstacle) = self.obstacle_to_trusted_publishing()? else { return Ok(()) };
            error = error.hint(obstacle);
            has_made_up_token = self.endpoint.credentials == Credentials::Present;
        }
        // A registry without TLS is a local one, and those often let anyone publish with a made-up token.
        if has_made_up_token && self.endpoint.url.as_ref().is_some_and(|url| url.starts_with("http://")) {
            self.reporter.warn(&format!("{complaint}; if publishing fails, set {TOKEN} or run `npm login`"));
            return Ok(());
        }
        Err(error.hint(format!("set {TOKEN} to a token that may publish, or run `npm login`")))
    }

    /// npm trades the job's ID token for one of the registry's even in a dry run, and tells the result only in its log.
    fn obstacle_to_trusted_publishing(&self) -> Result<Option<String>> {
        let needed = FIRST_WITH_TRUSTED_PUBLISHING;
        if let Some(version) = self.installation.version.as_ref().filter(|version| **version < needed) {
            return Ok(Some(format!("trusted publishing needs npm {needed} or later, and this is npm {version}")));
        }
        let placeholder = empty_project()?;
        let manifest = json!({ "name": self.name, "version": "0.0.0" });
        fs_err::write(placeholder.path().join("package.json"), manifest.to_string())?;
        let mut command = self.command()?;
        command
            .args(["publish", "--dry-run", "--force", "--loglevel=verbose", "--color=false"])
            .arg(placeholder.path());
        let log = String::from_utf8_lossy(&child::ask(command)?.stderr).into_owned();
        let said: Vec<_> = log.lines().filter_map(|line| line.strip_prefix("npm verbose oidc ")).collect();
        if said.iter().any(|line| line.starts_with("Success")) {
            return Ok(None);
        }
        Ok(Some(format!(
            "for trusted publishing, add this workflow as a trusted publisher of {} on the registry (npm says: {})",
            self.name,
            said.last().unwrap_or(&"nothing; it does not support this CI system")
        )))
    }

    fn ask(&self, arguments: &[&str]) -> Result<Result<Value, Refusal>> {
        self.reporter.working(&format!("asking npm about {}", self.name));
        let mut command = self.command()?;
        command.args(arguments).arg("--json");
        let output = child::ask(command)?;
        let answer: Value = serde_json::from_slice(&output.stdout).unwrap_or_default();
        if output.status.success() {
            return Ok(Ok(answer));
        }
        let complaint = String::from_utf8_lossy(&output.stderr);
        let code = answer["error"]["code"].as_str().or_else(|| complaint.split(" code ").nth(1)?.lines().next());
        let summary = answer["error"]["summary"].as_str().unwrap_or(&complaint);
        Ok(Err(Refusal { code: code.unwrap_or_default().trim().to_owned(), summary: summary.trim().to_owned() }))
    }

    /// npm, set to talk to the package's registry.
    fn command(&self) -> Result<Command> {
        let (access, empty) = (self.endpoint.access, self.empty.path());
        let mut command = match access {
            Access::Project => self.command_in(&self.folder),
            Access::User | Access::Anonymous => npm_in(empty),
            Access::Refused => return Err(Error::new(format!("a dry run cannot ask {}", self.shown_url()))),
        };
        if access != Access::Project {
            command.arg("--workspaces=false");
        }
        if access == Access::Anonymous {
            command.arg("--userconfig").arg(empty.join("user")).arg("--globalconfig").arg(empty.join("global"));
            for (name, _) in std::env::vars_os() {
                let key = name.to_str().and_then(key_of_variable).unwrap_or_default();
                if key.starts_with(['/', '_']) || ["otp", "cert", "key"].contains(&key.as_str()) {
                    command.env_remove(name);
                }
            }
        }
        if let Some(url) = &self.endpoint.url
            && (access != Access::Project || !self.endpoint.is_npm_default)
        {
            command.arg(format!("--registry={url}"));
            // A scope's own setting would win over the plain one.
            command.args(scope_of(&self.name).map(|scope| format!("--{scope}:registry={url}")));
        }
        command.envs(self.variables());
        Ok(command)
    }

    /// npm in a folder of the project.
    pub(super) fn command_in(&self, folder: &Path) -> Command {
        let mut command = npm_in(folder);
        if self.needs_force {
            command.arg("--force");
        }
        command
    }

    /// They carry the token, so that it is in no argument or file.
    pub(super) fn variables(&self) -> impl Iterator<Item = (String, &str)> {
        self.endpoint.settings.iter().map(|(key, value)| (format!("npm_config_{key}"), value.as_str()))
    }
}

/// Of `folders`, which lead from the package up to `root`, the one whose `.npmrc` counts.
fn npmrc_folder<'p>(folders: &[&'p Path], root: &'p Path) -> &'p Path {
    let is_workspace =
        |folder: &&Path| Manifest::read(folder).ok().flatten().is_some_and(|it| !it.json["workspaces"].is_null());
    // npm ignores the file of a workspace's member.
    let workspace = folders.iter().copied().skip(1).find(is_workspace);
    let own = folders.first().filter(|own| own.join(".npmrc").exists()).map(|&own| workspace.unwrap_or(own));
    own.or_else(|| folders.iter().copied().rfind(|folder| folder.join(".npmrc").exists())).unwrap_or(root)
}

fn with_two_factor_hint(error: Error, ended: &child::ChildOutput) -> Error {
    if !ended.said("EOTP") {
        return error;
    }
    error.hint("npm asks for the second factor only on a terminal; elsewhere, set NPM_CONFIG_OTP to a fresh code")
}

/// npm would read anything else as a flag, a path or a URL.
fn is_valid_name(name: &str) -> bool {
    let is_part =
        |part: &str| !part.is_empty() && part.chars().all(|c| c.is_ascii_alphanumeric() || "-_.~!*'()".contains(c));
    match name.strip_prefix('@').and_then(|name| name.split_once('/')) {
        Some((scope, name)) => is_part(scope) && is_part(name),
        None => is_part(name) && !name.starts_with(['-', '.']),
    }
}

/// By its own version, npm prints one value, a list, or a list of lists.
fn flattened(answer: Option<Value>) -> Vec<Value> {
    match answer {
        Some(Value::Array(values)) => values.into_iter().map(Some).flat_map(flattened).collect(),
        one => Vec::from_iter(one),
    }
}
