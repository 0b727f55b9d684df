//! What publishing needs of a `package.json`.

use std::path::Path;

use semver::Version;
use serde_json::Value;

use super::version_in;
use crate::report::{Error, Result};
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
        let json: Value = serde_json::from_str(&TextFile::read(&fs_err::read(&path)?).text)
            .map_err(|error| Error::new(format!("{} is not valid JSON: {error}", path.display())))?;
        let text = |value: &Value| value.as_str().map(str::to_owned);
        let name = text(&json["name"]);
        let publish_config = &json["publishConfig"];
        let scope = name.as_deref().and_then(|name| name.split_once('/'));
        let of_scope = scope.and_then(|(scope, _)| text(&publish_config[format!("{scope}:registry")]));
        Ok(Some(Self {
            version: version_in(&json["version"]),
            is_private: json["private"] == true || json["private"] == "true",
            tag: text(&publish_config["tag"]),
            registry: of_scope.or_else(|| text(&publish_config["registry"])),
            name,
        }))
    }
}
