//! JavaScript's regexes as Rust's, and what a regex says about commit types.

use crate::adopt::source::{Setting, Value};

/// The regex that `setting` holds, as a literal or as text.
pub fn regex(setting: Setting<'_>) -> Option<String> {
    let (source, flags) = parts(setting)?;
    Some(translate(source, flags, None))
}

/// As [`regex`], with its groups named after `fields` in order, and its `!` read as the breaking mark.
pub fn header_pattern(setting: Setting<'_>, fields: &[&str]) -> Option<String> {
    let (source, flags) = parts(setting)?;
    Some(translate(source, flags, Some(fields)))
}

/// The commit types that a regex on the header, such as `^(feat|fix)[(:]`, picks.
/// `None` if it asks for more than the type.
pub fn types_in(source: &str) -> Option<Vec<String>> {
    let compiled = ::regex::Regex::new(source).ok()?;
    let words = ::regex::Regex::new(r"\\.|\(\?i\)|([A-Za-z]+)").ok()?;
    let words: Vec<String> =
        words.captures_iter(source).filter_map(|found| Some(found.get(1)?.as_str().to_owned())).collect();
    let picks = |kind: &str| compiled.is_match(&format!("{kind}: x"));
    (!words.is_empty() && words.iter().all(|word| picks(word)) && !picks("other")).then_some(words)
}

fn parts(setting: Setting<'_>) -> Option<(&str, &str)> {
    if let Some(Value::Regex { source, flags }) = setting.peek() {
        setting.accept();
        return Some((source, flags));
    }
    Some((setting.text()?, ""))
}

fn translate(source: &str, flags: &str, fields: Option<&[&str]>) -> String {
    let flags: String = flags.chars().filter(|flag| "ims".contains(*flag)).collect();
    let mut out = if flags.is_empty() { String::new() } else { format!("(?{flags})") };
    let has_mark = source.contains("(?<breaking") || fields.is_some_and(|names| names.contains(&"breaking"));
    let mut wants_mark = fields.is_some() && !has_mark;
    let mut fields = fields.unwrap_or_default().iter();
    let mut in_class = false;
    let mut chars = source.char_indices();
    while let Some((offset, c)) = chars.next() {
        let (before, after) = (&source[..offset], &source[offset + c.len_utf8()..]);
        match c {
            '\\' => match chars.next() {
                // Rust reads the last two as word boundaries.
                Some((_, plain @ ('/' | '<' | '>'))) => out.push(plain),
                escaped => out.extend(std::iter::once(c).chain(escaped.map(|(_, c)| c))),
            },
            '[' if !in_class && after.starts_with("^]") => {
                out.push_str(r"[\s\S]");
                chars.nth(1);
            }
            // Within a class, Rust nests and intersects where JavaScript means the characters.
            '[' | '&' | '~' if in_class => out.extend(['\\', c]),
            '-' if in_class && (ends_with_class(before) || after.get(..2).is_some_and(ends_with_class)) => {
                out.push_str(r"\-")
            }
            '[' | ']' => {
                in_class = c == '[';
                out.push(c);
            }
            _ if in_class => out.push(c),
            '{' if !opens_count(after) && !["\\p", "\\P", "\\u"].iter().any(|escape| before.ends_with(escape)) => {
                out.push_str(r"\{");
            }
            '(' if !after.starts_with('?') => match fields.next() {
                Some(name) if !source.contains(&format!("(?<{name}>")) => out.push_str(&format!("(?<{name}>")),
                _ => out.push(c),
            },
            '(' if after.starts_with("?<") && after[2..].starts_with(char::is_alphabetic) => {
                fields.next();
                out.push(c);
            }
            '!' if wants_mark && !before.ends_with("(?") && !before.ends_with("(?<") => {
                wants_mark = false;
                out.push_str("(?<breaking>!)");
            }
            _ => out.push(c),
        }
    }
    out
}

fn ends_with_class(text: &str) -> bool {
    [r"\w", r"\d", r"\s", r"\W", r"\D", r"\S"].iter().any(|class| text.ends_with(class))
}

fn opens_count(after_brace: &str) -> bool {
    let rest = after_brace.trim_start_matches(|c: char| c.is_ascii_digit() || c == ',');
    after_brace.starts_with(|c: char| c.is_ascii_digit()) && rest.starts_with('}')
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn groups_take_their_names_in_order() {
        assert_eq!(
            translate(
                r"^\[(\w+-\d+)\] (\w*)(?:\((.*)\))?!?: (.*)$",
                "gi",
                Some(&["ticket", "type", "scope", "subject"])
            ),
            r"(?i)^\[(?<ticket>\w+-\d+)\] (?<type>\w*)(?:\((?<scope>.*)\))?(?<breaking>!)?: (?<subject>.*)$"
        );
    }

    #[test]
    fn what_only_javascript_takes_literally_is_escaped() {
        let translated = translate(r"^[\w-.[(]+\/{x}\d{1,2}[^]\>$", "", None);
        assert!(::regex::Regex::new(&translated).unwrap().is_match("a-[(/{x}12\n>"), "{translated}");
    }
}
