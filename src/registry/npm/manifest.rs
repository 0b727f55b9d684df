//! What publishing needs of a `package.json`.

use std::path::Path;

use serde_json::Value;

use super::client::version_in;
use crate::manifest::{Tree, child};
use crate::report::{Error, Result};
use crate::scheme::Version;
use crate::text::TextFile;

pub struct Manifest {
    pub name: Option<String>,
    pub version: Option<Version>,
    pub is_private: bool,
    /// `publishConfig.tag`.
    pub tag: Option<String>,
    pub(super) registry: Option<String>,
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
        tree.read(&path)?.map(|bytes| Self::parse(&path, &bytes)).transpose()
    }

    fn parse(path: &str, bytes: &[u8]) -> Result<Self> {
        let json: Value = serde_json::from_str(&TextFile::read(bytes).text)
            .map_err(|error| Error::new(format!("{path} is not valid JSON: {error}")))?;
        let text = |value: &Value| value.as_str().map(str::to_owned);
        let name = text(&json["name"]);
        let publish_config = &json["publishConfig"];
        let scope = name.as_deref().and_then(|name| name.split_once('/'));
        let of_scope = scope.and_then(|(scope, _)| text(&publish_config[format!("{scope}:registry")]));
        Ok(Self {
            version: version_in(&json["version"]),
            is_private: json["private"] == true || json["private"] == "true",
            tag: text(&publish_config["tag"]),
            registry: of_scope.or_else(|| text(&publish_config["registry"])),
            name,
        })
    }
}
