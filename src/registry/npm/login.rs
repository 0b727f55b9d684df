//! Whether npm may publish, and how it gets `NPM_TOKEN`: for one registry, and only if it has no login there.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;

use super::client::{Npm, PROGRAM, Refusal};
use crate::process::child;
use crate::report::{Error, Result};

/// npm reads no token from the environment by itself, but this is where pipelines put one.
const TOKEN: &str = "NPM_TOKEN";

/// Set where a CI system vouches for the job, so that `npm publish` needs no token.
const TRUSTED_PUBLISHING: [&str; 2] = ["ACTIONS_ID_TOKEN_REQUEST_URL", "NPM_ID_TOKEN"];

/// Offline, npm asks for a login only if it has no credentials at all; online, also if they name no user.
const WHO_OFFLINE: [&str; 2] = ["whoami", "--offline"];

impl Npm<'_> {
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

    /// What to add to npm's environment.
    pub(super) fn token_variable(&self) -> Option<(&str, OsString)> {
        let token = std::env::var_os(TOKEN).filter(|token| !token.is_empty())?;
        Some((self.token_setting.get_or_init(|| self.find_token_setting()).as_deref()?, token))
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

fn has_credentials(mut who_offline: Command) -> bool {
    // The usual cache may hold the registry's last answer.
    let empty_cache = tempfile::tempdir();
    who_offline.envs(empty_cache.iter().map(|cache| ("npm_config_cache", cache.path())));
    child::ask(who_offline).is_ok_and(|output| !String::from_utf8_lossy(&output.stderr).contains("ENEEDAUTH"))
}
