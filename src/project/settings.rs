//! The `[[package]]` table, and the checks that span several tables.

use rustc_hash::{FxHashMap, FxHashSet};
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, de};

use super::Package;
use crate::manifest::FileSettings;
use crate::report::Error;
use crate::text::{Glob, nearest};
use crate::version::{Rule, TagPattern, TagStyle};

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct PackageSettings {
    /// The package's name, in its tags, in output and for `--package`.
    #[serde(deserialize_with = "name")]
    pub name: String,
    /// Its folder, from the repository's root; `.` is the root. A file belongs to the deepest package that holds it.
    #[serde(deserialize_with = "folder")]
    pub path: String,
    /// The form of its tags. The default is `[version] tag` if that has `{name}` in it, else `{name}-v{version}`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tag: Option<TagPattern>,
    /// Scopes, or globs, that give a change to this package whatever files it touches.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub scopes: Vec<Glob>,
    /// Further files, folders or globs, from the repository's root, whose changes count for this package.
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "watched")]
    pub watch: Vec<Glob>,
    /// Packages with the same group share one version, and are released together.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// A file that holds this package's version, beside those that are found by themselves. Its path counts from
    /// the package's folder.
    #[serde(default, rename = "file", skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<FileSettings>,
}

fn name<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    let name = String::deserialize(deserializer)?;
    if name.is_empty() || name.contains(|c: char| c.is_whitespace() || c.is_control()) {
        return Err(de::Error::custom("a package's name is one word, such as `core` or `@acme/core`"));
    }
    Ok(name)
}

fn folder<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    tidy(&String::deserialize(deserializer)?.replace('\\', "/")).map_err(de::Error::custom)
}

fn watched<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Glob>, D::Error> {
    let tidied =
        |path: &String| Glob::try_from(tidy(path).map(|path| if path == "." { "**".to_owned() } else { path })?);
    Vec::<String>::deserialize(deserializer)?.iter().map(tidied).collect::<Result<_, _>>().map_err(de::Error::custom)
}

/// A path as git spells it; `.` for the root.
fn tidy(path: &str) -> Result<String, String> {
    let parts: Vec<&str> = path.split('/').filter(|part| !matches!(*part, "" | ".")).collect();
    if path.starts_with('/') || parts.contains(&"..") {
        return Err(format!(
            "`{path}` must count from the repository's root and stay inside it, as `crates/core` does"
        ));
    }
    Ok(if parts.is_empty() { ".".to_owned() } else { parts.join("/") })
}

/// The tables that a project is read with.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub commit: &'a crate::message::CommitSettings,
    pub version: &'a crate::version::VersionSettings,
    pub overrides: &'a [crate::version::OverrideSettings],
    pub branches: &'a [crate::version::BranchSettings],
    pub files: &'a [FileSettings],
    pub changelog: &'a crate::changelog::ChangelogSettings,
    pub packages: &'a [PackageSettings],
    pub forge: &'a crate::forge::ForgeSettings,
    pub trust: crate::forge::Trust,
    /// `[release] message`, by which release commits are known.
    pub release_message: &'a str,
}

/// A key that does not fit the rest of the config.
pub struct SettingsError {
    /// The table's dotted name.
    pub table: &'static str,
    /// Which one, in a list of tables.
    pub index: Option<usize>,
    pub key: String,
    pub error: Error,
}

impl SettingsError {
    pub(super) fn new(table: &'static str, index: Option<usize>, key: &str, error: Error) -> Box<Self> {
        Box::new(Self { table, index, key: key.to_owned(), error })
    }
}

impl Settings<'_> {
    pub fn check(&self) -> Result<(), Box<SettingsError>> {
        self.check_rules()?;
        self.check_overrides()?;
        self.check_packages()
    }

    fn check_rules(&self) -> Result<(), Box<SettingsError>> {
        for (index, rule) in self.version.rules.iter().enumerate() {
            if let Some(key) = rule.fields.keys().find(|key| !self.commit.field_names().any(|name| name == *key)) {
                let hint = match nearest(key, Rule::KEYS.into_iter().chain(self.commit.field_names())) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None => {
                        format!("the keys here are: {}, and the groups of `[commit] patterns`", Rule::KEYS.join(", "))
                    }
                };
                let error = Error::new(format!("unknown key `{key}`")).hint(hint);
                return Err(SettingsError::new("version.rule", Some(index), key, error));
            }
        }
        Ok(())
    }

    fn check_overrides(&self) -> Result<(), Box<SettingsError>> {
        let mut ids: Vec<(&str, usize)> = self.overrides.iter().map(|entry| entry.commit.as_str()).zip(0..).collect();
        ids.sort_unstable();
        match ids.array_windows().find(|[(short, _), (long, _)]| long.starts_with(short)) {
            Some(&[(id, one), (_, other)]) => {
                let error = Error::new(format!("the commit {id} has two overrides")).hint("keep one of them");
                Err(SettingsError::new("override", Some(one.max(other)), "commit", error))
            }
            None => Ok(()),
        }
    }

    fn check_packages(&self) -> Result<(), Box<SettingsError>> {
        let (mut names, mut patterns) = (FxHashSet::default(), FxHashMap::default());
        for (index, package) in Package::all(self)?.into_iter().enumerate() {
            let (Some(name), TagStyle::Pattern(pattern)) = (package.name, package.tags) else { continue };
            if !names.insert(name) {
                let error = Error::new(format!("two packages are named `{name}`")).hint("give each a name of its own");
                return Err(SettingsError::new("package", Some(index), "name", error));
            }
            if let Some(other) = patterns.insert(pattern.to_string(), name) {
                let error = Error::new(format!("`{other}` and `{name}` would share the tags `{pattern}`"))
                    .hint("put `{name}` in the pattern; to share a version, give both the same `group`");
                return Err(SettingsError::new("package", Some(index), "tag", error));
            }
        }
        Ok(())
    }
}
