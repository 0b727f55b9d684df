//! The `[[package]]` table, and the checks that span several tables.

use rustc_hash::{FxHashMap, FxHashSet};
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, de};

use super::overlay::Overlay;
use super::ownership::Owners;
use super::{FloatingPattern, Package};
use crate::changelog::ChangelogSettings;
use crate::manifest::FileSettings;
use crate::report::Error;
use crate::text::{Glob, nearest, normal_path, path_globs};
use crate::version::{PackageId, Relevance, Rule, TagPattern, VersionSettings};

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
pub struct PackageSettings {
    /// The package's name, for its tags, for the output and for `--package`.
    #[serde(deserialize_with = "name")]
    pub name: String,
    /// Its folder, relative to the repository's root. `.` is the root.
    ///
    /// A file belongs to the deepest package that holds it. So a package at `.` gets the files that no other package
    /// holds. A moved file counts in both places. A merge's title counts for all the files that the merge changed.
    #[serde(deserialize_with = "folder")]
    pub path: String,
    /// The form of its tags. The default is `[version] tag` if that contains `{name}`, else `{name}-v{version}`. No two
    /// packages may have the same form.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tag: Option<TagPattern>,
    /// Scopes or globs. A change with such a scope belongs to this package, whatever files it touches.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub scopes: Vec<Glob>,
    /// More files, folders or globs whose changes count for this package. They are relative to the repository's root,
    /// and `["."]` means everything.
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "path_globs")]
    pub watch: Vec<Glob>,
    /// Files, folders or globs whose changes never count for this package. They are relative to the repository's root.
    ///
    /// These files do not go to a package in a parent folder either. A scope in `scopes` still counts.
    #[serde(default, skip_serializing_if = "Vec::is_empty", deserialize_with = "path_globs")]
    pub exclude: Vec<Glob>,
    /// Packages with the same group share one version, and are released together.
    ///
    /// That version is the highest last release among them, with the largest bump among them. The members may differ in
    /// which commits count, and in their rules and tags. They must agree on the keys that make the number, such as
    /// `initial`, `max-bump`, `patch`, `zero-breaking` and `zero-feature`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub group: Option<String>,
    /// A file that holds this package's version, in addition to those that are detected automatically. It has the keys
    /// of `[[file]]`. Its path is relative to the package's folder.
    #[serde(default, rename = "file", skip_serializing_if = "Vec::is_empty")]
    pub files: Vec<FileSettings>,
    /// Any key of `[version]`, for this package alone. A list replaces the top-level list, and so do the package's
    /// `[[package.version.rule]]` tables. When `lint --ci` compares a pull request's title with its commits, it uses
    /// the top-level `[version]`.
    #[serde(default, skip_serializing_if = "Overlay::is_empty")]
    pub version: Overlay<VersionSettings>,
    /// Any key of `[changelog]`, for this package alone. `path` is relative to the package's folder, and may lead up to
    /// the repository's root. Several packages may share one file, because each heading names its package. `template`
    /// is always relative to the root.
    #[serde(default, skip_serializing_if = "Overlay::is_empty")]
    pub changelog: Overlay<ChangelogSettings>,
    /// The keys of `[release]` that a package can have for itself.
    #[serde(default, skip_serializing_if = "PackageReleaseSettings::is_empty")]
    pub release: PackageReleaseSettings,
}

#[derive(Clone, Debug, Default, Deserialize, Serialize, JsonSchema)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub struct PackageReleaseSettings {
    /// Replaces `[release] prepare` for this package. The commands still run in the repository's root.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub prepare: Option<Vec<String>>,
    /// Replaces `[release] floating-tags` for this package.
    #[serde(skip_serializing_if = "Option::is_none")]
    #[schemars(with = "Option<Vec<String>>")]
    pub floating_tags: Option<Vec<FloatingPattern>>,
}

