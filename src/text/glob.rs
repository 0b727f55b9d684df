//! A glob from the config, for names and for paths.

use std::fmt;
use std::sync::OnceLock;

use globset::{GlobBuilder, GlobSet};
use schemars::JsonSchema;
use serde::{Deserialize, Deserializer, Serialize, de};

/// A glob is checked as it is read but compiled only when first matched, and a plain name never is.
#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(with = "String", inline, description = "")]
pub struct Glob {
    source: String,
    is_literal: bool,
    for_names: OnceLock<GlobSet>,
    for_paths: OnceLock<GlobSet>,
}

impl Glob {
    pub fn as_str(&self) -> &str {
        &self.source
    }

    /// Whether it has no wildcard, and so names one thing.
    pub fn is_literal(&self) -> bool {
        self.is_literal
    }

    /// Matches a scope, subject, branch or author: `*` matches `/` too. The glob's own text always
    /// matches, so that `dependabot[bot]` means what it says.
    pub fn matches(&self, name: &str) -> bool {
        self.source == name || !self.is_literal && self.for_names.get_or_init(|| self.compile(false)).is_match(name)
    }

    /// Matches a path with `/` between its parts: `*` stays within a folder, `**` goes below.
    pub fn matches_path(&self, path: &str) -> bool {
        self.source == path || !self.is_literal && self.for_paths.get_or_init(|| self.compile(true)).is_match(path)
    }

    /// Whether it matches `path`, or a folder that holds it.
    pub fn covers(&self, path: &str) -> bool {
        self.matches_path(path) || path.rmatch_indices('/').any(|(slash, _)| self.matches_path(&path[..slash]))
    }

    fn compile(&self, literal_separator: bool) -> GlobSet {
        parse(&self.source, literal_separator).and_then(|glob| GlobSet::new([glob])).unwrap_or_default()
    }
}

/// Reads a list of files, folders and globs that are relative to the repository's root.
pub fn path_globs<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Glob>, D::Error> {
    let glob = |text: &String| {
        if let Some(path) = text.strip_prefix('!') {
            return Err(format!("a glob cannot be negated with `!`; to leave files out, write `exclude = [{path:?}]`"));
        }
        let path = normal_path(text)?;
        Glob::try_from(if path == "." { "**".to_owned() } else { path })
    };
    Vec::<String>::deserialize(deserializer)?.iter().map(glob).collect::<Result<_, _>>().map_err(de::Error::custom)
}

/// A path as git spells it; `.` for the root.
pub fn normal_path(path: &str) -> Result<String, String> {
    let parts: Vec<&str> = path.split('/').filter(|part| !matches!(*part, "" | ".")).collect();
    if path.starts_with('/') || parts.contains(&"..") {
        return Err(format!(
            "`{path}` must be relative to the repository's root and stay inside it, as `crates/core` does"
        ));
    }
    Ok(if parts.is_empty() { ".".to_owned() } else { parts.join("/") })
}

impl PartialEq for Glob {
    fn eq(&self, other: &Self) -> bool {
        self.source == other.source
    }
}

fn parse(source: &str, literal_separator: bool) -> Result<globset::Glob, globset::Error> {
    GlobBuilder::new(source).literal_separator(literal_separator).backslash_escape(true).build()
}

impl TryFrom<String> for Glob {
    type Error = String;

    fn try_from(source: String) -> Result<Self, String> {
        // Short enough that every glob that parses also compiles.
        const LONGEST: usize = 400;
        let is_literal = !source.contains(['*', '?', '[', '{', '\\']);
        if !is_literal {
            if source.len() > LONGEST {
                return Err(format!("this glob is over the limit of {LONGEST} bytes; split it into several"));
            }
            parse(&source, false).map_err(|error| format!("invalid glob: {}", error.kind()))?;
        }
        Ok(Self { source, is_literal, for_names: OnceLock::new(), for_paths: OnceLock::new() })
    }
}

impl From<Glob> for String {
    fn from(glob: Glob) -> Self {
        glob.source
    }
}

impl fmt::Display for Glob {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.source)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn glob(source: &str) -> Glob {
        Glob::try_from(source.to_owned()).unwrap()
    }

    #[test]
    fn a_star_crosses_slashes_in_names_but_not_in_paths() {
        assert!(glob("BUGFIX*").matches("BUGFIX a/b"));
        assert!(!glob("src/*.rs").matches_path("src/a/b.rs"));
        assert!(glob("src/**/*.rs").matches_path("src/a/b.rs"));
    }

    #[test]
    fn a_bot_name_matches_itself() {
        assert!(glob("dependabot[bot]").matches("dependabot[bot]"));
    }
}
