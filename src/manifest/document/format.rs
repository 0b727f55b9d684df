//! The four formats, and which of them a file is in.

use super::{Node, ParseError, json, toml, xml, yaml};
use crate::manifest::files::Source;
use crate::manifest::paths;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Json,
    Toml,
    Yaml,
    Xml,
}

impl Format {
    /// Goes by the file's name, else by how its text starts.
    pub fn of(source: &Source) -> Self {
        Self::by_name(&source.path).unwrap_or_else(|| match source.text() {
            text if text.trim_start().starts_with('<') => Self::Xml,
            text if json::opens(text) => Self::Json,
            text if toml::parse(text).is_ok() => Self::Toml,
            _ => Self::Yaml,
        })
    }

    pub(super) fn by_name(path: &str) -> Option<Self> {
        match paths::extension(path).to_ascii_lowercase().as_str() {
            "json" | "jsonc" | "json5" => Some(Self::Json),
            "toml" => Some(Self::Toml),
            "yaml" | "yml" | "cff" => Some(Self::Yaml),
            "xml" => Some(Self::Xml),
            _ => None,
        }
    }

    pub(super) fn name(self) -> &'static str {
        match self {
            Self::Json => "JSON",
            Self::Toml => "TOML",
            Self::Yaml => "YAML",
            Self::Xml => "XML",
        }
    }

    /// The documents in `text`; only YAML can have another number than one.
    pub(super) fn parse(self, path: &str, text: &str) -> Result<Vec<Node>, ParseError> {
        match self {
            Self::Json => json::parse(path, text, |_, _| true).map(|root| vec![root]),
            Self::Toml => toml::parse(text).map(|root| vec![root]),
            Self::Yaml => yaml::parse(text),
            Self::Xml => xml::parse(text).map(|root| vec![root]),
        }
    }
}
