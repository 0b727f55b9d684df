//! The registries and logins that npm, Yarn and Bun are set up with, all under npm's keys.

use std::collections::BTreeMap;
use std::path::Path;

use serde_json::Value;

use crate::manifest::to_json;
use crate::text::TextFile;

/// A token that is tied to no registry.
pub const ANY_TOKEN: &str = "_authToken";

/// Yarn has a registry to publish to, beside the one to install from.
pub const PUBLISH_REGISTRY: &str = "publish-registry";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    /// The environment, or a file outside the checkout.
    User,
    Checkout,
}

/// One file, or the environment. Values are as written, with their `${VARIABLES}`.
pub struct SettingsFile {
    pub owner: Owner,
    pub values: BTreeMap<String, String>,
}

impl SettingsFile {
    pub fn npm_environment() -> Self {
        let mut file = Self::empty(Owner::User);
        for (name, value) in std::env::vars_os() {
            if let Some(key) = name.to_str().and_then(key_of_variable) {
                file.set(&key, value.to_str());
            }
        }
        file
    }

    pub fn npmrc(path: &Path, owner: Owner) -> Self {
        let mut file = Self::empty(owner);
        for line in read(path).lines().take_while(|line| !line.starts_with('[')) {
            if let Some((key, value)) = line.split_once('=') {
                file.set(ini_text(key), Some(ini_text(value)));
            }
        }
        file
    }

    pub fn yarn_environment() -> Self {
        let mut file = Self::empty(Owner::User);
        for (key, variable) in [
            (PUBLISH_REGISTRY, "YARN_NPM_PUBLISH_REGISTRY"),
            ("registry", "YARN_NPM_REGISTRY_SERVER"),
            (ANY_TOKEN, "YARN_NPM_AUTH_TOKEN"),
        ] {
            file.set(key, std::env::var(variable).ok().as_deref());
        }
        file
    }

    pub fn yarnrc(path: &Path, owner: Owner) -> Self {
        let (mut file, yaml) = (Self::empty(owner), parse(path));
        let scopes = entries(&yaml["npmScopes"]).map(|(scope, table)| (format!("@{scope}:"), table));
        for (prefix, table) in scopes.chain([(String::new(), &yaml)]) {
            file.set(&format!("{prefix}{PUBLISH_REGISTRY}"), table["npmPublishRegistry"].as_str());
            file.set(&format!("{prefix}registry"), table["npmRegistryServer"].as_str());
            file.set(&format!("{prefix}{ANY_TOKEN}"), table["npmAuthToken"].as_str());
        }
        for (url, table) in entries(&yaml["npmRegistries"]) {
            file.set(&format!("{}:_authToken", login_prefix(url)), table["npmAuthToken"].as_str());
        }
        file
    }

    pub fn bunfig(path: &Path, owner: Owner) -> Self {
        let (mut file, toml) = (Self::empty(owner), parse(path));
        // Bun also takes `$NAME` as a whole value.
        let text = |value: &Value| {
            value.as_str().map(|text| match text.strip_prefix('$') {
                Some(name) if !name.starts_with('{') => format!("${{{name}}}"),
                _ => text.to_owned(),
            })
        };
        let scopes = entries(&toml["install"]["scopes"]);
        let scopes = scopes.map(|(scope, registry)| (format!("@{}:", scope.trim_start_matches('@')), registry));
        for (prefix, registry) in scopes.chain([(String::new(), &toml["install"]["registry"])]) {
            let url = text(registry).or_else(|| text(&registry["url"]));
            let key = match &url {
                Some(url) => format!("{}:_authToken", login_prefix(url)),
                None => format!("{prefix}{ANY_TOKEN}"),
            };
            file.set(&format!("{prefix}registry"), url.as_deref());
            file.set(&key, text(&registry["token"]).as_deref());
        }
        file
    }

    fn empty(owner: Owner) -> Self {
        Self { owner, values: BTreeMap::new() }
    }

    fn set(&mut self, key: &str, value: Option<&str>) {
        if let Some(value) = value.filter(|value| !value.is_empty()) {
            self.values.insert(key.to_owned(), value.to_owned());
        }
    }
}

/// The setting that an `npm_config_*` variable represents.
pub fn key_of_variable(name: &str) -> Option<String> {
    let (prefix, key) = name.split_at_checked("npm_config_".len())?;
    if !prefix.eq_ignore_ascii_case("npm_config_") {
        return None;
    }
    let is_kept = key.starts_with("//") || key.starts_with('_');
    Some(if is_kept { key.to_owned() } else { key.to_lowercase().replace('_', "-") })
}

/// `//host/path/`, which starts the keys of a registry's login.
pub fn login_prefix(url: &str) -> String {
    let place = url.split_once("//").map_or(url, |(_, place)| place);
    format!("//{}/", place.trim_end_matches('/'))
}

/// Fills in `${NAME}`, npm's `${NAME?}` and Yarn's `${NAME:-fallback}`. `None` if a variable is unset, or if
/// `may_read` does not allow it.
pub fn expand(text: &str, may_read: &dyn Fn(&str) -> bool) -> Option<String> {
    let (mut expanded, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once("${") {
        let (inside, after) = after.split_once('}')?;
        let (name, fallback) = match inside.split_once(['-', '?']) {
            Some((name, fallback)) => (name.trim_end_matches(':'), Some(fallback.to_owned())),
            None => (inside, None),
        };
        if !may_read(name) {
            return None;
        }
        expanded += before;
        expanded += &std::env::var(name).ok().filter(|value| !value.is_empty()).or(fallback)?;
        rest = after;
    }
    // npm would expand the result once more.
    Some(expanded + rest).filter(|text| !text.contains("${"))
}

fn ini_text(written: &str) -> &str {
    let text = written.trim();
    let quoted = ['"', '\''].into_iter().find_map(|quote| text.strip_prefix(quote)?.strip_suffix(quote));
    quoted.unwrap_or_else(|| text.split([';', '#']).next().unwrap_or_default().trim())
}

fn entries(table: &Value) -> impl Iterator<Item = (&String, &Value)> {
    table.as_object().into_iter().flatten()
}

/// A broken file is for its own program to report: an excerpt of it could show a token.
fn parse(path: &Path) -> Value {
    to_json(&path.to_string_lossy(), &read(path)).unwrap_or_default()
}

fn read(path: &Path) -> String {
    if !path.is_file() {
        return String::new();
    }
    TextFile::read(&std::fs::read(path).unwrap_or_default()).text.to_string()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_allowed_variables_are_expanded() {
        assert_eq!(expand("a${RELX_UNSET:-b}${RELX_UNSET?}c", &|_| true).as_deref(), Some("abc"));
        assert_eq!(expand("${PATH}", &|_| true), std::env::var("PATH").ok());
        assert_eq!(expand("${PATH}", &|_| false), None);
        assert_eq!(expand("${RELX_UNSET}", &|_| true), None);
        assert_eq!(expand("$${RELX_UNSET?}{PATH}", &|name| name != "PATH"), None);
    }

    #[test]
    fn ini_values_lose_their_quotes_and_comments() {
        assert_eq!([" a ; b", "\"a#b\"", "; key", "a=="].map(ini_text), ["a", "a#b", "", "a=="]);
    }
}
