//! A foreign config that remembers which of its settings were used, so that the rest can be listed.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;

use super::setting::Setting;
use super::value::Value;

pub const IS_CODE: &str = "it is code, which relx never runs";

/// A setting that was not carried over.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NotImported {
    pub file: String,
    /// Where it is in the file; empty for the file as a whole.
    pub setting: String,
    pub reason: String,
}

pub struct Document {
    pub(super) file: Rc<str>,
    pub(super) path: String,
    pub(super) shape: Shape,
    pub(super) usage: RefCell<Usage>,
    /// What importers never see, but whose not_imported are listed with this one's.
    attached: Vec<Document>,
}

pub(super) enum Shape {
    Leaf(Value),
    List(Vec<Document>),
    Map(Vec<(String, Document)>),
}

#[derive(Clone, PartialEq)]
pub(super) enum Usage {
    Unread,
    /// Each of its parts is tracked separately.
    Opened,
    Used,
    /// The tool itself never heeded it.
    Overridden,
    Skipped(String),
}

impl Document {
    /// `path` is where `value` is in `file`: empty, or a key of `package.json`.
    pub fn new(file: &str, path: &str, value: Value) -> Self {
        let document = Self::build(&file.into(), path.to_owned(), value);
        document.usage.replace(Usage::Opened);
        document
    }

    /// The config of a tool that runs with its defaults; `file` shows that it is used.
    pub fn empty(file: &str) -> Self {
        Self::new(file, "", Value::Map(Vec::new()))
    }

    /// A file of which nothing is carried over.
    pub fn skipped(file: &str, reason: impl Into<String>) -> Self {
        let document = Self::new(file, "", Value::Code);
        document.root().skip(reason);
        document
    }

    fn build(file: &Rc<str>, mut path: String, value: Value) -> Self {
        const LONGEST_PATH: usize = 200;
        path.truncate(path.floor_char_boundary(LONGEST_PATH));
        let shape = match value {
            Value::List(items) => {
                let is_plugin = path.ends_with(']') && plugin_name(&items).is_some();
                let items = items.into_iter().enumerate().map(|(index, item)| {
                    let path = if is_plugin { path.clone() } else { format!("{path}[{}]", item_name(&item, index)) };
                    Self::build(file, path, item)
                });
                Shape::List(items.collect())
            }
            Value::Map(entries) => {
                let last: HashMap<String, usize> =
                    entries.iter().enumerate().map(|(index, (key, _))| (key.clone(), index)).collect();
                let kept = entries.into_iter().enumerate().filter(|(index, (key, _))| last.get(key) == Some(index));
                Shape::Map(
                    kept.map(|(_, (key, value))| (key.clone(), Self::build(file, joined(&path, &key), value)))
                        .collect(),
                )
            }
            leaf => Shape::Leaf(leaf),
        };
        Self { file: Rc::clone(file), path, shape, usage: RefCell::new(Usage::Unread), attached: Vec::new() }
    }

    pub fn file(&self) -> &str {
        &self.file
    }

    pub fn root(&self) -> Setting<'_> {
        Setting::of(self)
    }

    /// Takes the key out, as a document of its own.
    pub fn remove(&mut self, key: &str) -> Option<Self> {
        let Shape::Map(entries) = &mut self.shape else { return None };
        let index = entries.iter().position(|(name, _)| name == key)?;
        Some(entries.remove(index).1)
    }

    pub fn attach(&mut self, other: Self) {
        self.attached.push(other);
    }

    /// Lists a second config of the same tool, which the tool never read.
    pub(super) fn attach_shadowed(&mut self, file: &str) {
        self.attach(Self::skipped(file, format!("the tool reads {} instead", self.file)));
    }

    /// Adds the keys of `base` that this one lacks. The tables named in `merged` are joined in the same way.
    pub fn inherit(&mut self, mut base: Self, merged: &[&str]) {
        let (Shape::Map(own), Shape::Map(inherited)) = (&mut self.shape, &mut base.shape) else {
            return self.attach(base);
        };
        self.attached.append(&mut base.attached);
        let places: HashMap<String, usize> =
            own.iter().enumerate().map(|(index, (key, _))| (key.clone(), index)).collect();
        for (key, value) in inherited.drain(..) {
            match places.get(&key) {
                Some(_) if !merged.contains(&key.as_str()) => {}
                Some(&index) if own[index].1.root().is_table() => own[index].1.inherit(value, &[]),
                // Null or code cannot be joined, so the base's table is kept, and the code is listed.
                Some(&index) => {
                    let unjoined = std::mem::replace(&mut own[index].1, value);
                    unjoined.usage.replace(Usage::Opened);
                    self.attached.push(unjoined);
                }
                None => own.push((key, value)),
            }
        }
    }

    /// Every setting that was left, or that nothing asked for.
    pub fn not_imported(&self) -> Vec<NotImported> {
        let mut found = Vec::new();
        self.collect(&mut found);
        let mut seen = HashSet::new();
        found.retain(|entry| seen.insert(entry.clone()));
        found
    }

    fn collect(&self, found: &mut Vec<NotImported>) {
        self.attached.iter().for_each(|other| other.collect(found));
        let usage = self.usage.borrow();
        let reason = match (&*usage, &self.shape) {
            (Usage::Skipped(reason), _) => reason,
            (Usage::Used | Usage::Overridden, _) | (_, Shape::Leaf(Value::Null)) => return,
            (_, Shape::Leaf(Value::Code)) => IS_CODE,
            (Usage::Opened, Shape::List(items)) => return items.iter().for_each(|item| item.collect(found)),
            (Usage::Opened, Shape::Map(entries)) => return entries.iter().for_each(|(_, entry)| entry.collect(found)),
            (Usage::Opened, Shape::Leaf(_)) => "it is not a table of settings",
            (Usage::Unread, _) => "relx has no such setting",
        };
        found.push(self.as_not_imported(reason));
    }

    pub(super) fn as_not_imported(&self, reason: &str) -> NotImported {
        NotImported { file: self.file.to_string(), setting: self.path.clone(), reason: reason.to_owned() }
    }
}

/// The name in `["name", { options }]`.
fn plugin_name(items: &[Value]) -> Option<&str> {
    match items {
        [Value::Text(name)] | [Value::Text(name), Value::Map(_) | Value::Code] => Some(name),
        _ => None,
    }
}

/// A name tells people more than a position does.
fn item_name(item: &Value, index: usize) -> String {
    let name = match item {
        Value::Text(text) => Some(text.as_str()),
        Value::List(items) => plugin_name(items),
        _ => None,
    };
    name.filter(|name| !name.contains('\n')).map_or_else(|| index.to_string(), |name| format!("\"{name}\""))
}

fn joined(path: &str, key: &str) -> String {
    match path {
        "" => key.to_owned(),
        _ if key.contains(['.', ' ']) || key.is_empty() => format!("{path}[\"{key}\"]"),
        _ => format!("{path}.{key}"),
    }
}
