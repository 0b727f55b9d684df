//! The kinds of value that rules take.

use std::collections::BTreeMap;
use std::fmt;
use std::marker::PhantomData;

use schemars::{Schema, SchemaGenerator, json_schema};
use serde::de::value::SeqAccessDeserializer;
use serde::de::{self, DeserializeSeed, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::ser::SerializeMap;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::lint::case::Case;
use crate::text::{Glob, Pattern};

#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Value {
    None,
    Length(usize),
    Text(String),
    /// `None` means the list that `[commit]` has.
    Words(Option<Vec<String>>),
    Cases(Vec<Case>),
    ScopeCases(Delimited<Case>),
    /// `None` means the list that `[commit]` has.
    Scopes(Option<Delimited<Glob>>),
    Paths(BTreeMap<String, Vec<Glob>>),
    /// `None` means the usual paths of documentation, tests and CI.
    TypePaths(Option<BTreeMap<String, Vec<Glob>>>),
    Regex(Option<Pattern>),
}

impl Value {
    pub(in crate::lint) fn length(&self) -> usize {
        if let Self::Length(length) = self { *length } else { 0 }
    }

    pub(in crate::lint) fn text(&self) -> &str {
        if let Self::Text(text) = self { text } else { "" }
    }

    pub(in crate::lint) fn words(&self) -> Option<&[String]> {
        if let Self::Words(words) = self { words.as_deref() } else { None }
    }

    pub(in crate::lint) fn cases(&self) -> &[Case] {
        match self {
            Self::Cases(cases) | Self::ScopeCases(Delimited { items: cases, .. }) => cases,
            _ => &[],
        }
    }

    /// What a value of this kind is, as a description.
    pub fn description(&self) -> Option<&'static str> {
        Some(match self {
            Self::None => return None,
            Self::Length(_) => "a number of characters",
            Self::Text(_) => "a string",
            Self::Words(_) => "a list of strings",
            Self::Cases(_) => "a case or a list of cases",
            Self::ScopeCases(_) => "a case, a list of cases, or a table of `cases` and `delimiters`",
            Self::Scopes(_) => "a list of scopes or globs, or a table of `scopes` and `delimiters`",
            Self::Paths(_) => "a table that maps each scope to a glob or a list of globs",
            Self::TypePaths(_) => "a table that maps each type to a glob or a list of globs",
            Self::Regex(_) => "a regex",
        })
    }

    pub(super) fn schema(&self, generator: &mut SchemaGenerator) -> Option<Schema> {
        let text = json_schema!({ "type": "string" });
        let some = |one: &Schema| json_schema!({ "anyOf": [one, { "type": "array", "items": one }] });
        let delimited = |key: &str, one: &Schema| {
            let keys = serde_json::json!({
                key: { "description": format!("The {key} that the rule names."), "type": "array", "items": one },
                "delimiters": { "description": "What separates several scopes.", "type": "array", "items": text },
            });
            json_schema!({ "anyOf": [some(one), { "type": "object", "properties": keys, "additionalProperties": false }] })
        };
        Some(match self {
            Self::None => return None,
            Self::Length(_) => json_schema!({ "type": "integer", "minimum": 0 }),
            Self::Text(_) | Self::Regex(_) => text.clone(),
            Self::Words(_) => some(&text),
            Self::Cases(_) => some(&generator.subschema_for::<Case>()),
            Self::ScopeCases(_) => delimited("cases", &generator.subschema_for::<Case>()),
            Self::Scopes(_) => delimited("scopes", &text),
            Self::Paths(_) | Self::TypePaths(_) => {
                json_schema!({ "type": "object", "additionalProperties": some(&text) })
            }
        })
    }
}

/// A rule's default reads another value of its own kind.
impl<'de> DeserializeSeed<'de> for Value {
    type Value = Self;

    fn deserialize<D: Deserializer<'de>>(self, from: D) -> Result<Self, D::Error> {
        Ok(match self {
            Self::None => return Err(de::Error::custom("this rule takes no value; remove the key")),
            Self::Length(_) => Self::Length(Deserialize::deserialize(from)?),
            Self::Text(_) => Self::Text(Deserialize::deserialize(from)?),
            Self::Words(_) => Self::Words(Some(List::deserialize(from)?.0)),
            Self::Cases(_) => Self::Cases(List::deserialize(from)?.0),
            Self::ScopeCases(_) => Self::ScopeCases(from.deserialize_any(Items::in_table(&["cases", "delimiters"]))?),
            Self::Scopes(_) => Self::Scopes(Some(from.deserialize_any(Items::in_table(&["scopes", "delimiters"]))?)),
            Self::Paths(_) => Self::Paths(path_table(from)?),
            Self::TypePaths(_) => Self::TypePaths(Some(path_table(from)?)),
            Self::Regex(_) => Self::Regex(Some(Deserialize::deserialize(from)?)),
        })
    }
}

fn path_table<'de, D: Deserializer<'de>>(from: D) -> Result<BTreeMap<String, Vec<Glob>>, D::Error> {
    let table = BTreeMap::<String, List<Glob>>::deserialize(from)?;
    Ok(table.into_iter().map(|(name, globs)| (name, globs.0)).collect())
}

/// A list about scopes, with what separates several scopes if that is not the usual.
#[derive(Clone, Debug)]
pub struct Delimited<T> {
    pub items: Vec<T>,
    pub delimiters: Vec<String>,
    key: &'static str,
}

impl<T> From<Vec<T>> for Delimited<T> {
    fn from(items: Vec<T>) -> Self {
        Self { items, delimiters: Vec::new(), key: "" }
    }
}

impl<T: Serialize> Serialize for Delimited<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.delimiters.is_empty() {
            return self.items.serialize(serializer);
        }
        let mut table = serializer.serialize_map(Some(2))?;
        table.serialize_entry(self.key, &self.items)?;
        table.serialize_entry("delimiters", &self.delimiters)?;
        table.end()
    }
}

/// A list, or its only item.
struct List<T>(Vec<T>);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(Self(deserializer.deserialize_any(Items::in_table(&[]))?.items))
    }
}

/// Reads one item, a list of them, or, if there are `keys`, a table of the list and its delimiters.
struct Items<T> {
    keys: &'static [&'static str],
    item: PhantomData<T>,
}

impl<T> Items<T> {
    fn in_table(keys: &'static [&'static str]) -> Self {
        Self { keys, item: PhantomData }
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Items<T> {
    type Value = Delimited<T>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a string in quotes, or an array in brackets")
    }

    fn visit_str<E: de::Error>(self, item: &str) -> Result<Self::Value, E> {
        Ok(vec![T::deserialize(item.into_deserializer())?].into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Self::Value, A::Error> {
        Ok(Vec::deserialize(SeqAccessDeserializer::new(items))?.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut table: A) -> Result<Self::Value, A::Error> {
        let &[list, _] = self.keys else {
            return Err(de::Error::invalid_type(de::Unexpected::Map, &self));
        };
        let mut read = Delimited { key: list, ..Vec::new().into() };
        while let Some(key) = table.next_key::<String>()? {
            match key.as_str() {
                "delimiters" => read.delimiters = table.next_value::<List<_>>()?.0,
                _ if key == list => read.items = table.next_value::<List<_>>()?.0,
                _ => {
                    return Err(de::Error::custom(format!(
                        "unknown key `{key}`; the keys here are {list} and delimiters"
                    )));
                }
            }
        }
        read.delimiters.retain(|delimiter| !delimiter.is_empty());
        Ok(read)
    }
}
