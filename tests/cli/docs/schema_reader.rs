//! Reads a JSON Schema for the pages that are generated from one.

use serde_json::Value;

#[derive(Clone, Copy)]
pub struct Schema<'a> {
    pub root: &'a Value,
}

impl<'a> Schema<'a> {
    pub fn description(self, key: &str, property: &'a Value) -> &'a str {
        let text = property.get("description").or(self.resolve(property).get("description"));
        text.and_then(Value::as_str).unwrap_or_else(|| panic!("`{key}` has no description"))
    }

    /// The forms that a value can have. For a list, those of its items.
    pub fn alternatives(self, property: &'a Value) -> Vec<&'a Value> {
        let schema = self.resolve(property);
        match (choices(schema), schema.get("items")) {
            (Some(choices), _) => choices.iter().flat_map(|choice| self.alternatives(choice)).collect(),
            (None, Some(items)) => self.alternatives(items),
            (None, None) => vec![schema],
        }
    }

    /// A Markdown list item for each fixed value that has a description.
    pub fn described_values(self, property: &'a Value) -> Vec<String> {
        let item =
            |value: &Value| Some(format!("- `{}`: {}", value["const"].as_str()?, value["description"].as_str()?));
        self.alternatives(property).into_iter().filter_map(item).collect()
    }

    pub fn resolve(self, schema: &'a Value) -> &'a Value {
        if let Some(pointer) = schema["$ref"].as_str() {
            return self.resolve(self.root.pointer(&pointer[1..]).unwrap());
        }
        match schema.get("allOf").or(schema.get("anyOf")).and_then(Value::as_array).map(Vec::as_slice) {
            Some([only]) => self.resolve(only),
            _ => schema,
        }
    }
}

pub fn choices(schema: &Value) -> Option<&Vec<Value>> {
    schema.get("oneOf").or(schema.get("anyOf")).and_then(Value::as_array)
}

pub fn is_required(object: &Value, key: &str) -> bool {
    object["required"].as_array().is_some_and(|keys| keys.iter().any(|one| one == key))
}
