//! Which registry a package goes to, and with which login.

use std::path::Path;

use url::{Position, Url};

use super::installation::Installation;
use super::package_manager::PackageManager;
use super::settings_file::{ANY_TOKEN, Owner, PUBLISH_REGISTRY, SettingsFile, expand, login_prefix};
use crate::forge::{Trust, is_trusted_host};

/// npm reads no token from the environment automatically, but this is where pipelines put one.
pub const TOKEN: &str = "NPM_TOKEN";

/// What `actions/setup-node` puts in `NODE_AUTH_TOKEN` when it is given no token.
const PLACEHOLDER: &str = "XXXXX-XXXXX-XXXXX-XXXXX";

/// Each is a login, or with `username` the half of one.
const LOGIN_KEYS: [&str; 4] = ["_authToken", "_auth", "_password", "certfile"];

/// Variables that hold no secret, and that the URL of a GitLab registry is usually made of.
const PUBLIC_VARIABLES: [&str; 4] = ["CI_API_V4_URL", "CI_PROJECT_ID", "CI_SERVER_HOST", "CI_SERVER_URL"];

/// How the user's npm reaches any host.
const NETWORK_KEYS: [&str; 5] = ["proxy", "https-proxy", "noproxy", "cafile", "strict-ssl"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// npm runs in the project, with all its settings.
    Project,
    /// npm runs outside the checkout, with the user's settings.
    User,
    /// As `User`, but without any login: only the checkout names the host.
    Anonymous,
    /// npm is not run: the checkout builds the URL from variables that may be secrets.
    Refused,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Credentials {
    Missing,
    /// A login is written down, but its variable is unset or holds a placeholder.
    Placeholder,
    Present,
}

pub struct Endpoint {
    /// Ends in a slash. `None` if it is npm's default and npm hides that.
    pub url: Option<String>,
    /// Whether npm would come to `url` by default.
    pub is_npm_default: bool,
    pub access: Access,
    pub credentials: Credentials,
    /// Settings to hand to npm, which it would not find on its own.
    pub settings: Vec<(String, String)>,
    pub ignores_scripts: bool,
    /// A registry that Yarn or Bun installs from, and that is not published to.
    pub unused_registry: Option<String>,
}

/// All settings that bear on one package. In each list, earlier files win.
pub struct Settings<'a> {
    npm: Vec<SettingsFile>,
    /// Those of Yarn or Bun.
    other: Vec<SettingsFile>,
    installation: &'a Installation,
    trust: Trust,
}

impl<'a> Settings<'a> {
    /// `folders` lead from the package up to the repository's root. Of the `.npmrc` files there, npm reads only
    /// `npmrc`.
    pub fn read(installation: &'a Installation, folders: &[&Path], npmrc: &Path, trust: Trust) -> Self {
        let (manager, _) = PackageManager::detect(folders);
        let mut npm = vec![SettingsFile::npm_environment(), SettingsFile::npmrc(npmrc, Owner::Checkout)];
        npm.extend(installation.settings_files.iter().map(|path| SettingsFile::npmrc(path, Owner::User)));

        let (mut other, home) = (Vec::new(), std::env::home_dir());
        if manager == PackageManager::YarnBerry {
            other.push(SettingsFile::yarn_environment());
            other.extend(folders.iter().map(|it| SettingsFile::yarnrc(&it.join(".yarnrc.yml"), Owner::Checkout)));
            other.extend(home.map(|home| SettingsFile::yarnrc(&home.join(".yarnrc.yml"), Owner::User)));
        } else if manager == PackageManager::Bun {
            other.extend(folders.iter().map(|it| SettingsFile::bunfig(&it.join("bunfig.toml"), Owner::Checkout)));
            let home = std::env::var_os("XDG_CONFIG_HOME").map(Into::into).or(home);
            other.extend(home.map(|home| SettingsFile::bunfig(&home.join(".bunfig.toml"), Owner::User)));
        }
        Self { npm, other, installation, trust }
    }

