//! A regex from the config, compiled as it is read so that a bad one is reported at its place.

use std::ops::Deref;

use regex::{Regex, RegexBuilder};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The most memory that one compiled pattern may take.
const SIZE_LIMIT_MIB: usize = 10;

#[derive(Clone, Debug, Deserialize, Serialize, JsonSchema)]
#[serde(try_from = "String", into = "String")]
#[schemars(with = "String", inline, description = "")]
pub struct Pattern(Regex);

impl TryFrom<String> for Pattern {
    type Error = String;

    fn try_from(source: String) -> Result<Self, String> {
        match RegexBuilder::new(&source).size_limit(SIZE_LIMIT_MIB << 20).build() {
            Ok(regex) => Ok(Self(regex)),
            Err(regex::Error::CompiledTooBig(_)) => Err(format!(
                "this regex compiles to more than the limit of {SIZE_LIMIT_MIB} MiB; use smaller repeat counts, or `[a-z]` for `\\w`"
            )),
            Err(error) => {
                // The library draws the pattern above its last line; our own diagnostic shows it already.
                let drawn = error.to_string();
                let cause = drawn.lines().last().unwrap_or_default();
                Err(format!("invalid regex: {}", cause.trim_start_matches("error: ")))
            }
        }
    }
}

impl From<Pattern> for String {
    fn from(pattern: Pattern) -> Self {
        pattern.as_str().to_owned()
    }
}

impl Deref for Pattern {
    type Target = Regex;

    fn deref(&self) -> &Regex {
        &self.0
    }
}
