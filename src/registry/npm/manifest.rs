//! What publishing needs of a `package.json`.

use std::path::Path;

use serde_json::Value;

use crate::manifest::{Tree, child, join};
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::text::TextFile;

/// The dependencies that are installed with a package. Its `devDependencies` are not.
pub const DEPENDENCY_TABLES: [&str; 3] = ["dependencies", "optionalDependencies", "peerDependencies"];

/// Specifiers that mean nothing outside the project.
const LOCAL_PROTOCOLS: [&str; 7] = ["workspace:", "catalog:", "jsr:", "link:", "portal:", "patch:", "exec:"];

/// Keys of `publishConfig` that pnpm or Yarn apply to the package, and npm does not.
const OVERRIDES: [&str; 12] = [
    "bin",
    "browser",
    "directory",
    "executableFiles",
    "exports",
    "imports",
    "main",
    "module",
    "type",
    "types",
    "typesVersions",
    "typings",
];

pub struct Manifest {
    pub name: Option<String>,
    pub version: Option<Version>,
    pub is_private: bool,
    pub(super) json: Value,
}

pub(super) struct Dependency<'a> {
    pub table: &'static str,
    pub name: &'a str,
    pub specifier: &'a str,
}

impl Manifest {
    pub fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join("package.json");
        if !path.is_file() {
            return Ok(None);
        }
        Self::parse(&path.to_string_lossy(), &fs_err::read(&path)?).map(Some)
    }

    pub fn in_tree(tree: &dyn Tree, folder: &str) -> Result<Option<Self>> {
        let path = child(folder, "package.json");
        let Some(bytes) = tree.read(&path)? else { return Ok(None) };
        Ok(Some(Self::parse(&path, &bytes)?))
    }

    pub(super) fn parse(path: &str, bytes: &[u8]) -> Result<Self> {
        let json: Value = serde_json::from_str(&TextFile::read(bytes).text)
            .map_err(|error| Error::caused(format_args!("{path} is not valid JSON"), error))?;
        Ok(Self {
            name: json["name"].as_str().map(str::to_owned),
            version: version_in(&json["version"]),
            is_private: json["private"] == true || json["private"] == "true",
            json,
        })
    }

    pub(super) fn dist_tag(&self) -> Option<&str> {
        self.json["publishConfig"]["tag"].as_str()
    }

    pub(super) fn registry(&self) -> Option<&str> {
        let config = &self.json["publishConfig"];
        let of_scope = self.name.as_deref().and_then(scope_of).map(|scope| &config[format!("{scope}:registry")]);
        of_scope.and_then(Value::as_str).or(config["registry"].as_str())
    }

    pub(super) fn has_script(&self, name: &str) -> bool {
        self.json["scripts"][name].is_string()
    }

    pub(super) fn has_overrides(&self) -> bool {
        OVERRIDES.iter().any(|key| !self.json["publishConfig"][key].is_null())
    }

    pub(super) fn dependencies(&self, table: &'static str) -> impl Iterator<Item = Dependency<'_>> {
        let entries = self.json[table].as_object().into_iter().flatten();
        entries.filter_map(move |(name, specifier)| Some(Dependency { table, name, specifier: specifier.as_str()? }))
    }

    /// Those that nobody could install from a registry.
    pub(super) fn local_dependencies(&self) -> impl Iterator<Item = Dependency<'_>> {
        let all = DEPENDENCY_TABLES.into_iter().flat_map(|table| self.dependencies(table));
        all.filter(|Dependency { name, specifier, .. }| {
            LOCAL_PROTOCOLS.iter().any(|protocol| specifier.starts_with(protocol))
                || is_outside_path(specifier) && !self.bundles(name)
        })
    }

    /// Those without which an install fails.
    pub(super) fn required_dependencies(&self) -> impl Iterator<Item = Dependency<'_>> {
        self.dependencies("dependencies")
            .filter(|it| !self.bundles(it.name) && self.json["optionalDependencies"][it.name].is_null())
    }

    fn bundles(&self, name: &str) -> bool {
        ["bundleDependencies", "bundledDependencies"].iter().any(|key| {
            self.json[key] == true || self.json[key].as_array().is_some_and(|all| all.iter().any(|it| it == name))
        })
    }

    /// Whether pnpm packs another folder, which has a manifest of its own.
    pub(super) fn has_directory(&self) -> bool {
        self.json["publishConfig"]["directory"].is_string()
    }

    /// The name in `devEngines.packageManager` and its range of versions. Of several, the first.
    pub(super) fn dev_engine(&self) -> Option<(&str, &str)> {
        let declared = &self.json["devEngines"]["packageManager"];
        let first = declared.get(0).unwrap_or(declared);
        Some((first["name"].as_str()?, first["version"].as_str().unwrap_or_default()))
    }
}

/// A path within the package, such as `file:vendor/x.tgz`, goes out with it.
fn is_outside_path(specifier: &str) -> bool {
    let path = specifier.strip_prefix("file:").unwrap_or(specifier);
    path.starts_with("~/") || join("", path).is_none()
}

/// `@acme` of `@acme/widget`.
pub(super) fn scope_of(name: &str) -> Option<&str> {
    name.split_once('/').map(|(scope, _)| scope)
}

pub(super) fn version_in(value: &Value) -> Option<Version> {
    value.as_str()?.parse().ok()
}