    /// `named` is the registry of the config or of `publishConfig`, which wins over all settings.
    pub fn endpoint(&self, scope: Option<&str>, named: Option<&str>) -> Endpoint {
        let mut endpoint = Endpoint {
            url: None,
            is_npm_default: named.is_none(),
            access: if self.trust == Trust::Config { Access::Project } else { Access::User },
            credentials: Credentials::Missing,
            settings: Vec::new(),
            ignores_scripts: find(&self.npm, "ignore-scripts").is_some_and(|(value, _)| value == "true"),
            unused_registry: None,
        };
        let mut written = named.map(|url| (url, Owner::Checkout));
        let mut is_from_other = false;
        for prefix in scope.map(|scope| format!("{scope}:")).into_iter().chain([String::new()]) {
            let key = format!("{prefix}registry");
            written = written.or_else(|| find(&self.npm, &key));
            if written.is_some() {
                break;
            }
            // A registry to install from is often a mirror, unless there is a token for it.
            let for_installing = find(&self.other, &key);
            written = find(&self.other, &format!("{prefix}{PUBLISH_REGISTRY}"))
                .or(for_installing.filter(|(url, _)| self.other_token(scope, url).is_some()));
            is_from_other = written.is_some();
            if !is_from_other && endpoint.unused_registry.is_none() {
                endpoint.unused_registry = for_installing.map(|(url, _)| url.to_owned());
            }
        }
        endpoint.is_npm_default &= !is_from_other;
        let default = self.installation.registry.as_deref().map(|url| (url, Owner::User));
        let Some((written, owner)) = written.or(default) else { return endpoint };

        let expanded = expand(written, &|name| self.is_trusted(owner) || PUBLIC_VARIABLES.contains(&name));
        let url = format!("{}/", expanded.as_deref().unwrap_or(written).trim_end_matches('/'));
        endpoint.unused_registry.take_if(|unused| login_prefix(unused) == login_prefix(&url));
        if !self.is_trusted(owner) && expanded.is_none() {
            endpoint.access = Access::Refused;
        } else if !self.is_trusted(owner) && !self.is_users_registry(&url) && !is_trusted_host(&url) {
            endpoint.access = Access::Anonymous;
            for key in NETWORK_KEYS {
                let values = self.npm.iter().filter(|file| file.owner == Owner::User).map(|file| file.values.get(key));
                endpoint.settings.extend(values.flatten().next().map(|value| (key.to_owned(), value.clone())));
            }
        } else {
            let of_other = self.other_token(scope, written).or_else(|| self.other_token(scope, &url));
            self.log_in(&mut endpoint, &url, of_other, is_from_other);
        }
        Endpoint { url: Some(url), ..endpoint }
    }

    /// npm's own login comes first, then `NPM_TOKEN`. A token of Yarn or Bun comes before that one only for their
    /// registry.
    fn log_in(&self, endpoint: &mut Endpoint, url: &str, of_other: Option<(&str, Owner)>, is_from_other: bool) {
        let secret = |(written, owner): (&str, Owner)| {
            let is_for_npm = |name: &str| name == "NODE_AUTH_TOKEN" || name.to_uppercase().contains("NPM");
            let may_read = |name: &str| self.is_trusted(owner) || is_for_npm(name) || is_trusted_host(url);
            expand(written, &may_read).filter(|value| !value.is_empty() && value != PLACEHOLDER)
        };
        let mut own = Vec::new();
        for file in &self.npm {
            for (key, written) in &file.values {
                let key = expand(key, &|name| self.is_trusted(file.owner) || PUBLIC_VARIABLES.contains(&name));
                let Some(key) = key.filter(|key| own.iter().all(|(other, _)| other != key)) else { continue };
                let Some(field) = login_field(&key, url) else { continue };
                let value = secret((written, file.owner));
                if LOGIN_KEYS.contains(&field) && endpoint.credentials != Credentials::Present {
                    endpoint.credentials =
                        if value.is_some() { Credentials::Present } else { Credentials::Placeholder };
                }
                let is_secret = ["_authToken", "_auth", "_password", "username"].contains(&field);
                let is_unseen = is_secret && !self.is_trusted(file.owner) && key.starts_with("//");
                own.push((key, value.filter(|_| is_unseen)));
            }
        }
        if endpoint.credentials == Credentials::Present {
            endpoint.settings.extend(own.into_iter().filter_map(|(key, value)| Some((key, value?))));
            return;
        }
        let variable = std::env::var(TOKEN).ok().filter(|token| !token.is_empty());
        let of_other = of_other.and_then(secret);
        if let Some(token) = if is_from_other { of_other.or(variable) } else { variable.or(of_other) } {
            endpoint.credentials = Credentials::Present;
            endpoint.settings.push((format!("{}:_authToken", npm_login_prefix(url)), token));
        }
    }