impl PackageReleaseSettings {
    fn is_empty(&self) -> bool {
        self.prepare.is_none() && self.floating_tags.is_none()
    }
}

fn name<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    let name = String::deserialize(deserializer)?;
    if name.is_empty() || name.contains(|c: char| c.is_whitespace() || c.is_control()) {
        return Err(de::Error::custom("a package's name is one word, such as `core` or `@acme/core`"));
    }
    Ok(name)
}

fn folder<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
    normal_path(&String::deserialize(deserializer)?.replace('\\', "/")).map_err(de::Error::custom)
}

/// The tables that a project is read with.
#[derive(Clone, Copy)]
pub struct Settings<'a> {
    pub commit: &'a crate::message::CommitSettings,
    pub version: &'a VersionSettings,
    pub overrides: &'a [crate::version::OverrideSettings],
    pub branches: &'a [crate::version::BranchSettings],
    pub files: &'a [FileSettings],
    pub changelog: &'a ChangelogSettings,
    pub packages: &'a [PackageSettings],
    pub forge: &'a crate::forge::ForgeSettings,
    pub trust: crate::forge::Trust,
    /// `[release] message`, by which release commits are known.
    pub release_message: &'a str,
    /// `[release] prepare` and `floating-tags`, for the packages that have none of their own.
    pub prepare: &'a [String],
    pub floating_tags: &'a [FloatingPattern],
}

/// A key that does not fit the rest of the config.
#[derive(Debug)]
pub struct SettingsError {
    /// The table's dotted name, with a number for each place in a list: `package.2.version`.
    pub table: String,
    pub key: String,
    pub error: Error,
}

impl SettingsError {
    pub(super) fn new(table: impl Into<String>, key: &str, error: Error) -> Box<Self> {
        Box::new(Self { table: table.into(), key: key.to_owned(), error })
    }
}

/// The keys of `[version]` that only choose a package's changes or name its tags. The others make the version's
/// number, so the members of a group must agree on them.
const FREE_IN_A_GROUP: [&str; 11] = [
    "strict",
    "tag",
    "former-tags",
    "first-parent",
    "default-rules",
    "default-bump",
    "rule",
    "exclude",
    "sources",
    "dependants",
    "major",
];

