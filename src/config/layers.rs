//! Lays the files of a config over one another, and remembers which file each value came from.
//!
//! The spans of the merged table count through all the files, as if they were one text.

use std::ops::Range;

use toml::Spanned;
use toml::de::{DeArray, DeTable, DeValue};

use super::file::{self, ConfigFile, EXTENDS, MIN_VERSION};
use crate::report::Result;
use crate::text::Span;

type Value<'i> = Spanned<DeValue<'i>>;

/// The files of a config, the weakest first. There are none for the defaults.
#[derive(Clone, Debug, Default)]
pub struct Layers(pub(super) Vec<ConfigFile>);

impl Layers {
    /// The names of the files, the weakest first.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|file| file.name.as_str())
    }

    /// Whether both hold the same settings, word for word.
    pub fn is_same(&self, other: &Self) -> bool {
        self.0.iter().map(|file| &file.text).eq(other.0.iter().map(|file| &file.text))
    }

    pub(super) fn merged(&self) -> Result<Spanned<DeTable<'_>>> {
        let mut merged = Spanned::new(0..0, DeTable::new());
        for (file, start) in self.with_starts() {
            let mut table = file.parse()?.into_inner();
            table.remove(EXTENDS);
            merge_table(merged.get_mut(), shifted_table(table, start), &[]);
        }
        Ok(merged)
    }

    /// The file that a span of the merged table is in, and the span within it.
    pub(super) fn locate(&self, span: Span) -> Option<(&ConfigFile, Span)> {
        let (file, start) = self.with_starts().take_while(|&(_, start)| start <= span.start).last()?;
        Some((file, Span::new(span.start - start, span.end - start)))
    }

    fn with_starts(&self) -> impl Iterator<Item = (&ConfigFile, usize)> {
        // The gap keeps the end of one file apart from the start of the next.
        self.0.iter().scan(0, |next, file| Some((file, std::mem::replace(next, *next + file.text.len() + 1))))
    }
}

fn merge_table<'i>(base: &mut DeTable<'i>, later: DeTable<'i>, path: &[&str]) {
    for (key, value) in later {
        // Removed first, so that the key has its place in the later file too.
        let value = match base.remove(key.get_ref().as_ref()) {
            Some(earlier) => merge_value(earlier, value, &[path, &[key.get_ref().as_ref()]].concat()),
            None => value,
        };
        base.insert(key, value);
    }
}

/// Tables merge key by key, and all else is replaced, with three exceptions.
fn merge_value<'i>(mut earlier: Value<'i>, mut later: Value<'i>, path: &[&str]) -> Value<'i> {
    if path == [MIN_VERSION] && file::min_version(earlier.get_ref()) > file::min_version(later.get_ref()) {
        return earlier;
    }
    if let ["lint", "rules", _] = path {
        (earlier, later) = (rule_as_table(earlier), rule_as_table(later));
    }
    let span = later.span();
    let merged = match (earlier.into_inner(), later.into_inner()) {
        (DeValue::Table(mut base), DeValue::Table(later)) => {
            merge_table(&mut base, later, path);
            DeValue::Table(base)
        }
        (DeValue::Array(base), DeValue::Array(later)) if path == ["lint", "custom"] && !later.is_empty() => {
            DeValue::Array(merge_by_name(base, later, path))
        }
        (_, later) => later,
    };
    Spanned::new(span, merged)
}

/// `"warning"` is short for `{ level = "warning" }`, so it keeps the value that an earlier file gave the rule.
fn rule_as_table(rule: Value<'_>) -> Value<'_> {
    if !rule.get_ref().is_str() {
        return rule;
    }
    let (span, mut table) = (rule.span(), DeTable::new());
    table.insert(Spanned::new(span.clone(), "level".into()), rule);
    Spanned::new(span, DeValue::Table(table))
}

/// A repository that adds a rule of its own does not mean to drop those of its organization.
fn merge_by_name<'i>(base: DeArray<'i>, later: DeArray<'i>, path: &[&str]) -> DeArray<'i> {
    let name = |rule: &Value<'_>| rule.get_ref().get("name")?.get_ref().as_str().map(str::to_owned);
    let mut added: Vec<Value<'i>> = later.into_iter().collect();
    let mut merged = Vec::new();
    for rule in base {
        merged.push(match added.iter().position(|other| name(other) == name(&rule)) {
            Some(index) => merge_value(rule, added.remove(index), path),
            None => rule,
        });
    }
    merged.into_iter().chain(added).collect()
}

fn shifted_table(table: DeTable<'_>, by: usize) -> DeTable<'_> {
    let mut shifted = DeTable::new();
    for (key, value) in table {
        shifted.insert(Spanned::new(shifted_span(key.span(), by), key.into_inner()), shifted_value(value, by));
    }
    shifted
}

fn shifted_value(value: Value<'_>, by: usize) -> Value<'_> {
    let span = shifted_span(value.span(), by);
    let shifted = match value.into_inner() {
        DeValue::Table(table) => DeValue::Table(shifted_table(table, by)),
        DeValue::Array(items) => DeValue::Array(items.into_iter().map(|item| shifted_value(item, by)).collect()),
        other => other,
    };
    Spanned::new(span, shifted)
}

fn shifted_span(span: Range<usize>, by: usize) -> Range<usize> {
    span.start + by..span.end + by
}