    fn other_token(&self, scope: Option<&str>, url: &str) -> Option<(&str, Owner)> {
        let of_scope = scope.and_then(|scope| find(&self.other, &format!("{scope}:{ANY_TOKEN}")));
        let of_registry = || find(&self.other, &format!("{}:_authToken", login_prefix(url)));
        of_scope.or_else(of_registry).or_else(|| find(&self.other, ANY_TOKEN))
    }

    fn is_trusted(&self, owner: Owner) -> bool {
        owner == Owner::User || self.trust == Trust::Config
    }

    /// Whether settings outside the checkout name a registry on the same server.
    fn is_users_registry(&self, url: &str) -> bool {
        let Ok(url) = Url::parse(url) else { return false };
        let files = self.npm.iter().chain(&self.other).filter(|file| file.owner == Owner::User);
        let named = files.flat_map(|file| &file.values).filter(|(key, _)| key.ends_with("registry"));
        let mut all = named.filter_map(|(_, value)| expand(value, &|_| true)).chain(self.installation.registry.clone());
        all.any(|own| Url::parse(&own).is_ok_and(|own| own.origin() == url.origin()))
    }
}

fn find<'a>(files: &'a [SettingsFile], key: &str) -> Option<(&'a str, Owner)> {
    files.iter().find_map(|file| Some((file.values.get(key)?.as_str(), file.owner)))
}

/// The end of `key`, if npm would use that key to log in at `url`: it names the URL or a folder above it, or no URL.
fn login_field<'k>(key: &'k str, url: &str) -> Option<&'k str> {
    if !key.starts_with("//") {
        return Some(key);
    }
    let (place, field) = key.rsplit_once(':')?;
    npm_login_prefix(url).starts_with(&login_prefix(place)).then_some(field)
}

/// npm looks for a login under the URL's normal form: in lower case, and without a user or the scheme's usual port.
fn npm_login_prefix(url: &str) -> String {
    match Url::parse(url) {
        Ok(url) if url.has_host() => login_prefix(&format!("//{}", &url[Position::BeforeHost..Position::AfterPath])),
        _ => login_prefix(&crate::git::without_credentials(url)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_login_is_for_one_host_and_the_paths_below_its_own() {
        let field = |key| login_field(key, "https://example.com/npm/a/");
        assert_eq!(field("//example.com/:_authToken"), Some("_authToken"));
        assert_eq!(field("//example.com/npm:_auth"), Some("_auth"));
        for other in ["//example.co:_auth", "//example.com:8443/:_auth", "//example.com/npm/b/:_auth"] {
            assert_eq!(field(other), None, "{other}");
        }
    }

    #[test]
    fn a_login_is_named_as_npm_looks_for_it() {
        assert_eq!(npm_login_prefix("https://me@NPM.example.com:443/Feed/"), "//npm.example.com/Feed/");
        assert_eq!(npm_login_prefix("http://[::1]:4873"), "//[::1]:4873/");
    }
}
