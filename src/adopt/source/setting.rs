//! An importer's view of one setting. Reading it marks it as used, or records why it cannot be.

use super::document::{Document, IS_CODE, NotImported, Shape, Usage};
use super::value::Value;

/// Keys that relx has no counterpart of, each group with the reason.
pub type Reasons<'a> = &'a [(&'a [&'a str], &'a str)];

/// A place in a [`Document`], which may hold nothing; `null` is nothing too.
#[derive(Clone, Copy, Default)]
pub struct Setting<'a>(Option<&'a Document>);

impl<'a> Setting<'a> {
    pub(super) fn of(node: &'a Document) -> Self {
        Self(Some(node).filter(|node| !matches!(node.shape, Shape::Leaf(Value::Null))))
    }

    pub fn is_set(self) -> bool {
        self.0.is_some()
    }

    pub fn is_table(self) -> bool {
        matches!(self.shape(), Some(Shape::Map(_)))
    }

    pub fn is_list(self) -> bool {
        matches!(self.shape(), Some(Shape::List(_)))
    }

    /// Whether it is a list, table or text with nothing in it.
    pub fn is_empty(self) -> bool {
        match self.shape() {
            Some(Shape::List(items)) => items.is_empty(),
            Some(Shape::Map(entries)) => entries.is_empty(),
            _ => self.peek_text() == Some(""),
        }
    }

