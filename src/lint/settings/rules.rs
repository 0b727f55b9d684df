//! The `[lint.rules]` table. Each value is read as its rule's kind, so that a mistake is reported at its place.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, DeserializeSeed, IntoDeserializer, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::{Conditions, Level, Value, When, conditions};
use crate::lint::rules::find_rule;
use crate::lint::{RULES, Rule};
use crate::text::nearest;

#[derive(Clone, Debug, Default, Serialize)]
pub struct RuleSettings(BTreeMap<&'static str, RuleSetting>);

/// What is left out stays as the rule has it by default.
#[derive(Clone, Debug, Default, Serialize)]
pub struct RuleSetting {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub level: Option<Level>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub when: Option<When>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<Value>,
    #[serde(flatten)]
    pub conditions: Conditions,
}

impl RuleSettings {
    pub fn get(&self, name: &str) -> Option<&RuleSetting> {
        self.0.get(name)
    }
}

impl<'de> Deserialize<'de> for RuleSettings {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self::default())
    }
}

impl<'de> Visitor<'de> for RuleSettings {
    type Value = Self;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a table of rules")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(named) = map.next_key::<RuleKey>()? {
            self.0.insert(named.0.name, map.next_value_seed(named)?);
        }
        Ok(self)
    }
}

/// A rule as a key names it; it reads the value under that key.
#[derive(Deserialize)]
#[serde(try_from = "String")]
struct RuleKey(&'static Rule);

impl TryFrom<String> for RuleKey {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        if let Some(rule) = find_rule(&name) {
            return Ok(Self(rule));
        }
        Err(match nearest(&name, RULES.iter().map(|rule| rule.name)) {
            Some(meant) => format!("unknown rule `{name}`; did you mean `{meant}`?"),
            None => format!(
                "unknown rule `{name}`; `relx rules --all` lists them, and a custom rule takes its `level` in [[lint.custom]]"
            ),
        })
    }
}

#[derive(Deserialize)]
#[serde(field_identifier, rename_all = "lowercase")]
enum Key {
    Level,
    When,
    Value,
    Types,
    Breaking,
    Branches,
}

impl<'de> DeserializeSeed<'de> for RuleKey {
    type Value = RuleSetting;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<RuleSetting, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for RuleKey {
    type Value = RuleSetting;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(
            r#""off", "warning", "error", or a table such as { level = "error", when = "always", value = … }"#,
        )
    }

    fn visit_str<E: de::Error>(self, level: &str) -> Result<RuleSetting, E> {
        Ok(RuleSetting { level: Some(Level::deserialize(level.into_deserializer())?), ..RuleSetting::default() })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<RuleSetting, A::Error> {
        let mut setting = RuleSetting::default();
        while let Some(key) = map.next_key()? {
            match key {
                Key::Level => setting.level = Some(map.next_value()?),
                Key::When => setting.when = Some(map.next_value()?),
                Key::Value => setting.value = Some(map.next_value_seed((self.0.value)())?),
                Key::Types => setting.conditions.types = map.next_value()?,
                Key::Breaking => setting.conditions.breaking = Some(map.next_value()?),
                Key::Branches => setting.conditions.branches = map.next_value()?,
            }
        }
        Ok(setting)
    }
}

impl JsonSchema for RuleSettings {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        "RuleSettings".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let described = |mut schema: Schema, description: &str| {
            schema.insert("description".to_owned(), description.into());
            schema
        };
        let level = generator.subschema_for::<Level>();
        let when =
            described(generator.subschema_for::<When>(), "Whether the rule's condition must always or never be true.");
        let strings = generator.subschema_for::<Vec<String>>();
        let of_rule = |rule: &&Rule| {
            let mut keys = serde_json::json!({
                "level": described(level.clone(), "The severity of the rule."),
                "when": when,
                "types": described(strings.clone(), conditions::TYPES),
                "breaking": described(json_schema!({ "type": "boolean" }), conditions::BREAKING),
                "branches": described(strings.clone(), conditions::BRANCHES),
            });
            if let Some((schema, description)) = (rule.value)().schema(generator).zip((rule.value)().description()) {
                keys["value"] = described(schema, &format!("The rule's value: {description}.")).into();
            }
            let table = json_schema!({ "type": "object", "properties": keys, "additionalProperties": false });
            (rule.name.to_owned(), serde_json::json!({ "description": rule.summary, "anyOf": [level, table] }))
        };
        let rules: serde_json::Map<_, _> = RULES.iter().map(of_rule).collect();
        json_schema!({ "type": "object", "properties": rules, "additionalProperties": false })
    }
}
