//! What a foreign config holds, whichever language it is written in.

/// No real config nests this deep, and every walk over a value may recurse.
pub const DEEPEST: usize = 64;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    Null,
    Bool(bool),
    Number(f64),
    Text(String),
    Regex {
        source: String,
        flags: String,
    },
    List(Vec<Value>),
    Map(Vec<(String, Value)>),
    /// Only running it would tell its value.
    Code,
}

impl From<serde_json::Value> for Value {
    fn from(json: serde_json::Value) -> Self {
        use serde_json::Value as Json;
        match json {
            Json::Null => Self::Null,
            Json::Bool(flag) => Self::Bool(flag),
            Json::Number(number) => number.as_f64().map_or(Self::Null, Self::Number),
            Json::String(text) => Self::Text(text),
            Json::Array(items) => Self::List(items.into_iter().map(Self::from).collect()),
            Json::Object(entries) => Self::Map(entries.into_iter().map(|(key, value)| (key, value.into())).collect()),
        }
    }
}

impl Value {
    pub fn as_text(&self) -> Option<&str> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    pub fn entry(&self, key: &str) -> Option<&Self> {
        let Self::Map(entries) = self else { return None };
        entries.iter().rfind(|(name, _)| name == key).map(|(_, value)| value)
    }

    pub fn into_entry(self, key: &str) -> Option<Self> {
        let Self::Map(entries) = self else { return None };
        entries.into_iter().rfind(|(name, _)| name == key).map(|(_, value)| value)
    }

    /// A list's items, or a map's values.
    pub fn children(&self) -> Vec<&Self> {
        match self {
            Self::List(items) => items.iter().collect(),
            Self::Map(entries) => entries.iter().map(|(_, value)| value).collect(),
            _ => Vec::new(),
        }
    }

    pub fn is_ascii(&self) -> bool {
        match self {
            Self::Text(text) | Self::Regex { source: text, .. } => text.is_ascii(),
            Self::List(items) => items.iter().all(Self::is_ascii),
            Self::Map(entries) => entries.iter().all(|(key, value)| key.is_ascii() && value.is_ascii()),
            _ => true,
        }
    }

    /// Roughly the bytes that a copy takes, and how deep it nests.
    pub fn measure(&self) -> (usize, usize) {
        let add = |(size, depth): (usize, usize), key: &str, inner: &Self| {
            let (inner_size, inner_depth) = inner.measure();
            (size + key.len() + inner_size, depth.max(inner_depth + 1))
        };
        let alone = (size_of::<Self>(), 0);
        match self {
            Self::Text(text) | Self::Regex { source: text, .. } => (alone.0 + text.len(), 0),
            Self::List(items) => items.iter().fold(alone, |sum, item| add(sum, "", item)),
            Self::Map(entries) => entries.iter().fold(alone, |sum, (key, value)| add(sum, key, value)),
            _ => alone,
        }
    }
}