    /// The plain value, without marking it as used.
    pub fn peek(self) -> Option<&'a Value> {
        if let Shape::Leaf(value) = self.shape()? { Some(value) } else { None }
    }

    pub fn peek_text(self) -> Option<&'a str> {
        if let Value::Text(text) = self.peek()? { Some(text) } else { None }
    }

    pub fn is_false(self) -> bool {
        self.peek() == Some(&Value::Bool(false))
    }

    pub fn is_true(self) -> bool {
        self.peek() == Some(&Value::Bool(true))
    }

    /// Whether any part of it is code.
    pub fn has_code(self) -> bool {
        match self.shape() {
            Some(Shape::Leaf(value)) => *value == Value::Code,
            Some(Shape::List(items)) => items.iter().any(|item| Setting::of(item).has_code()),
            Some(Shape::Map(entries)) => entries.iter().any(|(_, entry)| Setting::of(entry).has_code()),
            None => false,
        }
    }

    /// Whether code may add keys to it: it is code itself, or a table with a spread of code.
    pub fn may_hide_keys(self) -> bool {
        match self.shape() {
            Some(Shape::Map(entries)) => entries.iter().any(|(key, _)| key.starts_with("...")),
            _ => self.peek() == Some(&Value::Code),
        }
    }

    pub fn file(self) -> Option<&'a str> {
        self.0.map(Document::file)
    }

    pub fn as_not_imported(self, reason: &str) -> Option<NotImported> {
        self.0.map(|node| node.as_not_imported(reason))
    }

    /// This setting, or else the one that it overrides.
    pub fn or(self, fallback: Self) -> Self {
        if self.is_set() { self } else { fallback }
    }

    pub fn get(self, key: &str) -> Self {
        self.find(|name| name == key)
    }

    pub fn get_in_any_case(self, key: &str) -> Self {
        self.find(|name| name.eq_ignore_ascii_case(key))
    }

    /// Takes `release-type` and `releaseType` as one key.
    pub fn get_in_any_spelling(self, key: &str) -> Self {
        let letters = |name: &str| name.replace('-', "").to_ascii_lowercase();
        let wanted = letters(key);
        self.find(|name| letters(name) == wanted)
    }

    /// The options of something that may also be just `true` or `false`, which have none.
    pub fn options(self) -> Self {
        if self.is_true() || self.is_false() {
            self.accept();
            return Self::default();
        }
        self
    }

    fn find(self, is_wanted: impl Fn(&str) -> bool) -> Self {
        self.table().iter().find(|(name, _)| is_wanted(name)).map_or_else(Self::default, |(_, node)| Self::of(node))
    }

    pub fn entries(self) -> impl Iterator<Item = (&'a str, Self)> {
        self.table().iter().map(|(key, node)| (key.as_str(), Self::of(node)))
    }

    /// The items of a list; any other value is a list of one.
    pub fn items(self) -> Vec<Self> {
        match self.shape() {
            Some(Shape::List(items)) => {
                self.mark(Usage::Opened);
                items.iter().map(Self::of).collect()
            }
            Some(_) => vec![self],
            None => Vec::new(),
        }
    }

    pub fn text(self) -> Option<&'a str> {
        self.read("text", self.peek_text())
    }

    /// Its text in relx's terms; if `translate` refuses, it is skipped with that reason.
    pub fn translated(self, translate: impl FnOnce(&str) -> Result<String, String>) -> Option<String> {
        self.or_skip(translate(self.text()?))
    }

    /// The strings of a list, or the single string.
    pub fn texts(self) -> Vec<&'a str> {
        self.items().into_iter().filter_map(Self::text).collect()
    }

    pub fn flag(self) -> Option<bool> {
        self.read("true or false", (self.is_true() || self.is_false()).then_some(self.is_true()))
    }

    pub fn count(self) -> Option<i64> {
        let count = match self.peek() {
            Some(&Value::Number(number)) if number >= 0.0 && number.fract() == 0.0 => Some(number as i64),
            _ => None,
        };
        self.read("a whole number", count)
    }

    /// Marks it, and all within it, as carried over: relx does the same with no setting.
    pub fn accept(self) {
        self.mark(Usage::Used);
    }

    /// Marks it as having no effect where another setting overrides it; elsewhere it may still be read.
    pub fn overridden(self) {
        self.mark(Usage::Overridden);
    }

    /// Lists it as not carried over. The first reason is kept.
    pub fn skip(self, reason: impl Into<String>) {
        self.mark(Usage::Skipped(reason.into()));
    }

    /// Skips it, unless it is `false` or empty: what is switched off is not missed.
    pub fn skip_if_on(self, reason: &str) {
        if self.is_false() || self.is_empty() { self.accept() } else { self.skip(reason) }
    }

    /// Skips it, unless it is `true`, which is what relx always does.
    pub fn skip_if_off(self, reason: &str) {
        if self.is_true() { self.accept() } else { self.skip(reason) }
    }

    /// Accepts these keys of a table: they make no difference to a release.
    pub fn accept_keys(self, keys: &[&str]) {
        keys.iter().for_each(|key| self.get(key).accept());
    }

    /// Skips these keys of a table, where they are on.
    pub fn skip_keys(self, keys: Reasons<'_>) {
        for (keys, reason) in keys {
            keys.iter().for_each(|key| self.get(key).skip_if_on(reason));
        }
    }

    /// The result's value, or else this setting is skipped with the error as its reason.
    pub fn or_skip<T>(self, result: Result<T, String>) -> Option<T> {
        result.map_err(|reason| self.skip(reason)).ok()
    }

    fn table(self) -> &'a [(String, Document)] {
        let entries = if let Some(Shape::Map(entries)) = self.shape() { Some(entries) } else { None };
        self.mark(if entries.is_some() { Usage::Opened } else { self.mismatch("a table") });
        entries.map_or(&[], Vec::as_slice)
    }

    fn read<T>(self, expected: &str, found: Option<T>) -> Option<T> {
        self.mark(if found.is_some() { Usage::Used } else { self.mismatch(expected) });
        found
    }

    fn mismatch(self, expected: &str) -> Usage {
        Usage::Skipped(if self.peek() == Some(&Value::Code) {
            IS_CODE.to_owned()
        } else {
            format!("it should be {expected}")
        })
    }

    fn shape(self) -> Option<&'a Shape> {
        self.0.map(|node| &node.shape)
    }

    fn mark(self, usage: Usage) {
        let Some(node) = self.0 else { return };
        let mut current = node.usage.borrow_mut();
        if !matches!(
            (&*current, &usage),
            (Usage::Skipped(_), _) | (Usage::Used, Usage::Opened) | (Usage::Used | Usage::Opened, Usage::Overridden)
        ) {
            *current = usage;
        }
    }
}
