//! The config in the making. Nothing enters it that relx would not load.

mod render;

use std::collections::HashSet;

use toml_edit::{Array, InlineTable, Value};

use super::source::{Document, NotImported, Setting};
use crate::config::{self, Config, FILE_NAME};
use crate::message::CommitSettings;

#[derive(Default)]
pub struct Draft {
    /// The tool being imported. A setting that its config lacks is that tool's default.
    pub tool: &'static str,
    keys: Vec<Key>,
    rows: Vec<ListedRow>,
    /// The text of each row, of its naming key and of each appended item, to keep doubles out.
    seen: HashSet<String>,
    tag_patterns: HashSet<String>,
    /// Tables whose presence alone switches something on.
    switches: Vec<&'static str>,
    /// Lines of comment, each under the table that it concerns.
    comments: Vec<(&'static str, String)>,
    /// Commit types that imported settings mention, which lint should then accept.
    pub named_types: Vec<String>,
    pub not_imported: Vec<NotImported>,
}

struct Key {
    /// As in `version.tag`.
    path: String,
    value: Value,
    why: String,
}

struct ListedRow {
    list: &'static str,
    row: Row,
    why: String,
}

/// One table of a list such as `[[branch]]`, or an inline table.
#[derive(Clone, Default)]
pub struct Row(InlineTable);

impl Row {
    pub fn of(key: &str, value: impl Into<Value>) -> Self {
        Self::default().with(key, value)
    }

    pub fn with(mut self, key: &str, value: impl Into<Value>) -> Self {
        self.0.insert(key, value.into());
        self
    }

    pub fn maybe(self, key: &str, value: Option<impl Into<Value>>) -> Self {
        value.into_iter().fold(self, |row, value| row.with(key, value))
    }

    /// As [`with`](Self::with), for a key of a table within, as in `version.tag`.
    pub fn with_nested(mut self, path: &str, value: Value) -> Self {
        let Some((table, key)) = path.split_once('.') else { return self.with(path, value) };
        if let Some(table) = self.0.entry(table).or_insert(InlineTable::new().into()).as_inline_table_mut() {
            table.insert(key, value);
        }
        self
    }

    /// The config that holds only this row of `list`, or why relx refuses it.
    pub fn load(&self, list: &str) -> Result<Config, String> {
        load(&self.text(list))
    }

    fn text(&self, list: &str) -> String {
        render::row(list, self)
    }
}

impl From<InlineTable> for Row {
    fn from(table: InlineTable) -> Self {
        Self(table)
    }
}

impl From<Row> for Value {
    fn from(row: Row) -> Self {
        row.0.into()
    }
}

pub fn list<T: Into<Value>>(items: impl IntoIterator<Item = T>) -> Value {
    items.into_iter().collect::<Array>().into()
}

impl Draft {
    /// Carries `origin` over as the key at `path`, or skips it with the reason why it cannot be.
    pub fn set(&mut self, origin: Setting<'_>, path: &str, value: impl Into<Value>) {
        origin.or_skip(self.try_set(&self.why(origin), path, value.into()));
    }

    /// Carries a setting's text over as it is, if the setting is there.
    pub fn set_text(&mut self, origin: Setting<'_>, path: &str) {
        if let Some(text) = origin.text() {
            self.set(origin, path, text);
        }
    }

    pub fn set_flag(&mut self, origin: Setting<'_>, path: &str) {
        if let Some(flag) = origin.flag() {
            self.set(origin, path, flag);
        }
    }

    /// Sets what no one setting says, such as a tool's own default, unless the key is set already.
    pub fn imply(&mut self, why: &str, path: &str, value: impl Into<Value>) {
        let _ = self.try_set(why, path, value.into());
    }

    fn try_set(&mut self, why: &str, path: &str, value: Value) -> Result<(), String> {
        if let Some(key) = self.key(path) {
            let earlier = render::value(&key.value);
            let is_same = earlier == render::value(&value);
            return if is_same { Ok(()) } else { Err(format!("relx has one `{path}`, which is already {earlier}")) };
        }
        let new = Key { path: path.to_owned(), value, why: why.to_owned() };
        let table = self.keys.iter().filter(|key| key.table() == new.table());
        // `{name}` in a tag pattern loads only beside a package.
        let package = self.rows.iter().find(|listed| listed.list == "package").map(|listed| listed.row.text("package"));
        load(&table.chain([&new]).map(Key::dotted).chain(package).collect::<String>())?;
        self.keys.push(new);
        Ok(())
    }

    /// Adds `item` to the list at `path`, unless it is there.
    pub fn append(&mut self, origin: Setting<'_>, path: &str, item: impl Into<Value>) {
        origin.or_skip(self.try_append(&self.why(origin), path, item.into()));
    }

    /// Adds an item that no one setting asks for.
    pub fn imply_item(&mut self, why: &str, path: &str, item: impl Into<Value>) {
        let _ = self.try_append(why, path, item.into());
    }

    fn try_append(&mut self, why: &str, path: &str, item: Value) -> Result<(), String> {
        let alone = Key { path: path.to_owned(), value: list([item.clone()]), why: why.to_owned() };
        load(&alone.dotted())?;
        if self.seen.insert(alone.dotted()) {
            match self.keys.iter_mut().find(|key| key.path == path).and_then(|key| key.value.as_array_mut()) {
                Some(items) => items.push(item),
                None => self.keys.push(alone),
            }
        }
        Ok(())
    }

