//! Reads a config's tables, and lays each package's own keys over the top-level ones.
//!
//! The merge is done on the parsed text, in which every value still has its place for an error to point at.

use serde::Deserialize;
use toml::Spanned;
use toml::de::{DeTable, DeValue, Deserializer, Error};

use super::Config;
use crate::manifest::{join, upwards};

pub fn read(root: Spanned<DeTable<'_>>) -> Result<Config, Error> {
    let packages = root.get_ref().get("package").and_then(|list| list.get_ref().as_array());
    let own_keys = |package: &Spanned<DeValue<'_>>, name| package.get_ref().get(name).is_some();
    if !packages.into_iter().flatten().any(|package| own_keys(package, "version") || own_keys(package, "changelog")) {
        return Config::deserialize(Deserializer::from(root));
    }
    let mut config = Config::deserialize(Deserializer::from(root.clone()))?;
    for (package, text) in config.packages.iter_mut().zip(packages.into_iter().flatten()) {
        if let Some(table) = merged(root.get_ref(), text, "version") {
            package.version.set_merged(Deserialize::deserialize(Deserializer::from(table))?);
        }
        if let Some(mut table) = merged(root.get_ref(), text, "changelog") {
            if package.changelog.has("path")
                && let Some(DeValue::String(path)) = table.get_mut().get_mut("path").map(Spanned::get_mut)
                && let Some(resolved) = from_root(&package.path, path)
            {
                *path = resolved.into();
            }
            package.changelog.set_merged(Deserialize::deserialize(Deserializer::from(table))?);
        }
    }
    Ok(config)
}

/// The top-level table `name` with the package's keys in place of its own; `None` if the package has no such table.
fn merged<'i>(root: &DeTable<'i>, package: &Spanned<DeValue<'i>>, name: &str) -> Option<Spanned<DeTable<'i>>> {
    let own = package.get_ref().get(name)?;
    let mut table = root.get(name).and_then(|shared| shared.get_ref().as_table()).cloned().unwrap_or_default();
    for (key, value) in own.get_ref().as_table()? {
        table.insert(key.clone(), value.clone());
    }
    Some(Spanned::new(own.span(), table))
}

/// A path that is relative to a package's folder, made relative to the root. The table's own check refuses the rest:
/// `None` leaves a path that goes outside as it is, and an empty one names no file.
fn from_root(folder: &str, path: &str) -> Option<String> {
    let resolved = join(folder, &path.replace('\\', "/"))?;
    Some(if upwards(folder).any(|above| above == resolved) { String::new() } else { resolved })
}
