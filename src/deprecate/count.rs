//! How many versions a rule supports.

use std::borrow::Cow;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

/// A number from 1 up, or `"all"`.
#[derive(Clone, Copy, Debug, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Count {
    All,
    #[serde(untagged)]
    Latest(u64),
}

impl JsonSchema for Count {
    fn schema_name() -> Cow<'static, str> {
        "Count".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "anyOf": [{ "type": "integer", "minimum": 1 }, { "const": "all" }] })
    }
}

impl Count {
    /// Whether it takes in something that has this many `newer` ones before it.
    pub fn covers(self, newer: usize) -> bool {
        match self {
            Self::All => true,
            Self::Latest(count) => (newer as u64) < count,
        }
    }
}

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(CountVisitor)
    }
}

struct CountVisitor;

impl Visitor<'_> for CountVisitor {
    type Value = Count;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a number from 1 up, or \"all\"")
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<Count, E> {
        let count = u64::try_from(number).ok().filter(|&count| count > 0);
        count.map(Count::Latest).ok_or_else(|| E::invalid_value(de::Unexpected::Signed(number), &self))
    }

    fn visit_str<E: de::Error>(self, word: &str) -> Result<Count, E> {
        (word == "all").then_some(Count::All).ok_or_else(|| E::invalid_value(de::Unexpected::Str(word), &self))
    }
}
