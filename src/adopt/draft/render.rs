//! A draft as the text of `.relx.toml`.

use toml_edit::Value;

use super::{Draft, Row};
use crate::text::is_unprintable;

const OPENING: &str = "# relx: only what differs from the defaults. `relx config` prints every effective setting.\n";

/// Tables and lists of tables, in the order of the reference.
const ORDER: &[&str] = &[
    "",
    "commit",
    "lint",
    "lint.rules",
    "lint.custom",
    "hooks",
    "hooks.run",
    "version",
    "version.rule",
    "branch",
    "file",
    "changelog",
    "changelog.section",
    "release",
    "package",
    "forge",
    "publish",
    "backmerge",
    "deprecate",
];

const WIDTH: usize = 100;

pub fn config(draft: &Draft) -> String {
    let mut text = OPENING.to_owned();
    for &table in ORDER {
        let mut last_why = String::new();
        let mut explain = |why: &str| {
            if std::mem::replace(&mut last_why, why.to_owned()) == why { String::new() } else { comment(why) }
        };

        let keys: Vec<_> = draft.keys.iter().filter(|key| key.table() == table && !key.is_default()).collect();
        let comments: String =
            draft.comments.iter().filter(|(under, _)| *under == table).map(|(_, text)| comment(text)).collect();
        if !keys.is_empty() || draft.switches.contains(&table) || !comments.is_empty() && !table.is_empty() {
            text.push_str(&format!("\n[{table}]\n"));
        }
        for key in keys {
            text.push_str(&(explain(&key.why) + &pair(key.name(), &key.value)));
        }
        text.push_str(&comments);
        for listed in draft.rows.iter().filter(|listed| listed.list == table) {
            text.push_str(&format!("\n{}{}", explain(&listed.why), row(table, &listed.row)));
        }
    }
    text
}

/// One `[[list]]`, with the tables within it after its own keys.
pub fn row(list: &str, row: &Row) -> String {
    let mut text = format!("[[{list}]]\n");
    let mut tables = String::new();
    for (key, content) in &row.0 {
        match content {
            Value::InlineTable(table) => {
                tables.push_str(&format!("[{list}.{}]\n", toml_edit::Key::new(key)));
                tables.extend(table.iter().map(|(key, content)| pair(key, content)));
            }
            _ => text.push_str(&pair(key, content)),
        }
    }
    text + &tables
}

fn pair(key: &str, content: &Value) -> String {
    let key = toml_edit::Key::new(key);
    match (format!("{key} = {}\n", value(content)), content) {
        (line, Value::Array(items)) if line.len() > WIDTH && items.len() > 1 => {
            format!("{key} = [\n{}]\n", items.iter().map(|item| format!("  {},\n", value(item))).collect::<String>())
        }
        (line, _) => line,
    }
}

/// `content` on one line.
pub fn value(content: &Value) -> String {
    match content {
        Value::String(text) => string(text.value()),
        Value::Array(items) => format!("[{}]", items.iter().map(value).collect::<Vec<_>>().join(", ")),
        Value::InlineTable(table) => {
            let pairs = table.iter().map(|(key, inner)| format!("{} = {}", toml_edit::Key::new(key), value(inner)));
            format!("{{ {} }}", pairs.collect::<Vec<_>>().join(", "))
        }
        other => other.to_string().trim().to_owned(),
    }
}

/// Spelled so that printing it changes nothing: what `--dry-run` shows can be saved as it is.
fn string(text: &str) -> String {
    let is_plain = |c: char| !c.is_control() && !is_unprintable(c);
    if text.contains(['\\', '"']) && !text.contains('\'') && !text.contains("##") && text.chars().all(is_plain) {
        return format!("'{text}'");
    }
    let mut quoted = String::from('"');
    for c in text.chars() {
        match c {
            '"' | '\\' => quoted.extend(['\\', c]),
            '\n' => quoted.push_str("\\n"),
            _ if is_plain(c) && !(c == '[' && text.contains("##")) => quoted.push(c),
            _ => quoted.push_str(&format!("\\u{:04X}", u32::from(c))),
        }
    }
    quoted + "\""
}

fn comment(text: &str) -> String {
    let shown = |line: &str| line.replace(|c: char| c.is_control() || is_unprintable(c), " ");
    text.lines().map(|line| format!("# {}\n", shown(line))).collect()
}
