//! Headers that a configured regex takes apart.

use crate::message::{Change, Emoji, HeaderPattern, Syntax};

pub fn read<'a>(header: &'a str, pattern: &'a HeaderPattern) -> Option<Change<'a>> {
    let groups = pattern.captures(header)?;
    let group = |name: &str| groups.name(name).map(|found| found.as_str().trim());
    let filled = |name: &str| group(name).filter(|text| !text.is_empty());
    Some(Change {
        syntax: Syntax::Pattern,
        kind: filled("type"),
        scope: filled("scope"),
        marker: filled("breaking").or_else(|| filled("breakingChangeMarker")),
        subject: group("subject").unwrap_or(header),
        emoji: filled("emoji").map(Emoji::new),
        fields: pattern.field_names().filter_map(|name| Some((name, filled(name)?))).collect(),
        ..Change::default()
    })
}
