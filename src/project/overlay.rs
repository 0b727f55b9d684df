//! A package's own keys of a top-level table, such as `[package.version]`.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// It holds the keys as they were written, so it needs no code for any one of them. `config/` merges and checks them.
#[derive(Clone, Debug)]
pub struct Overlay<T> {
    keys: toml::Table,
    merged: Option<Box<T>>,
}

impl<T> Overlay<T> {
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    pub fn has(&self, key: &str) -> bool {
        self.keys.contains_key(key)
    }

    pub fn set_merged(&mut self, merged: T) {
        self.merged = Some(Box::new(merged));
    }

    /// `None` if the package has no keys of its own.
    pub fn merged_mut(&mut self) -> Option<&mut T> {
        self.merged.as_deref_mut()
    }

    /// The package's effective settings, given the top-level table.
    pub fn over<'a>(&'a self, shared: &'a T) -> &'a T {
        self.merged.as_deref().unwrap_or(shared)
    }
}

impl<T> Default for Overlay<T> {
    fn default() -> Self {
        Self { keys: toml::Table::new(), merged: None }
    }
}

impl<'de, T> Deserialize<'de> for Overlay<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self { keys: toml::Table::deserialize(deserializer)?, merged: None })
    }
}

impl<T> Serialize for Overlay<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.keys.serialize(serializer)
    }
}

impl<T: JsonSchema> JsonSchema for Overlay<T> {
    fn schema_name() -> Cow<'static, str> {
        format!("Package{}", T::schema_name()).into()
    }

    /// That of `T` without its defaults: a key that is left out has the top-level table's value.
    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let mut schema = T::json_schema(generator);
        if let Some(properties) = schema.get_mut("properties").and_then(|properties| properties.as_object_mut()) {
            for property in properties.values_mut().filter_map(|property| property.as_object_mut()) {
                property.shift_remove("default");
            }
        }
        schema
    }
}