impl<'a> Settings<'a> {
    /// In the config's order; never empty.
    pub fn resolve_packages(&self) -> Result<Vec<Package<'a>>, Box<SettingsError>> {
        if self.packages.is_empty() {
            return Ok(vec![Package::whole_repository(self)?]);
        }
        (0..self.packages.len()).map(|index| Package::configured(PackageId::new(index), self)).collect()
    }

    /// The top-level `[version]`, and that of each package with keys of its own.
    pub fn version_tables(self) -> impl Iterator<Item = &'a VersionSettings> {
        let own = self.packages.iter().filter(|package| !package.version.is_empty());
        std::iter::once(self.version).chain(own.map(move |package| package.version.over(self.version)))
    }

    /// The `[version]` of each package for which a change with these files and scopes counts. It is the top-level
    /// one if the change has to do with no package, and none if the change is excluded.
    pub fn version_tables_for(&self, paths: &[String], scopes: &[String]) -> Vec<&'a VersionSettings> {
        let packages = self.resolve_packages().unwrap_or_default();
        let touched = Owners::new(&packages).of(paths, &[]);
        if packages.iter().all(|package| touched.relevance(package, scopes) == Relevance::Unrelated) {
            return vec![self.version];
        }
        let counting = packages.iter().filter(|package| touched.relevance(package, scopes) == Relevance::Belongs);
        counting.map(|package| package.version).collect()
    }

    pub fn check(&self) -> Result<(), Box<SettingsError>> {
        self.check_rules("version", self.version)?;
        for (index, package) in self.packages.iter().enumerate().filter(|(_, package)| package.version.has("rule")) {
            self.check_rules(&format!("package.{index}.version"), package.version.over(self.version))?;
        }
        self.check_calver()?;
        self.check_overrides()?;
        self.check_packages()?;
        self.check_groups()
    }

    fn check_rules(&self, table: &str, version: &VersionSettings) -> Result<(), Box<SettingsError>> {
        for (index, rule) in version.rules.iter().enumerate() {
            if let Some(key) = rule.fields.keys().find(|key| !self.commit.field_names().any(|name| name == *key)) {
                let hint = match nearest(key, Rule::KEYS.into_iter().chain(self.commit.field_names())) {
                    Some(meant) => format!("did you mean `{meant}`?"),
                    None => {
                        format!("the keys here are: {}, and the groups of `[commit] patterns`", Rule::KEYS.join(", "))
                    }
                };
                let error = Error::new(format!("unknown key `{key}`")).hint(hint);
                return Err(SettingsError::new(format!("{table}.rule.{index}"), key, error));
            }
        }
        Ok(())
    }

    /// A format that no package uses would be ignored in silence.
    fn check_calver(&self) -> Result<(), Box<SettingsError>> {
        let unused = |table: String| {
            let error = Error::new("`calver` has no effect without its scheme").hint("add `scheme = \"calver\"`");
            Err(SettingsError::new(table, "calver", error))
        };
        for (index, package) in self.packages.iter().enumerate() {
            if package.version.has("calver") && package.version.over(self.version).calendar().is_none() {
                return unused(format!("package.{index}.version"));
            }
        }
        if self.version.calver.is_some() && self.version_tables().all(|table| table.calendar().is_none()) {
            return unused("version".to_owned());
        }
        Ok(())
    }

    fn check_groups(&self) -> Result<(), Box<SettingsError>> {
        let mut firsts = FxHashMap::default();
        for (index, package) in self.packages.iter().enumerate() {
            let Some(group) = &package.group else { continue };
            let (first_index, first) = *firsts.entry(group).or_insert((index, package));
            if index == first_index || first.version.is_empty() && package.version.is_empty() {
                continue;
            }
            let values = |of: &PackageSettings| serde_json::to_value(of.version.over(self.version)).unwrap_or_default();
            let (theirs, own) = (values(first), values(package));
            let mut keys = [&theirs, &own].into_iter().filter_map(|table| table.as_object()).flat_map(|it| it.keys());
            if let Some(key) = keys.find(|&key| theirs[key] != own[key] && !FREE_IN_A_GROUP.contains(&key.as_str())) {
                let (one, other) = (&first.name, &package.name);
                let error = Error::new(format!(
                    "`{one}` and `{other}` share a version in the group `{group}`, but differ in `{key}`"
                ))
                .hint(format!("give every member the same `{key}`, or set it once under `[version]`"));
                let culprit = if package.version.has(key) { index } else { first_index };
                return Err(SettingsError::new(format!("package.{culprit}.version"), key, error));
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
                Err(SettingsError::new(format!("override.{}", one.max(other)), "commit", error))
            }
            None => Ok(()),
        }
    }

    fn check_packages(&self) -> Result<(), Box<SettingsError>> {
        let (mut names, mut patterns) = (FxHashSet::default(), FxHashMap::default());
        for (index, package) in self.resolve_packages()?.into_iter().enumerate() {
            let (Some(name), Some(pattern)) = (package.name, package.tags.pattern) else { continue };
            if !names.insert(name) {
                let error = Error::new(format!("two packages are named `{name}`")).hint("give each a name of its own");
                return Err(SettingsError::new(format!("package.{index}"), "name", error));
            }
            if let Some(other) = patterns.insert(pattern.to_string(), name) {
                let error = Error::new(format!("`{other}` and `{name}` would share the tags `{pattern}`"))
                    .hint("put `{name}` in the pattern; to share a version, give both the same `group`");
                return Err(SettingsError::new(format!("package.{index}"), "tag", error));
            }
        }
        Ok(())
    }
}
