//! INI files as Python's configparser reads them: sections of keys, whose values are text or booleans.

use super::Value;
use crate::report::{Error, Result};

pub fn parse(file: &str, text: &str) -> Result<Value> {
    let mut sections: Vec<(String, Vec<(String, String)>)> = Vec::new();
    let mut key_indent = 0;
    for (number, line) in (1..).zip(text.lines()) {
        let (content, indent) = (line.trim(), line.len() - line.trim_start().len());
        if content.is_empty() || content.starts_with(['#', ';']) {
            continue;
        }
        let entries = sections.last_mut().map(|(_, entries)| entries);
        let header = content.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
        match (entries, header, content.split_once(['=', ':'])) {
            (Some(entries), ..) if indent > key_indent && !entries.is_empty() => {
                if let Some((_, value)) = entries.last_mut() {
                    value.extend(["\n", content]);
                }
            }
            (_, Some(name), _) => sections.push((name.to_owned(), Vec::new())),
            (Some(entries), _, Some((key, value))) => {
                key_indent = indent;
                entries.push((key.trim().to_lowercase(), value.trim().to_owned()));
            }
            _ => {
                return Err(Error::new(format!("{file}:{number}: expected a `[section]`, or `key = value` under one"))
                    .hint("correct the line, or move the file away to start without its settings"));
            }
        }
    }
    let table = |entries: Vec<(String, String)>| entries.into_iter().map(|(key, text)| (key, value(text))).collect();
    Ok(Value::Map(sections.into_iter().map(|(name, entries)| (name, Value::Map(table(entries)))).collect()))
}

fn value(text: String) -> Value {
    text.to_ascii_lowercase().parse().map_or(Value::Text(text), Value::Bool)
}
