//! Just enough syntax to find a value in files that are not JSON, TOML, YAML or XML.

pub mod key_value;
pub mod script;
