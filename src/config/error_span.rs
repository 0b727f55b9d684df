//! Finds where in a config's text a mistake is, when the TOML reader does not say so exactly.

use toml::Spanned;
use toml::de::{DeArray, DeTable, DeValue};

use super::{Layers, merge};
use crate::project::SettingsError;
use crate::text::Span;

/// The key that is valid on its own but does not fit the others; its table, if the key is a default.
pub fn of_settings_error(invalid: &SettingsError, layers: &Layers) -> Option<Span> {
    let root = layers.merged().ok()?;
    let root = Spanned::new(root.span(), DeValue::Table(root.into_inner()));
    let table = invalid.table.split('.').try_fold(&root, |table, step| match step.parse::<usize>() {
        Ok(index) => table.get_ref().get(index),
        Err(_) => table.get_ref().get(step),
    })?;
    let key = table.get_ref().as_table()?.keys().find(|key| *key.get_ref() == invalid.key);
    Some(key.map_or(table.span(), Spanned::span).into())
}

/// The reader blames a whole list for a bad item. That item ends the shortest start of the list that fails alike.
pub fn of_item(error: &toml::de::Error, layers: &Layers) -> Option<Span> {
    let blamed = Span::from(error.span()?);
    let mut root = layers.merged().ok()?;
    let items = list_at(root.get_mut(), blamed)?.clone();
    let passes = |&length: &usize| {
        let mut shortened = root.clone();
        if let Some(list) = list_at(shortened.get_mut(), blamed) {
            *list = items.iter().take(length).cloned().collect();
        }
        !merge::read(shortened).is_err_and(|again| again.message() == error.message())
    };
    // If even the empty list fails so, the fault is that there is a list at all.
    let culprit = (0..=items.len()).collect::<Vec<_>>().partition_point(passes).checked_sub(1)?;
    items.get(culprit).map(|item| item.span().into())
}

/// The reader has limited the depth already.
fn list_at<'t, 'i>(table: &'t mut DeTable<'i>, span: Span) -> Option<&'t mut DeArray<'i>> {
    table.iter_mut().find_map(|(_, value)| list_in(value, span))
}

fn list_in<'t, 'i>(value: &'t mut Spanned<DeValue<'i>>, span: Span) -> Option<&'t mut DeArray<'i>> {
    let is_it = value.span() == span.range();
    match value.get_mut() {
        DeValue::Array(list) => {
            if is_it {
                Some(list)
            } else {
                list.iter_mut().find_map(|item| list_in(item, span))
            }
        }
        DeValue::Table(table) => list_at(table, span),
        _ => None,
    }
}