    /// Carries `origin` over as one more `[[list]]`, or skips it with the reason why it cannot be.
    pub fn add(&mut self, origin: Setting<'_>, list: &'static str, row: Row) {
        origin.or_skip(self.try_add(&self.why(origin), list, row));
    }

    /// As [`add`](Self::add), for a list in which no two rows may have the same `key`.
    pub fn add_once(&mut self, origin: Setting<'_>, list: &'static str, key: &str, row: Row) {
        let name = row.0.get(key).map(render::value).unwrap_or_default();
        if self.seen.insert(format!("{list}.{key}{name}")) {
            self.add(origin, list, row);
        } else if !self.seen.contains(&format!("{list}{}", row.0)) {
            origin.skip(format!("relx has one `[[{list}]]` whose {key} is {name}, and that one differs"));
        }
    }

    /// Adds a `[[package]]`. Its origin may be a whole config, which stays imported if the name is taken.
    pub fn add_package(&mut self, origin: Setting<'_>, row: Row) {
        let name = row.0.get("name").map(render::value).unwrap_or_default();
        if self.seen.insert(format!("package.name{name}")) {
            self.add(origin, "package", row);
        } else {
            self.skip(origin, &format!("two packages are named {name}; relx needs a name for each"));
        }
    }

    /// Adds a row that no one setting asks for.
    pub fn imply_row(&mut self, why: &str, list: &'static str, row: Row) {
        let _ = self.try_add(why, list, row);
    }

    fn try_add(&mut self, why: &str, list: &'static str, row: Row) -> Result<(), String> {
        // A rule may name the fields of a pattern.
        let patterns = self.key("commit.patterns").filter(|_| list == "version.rule");
        load(&(patterns.map(Key::dotted).unwrap_or_default() + &row.text(list)))?;
        if self.seen.insert(format!("{list}{}", row.0)) {
            self.rows.push(ListedRow { list, row, why: why.to_owned() });
        }
        Ok(())
    }

    /// Lets `amend` change the `[[package]]` called `name`. It returns whether it did.
    pub fn amend_package(&mut self, why: &str, name: &str, amend: impl FnOnce(&mut InlineTable) -> bool) {
        let is_it =
            |it: &&mut ListedRow| it.list == "package" && it.row.0.get("name").and_then(Value::as_str) == Some(name);
        let Some(package) = self.rows.iter_mut().find(is_it) else { return };
        if amend(&mut package.row.0) && !package.why.ends_with(why) {
            package.why = format!("{}\n{why}", package.why).trim_start().to_owned();
        }
    }

    /// Whether no other package has tags of this pattern.
    pub fn claim_tags(&mut self, pattern: String) -> bool {
        self.tag_patterns.insert(pattern)
    }

    /// How messages are read under the keys so far.
    pub fn commit_settings(&self) -> crate::report::Result<CommitSettings> {
        let keys: String = self.keys.iter().filter(|key| key.table() == "commit").map(Key::dotted).collect();
        config::parse(FILE_NAME, &keys).map(|config| config.commit)
    }

    pub fn switch_on(&mut self, table: &'static str) {
        self.switches.push(table);
    }

    pub fn comment(&mut self, table: &'static str, text: impl Into<String>) {
        self.comments.push((table, text.into()));
    }

    /// Whether the key, or a row of the list, at `path` is there.
    pub fn has(&self, path: &str) -> bool {
        self.key(path).is_some() || self.rows.iter().any(|row| row.list == path)
    }

    /// Lists a difference from `origin`, the rest of which is carried over.
    pub fn skip(&mut self, origin: Setting<'_>, reason: &str) {
        self.not_imported.extend(origin.as_not_imported(reason));
    }

    /// Ends the import of `document`: whatever was not used is listed.
    pub fn close(&mut self, document: &Document) {
        self.not_imported.extend(document.not_imported());
    }

    fn why(&self, origin: Setting<'_>) -> String {
        origin.file().map_or_else(|| format!("The default in {}.", self.tool), |file| format!("From {file}."))
    }

    fn key(&self, path: &str) -> Option<&Key> {
        self.keys.iter().find(|key| key.path == path)
    }

    /// As the text of `.relx.toml`.
    pub fn text(&self) -> String {
        render::config(self)
    }
}

impl Key {
    fn table(&self) -> &str {
        self.path.rsplit_once('.').map_or("", |(table, _)| table)
    }

    fn name(&self) -> &str {
        self.path.rsplit_once('.').map_or(&self.path, |(_, name)| name)
    }

    fn dotted(&self) -> String {
        format!("{} = {}\n", self.path, render::value(&self.value))
    }

    fn is_default(&self) -> bool {
        let effective = |config: Config| config.to_toml().ok();
        load(&self.dotted()).is_ok_and(|config| effective(config) == effective(Config::default()))
    }
}

/// Whether relx has this value without being told.
pub fn is_default(path: &str, value: &Value) -> bool {
    Key { path: path.to_owned(), value: value.clone(), why: String::new() }.is_default()
}

fn load(text: &str) -> Result<Config, String> {
    config::parse(FILE_NAME, text).map_err(|error| error.message)
}
