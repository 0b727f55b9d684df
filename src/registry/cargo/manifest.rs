//! What a crate's manifest says about publishing it.

use std::collections::BTreeSet;

use toml::Value;

use crate::manifest::{Tree, child, join, upwards};
use crate::registry::toml_file::{self, get};
use crate::report::Result;
use crate::scheme::Version;

pub const MANIFEST: &str = "Cargo.toml";

#[derive(Clone)]
pub struct Crate {
    pub name: String,
    pub folder: String,
    version: Option<Version>,
    /// The registries that it may go to: unset for any, empty for none.
    registries: Option<Vec<String>>,
    /// The names of the crates that cargo wants to find in the registry.
    pub needs: BTreeSet<String>,
}

impl Crate {
    /// `None` if `folder` has no manifest, or only that of a workspace.
    pub fn read(tree: &dyn Tree, folder: &str) -> Result<Option<Self>> {
        let Some(own) = toml_file::read(tree, &child(folder, MANIFEST))? else { return Ok(None) };
        let Some(name) = get(&own, &["package", "name"]).and_then(Value::as_str) else { return Ok(None) };
        let workspace = workspace_of(tree, folder, &own)?;
        let shared = |table: &str, key: &str| get(workspace.as_ref()?, &["workspace", table, key]);
        let field = |key: &str| match get(&own, &["package", key]) {
            Some(Value::Table(_)) => shared("package", key),
            value => value,
        };
        let registries = match field("publish") {
            Some(Value::Array(names)) => Some(names.iter().filter_map(Value::as_str).map(str::to_owned).collect()),
            Some(Value::Boolean(false)) => Some(Vec::new()),
            // Cargo takes a crate without a version as private.
            None if field("version").is_none() => Some(Vec::new()),
            _ => None,
        };

        let mut needs = BTreeSet::new();
        let targets = own.get("target").and_then(Value::as_table).into_iter().flat_map(|targets| targets.values());
        for (kind, entries) in targets.chain([&own]).filter_map(Value::as_table).flatten() {
            for (key, entry) in entries.as_table().filter(|_| kind.ends_with("dependencies")).into_iter().flatten() {
                let entry = entry.get("workspace").and_then(|_| shared("dependencies", key)).unwrap_or(entry);
                // Cargo drops a development dependency that has no version.
                if !kind.starts_with("dev") || entry.is_str() || entry.get("version").is_some() {
                    needs.insert(entry.get("package").and_then(Value::as_str).unwrap_or(key).to_owned());
                }
            }
        }
        let version = field("version").and_then(Value::as_str).and_then(|text| text.parse().ok());
        Ok(Some(Self { name: name.to_owned(), folder: folder.to_owned(), version, registries, needs }))
    }

    pub fn is_public(&self) -> bool {
        self.registries.as_ref().is_none_or(|registries| !registries.is_empty())
    }

    pub fn has_version(&self, version: &Version) -> bool {
        self.version.as_ref() == Some(version)
    }

    /// The registry that cargo picks if none is named.
    pub fn only_registry(&self) -> Option<&str> {
        match self.registries.as_deref()? {
            [only] => Some(only),
            _ => None,
        }
    }
}

fn workspace_of(tree: &dyn Tree, folder: &str, own: &Value) -> Result<Option<Value>> {
    let named = get(own, &["package", "workspace"]).and_then(Value::as_str).and_then(|path| join(folder, path));
    for above in named.as_deref().into_iter().chain(upwards(folder)) {
        if let Some(root) = toml_file::read(tree, &child(above, MANIFEST))?.filter(|it| it.get("workspace").is_some()) {
            return Ok(Some(root));
        }
    }
    Ok(None)
}
