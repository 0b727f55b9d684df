//! Dependency tables that a workspace's members share: Cargo's `[workspace.dependencies]`, and catalogs.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::document::to_json;
use super::paths;
use crate::text::TextFile;
use crate::version::PackageId;

pub const DEFAULT_CATALOG: &str = "default";

/// The entry for a dependency in a shared table.
#[derive(Clone)]
pub struct SharedEntry {
    pub path: String,
    /// The catalog's name, which is empty for Cargo, and the dependency's.
    pub key: EntryKey,
}

type EntryKey = (String, String);

/// For each file with a shared table, the packages or members that use each entry.
pub struct SharedTables<User = PackageId>(FxHashMap<String, FxHashMap<EntryKey, Vec<User>>>);

impl<User> Default for SharedTables<User> {
    fn default() -> Self {
        Self(FxHashMap::default())
    }
}

/// What a change to a file with a shared table means.
pub struct TableChange<User = PackageId> {
    pub path: String,
    /// Those that use an entry which changed.
    pub users: Vec<User>,
    /// Whether the rest of the file says the same as before.
    pub only_entries: bool,
}

impl<User: Copy> SharedTables<User> {
    pub(super) fn add(&mut self, entry: &SharedEntry, user: User) {
        self.0.entry(entry.path.clone()).or_default().entry(entry.key.clone()).or_default().push(user);
    }

    pub fn has(&self, path: &str) -> bool {
        self.0.contains_key(path)
    }

    pub fn change(&self, path: &str, diff: &TableDiff) -> TableChange<User> {
        let users = self.0.get(path).into_iter().flat_map(|users| diff.entries.iter().filter_map(|key| users.get(key)));
        TableChange {
            path: path.to_owned(),
            users: users.flatten().copied().collect(),
            only_entries: diff.only_entries,
        }
    }
}

/// How two versions of a file with a shared table differ, whoever uses it.
pub struct TableDiff {
    entries: BTreeSet<EntryKey>,
    only_entries: bool,
}

impl TableDiff {
    /// A file that does not parse, as may be the case in an old commit, has no entries.
    pub fn new(path: &str, old: &[u8], new: &[u8]) -> Self {
        let ((old, old_rest), (new, new_rest)) = (split(path, old), split(path, new));
        let changed = old.keys().chain(new.keys()).filter(|key| old.get(*key) != new.get(*key));
        let entries: BTreeSet<EntryKey> = changed.cloned().collect();
        Self { only_entries: !entries.is_empty() && old_rest == new_rest, entries }
    }
}

/// A file's entries, and the rest of it.
fn split(path: &str, bytes: &[u8]) -> (BTreeMap<EntryKey, Value>, Value) {
    let mut rest = to_json(path, &TextFile::read(bytes).text).unwrap_or_default();
    let mut take =
        |parent: &str, key: &str| match rest.pointer_mut(parent).and_then(|it| it.as_object_mut()?.remove(key)) {
            Some(Value::Object(table)) => table,
            _ => serde_json::Map::new(),
        };
    let mut tables = Vec::new();
    if paths::extension(path) == "toml" {
        tables.push((String::new(), Value::Object(take("/workspace", "dependencies"))));
    } else {
        for parent in ["", "/workspaces"] {
            tables.push((DEFAULT_CATALOG.to_owned(), Value::Object(take(parent, "catalog"))));
            tables.extend(take(parent, "catalogs"));
        }
    }
    let mut entries = BTreeMap::new();
    for (name, table) in tables {
        let Value::Object(table) = table else { continue };
        entries.extend(table.into_iter().map(|(dependency, value)| ((name.clone(), dependency), value)));
    }
    (entries, rest)
}
