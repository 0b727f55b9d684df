//! Files of `key = value` or `key: value` lines: `setup.cfg`, `gradle.properties`, R's `DESCRIPTION`.

use crate::manifest::files::Source;
use crate::text::Span;

/// The value of the last `key` in `section`, without a comment after it. The first section's name is empty.
pub fn value(source: &Source, section: &str, key: &str) -> Option<Span> {
    let mut current = "";
    let mut key_indent = usize::MAX;
    let mut found = None;
    for (start, line) in source.lines() {
        let content = line.trim();
        let indent = line.len() - line.trim_start().len();
        // A line that is indented further carries on the value above it.
        if content.is_empty() || content.starts_with(['#', ';', '!']) || indent > key_indent {
            continue;
        }
        if let Some((name, _)) = content.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
            (current, key_indent) = (name.trim(), usize::MAX);
        } else if let Some((name, rest)) = line.split_once(['=', ':']) {
            key_indent = indent;
            // Only files with sections take keys in any case.
            let is_key = name.trim() == key || !section.is_empty() && name.trim().eq_ignore_ascii_case(key);
            if current == section && is_key {
                let value = rest.split('#').next().unwrap_or_default().trim_end();
                let end = start + name.len() + 1 + value.len();
                found = Some(Span::new(end - value.trim_start().len(), end));
            }
        }
    }
    found
}
